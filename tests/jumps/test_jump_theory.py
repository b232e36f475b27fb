"""The error terms and the mean against quadrature, and the refusals."""

import math

import numpy as np
import pytest
from scipy import integrate, special

import spdecore as sc

GAMMA = sc.GammaMeasure(10, 0.1)
STABLE = sc.TemperedStableMeasure(1, 1.5, 1)
GRID = sc.Grid(4, 3, T=0.7)
SERIES = sc.JumpSeries(20, "lepage")


def outside(p, dim, T, x, low, high):
    """∫∫ g^p outside U from the point x, as the whole integral less a brute-force one over U."""

    def on_axis(s, at):
        ends = np.clip((np.array([low, high]) - at) / math.sqrt(s), -20, 20)
        return math.sqrt(s) * integrate.quad(lambda v: math.exp(-p * v * v / 4), *ends)[0]

    def at_time(s):
        whole = (4 * math.pi * s / p) ** (dim / 2)
        return (whole - math.prod(on_axis(s, at) for at in x)) / (4 * math.pi * s) ** (p * dim / 2)

    return integrate.quad(lambda root: 2 * root * at_time(root**2), 0, math.sqrt(T))[0]


@pytest.mark.parametrize(("dim", "p"), [(1, 2), (1, 0.5), (2, 1.5), (2, 1)])
@pytest.mark.parametrize("margin", [0, 0.05, 1.5])
def test_r1_is_the_kernel_outside_the_region(dim, p, margin):
    place = (0.7, [0] * dim, -margin, 1 + margin)
    spread = outside(p, dim, *place) ** (1 / max(p, 1))
    one_sided, signed = (
        sc.jump_error(sc.LevyHeatEquation(measure, margin=margin, dim=dim), GRID, SERIES, p).r1
        for measure in (GAMMA, sc.CompoundPoissonMeasure(symmetric=True))
    )
    assert signed == pytest.approx(spread, rel=1e-6)
    assert one_sided == pytest.approx(spread + (p > 1) * outside(1, dim, *place), rel=1e-6)


def test_the_mean_in_the_plane():
    model = sc.LevyHeatEquation(GAMMA, margin=0.3, dim=2, sigma=2.0, y0=lambda t, x: t + x[..., 1])
    mean = sc.jump_mean(model, sc.JumpSeries(10), [[0.0], [0.7]], [[0.1, 0.8], [1.0, 0.0]])
    m = [0.7 - outside(1, 2, 0.7, x, -0.3, 1.3) for x in ([0.1, 0.8], [1, 0])]
    np.testing.assert_allclose(mean, [[0.8, 0], np.array([1.5, 0.7]) + 200 * (1 - 1 / math.e) * np.array(m)], rtol=1e-7)


def test_symmetric_noise_leaves_the_mean_at_y0():
    assert sc.jump_mean(sc.LevyHeatEquation(STABLE, sigma=np.sin, y0=3.0), SERIES, 1, 0.5) == 3


@pytest.mark.parametrize("p", [0.5, 1.0, 1.3, 2.0])
def test_r2_and_r3_by_their_definitions(p):
    def dropped(way, p):
        if way == "cutoff":
            return integrate.quad(lambda z: 10 * z ** (p - 1) * math.exp(-0.1 * z), 0, 2)[0]
        if way == "bondesson":
            return integrate.quad(lambda r: math.exp(-p * r / 10), 20, np.inf)[0] * special.gamma(p + 1) * 10**p
        return integrate.quad(lambda v: v**p * (100 / v - 20) * 0.1 * math.exp(-0.1 * v), 0, 5)[0]

    for way in ("cutoff", "bondesson", "thinning"):
        scheme = sc.JumpCutoff(2) if way == "cutoff" else sc.JumpSeries(20, way)
        error = sc.jump_error(sc.LevyHeatEquation(GAMMA), GRID, scheme, p)
        assert (error.r2, error.r3) == pytest.approx((dropped(way, p) ** (1 / max(p, 1)), (p > 1) * dropped(way, 1)))


@pytest.mark.parametrize("scheme", [sc.JumpSeries(1e9, way) for way in ("lepage", "bondesson", "thinning")])
def test_a_finite_measure_is_exhausted(scheme):
    model = sc.LevyHeatEquation(sc.CompoundPoissonMeasure(rate=10))
    error = sc.jump_error(model, GRID, scheme)
    assert (error.r2, error.r3, error.kept) == pytest.approx((0, 0, 21))
    assert len(sc.simulate(model, GRID, scheme, seed=1).jumps) < 21 + 4 * math.sqrt(21)


def run(scheme=SERIES, grid=GRID, measure=GAMMA, initial=None, **model):
    return sc.simulate(sc.LevyHeatEquation(measure, **model), grid, scheme, initial, seed=1)


@pytest.mark.parametrize(
    ("attempt", "reason"),
    [
        (lambda: sc.TemperedStableMeasure(beta=2), "no solution.*beta < 2"),
        (lambda: sc.TemperedStableMeasure(lam=0), "no solution.*lam > 0"),
        (lambda: sc.jump_error(sc.LevyHeatEquation(GAMMA, dim=2), GRID, SERIES, 2), "variance is infinite"),
        (lambda: sc.jump_error(sc.LevyHeatEquation(STABLE), GRID, SERIES, 1.5), "Use 1.5 < p ≤ 2"),
        (lambda: sc.jump_error(sc.LevyHeatEquation(STABLE), GRID, sc.JumpCutoff(1e-300)), "too many jumps"),
        (lambda: sc.jump_mean(sc.LevyHeatEquation(GAMMA, sigma=np.sin), SERIES, 1, 0), "known only"),
        (lambda: sc.jump_mean(sc.LevyHeatEquation(GAMMA, sigma=sc.LinearSigma()), SERIES, 1, 0), "Widen the margin"),
        (lambda: sc.jump_mean(sc.LevyHeatEquation(GAMMA, dim=2), SERIES, 1, 0), "last axis of length 2"),
        (lambda: sc.JumpCutoff(0), "epsilon must be"),
        (lambda: sc.JumpSeries(5, "rejection"), "method must be one of"),
        (lambda: run(sc.JumpSeries(5), measure=STABLE), "Bondesson's method does not suit.*Use LePage"),
        (lambda: run(sc.JumpSeries(1e9)), "about 2,100,000,000 jumps.*limit of 2,000,000"),
        (lambda: run(sc.JumpCutoff(1e-6), measure=STABLE), "about 2,799,99.,... jumps"),
        (lambda: run(sc.JumpCutoff(1e-300), measure=STABLE), "over 1e"),
        (lambda: run(sc.JumpSeries(5e5), sigma=abs, kernel=max), "about 1,050,000 jumps.*evaluations"),
        (lambda: run(grid=sc.Grid(2000, 100), dim=2), "404,404,101 values"),
        (lambda: run(sc.Exact()), "JumpSeries"),
        (lambda: run(initial="stationary"), "y0"),
        (lambda: run(measure="gamma"), "measure must be"),
        (lambda: run(dim=3), "dim must be 1 or 2"),
        (lambda: run(window=(1, 0)), "left < right"),
        (lambda: run(margin=-1), "margin must be"),
        (lambda: run(sigma=lambda y: math.nan), r"sigma\(0\) is nan"),
        (lambda: run(sigma=math.log), r"sigma\(0\) failed"),
        (lambda: run(sigma=lambda y: 1e30 * y, y0=1.0), "grows beyond the limit"),
        (lambda: run(y0=lambda x: x), "y0 must give one number"),
        (lambda: run(y0=lambda t, x: math.inf), "y0 must be finite"),
        (lambda: run(kernel=lambda t, x: t), "kernel must take arrays"),
        (lambda: run(kernel=lambda t, x, s, y: math.nan), "kernel must be finite"),
    ],
)
def test_a_refusal_gives_its_reason(attempt, reason):
    with pytest.raises(sc.SpdeError, match=reason):
        attempt()
