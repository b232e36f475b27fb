"""Noise that is fractional in time: the covariance, the sampler's own law, and the exact theory."""

import dataclasses

import numpy as np
import pytest

import spdecore as sc
from spdecore.gaussian.domains.line import LineSampler
from spdecore.simulation import gaussian_problem
from tests.support import quoted
from tests.support.linear import class_loadings, mean_and_covariance, sampler_law, true_covariance

STARTS = pytest.mark.parametrize("initial", ["stationary", "zero"])


@pytest.mark.parametrize("case", quoted.FRACTIONAL_INTERVAL)
def test_the_reference_values_on_the_interval(case):
    model, grid, initial = sc.HeatEquation(**case["model"]), sc.Grid(**case["grid"]), case["initial"]
    scheme = sc.Exact() if case["K"] is None else sc.Truncation(case["K"])
    theory = sc.qv_theory(model, grid, scheme, initial).temporal
    assert [theory.mean, theory.variance] == pytest.approx(case["temporal"], rel=1e-6)
    drawn = sampler_law(model, grid, scheme, initial)[1].reshape((grid.N + 1, grid.M + 1) * 2)
    for t, x, s, y, value in case["covariance"]:
        place = round(t / grid.dt), round(x * grid.M), round(s / grid.dt), round(y * grid.M)
        assert drawn[place] == pytest.approx(value, rel=1e-6)
        if case["K"] is None:
            assert model.covariance(t, x, s, y, initial) == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize("case", quoted.FRACTIONAL_LINE)
def test_the_reference_values_on_the_line(case):
    for *points, value in case["covariance"]:
        assert sc.LineHeatEquation(**case["model"]).covariance(*points) == pytest.approx(value, rel=1e-6)


@STARTS
@pytest.mark.parametrize("hurst", [0.2505, 0.4, 0.7, 0.99])
@pytest.mark.parametrize(
    ("theta0", "grid"),
    [
        (0.3, sc.Grid(3, 4, 0.01)),
        (-3000.0, sc.Grid(2, 4, 0.01)),
        (4.9, sc.Grid(2, 7, 0.5)),
        (0.0, sc.Grid(18, 1, 5.0)),
    ],
)
def test_exact_has_the_covariance_of_the_true_solution(hurst, theta0, grid, initial):
    model = sc.HeatEquation(0.3, 0.5, 0.2, theta0, hurst=hurst)
    expected = true_covariance(model, grid.t, np.linspace(0, 1, grid.M + 1), initial)
    np.testing.assert_allclose(sampler_law(model, grid, sc.Exact(), initial)[1], expected, atol=1e-8 * expected.max())


@pytest.mark.parametrize("hurst", [0.3, 0.9])
def test_a_long_record_from_zero_has_the_true_covariance(hurst):
    model, grid, rows = sc.HeatEquation(hurst=hurst), sc.Grid(2, 150), np.array([1, 2, 63, 64, 65, 66, 100, 150])
    loadings = class_loadings(gaussian_problem(model, grid, None, "zero").sampler)[1:, 0][:, rows]
    true = model.covariance(grid.t[rows, None], 0.5, grid.t[rows], 0.5, "zero")
    np.testing.assert_allclose(2 * loadings.T @ loadings, true, atol=1e-8 * true.max())


@STARTS
@pytest.mark.parametrize("decay", [1.0, 0.01])
def test_second_differences_are_right_for_smooth_noise_and_a_slow_first_mode(decay, initial):
    """A clipped embedding would make these many times too large."""
    model, grid = sc.HeatEquation(hurst=0.9, theta0=np.pi**2 - decay), sc.Grid(2, 60)
    loadings = class_loadings(gaussian_problem(model, grid, None, initial).sampler)[1:, 0]
    drawn = loadings.T @ loadings
    rows = np.array([0, 1, 2, 29, 30, 31, 58, 59, 60])
    second = np.kron(np.eye(3), [1, -2, 1])
    true = second @ model.covariance(grid.t[rows, None], 0.5, grid.t[rows], 0.5, initial) @ second.T
    np.testing.assert_allclose(2 * second @ drawn[np.ix_(rows, rows)] @ second.T, true, atol=1e-4 * true.max())


@STARTS
@pytest.mark.parametrize(
    "scheme", [sc.Exact(), sc.Truncation(2), sc.Truncation(70), sc.Replacement(1), sc.Replacement(9)]
)
@pytest.mark.parametrize("hurst", [0.3, 0.8])
def test_the_theory_is_that_of_the_sampler(hurst, scheme, initial):
    model, grid = sc.HeatEquation(0.3, 0.5, 0.4, hurst=hurst), sc.Grid(4, 5, 0.1)
    initial = initial if initial == "stationary" else np.sin
    mean, covariance = sampler_law(model, grid, scheme, initial)
    x, beta, theory = np.arange(5) / 4, 2 * hurst - 0.5, sc.qv_theory(model, grid, scheme, initial)
    tilt = np.exp(model.kappa * x / 2)
    in_time = np.kron(np.diff(np.eye(6), axis=0), np.diag(tilt)[1:-1]) / np.sqrt(15 * grid.dt**beta)
    in_space = np.kron(np.eye(6)[:-1], tilt[:-1, None] * np.diff(np.eye(5), axis=0)) / np.sqrt(
        5 / 4 ** (2 * min(beta, 1) - 1)
    )
    for moments, rows in ((theory.temporal, in_time), (theory.spatial, in_space)):
        C, mu = rows @ covariance @ rows.T, rows @ mean
        expected = [np.trace(C) + mu @ mu, 2 * np.sum(C**2) + 4 * mu @ C @ mu]
        assert [moments.mean, moments.variance] == pytest.approx(expected, rel=1e-9)


def test_replacement_keeps_the_law_at_one_time():
    model, grid, x = sc.HeatEquation(hurst=0.35), sc.Grid(4, 2), np.arange(5) / 4
    drawn = sampler_law(model, grid, sc.Replacement(1), "stationary")[1]
    np.testing.assert_allclose(drawn[:5, :5], model.covariance(0, x[:, None], 0, x), atol=1e-9)


@pytest.mark.parametrize("hurst", [0.3, 0.6])
def test_the_variations_tend_to_their_limits(hurst):
    model = sc.HeatEquation(0.7, 0.5, hurst=hurst)
    temporal = sc.qv_theory(model, sc.Grid(4, 3000, 0.003)).temporal
    assert (temporal.mean, temporal.variance) == pytest.approx((temporal.limit, temporal.limit_variance), rel=5e-3)
    spatial = sc.qv_theory(model, sc.Grid(20000, 1)).spatial
    assert spatial.mean == pytest.approx(spatial.limit, rel=5e-3)
    assert spatial.limit_variance is None and spatial.z is None
    assert sc.qv_theory(sc.HeatEquation(hurst=0.75), sc.Grid(4, 4)).spatial.limit is None


@pytest.mark.parametrize(("hurst", "K", "share"), [(0.4, 1000, 0.95), (0.3, 1000, 0.64), (0.3, 10**6, 0.91)])
def test_the_share_that_truncation_keeps(hurst, K, share):
    model, grid = sc.HeatEquation(theta2=0.5, hurst=hurst), sc.Grid(10, 10, 0.01)
    kept = sc.qv_theory(model, grid, sc.Truncation(K)).temporal.mean / sc.qv_theory(model, grid).temporal.mean
    assert kept == pytest.approx(share, abs=0.01)


@STARTS
def test_choose_K_gives_the_least_that_will_do(initial):
    model, grid = sc.HeatEquation(hurst=0.42), sc.Grid(6, 40)
    K, exact = sc.choose_K(model, grid, initial=initial), sc.qv_theory(model, grid, None, initial).temporal
    short, enough = (
        exact.score(sc.qv_theory(model, grid, sc.Truncation(k), initial).temporal.mean) for k in (K - 1, K)
    )
    assert short < -0.1 <= enough


@pytest.mark.parametrize(("hurst", "riesz"), [(0.2, 0.6), (0.9, 0.0)])
def test_the_line_has_its_true_covariance(hurst, riesz):
    model, grid = sc.LineHeatEquation(0.02, 0.7, riesz, (0, 2), hurst=hurst), sc.Grid(3, 2, 0.6)
    sampler = LineSampler(model, grid)
    drawn = mean_and_covariance(lambda rng: sampler.field(lambda _, shape: rng.standard_normal(shape), 1))[1]
    expected = true_covariance(model, grid.t, np.linspace(0, 2, 4), "zero")
    np.testing.assert_allclose(drawn, expected, atol=1e-4 * expected.max())


def test_one_half_is_the_old_model(model):
    same = dataclasses.replace(model, hurst=0.5)
    assert same == model and repr(same) == "HeatEquation(sigma2=0.1, theta2=0.5, theta1=-0.4, theta0=0.3)"
    assert "hurst" not in sc.simulate(same, sc.Grid(4, 4), seed=1).meta["model"]


def test_one_seed_keeps_its_look_from_zero_as_the_diffusivity_moves():
    models = [sc.HeatEquation(theta2=theta2, hurst=0.7) for theta2 in np.geomspace(0.05, 2, 40)]
    samples = [sc.simulate(model, sc.Grid(10, 200), initial="zero", seed=1).values.ravel() for model in models]
    assert np.diag(np.corrcoef(samples), 1).min() > 0.95


def test_one_seed_takes_the_same_noise_from_rough_to_smooth():
    grid, indices = sc.Grid(40, 60, 0.5), np.round(np.arange(0.3, 0.96, 0.02), 2)
    samples = [sc.simulate(sc.HeatEquation(theta2=0.3, hurst=H), grid, seed=1).values for H in indices]
    assert np.diag(np.corrcoef([(values - values.mean(axis=0)).ravel() for values in samples]), 1).min() > 0.95
    near = sc.simulate(sc.HeatEquation(theta2=0.3, hurst=0.5 + 1e-9), grid, seed=1).values
    np.testing.assert_allclose(near, samples[10], atol=1e-6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda model, grid: sc.simulate(model, grid, sc.FiniteDifference()), "FiniteDifference assumes.*hurst"),
        (lambda model, grid: sc.simulate(model, grid, sc.Galerkin()), "Galerkin assumes.*hurst"),
        (lambda model, grid: sc.tv_bound(model, grid, 2), "total variation.*hurst"),
        (lambda model, grid: sc.choose_L(model, grid), "total variation.*hurst"),
        (lambda model, grid: sc.log_likelihood(model, sc.simulate(model, grid)), "likelihood.*hurst"),
        (lambda model, grid: sc.check_fit(model, sc.simulate(model, grid)), "likelihood.*hurst"),
        (lambda *_: sc.HeatEquation(hurst=0.25), "too rough"),
        (lambda *_: sc.HeatEquation(hurst=1), "hurst < 1"),
        (lambda *_: sc.LineHeatEquation(riesz=0.2, hurst=0.2), "0.2 < hurst"),
        (lambda model, _: sc.simulate(model, sc.Grid(2, 10, 1e-9)), "Raise T"),
    ],
)
def test_what_needs_white_noise_or_has_no_solution_is_refused(call, message):
    with pytest.raises(sc.SpdeError, match=message):
        call(sc.HeatEquation(hurst=0.7), sc.Grid(5, 30))
