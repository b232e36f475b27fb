"""Each scheme's law on the circle, to rounding error, against a construction that knows no alias classes."""

import numpy as np
import pytest
from scipy.linalg import block_diag, circulant

import spdecore as sc
from tests.support import quoted
from tests.support.linear import assert_close_to_rounding, sampler_law, true_covariance

MODEL = sc.PeriodicHeatEquation(nu=0.7, alpha=1.3)
STARTS = pytest.mark.parametrize("initial", ["stationary", "zero"])
#: The smallest; odd; even; and two with white classes beside the coloured ones.
GRIDS = [sc.Grid(2, 1), sc.Grid(5, 6, 0.05), sc.Grid(6, 5, 0.4), sc.Grid(22, 2, 3.0), sc.Grid(19, 2, 400.0)]


def points(grid):
    """t, x, s, y for every pair of grid points."""
    t, x = (axis.ravel() for axis in np.meshgrid(grid.t, np.linspace(0, 2 * np.pi, grid.M + 1), indexing="ij"))
    return t[:, None], x[:, None], t, x


def mode_sum(t, x, s, y, initial, K):
    """The covariance of the mean and the wave numbers up to K."""
    total = np.minimum(t, s)
    for k in range(1, K + 1):
        rate = MODEL.nu * k**2
        memory = np.exp(-rate * abs(t - s)) - (initial == "zero") * np.exp(-rate * (t + s))
        total = total + np.cos(k * (x - y)) * memory / rate
    return MODEL.alpha**2 * total


def test_the_reference_covariances():
    entries = quoted.CIRCLE
    assert entries
    for entry in entries:
        model = sc.PeriodicHeatEquation(entry["nu"], entry["alpha"])
        assert model.covariance(*(entry[name] for name in "txsy")) == pytest.approx(entry["value"], rel=1e-9)


@STARTS
@pytest.mark.parametrize("lag", [1e-3, 0.1, 0.35, 0.36, 5.0])
def test_the_covariance_is_the_sum_over_wave_numbers(initial, lag):
    y = np.linspace(-7, 14, 43)
    expected = mode_sum(0.1, 0.3, 0.1 + lag, y, initial, 400)
    np.testing.assert_allclose(MODEL.covariance(0.1, 0.3, 0.1 + lag, y, initial), expected, rtol=0, atol=1e-13)


@STARTS
@pytest.mark.parametrize("grid", [*GRIDS, sc.Grid(3, 4, 1e-6), sc.Grid(4, 3, 1e4)])
def test_exact_has_the_covariance_of_the_true_solution(grid, initial):
    expected = true_covariance(MODEL, grid.t, np.linspace(0, 2 * np.pi, grid.M + 1), initial)
    assert_close_to_rounding(sampler_law(MODEL, grid, sc.Exact(), initial)[1], expected)


@STARTS
@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize("K", [1, 3, 6, 61])
def test_truncation_keeps_the_wave_numbers_up_to_K(grid, initial, K):
    assert_close_to_rounding(
        sampler_law(MODEL, grid, sc.Truncation(K), initial)[1], mode_sum(*points(grid), initial, K)
    )


@STARTS
@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize("L", [1, 2, 3])
def test_replacement_whitens_the_wave_numbers_from_half_LM(grid, initial, L):
    t, x, s, y = points(grid)
    K = (L * grid.M - 1) // 2
    rest = MODEL.covariance(0, x, 0, y, "stationary") - mode_sum(0, x, 0, y, "stationary", K)
    expected = mode_sum(t, x, s, y, initial, K) + rest * (t == s) * ((t > 0) | (initial == "stationary"))
    assert_close_to_rounding(sampler_law(MODEL, grid, sc.Replacement(L), initial)[1], expected)


@STARTS
@pytest.mark.parametrize("grid", [grid for grid in GRIDS if grid.M % 2 == 0])
def test_spectral_has_ewalds_covariance(grid, initial):
    t, x, s, y = points(grid)
    n, rate = grid.M, MODEL.nu * grid.M**2 / 4
    memory = np.exp(-rate * abs(t - s)) - (initial == "zero") * np.exp(-rate * (t + s))
    last = 2 * MODEL.alpha**2 / (MODEL.nu * n**2) * np.cos(n * x / 2) * np.cos(n * y / 2) * memory
    expected = mode_sum(t, x, s, y, initial, n // 2 - 1) + last
    assert_close_to_rounding(sampler_law(MODEL, grid, sc.Spectral(), initial)[1], expected)


@pytest.mark.parametrize(("M", "theta"), [(2, 0.5), (5, 0.0), (6, 0.5), (7, 1.0)])
def test_finite_differences_have_the_law_of_their_steps(M, theta):
    grid, identity = sc.Grid(M, 4, 4.0), np.eye(M)
    shift = circulant(identity[1])
    hA = grid.dt * MODEL.nu * (M / (2 * np.pi)) ** 2 * (shift + shift.T - 2 * identity)
    solve = np.linalg.inv(identity - theta * hA)
    powers = [np.linalg.matrix_power(solve @ (identity + (1 - theta) * hA), n) for n in range(5)]
    kicks = np.block([[(i >= j) * powers[i - j] @ solve for j in range(1, 5)] for i in range(5)])
    close_up = block_diag(*[identity[np.arange(M + 1) % M]] * 5)
    start = np.exp(np.sin(np.linspace(1, 1 + 2 * np.pi, M + 1)))
    mean, covariance = sampler_law(MODEL, grid, sc.FiniteDifference(theta), start)
    assert_close_to_rounding(mean, close_up @ np.vstack(powers) @ start[:-1])
    assert_close_to_rounding(covariance, MODEL.alpha**2 * grid.dt * M * close_up @ kicks @ kicks.T @ close_up.T)


@pytest.mark.parametrize("M", [5, 6])
@pytest.mark.parametrize(("scheme", "K"), [(sc.Exact(), 15), (sc.Replacement(1), 15), (sc.Truncation(6), 6)])
def test_each_wave_of_a_profile_decays_at_its_own_rate_though_the_grid_aliases_it(M, scheme, K):
    def waves(t, x, K):
        return sum(np.exp(-MODEL.nu * k**2 * t) * np.cos(k * x + k + 1) for k in range(K + 1))

    grid = sc.Grid(M, 8, 0.05)
    field = sc.simulate(MODEL, grid, scheme, lambda x: waves(0, x, 15), seed=3)
    drift = field.values - sc.simulate(MODEL, grid, scheme, "zero", seed=3).values
    assert_close_to_rounding(drift, waves(grid.t[:, None], field.x, K))


def test_spectral_interpolates_a_profile():
    grid = sc.Grid(6, 4)
    field = sc.simulate(MODEL, grid, sc.Spectral(), lambda x: 1 + np.sin(5 * x), seed=3)
    drift = field.values - sc.simulate(MODEL, grid, sc.Spectral(), seed=3).values
    assert_close_to_rounding(drift, 1 - np.outer(np.exp(-MODEL.nu * grid.t), np.sin(field.x)))


@pytest.mark.parametrize("grid", [sc.Grid(2, 1), sc.Grid(13, 101, 0.7), sc.Grid(10**5, 2), sc.Grid(300, 1000)])
def test_a_sample_starts_at_zero_closes_up_and_does_not_depend_on_the_workers(grid):
    field = sc.simulate(MODEL, grid, seed=1, workers=1)
    assert (field.x[0], field.x[-1], field.meta["initial"]) == (0, 2 * np.pi, "zero")
    assert not field.values[0].any()
    np.testing.assert_array_equal(field.values[:, -1], field.values[:, 0])
    np.testing.assert_array_equal(field.values, sc.simulate(MODEL, grid, seed=1, workers=3).values)


def test_schemes_share_their_noise():
    grid = sc.Grid(64, 100, 4.0)
    exact = sc.simulate(MODEL, grid, seed=1).values
    for scheme in (sc.Replacement(1), sc.Truncation(40), sc.Spectral()):
        assert np.corrcoef(exact.ravel(), sc.simulate(MODEL, grid, scheme, seed=1).values.ravel())[0, 1] > 0.98


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sc.PeriodicHeatEquation(nu=0), "nu must be greater than 0"),
        (lambda: sc.PeriodicHeatEquation(alpha=np.nan), "alpha must be a finite number"),
        (lambda: MODEL.covariance(-1, 0, 1, 0, "stationary"), "t must lie between 0"),
        (lambda: sc.simulate(MODEL, sc.Grid(7, 3), sc.Spectral()), "even M, not 7. Use M = 8"),
        (lambda: sc.simulate(sc.HeatEquation(), sc.Grid(8, 3), sc.Spectral()), "PeriodicHeatEquation only"),
        (lambda: sc.simulate(MODEL, sc.Grid(50, 3), sc.FiniteDifference(0)), "unstable"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(sc.ParameterError, match=message):
        call()
