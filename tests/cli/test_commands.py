"""The command that a page offers gives that page's numbers."""

import dataclasses
import re

import numpy as np
import pytest

import spdecore as sc
from spdecore.catalogue import FAMILIES, MODELS, SCHEMES
from spdecore.core.start import STARTS
from spdecore.models.levy_measures import LevyMeasure
from spdecore.ui.commands import simulate_command, study_command
from tests.support.command import run, variations
from tests.support.reference import ROOT

HEAT, CIRCLE = sc.HeatEquation(0.1, 1 / 3, -1e-7, 0.3), sc.PeriodicHeatEquation(0.7, 1.3)
GAMMA = sc.GammaMeasure(3, 0.5)
GRID = sc.Grid(8, 12, 0.1 + 0.2)
SIMULATIONS = [
    (sc.HeatEquation(), None, None),
    *((HEAT, sc.Exact(), start.initial) for start in STARTS.values()),
    (HEAT, sc.Replacement(2), "zero"),
    (HEAT, sc.Truncation(10**12), None),
    (HEAT, sc.FiniteDifference(0, 50), None),
    (CIRCLE, sc.Spectral(), "stationary"),
    (sc.LineHeatEquation(2, 3, 0.4, (-2.5, -1)), None, None),
    (sc.DampedWaveEquation(2, 0.2, 0.3, -0.4, 0.5), None, "zero"),
    (sc.LevyHeatEquation(GAMMA, (-1, 1), 0.5, 2, -2, 1), sc.JumpSeries(4.5, "lepage"), None),
    (sc.LevyHeatEquation(sc.TemperedStableMeasure(2, 1.2, 3), sigma=sc.BoundedSigma(2, 3)), sc.JumpCutoff(0.05), None),
    (sc.LevyHeatEquation(sc.CompoundPoissonMeasure(9, 2, True), sigma=sc.LinearSigma(0.5, 1)), sc.JumpSeries(9), None),
]


@pytest.mark.parametrize(("model", "scheme", "initial"), SIMULATIONS)
def test_the_simulate_command_writes_the_field_of_the_library(model, scheme, initial):
    run(simulate_command(model, GRID, scheme, initial, 2**70, "it's mine.npz"))
    written, field = sc.read_field("it's mine.npz"), sc.simulate(model, GRID, scheme, initial, 2**70)
    assert np.ptp(field.values) > 0
    for name in ("t", "x", "values"):
        np.testing.assert_array_equal(getattr(written, name), getattr(field, name))
    assert {name: written.meta[name] for name in field.meta} == field.meta


@pytest.mark.parametrize(
    ("model", "schemes", "initial"),
    [
        (HEAT, [sc.Replacement(2), sc.Truncation(5), sc.Truncation(60), sc.Exact()], STARTS["block"].initial),
        (HEAT, [sc.FiniteDifference(theta, steps) for theta in (0.5, 1) for steps in (1, 4)], None),
        (CIRCLE, [sc.Spectral(), sc.FiniteDifference()], "stationary"),
    ],
)
def test_the_study_command_writes_the_studies_of_the_library(model, schemes, initial):
    run(study_command(model, GRID, schemes, 9, initial, 5))
    studies = [sc.qv_study(model, GRID, scheme, 9, initial, 5) for scheme in schemes]
    np.testing.assert_array_equal(variations("study"), np.hstack([[each.temporal, each.spatial] for each in studies]))


def test_what_no_option_can_say_has_no_command():
    level = sc.JumpSeries(5)
    assert simulate_command(HEAT, GRID, None, np.sin, 1) is None
    assert simulate_command(HEAT, GRID, None, np.ones(9), 1) is None
    for function in ({"sigma": np.sin}, {"y0": np.add}, {"kernel": max}):
        assert simulate_command(sc.LevyHeatEquation(GAMMA, **function), GRID, level, None, 1) is None
    assert study_command(sc.LevyHeatEquation(GAMMA), GRID, [level], 9, None, 1) is None
    assert study_command(HEAT, [GRID, sc.Grid(8, 12)], [sc.Exact()], 9, None, 1) is None
    # Lists of these thetas and substeps would mean four schemes.
    assert study_command(HEAT, GRID, [sc.FiniteDifference(0.5, 1), sc.FiniteDifference(1, 4)], 9, None, 1) is None


def test_the_catalogue_leaves_nothing_out():
    def kinds(entries):
        return {entry.kind for entry in entries.values()}

    public = {value for name in sc.__all__ if isinstance(value := getattr(sc, name), type)}
    assert kinds(MODELS) == {kind for kind in public if issubclass(kind, sc.Model)} - {sc.Model}
    assert kinds(SCHEMES) >= {kind for kind in public if issubclass(kind, sc.Scheme)} - {sc.Scheme}
    assert kinds(FAMILIES["measure"]) == {kind for kind in public if issubclass(kind, LevyMeasure)} - {LevyMeasure}
    entries = [entry for entries in FAMILIES.values() for entry in entries.values()]
    unoffered = {
        each.name
        for entry in entries
        for each in dataclasses.fields(entry.kind)
        if each.name not in entry.description.parameters
    }
    assert unoffered == {"kernel"}


@pytest.mark.parametrize("start", STARTS.values(), ids=STARTS)
def test_the_code_of_a_start_is_that_start(start):
    given, coded = (sc.simulate(HEAT, GRID, initial=each, seed=1) for each in (start.initial, eval(start.code)))
    np.testing.assert_array_equal(coded.values, given.values)


def test_the_commands_in_the_manual_run():
    manual = (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8").replace("\\\n", " ")
    commands = re.findall(r"^spdecore (?:simulate|study) (?!.*--scheduler).*", manual, re.MULTILINE)
    assert len(commands) > 5
    for command in commands:
        run(command)


def test_schemes_that_share_an_option_have_a_command_only_if_they_agree_on_it():
    assert study_command(HEAT, GRID, [sc.Truncation(30), sc.Galerkin(100)], 9, None, 1) is None
    assert study_command(HEAT, GRID, [sc.Truncation(30), sc.Galerkin(30)], 9, None, 1).count("-K 30") == 1


@pytest.mark.parametrize(
    ("options", "scheme"),
    [("-K 9", "Truncation"), ("-K 9 --stepping exponential", "Galerkin"), ("--refine 2", "FiniteDifference")],
)
def test_an_option_of_several_schemes_implies_the_first_unless_another_is_certain(options, scheme):
    run(f"spdecore simulate --grid 4x4 {options} --out a.npz")
    assert sc.read_field("a.npz").meta["scheme"]["name"] == scheme
