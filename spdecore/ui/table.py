"""Small tables. They are Markdown, which needs no data frame and wraps on a phone."""

from collections.abc import Sequence

import streamlit as st


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Names in the first column and numbers in the rest. Pass a user's words through `plain` first."""
    rule = [":--", *["--:"] * (len(header) - 1)]
    st.markdown("\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows)))
