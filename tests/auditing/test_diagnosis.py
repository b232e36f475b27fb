"""The audit on simulators that were written apart from the package."""

import dataclasses

import numpy as np
import pytest

import spdecore as sc
from spdecore.auditing import suspects
from tests.support import simulators
from tests.support.reference import shared_file

MODEL, GRID, X = sc.HeatEquation(0.3, 0.5), sc.Grid(24, 150, 150 / 720), np.linspace(0, 1, 25)


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.mark.parametrize(
    ("boundary", "settings", "scheme"),
    [
        ("dirichlet", {"theta": 0.5}, sc.FiniteDifference(0.5)),
        ("dirichlet", {"theta": 1.0, "elements": True}, sc.FiniteElement()),
        ("dirichlet", {"theta": 1.0, "refine": 2}, sc.FiniteDifference(1.0, refine=2)),
        ("periodic", {"substeps": 2, "start": lambda x: np.sin(2 * np.pi * x)}, sc.FiniteDifference(0.0, 2)),
        ("neumann", {"theta": 1.0}, sc.FiniteDifference(1.0)),
    ],
)
def test_a_mesh_scheme_is_named(boundary, settings, scheme, rng):
    model = dataclasses.replace(MODEL, boundary=boundary)
    report = sc.audit(simulators.mesh(model, GRID, 10, rng, **settings), model, GRID.t, X, settings.get("start"))
    assert not report.passed
    assert (report.diagnosis.scheme, report.diagnosis.factor, report.diagnosis.diffusivity_factor) == (scheme, 1, 1)


def test_exponential_euler_is_named(rng):
    found = sc.audit(simulators.modes(MODEL, GRID, 10, rng, 100, "exponential"), MODEL, GRID.t, X).diagnosis
    assert (type(found.scheme), found.scheme.stepping, found.scheme.substeps) == (sc.Galerkin, "exponential", 1)


def test_empty_classes_give_the_cut_off_at_once_even_in_single_precision(rng):
    samples = simulators.modes(MODEL, GRID, 10, rng, 10).astype(np.float32)
    assert sc.audit(samples, MODEL, GRID.t, X).diagnosis.scheme == sc.Truncation(10)


@pytest.mark.parametrize("seed", range(4))
def test_five_percent_too_much_variance_is_caught_and_measured(seed):
    rng = np.random.default_rng(seed)
    report = sc.audit(np.sqrt(1.05) * simulators.true_solution(MODEL, GRID, rng)(10), MODEL, GRID.t, X)
    assert not report.passed and report.detectable < 0.05
    assert report.diagnosis.scheme == sc.Exact()
    assert report.diagnosis.factor == pytest.approx(1.05, abs=4 * np.sqrt(2 / 34500))


def test_a_scheme_that_is_not_known_is_not_named(rng):
    values = simulators.true_solution(MODEL, GRID, rng)(10)
    values[:, 1:] = (values[:, 1:] + values[:, :-1]) / 2
    report = sc.audit(values, MODEL, GRID.t, X)
    assert not report.passed and report.diagnosis.scheme is None
    assert "No known scheme" in str(report)


@pytest.mark.parametrize(
    ("name", "conclusion", "kind", "factor", "diffusivity", "words"),
    [
        ("textbook", "correct", sc.FiniteDifference, 1, 1, "explicit finite differences with one step"),
        ("quiet", "wrong", sc.FiniteDifference, 1 / 24, 1, "not divided by √δ"),
        ("euler", "wrong", sc.FiniteDifference, 1 / 720, 1, "in place of √h"),
        ("probabilist", "wrong", sc.FiniteDifference, 1, 0.5, "½ too many"),
        ("fourier", "correct", sc.Truncation, 1, 1, "cut off after"),
        ("stable", "correct", sc.Galerkin, 1, 1, "modes and implicit steps"),
        ("sines", "wrong", sc.Exact, 0.5, 1, "√2"),
        ("repeatable", "wrong", sc.Exact, 1, 1, "repeat each other"),
        ("stages", "wrong", sc.MethodOfLines, 0.278, 1, "each stage of RK4"),
        ("seam", "wrong", type(None), 1, 1, "not joined"),
        ("wandering", "wrong", sc.MethodOfLines, 1, 1, "scaled like the complex modes"),
        ("blurred", "wrong", sc.FiniteDifference, 1, 1, "(mode 10)"),
        ("walls", "wrong", type(None), 1, 1, "half a cell"),
        ("patient", "exact", sc.Exact, 1, 1, "Pass"),
    ],
)
def test_each_suspect_gets_its_own_diagnosis(name, conclusion, kind, factor, diffusivity, words):
    suspect = suspects.SUSPECTS[name]
    report = sc.audit(suspect.simulate, suspect.model, suspects.t, suspects.x)
    assert report.conclusion == conclusion and "source term" not in str(report)
    assert type(report.diagnosis.scheme) is kind
    assert (report.diagnosis.factor, report.diagnosis.diffusivity_factor) == pytest.approx(
        (factor, diffusivity), rel=0.06
    )
    assert words in " ".join(str(report).split())


def test_the_code_of_a_suspect_stands_alone():
    variables = {}
    exec("import numpy as np\n" + suspects.PREAMBLE + suspects.SUSPECTS["probabilist"].code, variables)
    np.testing.assert_array_equal(variables["probabilist"](3), suspects.probabilist(3))


def test_py_pde_is_named_as_explicit_differences_with_one_step():
    saved = np.load(shared_file("data/py-pde-samples.npz"))
    found = sc.audit(saved["values"], MODEL, t=saved["t"], x=saved["x"], initial="zero").diagnosis
    assert (found.scheme, found.factor, found.diffusivity_factor) == (sc.FiniteDifference(0.0, 1), 1, 1)


def test_fractional_noise_is_audited_at_its_own_index():
    model, grid = sc.HeatEquation(hurst=0.7), sc.Grid(8, 40)
    fields = [sc.simulate(model, grid, initial="zero", seed=seed) for seed in range(10)]
    assert sc.audit(fields, model).passed
    assert not sc.audit(fields, sc.HeatEquation(hurst=0.65), diagnose=False).passed
    assert sc.audit(fields, sc.HeatEquation(2.0, hurst=0.7)).diagnosis.factor == pytest.approx(0.5, rel=0.11)
