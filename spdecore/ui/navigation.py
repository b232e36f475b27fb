"""The list of pages."""

from dataclasses import dataclass
from pathlib import Path

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from spdecore.ui.location import APP_FOLDER

HOME = "explore"


@dataclass(frozen=True)
class PageEntry:
    """A page, as the menu and the gallery list it.

    Attributes:
        name: Its URL, and the stem of its script in pages/.
        group: What a visitor wants of it: "Learn", "Simulate", "Check" or "Estimate". "About" has no pictures.
        title: Its name in the menu.
        question: What it answers.
        family: Model, grid and scheme carry over between the pages of one family.
    """

    name: str
    group: str
    title: str
    question: str
    family: str = ""

    @property
    def href(self) -> str:
        """Its address from any other page."""
        return "./" if self.name == HOME else self.name


_ENTRIES = (
    PageEntry("explore", "Learn", "Explore", "What does the heat equation with noise look like?", "heat"),
    PageEntry("tour", "Learn", "Guided tour", "Why does the usual simulation get its statistics wrong?"),
    PageEntry("noise", "Learn", "Noise", "What is white noise, and what is built from it?"),
    PageEntry("circle", "Simulate", "Circle", "What happens when the heat has no way out?"),
    PageEntry("line", "Simulate", "Line", "How does noise that is correlated in space change the roughness?"),
    PageEntry("square", "Simulate", "Square", "What does truncation lose in two dimensions?"),
    PageEntry("fractional", "Simulate", "Fractional", "What if the noise has a memory?"),
    PageEntry("reactions", "Simulate", "Reactions", "What do domains, fronts and peaks do under noise?"),
    PageEntry("jumps", "Simulate", "Jump noise", "What if the heat comes in jumps, and the small ones are dropped?"),
    PageEntry("wave", "Simulate", "Damped wave", "How does inertia turn heat into a wave?", "wave"),
    PageEntry("truncation_bias", "Check", "Truncation bias", "How many Fourier modes does my grid need?", "heat"),
    PageEntry("finite_differences", "Check", "Finite differences", "Does a finer grid cure their bias?", "heat"),
    PageEntry("audit", "Check", "Audit", "Is my own simulator biased, and why?"),
    PageEntry("estimate", "Estimate", "Estimate", "Which equation fits my data, and with what parameters?", "wave"),
    PageEntry("gallery", "About", "Gallery", "Which page answers my question?"),
    PageEntry("manual", "About", "Manual", "How does it work, and what are its sources?"),
)
PAGES = {entry.name: entry for entry in _ENTRIES}
#: The pages that compute something.
TITLES = {entry.name: entry.title for entry in _ENTRIES if entry.group != "About"}

_NAVIGATED = "navigated"


def script(name: str) -> Path:
    """The script of a page."""
    return APP_FOLDER / "pages" / f"{name}.py"


def menu() -> list[tuple[str, list[dict[str, str]]]]:
    """Each group with its pages, as static/frame.js draws them."""
    groups: dict[str, list[dict[str, str]]] = {}
    for entry in PAGES.values():
        link = {"name": entry.name, "title": entry.title, "href": entry.href, "question": entry.question}
        groups.setdefault(entry.group, []).append(link)
    return list(groups.items())


def navigation() -> StreamlitPage:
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
