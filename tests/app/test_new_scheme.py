"""A scheme that is one file and one line in the catalogue is in the app."""

import sys

import numpy as np
import pytest

import spdecore as sc
import spdecore.gaussian.schemes
from spdecore import catalogue
from spdecore.plots.schemes import look_of
from tests.support.app import PageRun

SOURCE = '''
from dataclasses import dataclass

from spdecore.core.settings import Description, Parameter
from spdecore.gaussian.law import GaussianScheme
from spdecore.gaussian.schemes.truncation import Truncation


@dataclass(frozen=True)
class Bare(GaussianScheme):
    """Truncation at a share of some modes."""

    modes: int
    share: float = 0.5

    def _law(self, domain, start):
        return Truncation(max(1, int(self.share * self.modes)))._law(domain, start)


@dataclass(frozen=True)
class Described(GaussianScheme):
    K: int = 100
    keep: str = "all"

    _description = Description(
        "Some modes",
        "Truncation at K or at half of it.",
        {"K": Parameter("Modes.", "Modes K", (1, 500)), "keep": Parameter("How many.", choices=("half", "all"))},
    )

    def _law(self, domain, start):
        return Truncation(self.K if self.keep == "all" else self.K // 2)._law(domain, start)
'''


@pytest.fixture(autouse=True)
def throwaway_schemes(tmp_path, monkeypatch):
    (tmp_path / "throwaway.py").write_text(SOURCE, encoding="utf-8")
    monkeypatch.setattr(spdecore.gaussian.schemes, "__path__", [*spdecore.gaussian.schemes.__path__, str(tmp_path)])
    for name in ("Bare", "Described"):
        monkeypatch.setitem(
            catalogue.SCHEMES, name.lower(), catalogue.SchemeEntry(f"gaussian.schemes.throwaway:{name}")
        )
    yield
    sys.modules.pop("spdecore.gaussian.schemes.throwaway")


def test_a_scheme_with_no_description_gets_controls_a_look_a_verdict_and_code(model):
    page = PageRun("explore", M=20, N=30)
    assert "bare" in page.menus["scheme"]
    page.set("modes", 16).set("share", 0.25)
    assert page.settings["scheme"] == "bare"
    assert 0.25 in page.sliders["share"]

    grid = sc.Grid(20, 30)
    ours, true = (sc.qv_theory(model, grid, scheme) for scheme in (sc.Truncation(4), sc.Exact()))
    assert "**Bare (modes = 16, share = 0.25)**" in page.text
    assert f"the spatial one {ours.spatial.mean / true.spatial.mean:.1%}" in page.text
    variables = page.run_code()
    np.testing.assert_array_equal(variables["field"].values, sc.simulate(model, grid, sc.Truncation(4), seed=1).values)
    stroke = page.charts["histogram"]["data"][-1]["line"]
    assert (stroke["color"], stroke["dash"]) == look_of(variables["scheme"])
    assert page.charts["section-in-time"]["data"][-1]["line"]["color"] == stroke["color"]


def test_a_described_scheme_gets_its_labels_spans_and_choices():
    page = PageRun("circle", scheme="described", M=12, N=20)
    assert dict(page.controls["scheme"]["options"])["described"] == "Some modes"
    assert (page.controls["K"]["label"], page.sliders["K"][-1], page.menus["keep"]) == ("Modes K", 500, ["half", "all"])
    scheme = page.set("K", 8).set("keep", "half").run_code()["scheme"]
    assert repr(scheme) == "Described(K=8, keep='half')"
