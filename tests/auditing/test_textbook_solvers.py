"""Solvers that are written as a textbook would: correct ones get their name, and each planted fault is found."""

import itertools

import numpy as np
import pytest

import spdecore as sc
from spdecore.gaussian.schemes.mesh import SPACES
from spdecore.gaussian.steppings import STEPPINGS
from tests.support.simulators import Textbook

BOUNDARIES = ("dirichlet", "neumann", "periodic")
EVERY = list(itertools.product(SPACES, STEPPINGS, BOUNDARIES, (1, 2), (False, True)))
#: Of so many cases, a right audit fails one at this level only once in some hundreds of runs.
LEVEL = 1e-5


def heat(boundary="periodic", dim=1, length=3.0, noise=None):
    return sc.LinearEquation(sc.Box(length, boundary, dim), {2: 0.7}, noise or sc.WhiteNoise(0.3))


def times(solver, z=1.6, N=80):
    """Steps at which the fastest mode has λh = z."""
    return np.arange(N + 1) * z / solver.fastest


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.mark.parametrize(
    ("space", "stepping", "boundary", "dim", "centred"),
    [case if number % 23 == 0 else pytest.param(*case, marks=pytest.mark.long) for number, case in enumerate(EVERY)],
)
def test_a_correct_solver_gets_its_name(space, stepping, boundary, dim, centred):
    rng = np.random.default_rng(EVERY.index((space, stepping, boundary, dim, centred)))
    model, scheme = heat(boundary, dim), sc.MethodOfLines(space, stepping)
    solver = Textbook(model, 24 if dim == 1 else 6, space, centred)
    t = times(solver)
    values = solver.run(stepping, t, 10, rng)
    assert sc.audit(values, model, t, solver.x, level=LEVEL, scheme=scheme).passed
    report = sc.audit(values, model, t, solver.x, level=LEVEL, scheme="any")
    assert report.passed and report.conclusion == "correct"
    assert scheme in (report.diagnosis.scheme, *report.diagnosis.alternatives)
    assert report.diagnosis.scheme.substeps == 1


def fault_in(values, model, t, x):
    report = sc.audit(values, model, t, x, scheme="any")
    assert not report.passed and report.conclusion == "wrong"
    return report, " ".join(str(report).split())


@pytest.mark.parametrize("dim", [1, pytest.param(2, marks=pytest.mark.long)])
@pytest.mark.parametrize(
    ("factor", "words"),
    [
        (lambda cell, h: cell, "not divided by"),
        (lambda cell, h: h, "in place of √h"),
        (lambda cell, h: 1 / h, "not multiplied by √h"),
        (lambda cell, h: 0.3, "σ² is used as the amplitude"),
        (lambda cell, h: 0.3**-0.5, "σ is used as the variance"),
        (lambda cell, h: 0.5, "√2"),
        (lambda cell, h: 2.0, "The number alone does not say why"),
        (lambda cell, h: 3.0, "folded onto the mesh"),
    ],
)
def test_a_factor_is_measured_and_its_cause_offered(factor, words, dim, rng):
    model = heat("dirichlet", dim)
    solver = Textbook(model, 24 if dim == 1 else 7)
    t = times(solver)
    planted = factor(solver.width**dim, t[1])
    report, text = fault_in(np.sqrt(planted) * solver.run("implicit", t, 10, rng), model, t, solver.x)
    assert report.diagnosis.scheme == sc.MethodOfLines() and report.trusted_below == 0
    assert report.diagnosis.factor == pytest.approx(planted, rel=4 * np.sqrt(2 / 18_000))
    assert words in text and "source term" not in text and "repeat" not in text


def in_fourier_space(solver, gains):
    """Multiply the noise of each wave number on a ring by a gain."""
    solver.root = np.fft.irfft(gains[:, None] * np.fft.rfft(solver.root, axis=0), solver.M, axis=0)


@pytest.mark.parametrize("ratio", [2.0, 0.5, 0.0])
def test_an_odd_mean_and_nyquist_mode_leave_the_name(ratio, rng):
    solver = Textbook(heat(), 24, "spectral")
    in_fourier_space(solver, np.sqrt(np.r_[ratio, np.ones(11), ratio]))
    t = times(solver)
    report, text = fault_in(solver.run("etd", t, 10, rng), heat(), t, solver.x)
    assert (report.diagnosis.scheme.space, report.diagnosis.factor) == ("spectral", 1)
    assert report.diagnosis.odd_modes == pytest.approx({0.0: ratio, 8 * np.pi: ratio}, rel=4 * np.sqrt(2 / 800))
    assert ("scaled like the complex modes" in text) == (ratio > 0)


def test_a_cut_off_is_found_from_a_start_that_fills_every_mode(rng):
    solver = Textbook(heat(), 24)
    in_fourier_space(solver, 1.0 * (np.arange(13) <= 8))
    t = times(solver)
    report, _ = fault_in(solver.run("implicit", t, 10, rng, start=solver.x).astype(np.float32), heat(), t, solver.x)
    assert report.diagnosis.cut_off == pytest.approx(8 * 2 * np.pi / 3) and not report.diagnosis.odd_modes


@pytest.mark.parametrize("z", [0.1, 2.0])
def test_fresh_noise_at_each_stage_of_rk4(z, rng):
    solver = Textbook(heat(), 24)
    t = times(solver, z)
    report, text = fault_in(solver.run("rk4", t, 10, rng, fresh=True), heat(), t, solver.x)
    assert report.diagnosis.factor == pytest.approx(0.278, rel=0.06) and "each stage of RK4" in text


def test_a_centred_divergence(rng):
    model = heat(noise=sc.ConservedNoise(0.3))
    solver = Textbook(model, 24)
    one = np.eye(24)
    solver.root = np.sqrt(0.3 / solver.width) * (np.roll(one, 1, 0) - np.roll(one, -1, 0)) / (2 * solver.width)
    t = times(solver, 1.0)
    assert "centred divergence" in fault_in(solver.run("explicit", t, 10, rng), model, t, solver.x)[1]


def test_conserved_noise_that_leaks_into_the_mean(rng):
    model = heat(noise=sc.ConservedNoise(0.3))
    solver = Textbook(model, 24)
    solver.root[:, 0] += 0.01
    t = times(solver, 1.0)
    assert fault_in(solver.run("explicit", t, 10, rng), model, t, solver.x)[0].diagnosis.odd_modes == {0.0: np.inf}


@pytest.mark.parametrize("boundary", ["dirichlet", "neumann"])
@pytest.mark.parametrize("model", [heat(), sc.HeatEquation(0.3, 0.7, boundary="periodic")])
def test_a_ring_whose_ends_are_not_joined(boundary, model, rng):
    solver = Textbook(heat(boundary), 24, centred=True)
    t = times(solver)
    assert "not joined" in fault_in(solver.run("implicit", t, 10, rng), model, t, solver.x)[0].headline


def test_a_site_with_no_noise_and_an_end_with_half_of_its_own(rng):
    for boundary, site, gain, words in [("periodic", 9, 0, "x = 1.125"), ("neumann", [0, -1], 0.5, "half a cell")]:
        solver = Textbook(heat(boundary), 24)
        solver.root[site] *= np.sqrt(gain)
        t = times(solver)
        assert words in fault_in(solver.run("explicit", t, 10, rng), heat(boundary), t, solver.x)[0].headline


@pytest.mark.parametrize(("stepping", "factor"), [("explicit", 0.5), ("implicit", 39.5), ("crank-nicolson", 2.0)])
def test_a_wrong_diffusivity(stepping, factor, rng):
    solver = Textbook(heat(), 24)
    solver.laplacian = factor * solver.laplacian
    t = times(solver)
    found = fault_in(solver.run(stepping, t, 10, rng), heat(), t, solver.x)[0].diagnosis
    assert found.scheme == sc.MethodOfLines("differences", stepping) and found.factor == 1
    assert found.diffusivity_factor == pytest.approx(factor, rel=0.06)


def test_an_unstable_step_is_a_fault(rng):
    solver = Textbook(heat(), 24)
    t = times(solver, 2.05)
    assert "unstable" in fault_in(solver.run("explicit", t, 10, rng), heat(), t, solver.x)[1]


def test_another_scheme_than_the_declared_one_is_named(rng):
    solver = Textbook(heat(), 24)
    t = times(solver)
    report = sc.audit(solver.run("implicit", t, 10, rng), heat(), t, solver.x, scheme=sc.MethodOfLines("spectral"))
    assert not report.passed and "declared scheme" in report.headline
    assert report.diagnosis.scheme == sc.MethodOfLines()


HABITS = {
    "an offset in single precision": {"start": 300.0, "dtype": np.float32},
    "a random start": {"start": lambda rng, n: 5 * rng.standard_normal((10, n))},
    "a burn-in": {"keep": np.s_[30:]},
    "no first row": {"keep": np.s_[1:], "initial": "zero"},
    "uneven steps": {"t": lambda t: t[-1] / 2 * (t / t[-1]) ** 1.5},
    "uneven saving": {"keep": np.unique(np.round(np.geomspace(1, 81, 25)).astype(int)) - 1},
    "one uneven run": {"t": lambda t: t[1] * np.cumsum(np.r_[0, 0.6 + 0.4 * np.sin(np.arange(500.0))]), "samples": 1},
    "the last time only": {"keep": np.s_[-1:], "samples": 400, "substeps": 80},
    "tiny lengths": {"length": 1e-8},
    "a shifted box": {"shift": -1.37},
    "four decimals": {"decimals": 4},
}


@pytest.mark.parametrize("habit", HABITS)
@pytest.mark.parametrize(
    ("boundary", "dim", "centred", "noise"),
    [
        ("periodic", 1, True, sc.ConservedNoise(0.3)),
        pytest.param("dirichlet", 1, False, None, marks=pytest.mark.long),
        pytest.param("neumann", 1, True, None, marks=pytest.mark.long),
        pytest.param("periodic", 2, False, None, marks=pytest.mark.long),
    ],
)
def test_the_data_is_taken_as_it_comes(habit, boundary, dim, centred, noise, rng):
    given = HABITS[habit]
    model = heat(boundary, dim, given.get("length", 3.0), noise)
    solver = Textbook(model, 16 if dim == 1 else 6, centred=centred)
    t = given.get("t", lambda t: t)(times(solver))
    start = given.get("start", 0.0)
    values = solver.run(
        "explicit", t, given.get("samples", 10), rng, start=start(rng, len(solver.root)) if callable(start) else 0
    )
    keep, x = given.get("keep", np.s_[:]), solver.x + given.get("shift", 0.0)

    def audited(values, scheme):
        values = (values[:, keep] + (0 if callable(start) else start)).astype(given.get("dtype", float))
        values = values.round(given["decimals"]) if "decimals" in given else values
        return sc.audit(values, model, t[keep], x, given.get("initial"), level=1e-4, scheme=scheme)

    scheme = sc.MethodOfLines("differences", "explicit", given.get("substeps", 1))
    assert audited(values, scheme).passed
    assert audited(values, "any").conclusion == "correct"
    assert audited(1.5 * values, scheme).diagnosis.factor == pytest.approx(2.25, rel=0.08)


@pytest.mark.parametrize("t", [np.linspace(0, 2, 41), np.array([0, 0.1, 0.2, 0.5, 0.6, 1.2, 2]), np.array([2.0])])
@pytest.mark.parametrize(
    ("model", "M", "observe"),
    [
        (sc.LinearEquation(sc.Box(40, "periodic"), {0: 0.2, 2: -2, 4: 1}), 8, "points"),
        (sc.LinearEquation(sc.Box(5, "neumann"), {2: 1}, sc.ConservedNoise(1)), 12, "averages"),
        (sc.LinearEquation(sc.Box(5, "dirichlet", 2), {4: 1}), 6, "points"),
        (sc.HeatEquation(length=4.0), 12, "averages"),
    ],
)
def test_exact_samples_of_any_equation_have_its_own_law(model, M, observe, t):
    grid = sc.Grid(M, 40, 2.0, observe=observe)
    fields = [sc.simulate(model, grid, initial="zero", seed=seed) for seed in range(30)]
    values, x = np.array([field.values[np.round(20 * t).astype(int)] for field in fields]), fields[0].x
    report = sc.audit(values, model, t, x, level=1e-3)
    assert report.conclusion == "exact" and report.trusted_below > report.measured.k[-1]
    assert not sc.audit(1.3 * values, model, t, x, diagnose=False).passed


def test_the_measured_rate_and_noise_are_within_their_errors_of_the_schemes(rng):
    solver = Textbook(heat(), 32)
    t = times(solver)
    measured = sc.audit(solver.run("implicit", t, 20, rng), heat(), t, solver.x, scheme="any").measured
    z = 0.7 * (2 / solver.width * np.sin(measured.k * solver.width / 2)) ** 2 * t[1]
    rate = np.log1p(z) / t[1]
    noise = 0.3 * np.divide(2 * np.log1p(z), z * (2 + z), out=np.ones(32), where=z > 0)
    np.testing.assert_allclose([measured.scheme_rate, measured.scheme_noise], [rate, noise], atol=1e-9)
    for found, error, true in (
        (measured.rate, measured.rate_error, rate),
        (measured.noise, measured.noise_error, noise),
    ):
        assert np.mean(((found - true) / error) ** 2) == pytest.approx(1, abs=3 * np.sqrt(2 / 32))


def test_the_trusted_scales_and_the_mesh_and_step_that_double_them(rng):
    def first_biased(M, h, T):
        k = 2 * np.pi / 3 * np.arange(1, M // 2 + 1)
        z, rate = 0.7 * (2 * M / 3 * np.sin(k * 1.5 / M)) ** 2 * h, 0.7 * k**2
        variance = h * (1 - (1 + z) ** (-2 * T / h)) / (z * (2 + z))
        ratios = np.array([np.log1p(z) / h / rate, variance * 2 * rate / -np.expm1(-2 * rate * T)])
        return k[(np.abs(ratios - 1) > 0.05).any(axis=0)][0]

    solver, t = Textbook(heat(), 64), np.arange(51) * 5e-4
    report = sc.audit(solver.run("implicit", t, 4, rng), heat(), t, solver.x, scheme=sc.MethodOfLines())
    assert report.trusted_below == pytest.approx(first_biased(64, t[1], t[-1]))
    cure = report.diagnosis.advice[0]
    finer, shorter = (int(cure.split(f" times {word}")[0].rpartition("(")[2]) for word in ("finer", "shorter"))
    assert first_biased(64 * finer, t[1] / shorter, t[-1]) >= 2 * report.trusted_below * (1 - 1e-9)


def test_two_axes_that_differ_and_a_wrong_length_are_refused():
    values, t, x = np.ones((3, 9, 8, 8)), np.arange(9), np.arange(8) * 3 / 8
    with pytest.raises(sc.DataError, match="two axes of space differ"):
        sc.audit(values, heat(dim=2), t, (x, 2 * x))
    with pytest.raises(sc.DataError, match="must not differ"):
        sc.audit(values[..., :6], heat(dim=2), t, x)
    with pytest.raises(sc.DataError, match="model's length of 5"):
        sc.audit(values[..., 0] * x, sc.HeatEquation(boundary="periodic", length=5), t, x)


def test_noise_with_a_mean_is_a_source_and_noise_that_is_alike_everywhere_is_not_shared(rng):
    class Uniform:
        standard_normal = staticmethod(rng.random)

    model = heat("dirichlet")
    solver = Textbook(model, 24)
    t = times(solver)
    assert "source term" in fault_in(solver.run("explicit", t, 10, Uniform), model, t, solver.x)[0].headline
    solver.root = np.ones((23, 1)) @ np.eye(1, 23)
    text = fault_in(solver.run("explicit", t, 10, rng), model, t, solver.x)[1]
    assert "share their noise" not in text and "source term" not in text


@pytest.mark.parametrize("audits", [200, pytest.param(2000, marks=pytest.mark.long)])
def test_a_declared_scheme_fails_as_often_as_the_level_says(audits, rng):
    solver = Textbook(heat(), 16)
    t = times(solver, N=30)
    runs = np.split(solver.run("implicit", t, 4 * audits, rng), audits)
    p_values = np.array(
        [sc.audit(run, heat(), t, solver.x, scheme=sc.MethodOfLines(), diagnose=False).p_value for run in runs]
    )
    for level in (0.01, 0.05, 0.2):
        assert np.mean(p_values < level) == pytest.approx(level, abs=3.5 * np.sqrt(level * (1 - level) / audits))
