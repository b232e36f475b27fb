"""Numbers as people and spreadsheets spell them."""

import itertools
import math
import re
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from spdecore.core.errors import DataError
from spdecore.io.wording import quoted

#: A row's number in its file, and its cells.
Row: TypeAlias = tuple[int, Sequence[str | float]]

_MISSING = {
    "na",
    "n/a",
    "n.a.",
    "#n/a",
    "<na>",
    "nan",
    "-nan",
    "nd",
    "null",
    "none",
    "missing",
    ".",
    "-",
    "--",
    "–",
    "—",
}
_SIGNS = str.maketrans({"−": "-", "–": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "’": " ", "'": " "})
_SIGNS |= {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # the full-width forms of ASCII
_PLAIN = re.compile(r"(?:\d+(?:[.,]\d+|\.)?|[.,]\d+)(?:[eEdD][-+]?\d+)?")
_GROUPED = re.compile(r"([1-9]\d{0,2}([., ])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")
#: Powers of ten as Mathematica and typesetters print them, Mathematica's mark of precision, and Fortran's 1.0-100.
_POWER = re.compile(r"(?:`[\d.]*)?(?:\*\^| ?[*×x] ?10\^)(?=[-+]?\d+$)|(?<=\.\d)(\d*)(?=[-+]\d{3}$)")
#: 1,234 and 1.234 each have two readings.
_TWO_WAYS = r"[1-9]\d{0,2}%s\d{3}"


def _whole_cell(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"^[ (+−–-]*(?:{pattern})[ \u00a0\u202f%)-]*$", re.MULTILINE)


_UNSURE = {"comma": _whole_cell(_TWO_WAYS % ","), "point": _whole_cell(_TWO_WAYS % r"\.")}
_SURE = {
    name: _whole_cell(
        rf"(?!{_TWO_WAYS % mark}(?![\deE]))(?:\d+(?:[{other} \u00a0\u202f]\d{{3}})*)?{mark}\d+(?:[eE][-+]?\d+)?"
        rf"|[1-9]\d{{0,2}}(?:{other}\d{{3}}){{2,}}"
    )
    for name, mark, other in (("comma", ",", r"\."), ("point", r"\.", ","))
}


def is_missing(text: str) -> bool:
    """Whether the text is a usual way to write "no value"."""
    return text.lower() in _MISSING


def number(text: str, decimal: str = "point") -> float | None:
    """The finite number that the text spells, if any. `decimal` settles 1,234 and 1.234 alone.

    >>> [number(text) for text in ("−1,5", "(2.5)", "1,234", "1.234,5", "5.89 %", "1.0D+02", "31.01.2024")]
    [-1.5, -2.5, 1234.0, 1234.5, 5.89, 100.0, None]
    """
    text, sign = text.translate(_SIGNS).strip().removesuffix("%").rstrip(), 1.0
    if text.startswith("(") and text.endswith(")"):
        text, sign = text[1:-1].removesuffix("%"), -1.0
    elif text.startswith(("-", "+")):
        text, sign = text[1:], -1.0 if text[0] == "-" else 1.0
    elif text.endswith("-"):
        text, sign = text[:-1], -1.0
    text = _POWER.sub(r"\1e", text).partition("`")[0]
    grouped = _GROUPED.fullmatch(text)
    if grouped and not (grouped[2] == (".", ",")[decimal == "comma"] and _PLAIN.fullmatch(text)):
        value = float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
    elif _PLAIN.fullmatch(text):
        value = float(text.replace(",", ".").lower().replace("d", "e"))
    else:
        return None
    return sign * value if math.isfinite(value) else None


def decimal_mark(rows: Iterable[Row]) -> str:
    """Whether the file's decimal mark is a "point" or a "comma". Refuses if that matters and nothing settles it."""
    sure: set[str] = set()
    unsure: dict[str, tuple[int, str]] = {}
    rows = iter(rows)
    while block := list(itertools.islice(rows, 64)):
        text = "\n".join(cell for _, cells in block for cell in cells if isinstance(cell, str))
        for name, mark in (("comma", ","), ("point", ".")):
            if mark in text and name not in sure and _SURE[name].search(text):
                sure.add(name)
            if mark in text and name not in unsure and (found := _UNSURE[name].search(text)):
                unsure[name] = (
                    next(line for line, cells in block if found[0] in "\n".join(map(str, cells)).split("\n")),
                    found[0],
                )
    if len(sure) == 1:
        return sure.pop()
    if "comma" in unsure or (sure and unsure):
        line, cell = unsure.get("comma") or unsure["point"]
        raise DataError(
            f"Row {line:,} holds {quoted(cell)}, where the mark may start the decimals or group the thousands, and "
            'the other numbers do not settle it. Set decimal="comma" or decimal="point".'
        )
    return "comma" if sure else "point"
