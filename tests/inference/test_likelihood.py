import dataclasses

import numpy as np
import pytest
from scipy.stats import multivariate_normal

import spdecore as sc
from spdecore.inference.coordinates import free_coordinates, measurement_variance_at, model_at, point_of
from spdecore.inference.information import information
from spdecore.inference.observations import in_steps, observe
from spdecore.models.wave import oscillators

WAVE = sc.DampedWaveEquation(eta1=2.0, eta2=0.2, xi0=0.3, xi1=-0.4, xi2=0.5)
HEAT = dataclasses.replace(WAVE, eta2=0.0)
SITES = {"lattice": [5, 10, 15], "uneven": [2, 7, 8, 16]}


def sample(model, sites, times):
    field = sc.simulate(model, sc.Grid(20, times - 1, 0.05 * (times - 1)), seed=1)
    return sc.Field(field.t, field.x[sites], field.values[:, sites])


def dense_covariance(model, field):
    lagged = model.covariance(0.0, field.x[:, None], field.t[:, None, None], field.x)
    steps = np.arange(field.t.size)
    return lagged[abs(steps[:, None] - steps)].transpose(0, 2, 1, 3).reshape(field.values.size, -1)


#: Four rows, and their log-likelihoods by brute force: with a white tail after mode 8, and with every mode.
REFERENCE_STEP, REFERENCE_ROWS = 0.1, [[0.31, 0.42, 0.18], [0.22, 0.47, 0.35], [-0.05, 0.29, 0.4], [-0.21, 0.08, 0.26]]
REFERENCE_CASES = [
    (
        {"eta1": 2, "eta2": 0, "xi0": 0.3, "xi1": -0.4, "xi2": 0.5},
        [0.25, 0.5, 0.75],
        1.266408650955864,
        1.2664086510819113,
    ),
    (
        {"eta1": 2, "eta2": 0, "xi0": 0.3, "xi1": -0.4, "xi2": 0.5},
        [0.1, 0.35, 0.8],
        1.5830678480322002,
        1.5830678480792824,
    ),
    (
        {"eta1": 2, "eta2": 0.02, "xi0": 0.3, "xi1": -0.4, "xi2": 0.5},
        [0.25, 0.5, 0.75],
        1.3460288569684296,
        1.3455948878548156,
    ),
    (
        {"eta1": 2, "eta2": 0.02, "xi0": 0.3, "xi1": -0.4, "xi2": 0.5},
        [0.1, 0.35, 0.8],
        1.6299164076373212,
        1.6301064813373776,
    ),
    (
        {"eta1": 1, "eta2": 0.5, "xi0": -1, "xi1": 0.6, "xi2": 0.2},
        [0.25, 0.5, 0.75],
        4.7308446593284845,
        4.251604288058522,
    ),
    (
        {"eta1": 1, "eta2": 0.5, "xi0": -1, "xi1": 0.6, "xi2": 0.2},
        [0.1, 0.35, 0.8],
        3.850659516932092,
        3.253026940595275,
    ),
]


@pytest.mark.parametrize(("parameters", "sites", "white_tail", "exact"), REFERENCE_CASES)
def test_the_reference_likelihoods(parameters, sites, white_tail, exact):
    model, field = sc.DampedWaveEquation(**parameters), sc.Field(REFERENCE_STEP * np.arange(4), sites, REFERENCE_ROWS)
    assert sc.log_likelihood(model, field, K=8) == pytest.approx(white_tail, abs=1e-8)
    assert sc.log_likelihood(model, field) == pytest.approx(exact, abs=1e-6)


@pytest.mark.parametrize("sites", SITES.values(), ids=SITES)
@pytest.mark.parametrize("model", [HEAT, WAVE, dataclasses.replace(WAVE, eta2=2.0, xi0=-5.0)])
def test_a_long_record_has_the_dense_likelihood(model, sites):
    field = sample(model, sites, 250)
    expected = multivariate_normal.logpdf(field.values.ravel(), cov=dense_covariance(model, field))
    assert sc.log_likelihood(model, field) == pytest.approx(expected, abs=1e-4)


def test_either_model_class_serves_and_the_ends_are_ignored():
    field = sc.simulate(HEAT, sc.Grid(6, 50), seed=1)
    inner = sc.Field(field.t, field.x[1:-1], field.values[:, 1:-1])
    spoilt = sc.Field(field.t, field.x, field.values + np.isin(field.x, [0, 1]))
    assert sc.log_likelihood(HEAT.to_heat(), spoilt) == pytest.approx(sc.log_likelihood(HEAT, inner), rel=1e-12)


@pytest.mark.parametrize(("sites", "error"), [(SITES["lattice"], 0), (SITES["uneven"], 0), (SITES["uneven"], 0.05)])
@pytest.mark.parametrize("model", [HEAT, WAVE])
def test_the_information_is_what_one_more_row_adds_to_the_dense_one(model, sites, error):
    data = observe(sample(model, sites, 200), error=bool(error))
    point = point_of(model.kappa, in_steps(oscillators(model), data.step), error)
    free = free_coordinates(data, inertia=bool(model.eta2))

    def dense(times):
        field = sample(model, sites, times)

        def covariance(shift):
            moved = (data, point + shift[:5], np.exp(shift[5]))
            white = measurement_variance_at(*moved) * np.eye(field.values.size)
            return dense_covariance(model_at(*moved), field) + white

        inverse = np.linalg.inv(covariance(np.zeros(6)))
        slopes = [inverse @ (covariance(h) - covariance(-h)) / 2e-4 for h in 1e-4 * np.eye(6)[[*free, 5]]]
        return np.array([[np.sum(a * b.T) / 2 for a in slopes] for b in slopes])

    expected = dense(61) - dense(60)
    scale = np.sqrt(np.outer(expected.diagonal(), expected.diagonal()))
    np.testing.assert_allclose(information(data, point, free, 60) / scale, expected / scale, atol=1e-3)


@pytest.mark.parametrize(
    ("t", "x", "advice"),
    [
        ([0, 1, 3], [0.2, 0.5], "evenly spaced"),
        ([0, 1, 2], [0.5, 2], "Rescale"),
        ([0, 1, 2], [0, 1], "strictly between"),
    ],
)
def test_data_that_the_model_cannot_describe_are_refused(t, x, advice):
    with pytest.raises(sc.DataError, match=advice):
        sc.log_likelihood(WAVE, sc.Field(t, x, np.ones((3, 2))))
