import math

import numpy as np
import pytest
from scipy import integrate
from scipy.special import erfc

import spdecore as sc
from tests.support import quoted


def test_the_reference_values():
    entries = quoted.LINE
    assert entries
    for entry in entries:
        model = sc.LineHeatEquation(entry["diffusivity"], entry["sigma2"], entry["riesz"])
        assert model.covariance(*(entry[name] for name in "txsy")) == pytest.approx(entry["value"], rel=2e-9)


def test_white_noise_gives_the_error_function_form():
    r = np.linspace(0, 30, 301)

    def F(tau):
        z = r / math.sqrt(4 * 0.7 * tau)
        return math.sqrt(tau / (4 * math.pi * 0.7)) * np.exp(-(z**2)) - r / (4 * 0.7) * erfc(z)

    np.testing.assert_allclose(sc.LineHeatEquation(0.7, 2).covariance(1, 0, 0.4, r), 2 * (F(1.4) - F(0.6)), atol=1e-13)


@pytest.mark.parametrize("r", [0.5, 9, 12.5, 13, 40])
@pytest.mark.parametrize("a", [0.3, 0.9])
def test_coloured_noise_gives_the_spectral_integral(a, r):
    def density(xi):
        return -math.expm1(-(xi**2)) * math.exp(-0.1 * xi**2) / xi**2 if xi else 1.0

    near = integrate.quad(lambda xi: density(xi) * math.cos(xi * r), 0, 0.1, weight="alg", wvar=(-a, 0))[0]
    far = integrate.quad(lambda xi: density(xi) * xi**-a, 0.1, 30, weight="cos", wvar=r, epsabs=1e-12, limit=200)[0]
    assert sc.LineHeatEquation(riesz=a).covariance(1, 0, 1.2, r) == pytest.approx((near + far) / math.pi, rel=1e-8)


def test_far_apart_the_covariance_is_that_of_the_noise():
    kernel = math.gamma(0.5) * math.sin(math.pi / 4) / math.pi * 1e12**-0.5
    assert sc.LineHeatEquation(riesz=0.5).covariance(2, 0, 3, 1e12) == pytest.approx(2 * kernel, rel=1e-10)


def test_the_start_is_zero():
    assert not sc.LineHeatEquation(riesz=0.5).covariance(0, 0, [[0], [1]], [0, 1, 100]).any()


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"riesz": 1}, "below 1, not 1"),
        ({"riesz": -0.1}, "at least 0"),
        ({"diffusivity": 0}, "diffusivity must be greater than 0"),
        ({"window": (1, 1)}, "from left to right"),
        ({"window": 3}, "two numbers"),
        ({"window": (0, math.inf)}, r"window\[1\]"),
    ],
)
def test_bad_settings_are_refused_by_name(settings, cause):
    with pytest.raises(sc.ParameterError, match=cause):
        sc.LineHeatEquation(**settings)
