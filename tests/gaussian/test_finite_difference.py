"""The Θ schemes, against the steps that they stand for."""

import re

import numpy as np
import pytest
from scipy.linalg import solve_discrete_lyapunov

import spdecore as sc
from spdecore.simulation import gaussian_problem
from tests.support.linear import UnitNormals, assert_close_to_rounding, mean_and_covariance, sampler_law
from tests.support.published import step_by_step

#: With coefficients that are positive, negative, negative but squared, zero, and forgotten within a step.
CASES = pytest.mark.parametrize(
    ("grid", "theta", "substeps"),
    [
        (sc.Grid(2, 1), 0.5, 1),
        (sc.Grid(5, 6, 0.02), 0.0, 1),
        (sc.Grid(5, 7, 0.26), 0.0, 1),
        (sc.Grid(5, 4, 0.3), 0.0, 2),
        (sc.Grid(6, 5, 0.9), 0.3, 3),
        (sc.Grid(7, 5, 3.0), 0.5, 1),
        (sc.Grid(4, 6, 1.0), 1.0, 1),
        (sc.Grid(19, 2, 400.0), 1.0, 4),
    ],
)


@CASES
@pytest.mark.parametrize("initial", ["zero", lambda x: np.cos(9 * x) + (x > 0.3)])
def test_the_law_is_that_of_the_tridiagonal_steps(model, grid, theta, substeps, initial):
    scheme = sc.FiniteDifference(theta, substeps)
    start = initial(np.arange(grid.M + 1) / grid.M) if callable(initial) else np.zeros(grid.M + 1)
    expected = mean_and_covariance(lambda rng: step_by_step(model, grid, scheme, start, rng))
    for actual, wanted in zip(sampler_law(model, grid, scheme, initial), expected, strict=True):
        assert_close_to_rounding(actual, wanted)


@CASES
def test_the_stationary_start_is_the_one_that_the_steps_keep(model, grid, theta, substeps):
    scheme, points = sc.FiniteDifference(theta, substeps), grid.M + 1
    spread = np.array([step_by_step(model, grid, scheme, start, UnitNormals()) for start in np.eye(points)])
    _, from_zero = mean_and_covariance(lambda rng: step_by_step(model, grid, scheme, np.zeros(points), rng))
    kept = solve_discrete_lyapunov(spread[:, 1].T, from_zero[points : 2 * points, points : 2 * points])
    spread = spread.reshape(points, -1)
    assert_close_to_rounding(sampler_law(model, grid, scheme, "stationary")[1], from_zero + spread.T @ kept @ spread)


def test_a_step_that_wipes_out_a_mode_leaves_white_noise():
    # One inner point, and c = ½: each value is the noise of its own step, of variance σ²h/δ.
    covariance = sampler_law(sc.HeatEquation(), sc.Grid(2, 4, 0.5), sc.FiniteDifference(0), "stationary")[1]
    assert_close_to_rounding(covariance[1::3, 1::3], 0.25 * np.eye(5))


def test_signs_alternate_in_every_block_of_classes(model):
    grid, scheme = sc.Grid(40, 5000, 50.0), sc.FiniteDifference(0.5)
    start = np.random.default_rng(1).standard_normal(41)
    drift = np.subtract(*(sc.simulate(model, grid, scheme, each, seed=1).values for each in (start, "zero")))
    assert_close_to_rounding(drift, step_by_step(model, grid, scheme, start, UnitNormals()))


def test_with_countless_substeps_theta_no_longer_matters(model):
    explicit, implicit = (
        sc.simulate(model, sc.Grid(30, 30), sc.FiniteDifference(theta, 10**17 + 1), seed=1).values for theta in (0, 1)
    )
    np.testing.assert_allclose(explicit, implicit, atol=1e-7)


@pytest.mark.parametrize("initial", ["stationary", "zero"])
def test_each_normal_drives_the_same_wave_as_under_exact(model, initial):
    def wave(scheme, hot):
        problem, rng = gaussian_problem(model, sc.Grid(5, 6, 0.05), scheme, initial), UnitNormals(hot)
        values = problem.sampler.field(problem.domain.lattice, lambda _, shape: rng.standard_normal(shape), 1)
        return values / np.linalg.norm(values)

    for hot in (0, 3, 17, 46):
        assert_close_to_rounding(wave(sc.FiniteDifference(), hot), wave(sc.Exact(), hot))


@pytest.mark.parametrize(("theta", "substeps"), [(0.0, 1), (0.0, 3), (0.4, 1)])
def test_an_unstable_step_is_refused_with_the_least_cures(model, theta, substeps):
    def run(N, substeps):
        return sc.simulate(model, sc.Grid(20, N), sc.FiniteDifference(theta, substeps))

    def growth(N, substeps):
        grid, scheme = sc.Grid(20, 1, 1 / N), sc.FiniteDifference(theta, substeps)
        step = [step_by_step(model, grid, scheme, start, UnitNormals())[1] for start in np.eye(21)]
        return np.abs(np.linalg.eigvals(step)).max()

    with pytest.raises(sc.ParameterError, match="unstable") as refusal:
        run(10, substeps)
    enough, N = map(int, re.search(r"substeps ≥ (\d+), N ≥ (\d+), or theta ≥ 0.5", str(refusal.value)).groups())
    for cured, short in (((10, enough), (10, enough - 1)), ((N, substeps), (N - 1, substeps))):
        assert growth(*cured) < 1 < growth(*short)
        run(*cured)
        with pytest.raises(sc.ParameterError, match="unstable"):
            run(*short)


def test_a_cure_beyond_the_limits_is_not_offered():
    with pytest.raises(sc.ParameterError, match="Use a smaller T, or theta"):
        sc.simulate(sc.HeatEquation(), sc.Grid(100, 1, 1e20), sc.FiniteDifference(0))


def test_a_grid_too_coarse_to_hold_the_growth_is_refused_with_one_that_can():
    model = sc.HeatEquation(theta0=9.8)
    assert 4 * 10**2 * np.sin(np.pi / 20) ** 2 < 9.8 < 4 * 11**2 * np.sin(np.pi / 22) ** 2
    with pytest.raises(sc.ParameterError, match="M ≥ 11 or a smaller theta0"):
        sc.simulate(model, sc.Grid(10, 5), sc.FiniteDifference(1))
    assert sc.simulate(model, sc.Grid(11, 5), sc.FiniteDifference(1)).values.any()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [((1.5,), "theta must be between 0 and 1"), ((np.nan,), "theta must be a finite"), ((0.5, 0), "substeps must be")],
)
def test_the_scheme_checks_itself(arguments, message):
    with pytest.raises(sc.ParameterError, match=message):
        sc.FiniteDifference(*arguments)
