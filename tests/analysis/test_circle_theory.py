"""The quadratic variations on the circle: of a field, of a study, and in theory."""

import numpy as np
import pytest

import spdecore as sc
from spdecore.analysis.assessment import offset_of
from spdecore.analysis.bias import bias_of
from tests.support.linear import sampler_law

MODEL = sc.PeriodicHeatEquation(nu=0.7, alpha=1.3)
SCHEMES = pytest.mark.parametrize(
    "scheme", [sc.Exact(), sc.Replacement(1), sc.Truncation(7), sc.Spectral(), sc.FiniteDifference()]
)
STARTS = pytest.mark.parametrize("initial", ["stationary", "zero", lambda x: np.exp(np.sin(3 * x + 1))])


@SCHEMES
@STARTS
@pytest.mark.parametrize("grid", [sc.Grid(2, 1), sc.Grid(6, 5, 0.3), sc.Grid(20, 2, 3.0)])
def test_the_moments_are_those_of_the_dense_quadratic_forms(grid, scheme, initial):
    M, N = grid.M, grid.N
    mean, covariance = sampler_law(MODEL, grid, scheme, initial)
    increments = {
        "temporal": np.kron(np.diff(np.eye(N + 1), axis=0), np.eye(M + 1)[:-1]) / np.sqrt(M * N * np.sqrt(grid.dt)),
        "spatial": np.kron(np.eye(N + 1)[:-1], np.diff(np.eye(M + 1), axis=0)) / np.sqrt(2 * np.pi * N),
    }
    for variation, D in increments.items():
        mu, C = D @ mean, D @ covariance @ D.T
        moments = getattr(sc.qv_theory(MODEL, grid, scheme, initial), variation)
        assert moments.mean == pytest.approx(np.trace(C) + mu @ mu, rel=1e-10)
        assert moments.variance == pytest.approx(2 * np.sum(C**2) + 4 * mu @ C @ mu, rel=1e-10)


@SCHEMES
@STARTS
def test_a_study_starts_with_the_variations_of_the_simulated_field(scheme, initial):
    grid = sc.Grid(24, 30, 3.0)
    field = sc.simulate(MODEL, grid, scheme, initial, seed=4)
    study = sc.qv_study(MODEL, grid, scheme, 3, initial, seed=4)
    assert [sc.temporal_qv(field), sc.spatial_qv(field)] == pytest.approx([study.temporal[0], study.spatial[0]], 1e-12)


@pytest.mark.parametrize("suffix", [".npz", ".csv"])
def test_a_field_read_back_is_still_a_circle(tmp_path, suffix):
    grid, path = sc.Grid(7, 9), tmp_path / f"circle{suffix}"
    sc.write_field(sc.simulate(MODEL, grid, seed=2), path)
    field, study = sc.read_field(path), sc.qv_study(MODEL, grid, reps=1, seed=2)
    assert [sc.temporal_qv(field), sc.spatial_qv(field)] == pytest.approx([study.temporal[0], study.spatial[0]], 1e-12)


def test_equal_fixed_ends_do_not_make_a_circle():
    assert sc.temporal_qv(sc.Field([0, 1], [0, 1, 2], [[5, 0, 5], [5, 3, 5]])) == 9


def test_a_study_has_the_mean_of_the_theory():
    grid, reps = sc.Grid(5, 8), 20_000
    study, theory = sc.qv_study(MODEL, grid, reps=reps, seed=1), sc.qv_theory(MODEL, grid)
    for values, moments in ((study.temporal, theory.temporal), (study.spatial, theory.spatial)):
        assert values.mean() == pytest.approx(moments.mean, abs=4 * np.sqrt(moments.variance / reps))


@pytest.mark.parametrize(
    ("variation", "grid", "limit"),
    [
        ("temporal", sc.Grid(8, 5000), 2 * np.pi * 1.3**2 / np.sqrt(np.pi * 0.7)),
        ("spatial", sc.Grid(20_000, 3), np.pi * 1.3**2 / 0.7),
    ],
)
def test_exact_reaches_the_limits(variation, grid, limit):
    moments = getattr(sc.qv_theory(MODEL, grid, initial="stationary"), variation)
    assert moments.limit == pytest.approx(limit)
    assert [moments.mean, moments.variance] == pytest.approx([limit, moments.limit_variance], rel=1e-3)


@pytest.mark.parametrize("initial", ["stationary", "zero"])
@pytest.mark.parametrize("variation", ["temporal", "spatial"])
@pytest.mark.parametrize("grid", [sc.Grid(7, 40, 0.1), sc.Grid(6, 40, 0.1), sc.Grid(6, 2, 500.0)])
def test_the_bias_curves_agree_with_the_full_theory(grid, variation, initial):
    bias = bias_of(MODEL, grid, variation, initial)
    for n in (1, 2, 3, 6, 30, 10**6):
        for curve, scheme in ((bias.truncation, sc.Truncation(n)), (bias.replacement, sc.Replacement(n))):
            assert curve(n) == pytest.approx(offset_of(MODEL, grid, scheme, initial, variation).bias, abs=1e-10)


@pytest.mark.parametrize("M", [5, 6])
@pytest.mark.parametrize("L", [1, 2, 3])
def test_the_distance_bound_is_the_sum_over_the_replaced_waves(M, L):
    grid = sc.Grid(M, 3, 15 / (L * M / 2) ** 2)
    lags = abs(np.subtract.outer(grid.t, grid.t))[..., None]
    k = np.arange(-600_000, 600_001)
    k = k[abs(k) >= L * M / 2]
    total = 0.0
    for residue in range(M):
        waves = k[k % M == residue]
        slow = waves[abs(waves) < 100]
        variance = np.sum(1 / waves**2) + 2 / (M * 600_000)
        correlation = np.sum(np.exp(-MODEL.nu * slow**2 * lags) / slow**2, axis=2) / variance
        total += np.sum(correlation[lags[..., 0] > 0] ** 2)
    assert sc.tv_bound(MODEL, grid, L, "stationary") == pytest.approx(1.5 * np.sqrt(total), rel=1e-8)


def test_the_chosen_cutoffs_are_the_least_that_will_do():
    grid = sc.Grid(10, 2000)
    K, L = sc.choose_K(MODEL, grid), sc.choose_L(MODEL, grid)
    short, enough = (offset_of(MODEL, grid, sc.Truncation(k), None, "temporal").bias for k in (K - 1, K))
    assert short < -0.1 <= enough
    assert sc.tv_bound(MODEL, grid, L) <= 0.01 < sc.tv_bound(MODEL, grid, L - 1)
