import dataclasses

import numpy as np
import pytest

import spdecore as sc
from spdecore.gaussian.wave import stepping
from spdecore.gaussian.wave.circulant import gains
from spdecore.gaussian.wave.sampler import wave_classes, wave_values
from spdecore.models.wave import amplitude, oscillators
from tests.support.linear import mean_and_covariance, true_covariance

WAVE = sc.DampedWaveEquation(eta1=2.0, eta2=0.2, xi0=0.3, xi1=-0.4, xi2=0.5)
CRITICAL = dataclasses.replace(WAVE, xi0=0.0148022005446793)


def sampler_covariance(classes, stationary):
    def sample(rng):
        return wave_values(classes, stationary, lambda _, shape: rng.standard_normal(shape), 1)

    return mean_and_covariance(sample)[1]


def stepped_covariance(classes, stationary):
    """The law of the stepping sampler, without one run for each of its many normals.

    The modes are independent, so before they are summed they can all be given the same unit vector.
    """
    grid, last = classes.grid, classes.last_dynamic
    x, k = np.arange(grid.M + 1) / grid.M, np.arange(1, last + 1)
    shapes = np.sqrt(2) * np.sin(np.pi * np.outer(k, x)) * np.exp(-classes.model.kappa * x / 2)

    def paths(normals):
        return np.vstack(list(stepping.mode_paths(classes, k, stationary, lambda *_: np.tile(normals, (last, 1, 1)))))

    def tail(rng):
        return stepping.tail_series(classes, stationary, lambda _, s: rng.standard_normal(s)) @ shapes[: grid.M - 1]

    units = np.eye(2 * (grid.N + 1)).reshape(-1, 2, grid.N + 1)
    loadings = np.array([paths(unit) for unit in units])
    head = np.einsum("nik,njk,kx,ky->ixjy", loadings, loadings, shapes, shapes, optimize=True)
    return head.reshape(grid.size, grid.size) + mean_and_covariance(tail)[1]


def worst_error(covariance, model, grid, initial):
    """The largest error at any pair of points, as a share of the stationary variances there."""
    x = np.arange(grid.M + 1) / grid.M
    deviation = np.tile(np.sqrt(model.covariance(0, x, 0, x)), grid.N + 1) + 1e-9
    return np.abs((covariance - true_covariance(model, grid.t, x, initial)) / np.outer(deviation, deviation)).max()


@pytest.mark.parametrize(
    ("model", "grid"),
    [
        (WAVE, sc.Grid(5, 8, 2.0)),
        (WAVE, sc.Grid(4, 7, 0.2)),
        (CRITICAL, sc.Grid(4, 6, 0.6)),
        (dataclasses.replace(WAVE, eta2=0.004), sc.Grid(20, 3, 0.15)),
        (dataclasses.replace(WAVE, eta2=2.0), sc.Grid(4, 6, 3.0)),  # a front crosses one interval each step
    ],
)
def test_the_embedding_has_the_true_covariance(model, grid):
    classes = wave_classes(model, grid, sc.Exact())
    assert gains(classes).size
    assert worst_error(sampler_covariance(classes, True), model, grid, "stationary") < 1e-6


@pytest.mark.parametrize("initial", ["stationary", "zero"])
@pytest.mark.parametrize(
    ("model", "grid"),
    [
        (WAVE, sc.Grid(5, 6, 0.3)),
        (CRITICAL, sc.Grid(4, 6, 0.6)),
        (WAVE, sc.Grid(4, 5, 1e-4)),
        (dataclasses.replace(WAVE, eta2=1e-6), sc.Grid(6, 5, 0.01)),
        (dataclasses.replace(WAVE, eta2=0.004), sc.Grid(6, 5, 0.1)),
        (sc.DampedWaveEquation(0.01, 1.0, -30.0, 0.0, 1.0), sc.Grid(8, 6, 0.75)),  # resonant and barely damped
    ],
)
def test_stepping_is_within_a_thousandth_of_the_variance(model, grid, initial):
    covariance = stepped_covariance(wave_classes(model, grid, sc.Exact()), initial == "stationary")
    assert worst_error(covariance, model, grid, initial) < 1e-3


def test_stepping_keeps_the_increments_of_a_fine_time_grid():
    grid = sc.Grid(4, 2, 2e-6)
    covariance = stepped_covariance(wave_classes(WAVE, grid, sc.Exact()), True)
    true = WAVE.covariance(0, 0.5, 0, 0.5) - WAVE.covariance(0, 0.5, grid.dt, 0.5)
    assert covariance[2, 2] - covariance[2, 7] == pytest.approx(true, rel=1e-4)


@pytest.mark.parametrize("initial", ["stationary", "zero"])
@pytest.mark.parametrize(("scheme", "K"), [(sc.Truncation(11), 11), (sc.Truncation(2), 2), (sc.Replacement(3), 11)])
def test_a_cut_off_scheme_has_the_law_of_its_modes(scheme, K, initial):
    grid, modes, k = sc.Grid(4, 4, 1.0), oscillators(WAVE), np.arange(1, K + 1)
    x = np.arange(5) / 4
    shapes = np.sqrt(2) * np.sin(np.pi * np.outer(k, x)) * np.exp(0.4 * x)
    each = modes.response(k, np.abs(grid.t[:, None] - grid.t)[..., None])[0]
    if initial == "zero":
        start = modes.transition(k, grid.t[:, None])[..., 0, :]
        each = each - np.einsum("ikn,jkn->ijk", start, start)
    expected = np.einsum("ijk,kx,ky->ixjy", amplitude(WAVE) * modes.variance(k) * each, shapes, shapes)
    if isinstance(scheme, sc.Replacement):
        for i, t in enumerate(grid.t):
            expected[i, :, i] = WAVE.covariance(t, x[:, None], t, x, initial)
    actual = sampler_covariance(wave_classes(WAVE, grid, scheme), initial == "stationary")
    # From rest, the replaced modes fill up together, at the pace of a typical one.
    tolerance = 1e-4 if isinstance(scheme, sc.Replacement) and initial == "zero" else 1e-8
    np.testing.assert_allclose(actual, expected.reshape(25, 25), atol=tolerance)


def test_with_one_seed_the_sample_tends_to_the_heat_equations():
    grid, flat = sc.Grid(60, 50, 2.0), dataclasses.replace(WAVE, eta2=0.0)
    heat = sc.simulate(flat.to_heat(), grid, seed=3).values
    np.testing.assert_array_equal(sc.simulate(flat, grid, seed=3).values, heat)
    np.testing.assert_allclose(sc.simulate(dataclasses.replace(WAVE, eta2=1e-9), grid, seed=3).values, heat, atol=1e-6)


def test_a_longer_circle_does_not_draw_the_sample_anew():
    grid = sc.Grid(8, 60, 2.0)
    models = [dataclasses.replace(WAVE, eta2=eta2) for eta2 in np.geomspace(0.2, 1.0, 60)]
    assert len({gains(wave_classes(model, grid, sc.Exact())).shape for model in models}) > 1
    samples = np.array([sc.simulate(model, grid, seed=1).values.ravel() for model in models])
    assert np.diag(np.corrcoef(samples), 1).min() > 0.95


@pytest.mark.parametrize("initial", ["stationary", "zero"])
def test_the_sample_does_not_depend_on_the_workers(initial):
    one, two = (sc.simulate(WAVE, sc.Grid(30, 40), initial=initial, seed=5, workers=n) for n in (1, 2))
    np.testing.assert_array_equal(one.values, two.values)
    assert one.meta["model"]["eta2"] == 0.2
    assert not one.values[:, [0, -1]].any()
    assert one.values[0].any() == (initial == "stationary")


def test_what_a_wave_cannot_do_is_refused():
    with pytest.raises(sc.ParameterError, match="not a profile"):
        sc.simulate(WAVE, sc.Grid(4, 4), initial=np.sin)
    with pytest.raises(sc.ParameterError, match="scheme must be Exact"):
        sc.simulate(WAVE, sc.Grid(4, 4), "exact")
    with pytest.raises(sc.LimitError, match="Lower M or N"):
        sc.simulate(WAVE, sc.Grid(10_000, 10_000), initial="zero")
