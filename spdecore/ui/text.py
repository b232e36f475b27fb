"""Turning values into text for the page."""

import re
from collections.abc import Iterable

import streamlit as st

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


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


def number(value: float, digits: int = 3, *, signed: bool = False) -> str:
    """A number for a sentence, to so many significant digits.

    >>> number(-0.12345), number(4321.0), number(2.64e13)
    ('−0.123', '4,320', '2.64·10¹³')
    """
    mantissa, _, exponent = f"{float(f'{value:.{digits}g}'):{'+' if signed else ''}z,g}".partition("e")
    power = f"·10{str(int(exponent)).translate(_RAISED)}" if exponent else ""
    return mantissa.replace("-", "−") + power


def rounded(value: float, *, signed: bool = False) -> str:
    """A ratio or a number of standard deviations for a sentence: two decimals, or fewer digits once it is large."""
    if abs(value) >= 1e6:
        return number(value, signed=signed)
    digits = ",.0f" if abs(value) >= 100 else ".2f"
    return f"{value:{'+' if signed else ''}z{digits}}".replace("-", "−")


def percent(share: float, *, signed: bool = False) -> str:
    """A share for a sentence. A small or a huge one keeps two digits, down to rounding error.

    >>> percent(0.982), percent(-3e-5), percent(2.64e11, signed=True)
    ('98.2%', '−0.003%', '+2.6·10¹³%')
    """
    if abs(share) < 1e-9:
        return "0.0%"
    if 0.001 <= abs(share) < 100:
        return f"{share:{'+' if signed else ''},.1%}".replace("-", "−")
    return f"{number(100 * share, 2, signed=signed)}%"


def counted(count: float, noun: str) -> str:
    """A count with its noun. An expected count need not be whole.

    >>> counted(1, "jump"), counted(0.25, "jump"), counted(1234.5678, "jump")
    ('one jump', '0.25 jumps', '1,235 jumps')
    """
    amount = f"{count:,.0f}" if count >= 10 else f"{count:.2g}"
    return f"one {noun}" if amount == "1" else f"{amount} {noun}s"
