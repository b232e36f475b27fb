"""The list of pages."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import streamlit as st

from spdecore.ui.location import APP_FOLDER

if TYPE_CHECKING:
    from streamlit.navigation.page import StreamlitPage

HOME = "explore"


@dataclass(frozen=True)
class PageEntry:
    """A page, as the bar, the gallery and an exported site list it.

    Attributes:
        name: Its URL, and the stem of its script in pages/.
        group: The menu that holds it. With none, it has an entry of its own in the bar, which has room for seven.
        title: Its name in the menu.
        question: What it answers, in words that a first-year student knows.
        family: Model, grid and scheme carry over between the pages of one family.
        kind: "lab", or "lessons" if its views are steps to take in order, or "text" if it computes nothing. An
            exported site has one slide of a lab, and one of each lesson.
        slide: The settings of its slides in that site, as in a link.
    """

    name: str
    group: str
    title: str
    question: str
    family: str = ""
    kind: str = "lab"
    slide: str = ""

    @property
    def href(self) -> str:
        """Its address from any other page."""
        return "./" if self.name == HOME else self.name


_ENTRIES = (
    PageEntry(
        "explore", "", "Explore", "What does a rod look like when it is heated at random?", "heat", slide="view=heatmap"
    ),
    PageEntry("truncation_bias", "", "Truncation bias", "How many sine waves does my simulation need?", "heat"),
    PageEntry("convergence", "", "Convergence", "How fast does the error shrink as the grid gets finer?"),
    PageEntry("audit", "", "Audit", "Is my own simulation wrong, and why?"),
    PageEntry("estimate", "", "Estimate", "Which equation fits my data, and with what numbers in it?", "wave"),
    PageEntry(
        "equation", "Equations", "Your equation", "What does my own equation do, and does my solver get it right?"
    ),
    PageEntry("circle", "Equations", "Circle", "What happens when the heat has no way out?"),
    PageEntry("line", "Equations", "Line", "What if neighbouring points are heated alike?", slide="view=heatmap"),
    PageEntry("square", "Equations", "Square", "How much does a sum of sine waves miss on a plate?"),
    PageEntry("fractional", "Equations", "Fractional", "What if the noise has a memory?"),
    PageEntry("reactions", "Equations", "Reactions", "What patterns form when the field also grows or decays?"),
    PageEntry("jumps", "Equations", "Jump noise", "What if the heat comes in sudden bursts?", slide="view=heatmap"),
    PageEntry("wave", "Equations", "Damped wave", "How does inertia turn heat into a wave?", "wave"),
    PageEntry(
        "tour", "Learn", "Guided tour", "Why does the usual simulation look right and measure wrong?", kind="lessons"
    ),
    PageEntry("noise", "Learn", "Noise", "What does pure randomness look like, and what is built from it?"),
    PageEntry("finite_differences", "Learn", "Finite differences", "Do smaller steps make a simulation right?", "heat"),
    PageEntry("course", "Learn", "Course", "How do I simulate these equations myself, step by step?", kind="text"),
    PageEntry("gallery", "Learn", "Gallery", "Which page answers my question?", kind="text"),
    PageEntry("manual", "Learn", "Manual", "How does it work, and what are its sources?", kind="text"),
)
PAGES = {entry.name: entry for entry in _ENTRIES}
#: The pages that compute something.
TITLES = {entry.name: entry.title for entry in _ENTRIES if entry.kind != "text"}

_NAVIGATED = "navigated"


def script(name: str) -> Path:
    """The script of a page."""
    return APP_FOLDER / "pages" / f"{name}.py"


def menu() -> list[tuple[str, list[dict[str, str]]]]:
    """Each group with its pages, as static/menu.js draws them."""
    groups: dict[str, list[dict[str, str]]] = {}
    for entry in PAGES.values():
        link = {"name": entry.name, "title": entry.title, "href": entry.href, "question": entry.question}
        groups.setdefault(entry.group, []).append(link)
    return list(groups.items())


def navigation() -> "StreamlitPage":
    """Tell Streamlit of the pages, and return the one that the URL asks for."""
    st.session_state[_NAVIGATED] = True
    pages = [
        st.Page(script(name), title=entry.title, url_path=name, default=name == HOME) for name, entry in PAGES.items()
    ]
    return st.navigation(pages, position="hidden")


def ensure_navigated() -> None:
    """On a cold server, Streamlit runs a linked page without app.py. Register the pages and start again."""
    if not st.session_state.pop(_NAVIGATED, False):
        navigation()
        st.rerun()
