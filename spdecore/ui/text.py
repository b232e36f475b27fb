"""Turning values into text for the page."""

import re
from collections.abc import Iterable

import streamlit as st


def plain(text: str) -> str:
    """Markdown that shows `text` as it is. Use it on anything that may hold a user's words."""
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(text.split()))
    # Streamlit finds links and :shortcodes: even in escaped text. An invisible joiner breaks them up.
    return re.sub(r"(\\[:@]|(?i:www))(?=\S)", "\\1\u2060", escaped)


def bullets(sentences: Iterable[str]) -> None:
    """A list of sentences, shown as they are."""
    st.markdown("\n".join(f"- {plain(sentence)}" for sentence in sentences))


def figures(value: float, digits: int = 4) -> str:
    """A number for a table, to so many significant digits."""
    return f"{float(f'{value:.{digits}g}'):zg}".replace("-", "−")


def latex(value: float) -> str:
    """A number for a formula."""
    mantissa, _, exponent = f"{value:.4g}".partition("e")
    if not exponent:
        return mantissa
    power = f"10^{{{int(exponent)}}}"
    return power if mantissa == "1" else rf"{mantissa}\cdot {power}"


def rounded(value: float, *, signed: bool = False) -> str:
    """A number of standard deviations for a sentence: two decimals, or none once it is large."""
    digits = ",.0f" if abs(value) >= 100 else ".2f"
    return f"{value:{'+' if signed else ''}z{digits}}".replace("-", "−")


def percent(share: float) -> str:
    """A share for a sentence. A small one keeps two digits, down to rounding error."""
    return f"{share:,.1%}" if share >= 0.001 else f"{100 * share:.2g}%" if share > 1e-9 else "nothing"
