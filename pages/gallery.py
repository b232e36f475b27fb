"""The gallery: each page, with a picture and the question that it answers."""

import html

import streamlit as st

from spdecore.ui.components import STATIC, static_url
from spdecore.ui.navigation import PAGES, TITLES, PageEntry
from spdecore.ui.page import Page

page = Page("gallery")


def card(entry: PageEntry) -> str:
    """A link to a page. scripts/pictures.py makes its thumbnail, and the mark stands in until it has."""
    thumbnail = f"thumbnails/{entry.name}.webp"
    picture = static_url(thumbnail if (STATIC / thumbnail).exists() else "mark.svg")
    group, title, question = map(html.escape, (entry.group, entry.title, entry.question))
    return f'<a href="{entry.href}"><img src="{picture}" alt=""><small>{group}</small><b>{title}</b>{question}</a>'


with page.results():
    st.markdown("Simulate stochastic PDEs without bias, and see at a glance whether a simulation has it.")
    st.html(f'<div class="gallery">{"".join(card(PAGES[name]) for name in TITLES)}</div>')
