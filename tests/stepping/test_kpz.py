"""The KPZ equation."""

import math

import numpy as np
import pytest

import spdecore as sc


def mean_and_error(values):
    return np.mean(values, axis=0), np.std(values, axis=0, ddof=1) / math.sqrt(len(values))


@pytest.mark.parametrize("lam", [0.0, 1e-12, 1.0, -3.0])
def test_without_noise_it_is_the_cole_hopf_solution(lam):
    model, grid = sc.KPZEquation(math.tau, 0.5, lam, 1e-30), sc.Grid(16, 2, 1.0)
    field = sc.simulate(model, grid, sc.Splitting(refine=8), np.cos)
    x, k = np.arange(256) * math.tau / 256, np.arange(129)
    if abs(lam) < 1e-9:
        expected = np.exp(-grid.t[:, None] / 2) * np.cos(x)
    else:
        expected = (
            np.log(np.fft.irfft(np.fft.rfft(np.exp(lam * np.cos(x))) * np.exp(-np.outer(grid.t, k**2) / 2))) / lam
        )
    np.testing.assert_allclose(field.values[:, :-1], expected[:, ::16], atol=1e-5)


def test_its_exponential_has_the_mean_one_and_the_anderson_models_second_moment():
    model, grid = sc.KPZEquation(1.0, 0.1, 0.2, 1.0), sc.Grid(32, 2, 0.3)
    Z = np.exp(sc.replicate(lambda field: field.values[-1, :-1], model, grid, sc.Splitting(2), 1500, seed=1))
    for power, expected, own_bias in ((1, 1.0, 0.0), (2, 2.35099, 0.02)):
        mean, error = mean_and_error((Z**power).mean(axis=1))
        assert abs(mean - expected) < 4 * error + own_bias * expected


@pytest.mark.parametrize("T", [200, pytest.param(3000, marks=pytest.mark.long)])
def test_the_stationary_increments_converge_as_the_mesh_is_refined(T):
    true, errors = (1 - 1 / 16) / (2 * 0.5), []
    for refine, quoted in ((1, -0.19), (2, -0.12), (4, -0.05)):
        fields = sc.replicate(
            lambda field: field.values[10:],
            sc.KPZEquation(16),
            sc.Grid(16, T, T),
            sc.Splitting(refine),
            8,
            "stationary",
            1,
        )
        mean, error = mean_and_error([np.mean(np.diff(each) ** 2) / true - 1 for each in fields])
        assert abs(mean - quoted) < 4 * error + 0.02  # the quoted figures are single runs
        errors.append(abs(mean))
    assert errors[0] > errors[1] > errors[2]


def test_the_stationary_start_is_a_brownian_bridge():
    squares = sc.replicate(
        lambda field: sc.width(field)[0] ** 2, sc.KPZEquation(12), sc.Grid(48, 1, 1e-3), None, 2000, "stationary", 1
    )
    mean, error = mean_and_error(squares)
    assert abs(mean - 12 / (24 * 0.5) * (1 - 48**-2)) < 4 * error


@pytest.mark.long
@pytest.mark.parametrize(("lam", "exponent"), [(0.0, 1 / 4), (1.5, 1 / 3)])
def test_the_growth_exponent(lam, exponent):
    grid = sc.Grid(4096, 10, 2000)
    squares = np.array(sc.replicate(lambda f: sc.width(f) ** 2, sc.KPZEquation(4096, lam=lam), grid, reps=32, seed=1))
    slopes = [np.polyfit(np.log(grid.t[1:]), np.log(part.mean(axis=0)[1:]) / 2, 1)[0] for part in np.split(squares, 8)]
    mean, error = mean_and_error(slopes)
    assert abs(mean - exponent) < 4 * error < 1 / 3 - 1 / 4


def test_a_run_far_beyond_the_range_of_its_exponential_stays_finite():
    field = sc.simulate(sc.KPZEquation(32, lam=2.0), sc.Grid(32, 5, 3000), sc.Splitting(refine=1), seed=1)
    assert math.exp(2 * field.values[-1].max()) == 0 and sc.width(field)[-1] < 10
    assert np.array_equal(field.values[:, 0], field.values[:, -1]) and "use refine ≥ 16" in field.meta["notes"][0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sc.simulate(sc.KPZEquation(), sc.Grid(8, 4), sc.Splitting(1, 1)), "too long.*substeps ≥ 16"),
        (lambda: sc.simulate(sc.KPZEquation(), sc.Grid(8, 4), sc.Exact()), "no exact sampler"),
        (lambda: sc.simulate(sc.KPZEquation(), sc.Grid(8, 4), sc.Truncation(3)), "no linear part"),
        (lambda: sc.simulate(sc.KPZEquation(), sc.Grid(8, 4), None, lambda x: 1e5 * np.sin(6 * x)), "blows up at t"),
        (lambda: sc.simulate(sc.KPZEquation(), sc.Grid(10**5, 4)), "above the limit"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(sc.SpdeError, match=message):
        call()
