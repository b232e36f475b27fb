import numpy as np
import pytest

import spdecore as sc


def mode_sum(model, t, x, s, y, initial, modes=400_000):
    l = np.arange(1, modes)
    rates = model.theta2 * (np.pi**2 * l**2 + model.Gamma)
    decay = np.exp(-rates * abs(t - s)) * (1 if initial == "stationary" else -np.expm1(-2 * rates * min(t, s)))
    shapes = 2 * np.sin(np.pi * l * x) * np.sin(np.pi * l * y) * np.exp(-model.kappa * (x + y) / 2)
    return np.sum(model.sigma2 / (2 * rates) * decay * shapes)


@pytest.mark.parametrize("Gamma", [-(np.pi**2) + 1e-3, -3, 0, 1e-9, 30, 500, 1e6])
@pytest.mark.parametrize("initial", ["stationary", "zero"])
@pytest.mark.parametrize("lag", [1e-8, 1e-5, 0.004, 0.0101, 0.5])
def test_the_covariance_is_the_sum_over_modes(Gamma, initial, lag):
    model = sc.HeatEquation(0.3, 0.5, 1.0, 0.5 * (1 - Gamma))
    scale = model.covariance(0.003, 0.3, 0.003, 0.3, initial)
    for x, y in [(0.3, 0.3), (0.3, 0.301), (0.01, 0.02), (0.2, 0.97)]:
        expected = mode_sum(model, 0.003, x, 0.003 + lag, y, initial, modes=40_000)
        assert model.covariance(0.003, x, 0.003 + lag, y, initial) == pytest.approx(expected, abs=1e-10 * scale)


def test_at_one_time_it_is_a_brownian_bridge():
    x = np.linspace(0, 1, 7)
    covariance = sc.HeatEquation(2.0, 1.0).covariance(1.0, x[:, None], 1.0, x)
    np.testing.assert_allclose(covariance, np.minimum.outer(x, x) - np.outer(x, x), atol=1e-15)


def test_strong_damping_does_not_overflow():
    assert sc.HeatEquation(theta0=-1e6).covariance(0, 0.5, 0, 0.5) == pytest.approx(1 / 4000)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: sc.HeatEquation(sigma2=0), "sigma2 must be greater than 0, not 0"),
        (lambda: sc.HeatEquation(theta2=float("nan")), "theta2 must be a finite number"),
        (lambda: sc.HeatEquation(theta1="1"), "theta1 must be a finite number"),
        (lambda: sc.HeatEquation(theta0=10), "Use theta0 < 9.8696"),
        (lambda: sc.HeatEquation(theta1=201), "±200"),
        (lambda: sc.HeatEquation().covariance(0, 1.5, 0, 0.5), "x must lie between 0 and 1"),
        (lambda: sc.HeatEquation().covariance(-1, 0.5, 0, 0.5, "zero"), "t must lie between 0"),
        (lambda: sc.HeatEquation().covariance([0, 1], [0, 0.5, 1], 0, 0.5), "broadcast"),
    ],
)
def test_bad_input_names_its_cause(make, message):
    with pytest.raises(sc.SpdeError, match=message):
        make()
