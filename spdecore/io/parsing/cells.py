"""The cells of a file as arrays: numbers where there are numbers, and each other word stored once."""

import math
from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import DataError, LimitError
from spdecore.io.options import Options
from spdecore.io.parsing.clocks import is_clock
from spdecore.io.parsing.dates import SERIAL_EPOCH, is_date
from spdecore.io.parsing.leftovers import Leftover
from spdecore.io.parsing.numerals import Row, is_missing, number

Mask: TypeAlias = NDArray[np.bool_]

#: The kinds of cell. The first two are also their codes.
NUMBER, BLANK, MISSING, DATE, TEXT = range(5)
#: The code of a number that was given as a percentage.
PERCENT = 2
_PLAIN = b"-+0123456789.eE "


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
        if self.kinds[index] == NUMBER:
            return repr(float(self.numbers[index])).removesuffix(".0")
        return self.words[int(self.codes[index])]

    def texts(self) -> list[str]:
        """A line of cells as text."""
        return [self.text(i) for i in range(self.codes.size)]


@dataclass(frozen=True, eq=False)
class Sheet:
    """The rows of a file that are not blank, with their numbers in the file and their counts of cells.

    In a `spaced` file nothing marks a blank cell, so a short row cannot be lined up. `serial_epoch` is the
    number that its spreadsheet gives to 1 January 1970. A table in a file of arrays has a `name`, and other
    arrays `beside` it.
    """

    cells: Cells
    rows: Integers
    lengths: Integers
    spaced: bool
    serial_epoch: int = SERIAL_EPOCH
    name: str | None = None
    beside: tuple[Leftover, ...] = ()

    def line(self, i: int) -> str:
        """The start of the i-th row as text."""
        return " ".join(self.cells[i, : min(self.lengths[i], 1000)].texts()).strip()


class Percentage(float):
    """A number that a workbook shows with a percent sign, as it shows it."""


class _Reader:
    """Turns a cell into a number or NaN, and its code."""

    def __init__(self, decimal: str) -> None:
        self.decimal = decimal
        self.codes = {"": BLANK}

    def __call__(self, cell: str | float) -> tuple[float, int]:
        plain = _quick(cell, self.decimal == "comma") if isinstance(cell, str) else cell
        if math.isfinite(plain):
            return plain, PERCENT if isinstance(cell, Percentage) else NUMBER
        text = str(cell).strip()
        if (code := self.codes.get(text)) is not None:
            return math.nan, code
        if (value := number(text, self.decimal)) is not None:
            return value, PERCENT if "%" in text else NUMBER
        return math.nan, self.codes.setdefault(text, len(self.codes) + PERCENT)


def collect(rows: Iterable[Row], decimal: str, options: Options, notes: list[str], *, spaced: bool = False) -> Sheet:
    """Gather rows one at a time, so that the file is never held as Python strings."""
    numbers, codes, lines, lengths = array("d"), array("i"), array("i"), array("i")
    read, comma, widest = _Reader(decimal), decimal == "comma", 0
    max_bytes = options.max_bytes
    for line, cells in rows:
        if not any(cell != "" and str(cell).strip() for cell in cells):
            continue
        widest = max(widest, len(cells))
        if widest * (len(lines) + 1) > max_bytes:
            raise LimitError(
                f"By row {line:,} the table is {widest:,} cells wide, and has more cells than the limit of "
                f"{max_bytes:,} bytes allows. Remove the stray cells, or set a larger max_bytes=."
            )
        # Most rows are a label and then plain numbers, which can be converted in one go.
        plain = None if comma else _plain_numbers(cells[1:])
        for cell in cells if plain is None else cells[:1]:
            value, code = read(cell)
            numbers.append(value)
            codes.append(code)
        if plain is not None:
            numbers.fromlist(plain)
            codes.fromlist([NUMBER if cell else BLANK for cell in cells[1:]])
        lines.append(line)
        lengths.append(len(cells))
    if not lines:
        raise DataError("It is empty.")
    if comma:
        notes.append("Commas are read as decimal marks.")
    if (np.asarray(codes) == PERCENT).any():
        notes.append("Percent signs are dropped: 5% is read as 5.")
    marks = {str(mark).lower() for mark in options.missing or ()}
    texts = list(read.codes)[1:]
    words = ["", "", "", *texts]
    kinds = [NUMBER, BLANK, NUMBER, *(_kind_of(text, marks) for text in texts)]
    present = np.arange(widest) < np.asarray(lengths)[:, None]
    coded = _padded(np.asarray(codes), present, BLANK)
    gathered = Cells(_padded(np.asarray(numbers), present, np.nan), coded, np.array(kinds, np.int8)[coded], words)
    return Sheet(gathered, np.asarray(lines), np.asarray(lengths), spaced)


def _plain_numbers(cells: Sequence[Any]) -> list[float] | None:
    """The numbers in cells that are all plain finite numbers or empty, with NaN for the empty ones. Otherwise None."""
    try:
        if "".join(cells).encode().translate(None, _PLAIN):
            return None
        values = list(map(float, cells)) if all(cells) else [float(cell) if cell else math.nan for cell in cells]
    except (TypeError, ValueError):
        return None
    return None if math.inf in values or -math.inf in values else values


def _kind_of(text: str, marks: set[str]) -> int:
    if is_missing(text) or text.lower() in marks:
        return MISSING
    return DATE if is_date(text) or is_clock(text) else TEXT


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
