"""The manual's table of what works with what is true, and gives a reason for each refusal."""

import re

import pytest

import spdecore as sc
from tests.support.reference import ROOT

GRID = sc.Grid(M=4, N=6, T=0.1)
RING = sc.HeatEquation(boundary="periodic")
MODELS = {
    "`LinearEquation`": sc.LinearEquation(sc.Box(2.0, "periodic"), {4: 1.0}),
    "`HeatEquation`": RING,
    "with `hurst`": sc.HeatEquation(hurst=0.7),
    "circle": sc.PeriodicHeatEquation(),
    "square": sc.SquareHeatEquation(),
    "wave": sc.DampedWaveEquation(),
    "line": sc.LineHeatEquation(),
    "reactions": sc.ReactionDiffusionEquation(RING, (0, 1, 0, -1)),
    "KPZ": sc.KPZEquation(),
    "jumps": sc.LevyHeatEquation(sc.GammaMeasure()),
}
ARGUMENTS = {"Truncation": (5,), "Replacement": (1,), "tv_bound": (1,)}
ARGUMENTS |= dict.fromkeys(("strong_error", "weak_error"), (sc.Truncation(5),))
TEXT = (ROOT / "docs" / "linear.md").read_text(encoding="utf-8").split("## What works with what")[1].split("\n## ")[0]
HEADER, _, *ROWS = ([cell.strip() for cell in row.split("|")[1:-1]] for row in re.findall(r"^\|.*", TEXT, re.MULTILINE))


def attempt(name, model):
    own_scheme = sc.JumpSeries(5) if isinstance(model, sc.LevyHeatEquation) else None
    if name == 'observe="averages"':
        return sc.simulate(model, sc.Grid(M=4, N=6, T=0.1, observe="averages"), own_scheme)
    thing, arguments = getattr(sc, name), ARGUMENTS.get(name, ())
    if isinstance(thing, type):
        return sc.simulate(model, GRID, thing(*arguments))
    if name in ("width", "structure_factor", "mode_coefficients"):
        return thing(sc.simulate(model, GRID, own_scheme, seed=1))
    if name == "audit":
        return thing(sc.simulate(model, sc.Grid(M=8, N=60, T=0.1), own_scheme, seed=1), model, diagnose=False)
    return thing(model, GRID, *arguments)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row[0])
def test_each_cell(row):
    assert HEADER[1:] == list(MODELS)
    for name in re.findall(r"`(.+?)`", row[0]):
        for model, cell in zip(MODELS.values(), row[1:], strict=True):
            if cell == "yes":
                attempt(name, model)
                continue
            assert f"- **{cell}.** " in TEXT
            with pytest.raises(sc.SpdeError):
                attempt(name, model)
