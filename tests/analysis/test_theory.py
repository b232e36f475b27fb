import numpy as np
import pytest

import spdecore as sc
from spdecore.analysis.assessment import offset_of
from spdecore.analysis.bias import bias_of
from tests.support import quoted
from tests.support.linear import sampler_law

SCHEMES = {
    "exact": sc.Exact,
    "replacement": sc.Replacement,
    "truncation": sc.Truncation,
    "finite-difference": sc.FiniteDifference,
}
FIGURE_1A, FIGURE_1B = sc.Grid(10, 5000), sc.Grid(1000, 100)


def setting(entry):
    return sc.HeatEquation(**entry["model"]), sc.Grid(entry["M"], entry["N"], entry["T"])


@pytest.mark.parametrize("name", SCHEMES)
def test_the_reference_moments(name):
    entries = [entry for entry in quoted.VARIATIONS if entry["scheme"][0] == name]
    assert entries
    for entry in entries:
        theory = sc.qv_theory(*setting(entry), SCHEMES[name](*entry["scheme"][1:]), entry["initial"])
        assert [theory.temporal.mean, theory.temporal.variance] == pytest.approx(entry["temporal"], rel=1e-9)
        assert [theory.spatial.mean, theory.spatial.variance] == pytest.approx(entry["spatial"], rel=1e-9)


def test_the_reference_distances():
    for entry in quoted.TV_BOUNDS:
        assert sc.tv_bound(*setting(entry), entry["L"], entry["initial"]) == pytest.approx(entry["bound"], rel=1e-8)


@pytest.mark.parametrize(
    ("grid", "variation", "scheme", "mean", "z"),
    [
        (FIGURE_1A, "temporal", sc.Exact(), 0.0797896263, 0.00),
        (FIGURE_1A, "temporal", sc.Replacement(10), 0.0797896580, 0.00),
        (FIGURE_1A, "temporal", sc.Replacement(3), 0.0848042813, 8.69),
        (FIGURE_1A, "temporal", sc.Truncation(1000), 0.0783567308, -2.48),
        (FIGURE_1A, "temporal", sc.Truncation(6000), 0.0795508100, -0.41),
        (FIGURE_1B, "spatial", sc.Exact(), 0.0999502710, -0.11),
        (FIGURE_1B, "spatial", sc.Replacement(1), 0.0999502710, -0.11),
        (FIGURE_1B, "spatial", sc.Truncation(1000), 0.0773404568, -50.67),
        (FIGURE_1B, "spatial", sc.Truncation(10000), 0.0979291165, -4.63),
        (FIGURE_1B, "spatial", sc.Truncation(70000), 0.0996609676, -0.76),
    ],
)
def test_the_figure_1_table(model, grid, variation, scheme, mean, z):
    moments = getattr(sc.qv_theory(model, grid, scheme), variation)
    assert moments.mean == pytest.approx(mean, abs=5e-11)
    assert moments.z == pytest.approx(z, abs=5e-3)


@pytest.mark.parametrize("initial", ["stationary", "zero", lambda x: np.cos(9 * x)])
@pytest.mark.parametrize("grid", [sc.Grid(2, 1), sc.Grid(4, 5, 0.01), sc.Grid(20, 3, 0.3)])
@pytest.mark.parametrize("scheme", [sc.Truncation(30), sc.FiniteDifference(0.5), sc.FiniteDifference(0.6, 2)])
def test_the_moments_are_those_of_the_dense_quadratic_forms(model, grid, scheme, initial):
    M, N = grid.M, grid.N
    mean, covariance = sampler_law(model, grid, scheme, initial)
    root = np.diag(np.exp(model.kappa * np.linspace(0, 1, M + 1) / 2))
    increments = {
        "temporal": np.kron(np.diff(np.eye(N + 1), axis=0), root[1:-1]) / np.sqrt((M - 1) * N * np.sqrt(grid.dt)),
        "spatial": np.kron(np.eye(N + 1)[:-1], root[:-1, :-1] @ np.diff(np.eye(M + 1), axis=0)) / np.sqrt(N),
    }
    for variation, D in increments.items():
        mu, C = D @ mean, D @ covariance @ D.T
        moments = getattr(sc.qv_theory(model, grid, scheme, initial), variation)
        assert moments.mean == pytest.approx(np.trace(C) + mu @ mu, rel=1e-10)
        assert moments.variance == pytest.approx(2 * np.sum(C**2) + 4 * mu @ C @ mu, rel=1e-10)


def test_a_huge_crank_nicolson_step_does_not_drown_the_variance():
    # One inner point, with a ≈ −1: up to its signs a random walk, whose steps have the variance 2h/(1 + 4h)².
    h, i = 1e12, np.arange(6)
    moments = sc.qv_theory(sc.HeatEquation(), sc.Grid(2, 6, 6 * h), sc.FiniteDifference(), "zero").spatial
    C = 2 / 6 * 2 * h / (1 + 4 * h) ** 2 * np.minimum.outer(i, i)
    assert [moments.mean, moments.variance] == pytest.approx([np.trace(C), 2 * np.sum(C**2)], rel=1e-9, abs=0)


def test_a_nearly_unstable_mode_does_not_drown_the_increments():
    near, nearer = (sc.HeatEquation(theta0=np.pi**2 - gap) for gap in (1e-6, 1e-12))
    means = [sc.qv_theory(each, FIGURE_1A).temporal.mean for each in (near, nearer)]
    assert means[1] == pytest.approx(means[0], rel=1e-9)


@pytest.mark.parametrize("initial", ["stationary", "zero"])
@pytest.mark.parametrize("variation", ["temporal", "spatial"])
def test_the_bias_curves_agree_with_the_full_theory(model, variation, initial):
    grid = sc.Grid(7, 40, 0.01)
    bias = bias_of(model, grid, variation, initial)
    for n in (1, 2, 5, 30, 400, 10**6):
        for curve, scheme in ((bias.truncation, sc.Truncation(n)), (bias.replacement, sc.Replacement(n))):
            assert curve(n) == pytest.approx(offset_of(model, grid, scheme, initial, variation).bias, abs=1e-10)


@pytest.mark.parametrize(("grid", "variation"), [(FIGURE_1A, "temporal"), (FIGURE_1B, "spatial")])
def test_choose_K_is_the_least_that_will_do(model, grid, variation):
    K = sc.choose_K(model, grid, variation, max_bias=0.1)
    short, enough = (offset_of(model, grid, sc.Truncation(k), None, variation).bias for k in (K - 1, K))
    assert short < -0.1 <= enough


def test_choose_L_is_the_least_that_will_do(model):
    L = sc.choose_L(model, FIGURE_1A, tv=0.01)
    assert sc.tv_bound(model, FIGURE_1A, L) <= 0.01 < sc.tv_bound(model, FIGURE_1A, L - 1)
    assert sc.choose_L(model, FIGURE_1B) == 1
    assert sc.tv_bound(model, FIGURE_1A, 1) == 1


def test_an_unreachable_bias_is_refused(model):
    with pytest.raises(sc.LimitError, match="Raise max_bias"):
        sc.choose_K(model, FIGURE_1A, max_bias=1e-12)
