import numpy as np
import pytest

import spdecore as sc
from tests.support import quoted
from tests.support.linear import sampler_law

MODEL = sc.SquareHeatEquation(0.3, 0.4, (0.2, -0.6), 0.5, 0.4)


def points(grid):
    x = np.arange(grid.M + 1) / grid.M
    return [axis.ravel() for axis in np.meshgrid(grid.t, x, x, indexing="ij")]


@pytest.mark.parametrize("case", quoted.SQUARE)
def test_the_reference_values(case):
    model, grid = sc.SquareHeatEquation(**case["model"]), sc.Grid(**case["grid"])
    for scheme, name in ((sc.Exact(), "exact"), (sc.Truncation(40), "K=40")):
        assert sc.qv_theory(model, grid, scheme).temporal.mean == pytest.approx(case["temporal_mean"][name], rel=1e-8)
    for *arguments, value in case["covariance"]:
        assert model.covariance(*arguments) == pytest.approx(value, rel=1e-8)


@pytest.mark.parametrize("initial", ["stationary", "zero"])
@pytest.mark.parametrize(
    ("model", "grid"),
    [
        (MODEL, sc.Grid(3, 2, 0.01)),
        (sc.SquareHeatEquation(theta0=19.7, smoothing=0.05), sc.Grid(2, 3, 0.001)),
        (sc.SquareHeatEquation(theta0=-500, smoothing=0.9), sc.Grid(3, 1, 3.0)),
    ],
)
def test_exact_has_the_covariance_of_the_true_solution(model, grid, initial):
    t, x1, x2 = points(grid)
    expected = model.covariance(t[:, None], (x1[:, None], x2[:, None]), t, (x1, x2), initial)
    np.testing.assert_allclose(sampler_law(model, grid, sc.Exact(), initial)[1], expected, atol=1e-9 * expected.max())


def modes(model, grid, K):
    """The rate, the variance and the values at each point of the modes with l₁, l₂ ≤ K."""
    l1, l2 = np.indices((K, K)).reshape(2, -1, 1) + 1
    _, x1, x2 = points(grid)
    rates = model.theta2 * (np.pi**2 * (l1**2 + l2**2) + model.Gamma)
    shapes = 2 * np.sin(np.pi * l1 * x1) * np.sin(np.pi * l2 * x2) * np.exp(-np.dot(model.kappa, [x1, x2]) / 2)
    return rates, model.sigma2 / (2 * rates ** (1 + model.smoothing)), shapes


def lagged(model, grid, K, lag):
    rates, variances, shapes = modes(model, grid, K)
    row = shapes[:, : (grid.M + 1) ** 2]
    return row.T @ (variances * np.exp(-rates * lag) * row)


@pytest.mark.parametrize("K", [1, 4, 30, 200])
def test_truncation_is_the_sum_of_its_modes(K):
    grid = sc.Grid(3, 1, 0.02)
    drawn = sampler_law(MODEL, grid, sc.Truncation(K), "stationary")[1]
    np.testing.assert_allclose(drawn[:16], np.hstack([lagged(MODEL, grid, K, t) for t in grid.t]), atol=1e-12)


def test_replacement_remembers_its_modes_and_keeps_the_law_at_one_time():
    grid = sc.Grid(3, 1, 0.002)
    drawn, exact = (sampler_law(MODEL, grid, scheme, "stationary")[1] for scheme in (sc.Replacement(2), sc.Exact()))
    np.testing.assert_allclose(drawn[:16], np.hstack([exact[:16, :16], lagged(MODEL, grid, 5, grid.T)]), atol=1e-12)


def test_each_mode_of_a_profile_decays_at_its_own_rate():
    grid = sc.Grid(4, 3, 0.003)

    def profile(x1, x2):
        return np.sin(np.pi * x1) * np.sin(7 * np.pi * x2) * np.exp(-(MODEL.kappa[0] * x1 + MODEL.kappa[1] * x2) / 2)

    drift = (
        sc.simulate(MODEL, grid, initial=profile, seed=1).values
        - sc.simulate(MODEL, grid, initial="zero", seed=1).values
    )
    t, x1, x2 = points(grid)
    np.testing.assert_allclose(
        drift.ravel(), profile(x1, x2) * np.exp(-0.4 * (50 * np.pi**2 + MODEL.Gamma) * t), atol=1e-12
    )
    start = np.pad(np.arange(9.0).reshape(3, 3), 1)
    np.testing.assert_allclose(sc.simulate(MODEL, grid, initial=start).values[0], start, atol=1e-12)


@pytest.mark.parametrize(("smoothing", "mean", "share"), [(0.2, 0.46293, 0.87), (0.5, 0.27650, 0.995)])
def test_nine_million_modes_still_lose_part_of_the_variation(smoothing, mean, share):
    model, grid = sc.SquareHeatEquation(smoothing=smoothing), sc.Grid(10, 10, 0.001)
    exact, cut = (sc.qv_theory(model, grid, scheme) for scheme in (sc.Exact(), sc.Truncation(3001)))
    assert exact.spatial is None
    assert exact.temporal.mean == pytest.approx(mean, abs=1e-5)
    assert cut.temporal.mean / exact.temporal.mean == pytest.approx(share, abs=0.005)


def test_choose_K_gives_the_least_that_will_do():
    grid = sc.Grid(5, 30)
    K, exact = sc.choose_K(MODEL, grid), sc.qv_theory(MODEL, grid).temporal
    short, enough = (exact.score(sc.qv_theory(MODEL, grid, sc.Truncation(k)).temporal.mean) for k in (K - 1, K))
    assert short < -0.1 <= enough


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sc.SquareHeatEquation(smoothing=0), "no solution"),
        (lambda: sc.SquareHeatEquation(theta0=20), "theta0 < 19.7392"),
        (lambda: sc.SquareHeatEquation(theta1=1.0), "two numbers"),
        (lambda: sc.simulate(MODEL, sc.Grid(2000, 100)), "On the square.*above the limit"),
        (lambda: sc.simulate(MODEL, sc.Grid(4, 4), sc.Spectral()), "periodic ends"),
        (lambda: sc.simulate(MODEL, sc.Grid(4, 4), initial=lambda x: x), "x1 and x2"),
        (lambda: sc.simulate(MODEL, sc.Grid(4, 4, 1e-9)), "outlive"),
        (lambda: sc.choose_K(MODEL, sc.Grid(4, 4), "spatial"), "no spatial variation"),
        (lambda: MODEL.covariance(0, 0.5, 0, 0.5), "must be a pair"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(sc.SpdeError, match=message):
        call()
