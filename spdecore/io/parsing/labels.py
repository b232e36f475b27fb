"""Reading a line of cells as the labels of an axis: numbers, dates, clock times or numbered names."""

import re
from collections.abc import Callable

import numpy as np

from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import DataError
from spdecore.io.parsing import clocks, dates, headers
from spdecore.io.parsing.cells import DATE, NUMBER, TEXT, Cells, Mask
from spdecore.io.parsing.table import Axis
from spdecore.io.wording import quoted

_EXPECTED = {"numbers": "a number", "dates": "a date", "names": "a name like the others"}
#: Rounding may move a label this share of a step from an even grid. A short line must be closer, to rule out chance.
_ROUNDING, _ROUNDING_IF_SHORT, _SHORT = 0.2, 0.03, 8


def ordered(numbers: Array, least: int = 2) -> bool:
    """Whether there are at least `least` numbers, which all rise or all fall."""
    steps = np.diff(numbers)
    return numbers.size >= least and bool((steps > 0).all() or (steps < 0).all())


def evenly_spaced(numbers: Array, least: int) -> bool:
    """Whether there are at least `least` ordered numbers, whose steps differ only by rounding or by a few gaps."""
    if not ordered(numbers, least):
        return False
    steps = np.diff(numbers)
    usual = np.median(steps)
    if np.mean(abs(steps - usual) <= 0.02 * abs(usual)) > 0.9:
        return True
    off_grid = abs(numbers - np.linspace(numbers[0], numbers[-1], numbers.size)).max()
    return bool(off_grid <= abs(usual) * (_ROUNDING_IF_SHORT if numbers.size < _SHORT else _ROUNDING))


def counts_up(numbers: Array) -> bool:
    """Whether the numbers are 0, 1, 2, … or 1, 2, 3, …"""
    return numbers.size > 0 and numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())


def numbers_in(text: str) -> Array:
    """The numbers that stand apart in a line of words."""
    return np.array(re.findall(r"(?<![\w.])[-+]?\d*\.?\d+(?:[eE][-+]?\d+)?(?![\d.])", text, re.ASCII), float)


def name_families(cells: Cells) -> list[tuple[headers.Family, Mask]]:
    """The families of numbered names in a line of cells, the largest first, each with the cells that it has."""
    codes, first = np.unique(cells.codes[cells.kinds == TEXT], return_index=True)
    codes = codes[np.argsort(first)]
    found = headers.families([cells.words[code] for code in codes])
    # Every name with a digit is a family of one, so a long line may have a great many.
    return [(family, np.isin(cells.codes, codes[family.members])) for family in found[:20]]


def classify(cells: Cells) -> tuple[str | None, Mask]:
    """Whether most labels are "numbers", "dates" or numbered "names", and which are. Else None, and all of them."""
    fits = {"numbers": cells.kinds == NUMBER, "dates": cells.kinds == DATE}
    if found := name_families(cells):
        family, members = found[0]
        if len(family.members) > 1 or len(found) == 1:
            fits["names"] = members
    kind = max(fits, key=lambda kind: fits[kind].sum())
    if 2 * fits[kind].sum() < max(1, np.isin(cells.kinds, (NUMBER, DATE, TEXT)).sum()):
        return None, np.ones(cells.kinds.size, bool)
    return kind, fits[kind]


def classify_header(header: Cells) -> tuple[str | None, Mask]:
    """As `classify`, but three numbers in order are positions among any number of other names."""
    kind, fits = classify(header)
    numbered = header.kinds == NUMBER
    return ("numbers", numbered) if kind is None and ordered(header.numbers[numbered], 3) else (kind, fits)


def read_axis(
    cells: Cells,
    line: str,
    places: Integers,
    place: Callable[[int], str],
    date_order: str | None,
    notes: list[str],
    *,
    intraday: bool = False,
) -> Axis:
    """The axis that the cells label. `place` says where the i-th cell is. `intraday` describes the other axis."""
    kind, fits = classify(cells)
    if kind is None:
        return Axis.counting(line, places, tuple(cells.texts()) if (cells.kinds == TEXT).all() else ())
    if not fits.all():
        i = int(np.argmin(fits))
        found = f"holds {quoted(cells.text(i))}" if cells.text(i) else "is blank"
        raise DataError(f"The cell in {place(i)} {found}, where {_EXPECTED[kind]} should be. Mend it or its {line}.")
    if kind == "numbers":
        return Axis("numbers", cells.numbers.copy(), line, places)
    codes, first, inverse = np.unique(cells.codes, return_index=True, return_inverse=True)
    # In the order of the file, which tells months from days and shows where a clock passes midnight.
    order = np.argsort(first)
    words, index = [cells.words[code] for code in codes[order]], np.argsort(order)[inverse]

    def place_of_word(i: int) -> str:
        return place(int(first[order[i]]))

    if kind == "names":
        name_kind, keys = headers.families(words)[0].read(notes, intraday=intraday)
        return Axis(name_kind, keys[index], line, places, tuple(cells.texts()))
    if clocks.is_clock(words[0]):
        seconds = clocks.past_midnight(clocks.read_clocks(words, place_of_word)[index], notes)
        notes.append(f"Times such as {quoted(words[-1])} are counted in seconds, as {seconds[-1]:g}.")
        return Axis("numbers", seconds, line, places)
    return Axis("dates", dates.read_dates(words, date_order, place_of_word, notes)[index], line, places)
