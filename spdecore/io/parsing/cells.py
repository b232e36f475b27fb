"""The cells of a file as arrays: numbers where there are numbers, and each other word stored once."""

import math
from array import array
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import DataError, LimitError
from spdecore.io.parsing.dates import is_date
from spdecore.io.parsing.numerals import Row, is_missing, number

Mask: TypeAlias = NDArray[np.bool_]

#: The kinds of cell. The first two are also their codes.
NUMBER, BLANK, MISSING, DATE, TEXT = range(5)


@dataclass(frozen=True, eq=False)
class Cells:
    """Cells in any shape. `numbers` is NaN where a cell is no number, and `words[codes]` is then its text."""

    numbers: Array
    codes: Integers
    kinds: Integers
    words: list[str]

    def __getitem__(self, index: Any) -> "Cells":
        return Cells(self.numbers[index], self.codes[index], self.kinds[index], self.words)

    def text(self, *index: int) -> str:
        """One cell as text."""
        if self.codes[index] == NUMBER:
            return repr(float(self.numbers[index])).removesuffix(".0")
        return self.words[int(self.codes[index])]

    def texts(self) -> list[str]:
        """A line of cells as text."""
        return [self.text(i) for i in range(self.codes.size)]


@dataclass(frozen=True, eq=False)
class Sheet:
    """The rows of a file that are not blank, with their numbers in the file and their counts of cells.

    In a `spaced` file nothing marks a blank cell, so a short row cannot be lined up.
    """

    cells: Cells
    rows: Integers
    lengths: Integers
    spaced: bool


class _Reader:
    """Turns the cells that `float` cannot read into a number or a code."""

    def __init__(self, decimal: str) -> None:
        self.decimal = decimal
        self.codes = {"": BLANK}
        self.percent = False

    def __call__(self, cell: str) -> tuple[float, int]:
        text = cell.strip()
        if (code := self.codes.get(text)) is not None:
            return math.nan, code
        if (value := number(text, self.decimal)) is not None:
            self.percent |= "%" in text
            return value, NUMBER
        return math.nan, self.codes.setdefault(text, len(self.codes) + 1)


def collect(rows: Iterable[Row], decimal: str, max_bytes: int, notes: list[str], *, spaced: bool = False) -> Sheet:
    """Gather rows one at a time, so that the file is never held as Python strings."""
    numbers, codes, lines, lengths = array("d"), array("i"), array("i"), array("i")
    slow, comma, widest = _Reader(decimal), decimal == "comma", 0
    for line, cells in rows:
        if not any(cell != "" and str(cell).strip() for cell in cells):
            continue
        widest = max(widest, len(cells))
        if widest * (len(lines) + 1) > max_bytes:
            raise LimitError(
                f"By row {line:,} the table is {widest:,} cells wide, and has more cells than the limit of "
                f"{max_bytes:,} bytes allows. Remove the stray cells, or set a larger max_bytes=."
            )
        for cell in cells:
            value, code = _quick(cell, comma) if isinstance(cell, str) else cell, NUMBER
            if value - value != 0:
                value, code = slow(str(cell))
            numbers.append(value)
            codes.append(code)
        lines.append(line)
        lengths.append(len(cells))
    if not lines:
        raise DataError("It is empty.")
    notes += ["Commas are read as decimal marks."] * comma
    notes += ["Percent signs are dropped: 5% is read as 5."] * slow.percent
    words = ["", *slow.codes]
    kinds = [NUMBER, BLANK, *(MISSING if is_missing(w) else DATE if is_date(w) else TEXT for w in words[2:])]
    present = np.arange(widest) < np.asarray(lengths)[:, None]
    coded = _padded(np.asarray(codes), present, BLANK)
    gathered = Cells(_padded(np.asarray(numbers), present, np.nan), coded, np.array(kinds, np.int8)[coded], words)
    return Sheet(gathered, np.asarray(lines), np.asarray(lengths), spaced)


def _quick(cell: str, comma: bool) -> float:
    """NaN unless the cell is a plain number. `float` alone would take 2024_01 for one."""
    if "_" in cell or (comma and "." in cell):
        return math.nan
    try:
        return float(cell.replace(",", ".") if comma else cell)
    except ValueError:
        return math.nan


def _padded(flat: NDArray[Any], present: Mask, fill: float) -> NDArray[Any]:
    if flat.size == present.size:
        return flat.reshape(present.shape)
    table = np.full(present.shape, fill, flat.dtype)
    table[present] = flat
    return table
