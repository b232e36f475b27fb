import dataclasses

import numpy as np
import pytest

import spdecore as sc
from spdecore.gaussian.normals import seeded_noise
from spdecore.gaussian.wave.circulant import embedded_wave
from spdecore.gaussian.wave.parts import parts_of
from spdecore.gaussian.wave.sampler import wave_classes, wave_values
from spdecore.gaussian.wave.tail import Tail
from spdecore.models.wave import amplitude, oscillators
from tests.support.linear import mean_and_covariance, true_covariance

WAVE = sc.DampedWaveEquation(eta1=2.0, eta2=0.2, xi0=0.3, xi1=-0.4, xi2=0.5)
CRITICAL = dataclasses.replace(WAVE, xi0=0.0148022005446793)


def sampler_covariance(classes, stationary):
    def sample(rng):
        return wave_values(classes, stationary, lambda _, shape: rng.standard_normal(shape), 1)

    return mean_and_covariance(sample)[1]


def class_covariance(classes, stationary, i, j):
    """Cov(U(t_i), U(t_j)) of each class (across) under the sum of parts, without a run for each of its many normals.

    `test_the_parts_draw_what_they_stand_for` holds the draws to this.
    """
    modes, dt, total = classes.modes, classes.grid.dt, np.zeros((i.size, classes.grid.M - 1))
    for part in parts_of(classes, stationary):
        live = np.flatnonzero(np.maximum(i, j) < part.weights.size)
        a, b = i[live], j[live]
        if isinstance(part, Tail):
            # The series that the amplitudes give to themselves is the autocovariance, since a wave counts twice.
            halves = part.amplitudes * np.tile([2.0, 0.0], part.embedding.span + 1)
            halves[:, [0, -2]] /= 2
            covariance = part.embedding.series(part.amplitudes, halves)[:, abs(a - b)].T
        else:
            band = part.band
            each = modes.response(band.k, dt * abs(a - b)[:, None])[0]
            if not stationary:
                earlier = np.minimum(a, b)[:, None] * dt
                rows = modes.transition(band.k, dt * abs(a - b)[:, None])[..., 0, :]
                grown = np.array([modes.innovation(band.k, t)[:, 0] if t else 0 * rows[0] for t in earlier[:, 0]])
                each = (rows * grown.reshape(rows.shape)).sum(axis=2)
            shares = np.ones((1, total.shape[1])) if band.columns is None else np.eye(total.shape[1])[band.columns]
            covariance = each @ (band.variances[:, None] * shares)
        total[live] += (part.weights[a] * part.weights[b])[:, None] * covariance
    return total


def shapes_of(classes):
    x = np.arange(classes.grid.M + 1) / classes.grid.M
    m = np.arange(1, classes.grid.M)
    return np.sqrt(2) * np.sin(np.pi * np.outer(m, x)) * np.exp(-classes.model.kappa * x / 2)


def stepped_covariance(classes, stationary):
    grid, shapes = classes.grid, shapes_of(classes)
    i, j = np.indices((grid.N + 1, grid.N + 1)).reshape(2, -1)
    each = class_covariance(classes, stationary, i, j).reshape(grid.N + 1, grid.N + 1, -1)
    return np.einsum("ijm,mx,my->ixjy", each, shapes, shapes).reshape(grid.size, grid.size)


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
    assert embedded_wave(classes)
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


@pytest.mark.parametrize("initial", ["stationary", "zero"])
@pytest.mark.parametrize(
    ("model", "grid"),
    [
        (sc.DampedWaveEquation(), sc.Grid(10, 20000)),
        (sc.DampedWaveEquation(2.0, 0.2), sc.Grid(40, 2000, 2.0)),
        (sc.DampedWaveEquation(0.02, 1.0), sc.Grid(6, 1200, 3.0)),  # barely damped, and all fronts return at once
        (WAVE, sc.Grid(4, 300, 0.003)),
        (dataclasses.replace(WAVE, eta2=1e-3), sc.Grid(8, 500, 0.05)),
        (dataclasses.replace(WAVE, eta2=1e-3), sc.Grid(8, 100, 0.1)),
        (sc.DampedWaveEquation(1.0, 0.5, -400.0), sc.Grid(7, 400, 1.0)),
    ],
)
def test_mean_squared_increments_are_within_a_hundredth_at_every_lag_and_time(model, grid, initial):
    classes, x = wave_classes(model, grid, sc.Exact()), np.arange(1, grid.M) / grid.M
    steps = np.unique(np.geomspace(1, grid.N, 7).round().astype(int))
    pairs = [(i, i + lag) for i in (0, *steps) for lag in (*steps, 2, 4, grid.N * 2 // 3) if i + lag <= grid.N]
    i, j = np.array(pairs).T
    both = class_covariance(classes, initial == "stationary", np.r_[i, j, i], np.r_[i, j, j]).reshape(3, i.size, -1)
    drawn = (both[0] + both[1] - 2 * both[2]) @ shapes_of(classes)[:, 1:-1] ** 2
    s, t = grid.t[i, None], grid.t[j, None]
    true = sum(sign * model.covariance(a, x, b, x, initial) for sign, a, b in ((1, s, s), (1, t, t), (-2, s, t)))
    np.testing.assert_allclose(drawn, true, rtol=0.01)


@pytest.mark.parametrize("stationary", [True, False])
def test_the_parts_draw_what_they_stand_for(stationary, monkeypatch):
    """Modes, merged modes, tails and fades all occur here, and the increments weigh each of them."""
    classes = wave_classes(sc.DampedWaveEquation(1e-3), sc.Grid(400, 12, 6e-5), sc.Exact())
    monkeypatch.setattr("spdecore.gaussian.wave.sampler.embedded_wave", lambda *_: None)
    values = wave_values(classes, stationary, seeded_noise(1), 1)
    i = np.arange(12)
    both = class_covariance(classes, stationary, np.r_[i, i + 1, i], np.r_[i, i + 1, i + 1]).reshape(3, 12, -1)
    ratios = np.diff(values[:, 1:-1], axis=0) ** 2 / (
        (both[0] + both[1] - 2 * both[2]) @ shapes_of(classes)[:, 1:-1] ** 2
    )
    by_site = ratios.mean(axis=0)
    assert abs(by_site.mean() - 1) < 4 * by_site.std() / np.sqrt(by_site.size)


def test_a_sample_from_rest_is_as_rough_as_the_true_solution():
    model, grid, x = sc.DampedWaveEquation(), sc.Grid(10, 20000), np.arange(1, 10) / 10
    values = sc.simulate(model, grid, initial="zero", seed=1).values[:, 1:-1]
    for lag in (1, 2, 4):
        s = np.linspace(0, grid.T - lag * grid.dt, 41)[:, None]
        t = s + lag * grid.dt
        true = sum(sign * model.covariance(a, x, b, x, "zero") for sign, a, b in ((1, s, s), (1, t, t), (-2, s, t)))
        squares = (np.diff(values[::lag], axis=0) ** 2).mean(axis=1)
        stderr = np.diff(squares).std() / np.sqrt(2 * squares.size)
        assert abs(squares.mean() - np.trapezoid(true.mean(axis=1), dx=1 / 40)) < 4 * stderr


def test_a_long_wave_reports_its_progress_and_can_be_abandoned():
    shares = []

    def give_up(share):
        shares.append(share)
        if share > 0.3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sc.simulate(WAVE, sc.Grid(200, 300), initial="zero", workers=1, progress=give_up)
    assert len(shares) > 3 and shares == sorted(shares) and shares[-1] < 1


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
    assert len({embedded_wave(wave_classes(model, grid, sc.Exact())).embedding for model in models}) > 1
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
        sc.simulate(sc.DampedWaveEquation(1e-3), sc.Grid(10_000, 10_000, 2.0), initial="zero")
