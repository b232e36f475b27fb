"""The list of pages."""

from pathlib import Path

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from spdecore.ui.location import APP_FOLDER

HOME = "explore"
#: Groups of (name, title, icon). A name is the page's URL and the stem of its script. Icons are
#: emoji, because Streamlit fetches its other icons from another host.
PAGES = {
    "Heat equation": [
        ("explore", "Explore", "🌡️"),
        ("truncation_bias", "Truncation bias", "✂️"),
        ("tour", "Guided tour", "🧭"),
        ("finite_differences", "Finite differences", "🔢"),
    ],
    "Other equations": [
        ("circle", "Circle", "⭕"),
        ("line", "Line", "📏"),
        ("jumps", "Jump noise", "⚡"),
        ("wave", "Damped wave", "🌊"),
    ],
    "Noise and data": [
        ("noise", "Noise", "🎲"),
        ("estimate", "Estimate", "📈"),
    ],
}
TITLES = {name: title for group in PAGES.values() for name, title, _ in group}

_NAVIGATED = "navigated"


def script(name: str) -> Path:
    """The script of a page."""
    return APP_FOLDER / "pages" / f"{name}.py"


def navigation() -> StreamlitPage:
    """Draw the menu, and return the page that the URL asks for."""
    st.session_state[_NAVIGATED] = True
    menu = {
        group: [
            st.Page(script(name), title=title, icon=icon, url_path=name, default=name == HOME)
            for name, title, icon in pages
        ]
        for group, pages in PAGES.items()
    }
    return st.navigation(menu, position="top")


def ensure_navigated() -> None:
    """On a cold server, Streamlit runs a linked page without app.py. Register the menu and start again."""
    if not st.session_state.pop(_NAVIGATED, False):
        navigation()
        st.rerun()
