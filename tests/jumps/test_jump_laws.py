"""The laws of the jumps and of the field. Every tolerance is four standard errors, or a p-value of 10⁻³."""

import math

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

import spdecore as sc
from spdecore.jumps.schemes import scheme_drawing
from spdecore.jumps.tail import inverse_tail, tail

WAYS = ["cutoff", "lepage", "bondesson", "thinning"]
TINY = sc.Grid(M=2, N=1)
#: Each measure, and the density of |z| under it.
MEASURES = {
    "gamma": (sc.GammaMeasure(3, 2), lambda z: 3 / z * np.exp(-2 * z)),
    "stable 0.5": (sc.TemperedStableMeasure(1.5, 0.5, 2), lambda z: 3 * z**-1.5 * np.exp(-2 * z)),
    "stable 1": (sc.TemperedStableMeasure(1.5, 1, 0.5), lambda z: 3 * z**-2 * np.exp(-0.5 * z)),
    "stable 1.6": (sc.TemperedStableMeasure(1, 1.6, 2), lambda z: 2 * z**-2.6 * np.exp(-2 * z)),
    "poisson": (sc.CompoundPoissonMeasure(9, 2), lambda z: 18 * np.exp(-2 * z)),
    "signed poisson": (sc.CompoundPoissonMeasure(4, 2, symmetric=True), lambda z: 8 * np.exp(-2 * z)),
}
PAIRS = [(name, way) for name in MEASURES for way in WAYS if not (way == "bondesson" and "stable 1" in name)]


def assert_mean(samples, expected):
    assert abs(np.mean(samples) - expected) < 4 * stats.sem(samples)


def far_apart(measure, scheme, points, spacing=10, **model):
    """Y(1, x) at points that are too far apart to be correlated, with a margin as wide."""
    wide = sc.LevyHeatEquation(measure, (0, spacing * (points - 1)), spacing, **model)
    return sc.simulate(wide, sc.Grid(points - 1, 1), scheme, seed=1)


def gamma_scheme(way, gamma, lam, level):
    """A scheme, and the share of the mean that it keeps, by the closed forms for the gamma measure."""
    if way == "cutoff":
        return sc.JumpCutoff(0.3 / lam), math.exp(-0.3)
    shares = {
        "bondesson": 1 - math.exp(-level / gamma),
        "lepage": math.exp(-optimize.brentq(lambda u: gamma * special.exp1(u) - level, 1e-9, 50)),
        "thinning": level / gamma * (1 - math.exp(-gamma / level)),
    }
    return sc.JumpSeries(level, way), shares[way]


@pytest.mark.parametrize("beta", [-1, 0, 1e-9, 0.5, 1 - 1e-9, 1, 1.5, 1.999])
def test_the_tail_and_its_inverse_match_quadrature(beta):
    w = np.log([1e-5, 0.01, 0.7, 1.999, 2.001, 9, 150])
    integrand = lambda v: math.exp(-beta * v - math.exp(v))  # noqa: E731
    expected = np.array([integrate.quad(integrand, low, 6, epsabs=0, epsrel=1e-13)[0] for low in w])
    np.testing.assert_allclose(tail(beta, w), expected, rtol=1e-11)
    np.testing.assert_allclose(inverse_tail(beta, expected), w, atol=1e-9)


def test_the_inverse_tail_holds_down_to_the_smallest_numbers():
    w = np.linspace(-700, 6, 3001)
    np.testing.assert_allclose(inverse_tail(0.0, special.exp1(np.exp(w))), w, atol=1e-9)


@pytest.mark.parametrize(("name", "way"), PAIRS)
def test_more_jumps_keep_the_earlier_ones(name, way):
    model = sc.LevyHeatEquation(MEASURES[name][0], dim=2)
    few, many = (sc.simulate(model, TINY, scheme_drawing(n, way, model, 1), seed=5).jumps for n in (15, 700))
    assert 0 < len(few) < len(many)
    assert (np.diff(many.t) > 0).all()
    assert set(zip(few.t, *few.x.T, few.size, strict=True)) < set(zip(many.t, *many.x.T, many.size, strict=True))


@pytest.mark.parametrize(("name", "way"), PAIRS)
def test_what_is_drawn_and_what_is_called_dropped_add_up_to_the_measure(name, way):
    measure, density = MEASURES[name]
    model = sc.LevyHeatEquation(measure, (0, 8000), 0)
    scheme = scheme_drawing(24_000, way, model, 1)
    jumps, error = sc.simulate(model, TINY, scheme, seed=1).jumps, sc.jump_error(model, TINY, scheme)
    assert error.drawn == pytest.approx(24_000)
    assert abs(len(jumps) - error.kept) < 4 * math.sqrt(error.kept)
    signed = "stable" in name or "signed" in name
    for p, dropped in ((2, error.r2**2), (1, error.r3)):
        whole = 0 if signed and p == 1 else integrate.quad(lambda z, p=p: z**p * density(z), 0, np.inf)[0]
        assert_mean(np.bincount(jumps.x.astype(int), jumps.size**p, 8000), whole - dropped)
    assert stats.kstest(jumps.t, "uniform").pvalue > 1e-3
    assert stats.kstest(jumps.x / 8000, "uniform").pvalue > 1e-3


@pytest.mark.parametrize(("name", "way"), PAIRS)
def test_a_long_series_has_the_large_jumps_of_its_measure(name, way):
    measure, density = MEASURES[name]
    model = sc.LevyHeatEquation(measure, (0, 100), 0)
    sizes = abs(sc.simulate(model, TINY, scheme_drawing(30_000, way, model, 1), seed=2).jumps.size)
    edges = [0.2, 0.25, 0.35, 0.5, 0.8, np.inf]
    expected = 100 * np.array([integrate.quad(density, *edges[i : i + 2])[0] for i in range(5)])
    assert stats.chi2.sf(((np.histogram(sizes, edges)[0] - expected) ** 2 / expected).sum(), 5) > 1e-3


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("dim", [1, 2])
def test_the_noise_of_a_box_has_its_gamma_law(way, dim):
    # 1,600 boxes of volume 0.5·0.5^dim. Thinning converges slowest, and here drops 0.3% of the mean.
    side = round(800 ** (1 / dim))
    model = sc.LevyHeatEquation(sc.GammaMeasure(8, 0.1), (0, side / 2), 0, dim)
    scheme = sc.JumpCutoff(1e-9) if way == "cutoff" else sc.JumpSeries(1500 if way == "thinning" else 150, way)
    jumps = sc.simulate(model, TINY, scheme, seed=1).jumps
    ranges = [(0, 1)] + [model.window] * dim
    boxes = np.histogramdd(np.column_stack([jumps.t, jumps.x]), [2] + [side] * dim, ranges, weights=jumps.size)[0]
    assert stats.kstest(boxes.ravel(), stats.gamma(8 * 0.5 ** (1 + dim), scale=10).cdf).pvalue > 1e-3


@pytest.mark.parametrize("way", WAYS)
def test_the_mean_is_the_kept_share_of_the_whole(way):
    model = sc.LevyHeatEquation(sc.GammaMeasure(10, 0.1))
    scheme, share = gamma_scheme(way, 10, 0.1, level=10)
    expected = 100 * 0.8669587973 * share
    assert sc.jump_mean(model, scheme, 1, 0.6) == pytest.approx(expected, rel=1e-9)
    assert_mean([sc.simulate(model, sc.Grid(5, 1), scheme, seed=seed).values[1, 3] for seed in range(800)], expected)


@pytest.mark.parametrize("way", WAYS)
def test_the_variance_on_the_line(way):
    # Y has no fourth moment, so its sample variance has no standard error. Without the jumps of the last 0.01
    # it has one, and by the same formula at t = 0.01 those jumps hold exactly a tenth of the variance.
    scheme = sc.JumpCutoff(0.01) if way == "cutoff" else sc.JumpSeries(24 if way == "thinning" else 8, way)
    field = far_apart(sc.GammaMeasure(2, 2), scheme, points=3000, spacing=7)
    recent = field.jumps.t > 0.99
    lag, gaps = 1 - field.jumps.t[recent], field.x[:, None] - field.jumps.x[recent]
    older = field.values[1] - np.exp(-(gaps**2) / (4 * lag)) / np.sqrt(4 * np.pi * lag) @ field.jumps.size[recent]
    assert_mean((older - older.mean()) ** 2, 0.9 * 2 / 2**2 * math.sqrt(1 / (2 * math.pi)))


@pytest.mark.parametrize("way", WAYS)
def test_a_linear_sigma_makes_the_mean_grow_exponentially(way):
    scheme, share = gamma_scheme(way, 3, 2, level=3)
    measure, linear = sc.GammaMeasure(3, 2), {"sigma": sc.LinearSigma(), "y0": 1.0}
    expected = math.exp(1.5 * share)
    assert sc.jump_mean(sc.LevyHeatEquation(measure, margin=10, **linear), scheme, 1, 0.5) == pytest.approx(expected)
    assert_mean(far_apart(measure, scheme, points=400, **linear).values[1], expected)


def test_the_mean_with_an_intercept_and_a_falling_sigma():
    measure, scheme = sc.CompoundPoissonMeasure(3, 2), sc.JumpSeries(3)
    affine = {"sigma": sc.LinearSigma(-0.5, 2.0), "y0": 1.0}
    expected = 4 - 3 * math.exp(-0.75)  # m′ = 1.5 (2 − m/2), m(0) = 1
    assert sc.jump_mean(sc.LevyHeatEquation(measure, margin=10, **affine), scheme, 1, 0.5) == pytest.approx(expected)
    assert_mean(far_apart(measure, scheme, points=400, **affine).values[1], expected)
