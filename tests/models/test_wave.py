import dataclasses

import numpy as np
import pytest

import spdecore as sc
from spdecore.models.wave import amplitude, oscillators
from spdecore.models.wave_modes import Oscillators
from tests.support import quoted

WAVE = sc.DampedWaveEquation(eta1=2.0, eta2=0.2, xi0=0.3, xi1=-0.4, xi2=0.5)


@pytest.mark.parametrize("index", range(6))
def test_modes_match_the_reference(index):
    case = quoted.WAVE_MODES[index]
    eta1, eta2, a, t = (case[name] for name in ("eta1", "eta2", "a", "t"))
    modes, k = Oscillators(0.0, a / eta1 / np.pi**2, eta2 / eta1), np.array([1])
    unit = np.sqrt(np.diag(np.array(case["stationary"], float)))
    assert modes.response(k, t)[0] * unit[0] ** 2 == pytest.approx(float(case["autocovariance"]), rel=1e-8)
    transition = unit[:, None] * modes.transition(k, t)[0] / unit
    # The stiff case has an entry of 1e-9, the difference of two near 1.
    np.testing.assert_allclose(transition, np.array(case["transition"], float), rtol=1e-8, atol=1e-15)
    innovation = np.outer(unit, unit) * modes.innovation(k, t)[0]
    np.testing.assert_allclose(innovation, np.array(case["innovation"], float), rtol=1e-8)


@pytest.mark.parametrize("index", range(6))
def test_covariances_match_the_reference(index):
    case = quoted.WAVE[index]
    model = sc.DampedWaveEquation(**case["theta"])
    for lag, x, y, expected in case["values"]:
        assert model.covariance(0, x, lag, y) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("changes", [{}, {"eta2": 0.004}, {"eta2": 5.0, "xi0": -20.0}])
def test_the_start_at_rest_matches_a_long_sum_of_modes(changes):
    model = dataclasses.replace(WAVE, **changes)
    modes, k = oscillators(model), np.arange(1, 200_001)
    for t, x, s, y in ((0.13, 0.3, 0.41, 0.52), (0.02, 0.5, 0.03, 0.49), (1.7, 0.2, 1.2, 0.9)):
        first, second = modes.transition(k, t)[:, 0], modes.transition(k, s)[:, 0]
        each = modes.variance(k) * (modes.response(k, abs(t - s))[0] - (first * second).sum(axis=1))
        total = 2 * each @ (np.sin(np.pi * k * x) * np.sin(np.pi * k * y))
        expected = amplitude(model) * np.exp(-model.kappa * (x + y) / 2) * total
        assert model.covariance(t, x, s, y, "zero") == pytest.approx(expected, abs=1e-9)


def test_from_rest_points_outside_each_others_cones_are_independent():
    reach = oscillators(WAVE).speed * (0.05 + 0.07)
    assert WAVE.covariance(0.05, 0.4, 0.07, 0.4 + 1.01 * reach, "zero") == pytest.approx(0, abs=1e-11)
    assert WAVE.covariance(0.05, 0.4, 0.07, 0.4 + 0.5 * reach, "zero") > 1e-3


@pytest.mark.parametrize("initial", ["stationary", "zero"])
@pytest.mark.parametrize("eta2", [1e-7, 1e-12, 1e-300])
def test_the_covariance_tends_to_the_heat_equations(eta2, initial):
    t, x = np.array([[0.0], [0.001], [0.1], [2.0]]), np.array([0.0, 0.3, 0.8])
    expected = dataclasses.replace(WAVE, eta2=0).to_heat().covariance(0.1, 0.3, t, x, initial)
    actual = dataclasses.replace(WAVE, eta2=eta2).covariance(0.1, 0.3, t, x, initial)
    np.testing.assert_allclose(actual, expected, atol=1e-10 + 10 * eta2)


def test_increments_in_time_grow_linearly():
    h, x = 1e-6, 0.4
    increment = 2 * (WAVE.covariance(0, x, 0, x) - WAVE.covariance(0, x, h, x))
    assert increment == pytest.approx(np.exp(0.8 * x) * h / (2 * 2.0 * np.sqrt(0.2 * 0.5)), rel=1e-4)


def test_heat_and_wave_convert_both_ways(model):
    wave = sc.DampedWaveEquation.from_heat(model)
    assert dataclasses.astuple(wave.to_heat()) == pytest.approx(dataclasses.astuple(model))
    assert wave.eta1 == pytest.approx(1 / np.sqrt(0.1))
    with pytest.raises(sc.ParameterError, match="Only eta2 = 0"):
        WAVE.to_heat()


@pytest.mark.parametrize(
    ("changes", "advice"),
    [({"eta1": 0}, "eta1"), ({"eta2": -1}, "eta2"), ({"xi0": 6}, "Use xi0 <"), ({"xi1": 200}, "xi1/xi2")],
)
def test_a_bad_parameter_is_named(changes, advice):
    with pytest.raises(sc.SpdeError, match=advice):
        dataclasses.replace(WAVE, **changes)
