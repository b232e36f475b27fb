"""The private parts in spdecore/ui/internals.py that only a browser sees. test_history.py has the history's."""

import re
from pathlib import Path

import streamlit
from playwright.sync_api import expect

from spdecore.ui.components import STATIC

COUNT_LAYOUTS = """() => {
    const react = Plotly.react;
    window.layouts = 0;
    Plotly.react = (...given) => { layouts++; return react(...given); };
}"""


def test_streamlit_still_has_each_name_that_the_style_sheet_uses():
    names = set(re.findall(r'data-testid="(\w+)"', (STATIC.parent / "page.css").read_text(encoding="utf-8")))
    scripts = (Path(streamlit.__file__).parent / "static").rglob("*.js")
    known = {name for path in scripts for name in re.findall(r"\bst[A-Z]\w+", path.read_text(encoding="utf-8"))}
    assert names
    assert names <= known


def test_a_drag_is_sketched_and_plotly_draws_it_if_its_private_parts_are_gone(visit):
    tab = visit("noise?view=motion&terms=5&seed=2")
    tab.page.evaluate(COUNT_LAYOUTS)
    move, curve = tab.grab("terms"), tab.chart("partial-sum").locator(".trace .js-line").last

    def layouts_after(share):
        before = curve.get_attribute("d")
        move(share)
        expect(curve).not_to_have_attribute("d", before)
        return tab.page.evaluate("layouts")

    first = layouts_after(0.3)
    assert layouts_after(0.4) == first
    tab.chart("partial-sum").evaluate("plot => { plot._fullData.forEach((trace) => { trace.xaxis = 'x9'; }); }")
    assert layouts_after(0.5) == first + 1
    tab.release()
