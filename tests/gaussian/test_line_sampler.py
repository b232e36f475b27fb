import numpy as np
import pytest

import spdecore as sc
from spdecore.core import arrays
from spdecore.gaussian.domains.line import LineSampler, line_sampler
from tests.support.linear import mean_and_covariance, true_covariance

#: Of the variance, and of each increment's variance.
TOLERANCE = 1e-4


def setting(riesz, spread, M, N):
    """A model and a grid on which D·T is `spread` times the squared window."""
    return sc.LineHeatEquation(0.7, 2.0, riesz, (-1, 2)), sc.Grid(M, N, spread * 9 / 0.7)


def assert_the_samples_have_the_true_law(sampler, model, grid):
    mean, actual = mean_and_covariance(lambda rng: sampler.field(lambda _, shape: rng.standard_normal(shape), 1))
    expected = true_covariance(model, grid.t, np.linspace(*model.window, grid.M + 1), "zero")
    deviations = np.sqrt(np.diag(expected))
    assert not mean.any()
    assert (np.abs(actual - expected) <= TOLERANCE * np.outer(deviations, deviations)).all()


@pytest.mark.parametrize("spread", [1e-4, 1e-2, 1, 10])
@pytest.mark.parametrize("riesz", [0, 0.5, 0.95])
def test_every_covariance_in_the_window_edges_included(riesz, spread):
    model, grid = setting(riesz, spread, M=5, N=3)
    assert_the_samples_have_the_true_law(line_sampler(model, grid), model, grid)


def test_the_law_survives_being_cut_into_blocks(monkeypatch):
    monkeypatch.setattr(arrays, "BLOCK_VALUES", 24)
    model, grid = setting(0.3, 0.01, M=33, N=1)
    sampler = LineSampler(model, grid)
    assert min(len(sampler.short.blocks), len(sampler.long.blocks)) > 2
    assert_the_samples_have_the_true_law(sampler, model, grid)


@pytest.mark.parametrize("spread", [1e-7, 1e-4, 1e-3, 0.1, 10, 1e4])
@pytest.mark.parametrize("riesz", [0, 0.3, 0.8, 0.99])
def test_the_waves_give_the_true_increments_on_a_fine_grid(riesz, spread):
    """Every covariance is G(i + j, k) − G(|i − j|, k), for G(h, k) = Cov(u(hΔ/2, 0), u(hΔ/2, kδ))."""
    model, grid = setting(riesz, spread, M=300, N=100)
    sampler, count = line_sampler(model, grid), 2 * grid.N + 1
    actual = 0
    for law, xi in ((sampler.long.law, sampler.wavenumbers), (sampler.short.law, np.pi * (np.arange(grid.M) + 0.5))):
        variograms = np.repeat(law.white[:, None], count, axis=1)
        variograms[: law.correlated] += law.memory.lost(count)
        actual = actual + variograms[:, 1:].T @ np.cos(np.outer(xi, np.linspace(0, 1, grid.M + 1)))
    t = grid.dt / 2 * np.arange(1, count)[:, None]
    expected = model.covariance(t, 0, t, np.linspace(0, 3, grid.M + 1))
    assert np.abs((actual - expected) / expected[:, :1]).max() < TOLERANCE
    np.testing.assert_allclose(actual[:, :1] - actual[:, 1:], expected[:, :1] - expected[:, 1:], rtol=TOLERANCE)


def test_one_seed_gives_one_field_with_any_workers():
    model, grid = sc.LineHeatEquation(riesz=0.4, window=[2, 5]), sc.Grid(600, 500)
    one, two = (sc.simulate(model, grid, seed=5, workers=workers) for workers in (1, 2))
    np.testing.assert_array_equal(one.values, two.values)
    assert (one.x[0], one.x[-1], one.meta["model"]["window"], one.meta["initial"]) == (2, 5, [2, 5], "zero")
    assert not one.values[0].any()


@pytest.mark.parametrize("moved", [{"riesz": 0.31}, {"diffusivity": 0.51}, {"window": (0, 1.01)}])
def test_a_small_move_bends_the_picture(moved):
    before, after = (
        sc.simulate(sc.LineHeatEquation(**{"riesz": 0.3, **change}), sc.Grid(100, 100), seed=1).values
        for change in ({}, moved)
    )
    assert np.std(after - before) < 0.1 * np.std(before)


@pytest.mark.parametrize(
    ("model", "arguments", "cause"),
    [
        (sc.LineHeatEquation(), {"initial": "stationary"}, "no stationary law"),
        (sc.LineHeatEquation(), {"initial": np.sin}, "takes no profile"),
        (sc.LineHeatEquation(), {"scheme": sc.Truncation(5)}, "only scheme is Exact"),
        (sc.LineHeatEquation(window=(0, 1e9)), {}, "narrow the window"),
        (sc.LineHeatEquation(window=(1e15, 1e15 + 1)), {}, "lost to rounding"),
    ],
)
def test_bad_requests_are_refused_by_name(model, arguments, cause):
    with pytest.raises(sc.SpdeError, match=cause):
        sc.simulate(model, sc.Grid(10, 10), **arguments)
