"""Shared widgets, charts and share links. The only package that imports Streamlit."""
