"""The gallery: each page, with a picture and the question that it answers."""

import streamlit as st

from spdecore.ui.components import static_url
from spdecore.ui.gallery import gallery_html, thumbnail
from spdecore.ui.navigation import PAGES, TITLES
from spdecore.ui.page import Page

page = Page("gallery")

with page.results():
    st.markdown("Simulate stochastic PDEs without bias, and see at a glance whether a simulation has it.")
    entries = [PAGES[name] for name in TITLES]
    st.html(gallery_html((entry, entry.href, static_url(thumbnail(entry))) for entry in entries))
