"""Reading a line of cells as the labels of an axis: numbers, dates, maturities or numbered names."""

from collections.abc import Callable

import numpy as np

from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import DataError
from spdecore.io.parsing import dates, headers
from spdecore.io.parsing.cells import DATE, NUMBER, TEXT, Cells, Mask
from spdecore.io.parsing.table import Axis, Kind
from spdecore.io.wording import quoted

_EXPECTED = {"numbers": "a number", "dates": "a date", "maturities": "a maturity", "counts": "a numbered name"}


def classify(cells: Cells) -> tuple[Kind | None, Mask]:
    """The kind of at least half of the labels, and which are of it. None and all, if they are mere names."""
    fits: dict[Kind, Mask] = {"numbers": cells.kinds == NUMBER, "dates": cells.kinds == DATE}
    fits["maturities"] = ~np.isnan(_each_word(cells, headers.maturity))
    fits["counts"] = ~np.isnan(_each_word(cells, headers.numbered))
    kind = max(fits, key=lambda kind: fits[kind].sum())
    if 2 * fits[kind].sum() < max(1, np.isin(cells.kinds, (NUMBER, DATE, TEXT)).sum()):
        return None, np.ones(cells.kinds.size, bool)
    return kind, fits[kind]


def read_axis(
    cells: Cells,
    line: str,
    places: Integers,
    place: Callable[[int], str],
    title: str,
    date_order: str | None,
    notes: list[str],
) -> Axis:
    """The axis that the cells label. `title` is their own header, and `place` says where the i-th cell is."""
    kind, fits = classify(cells)
    if kind is None:
        return Axis.counting(line, places, tuple(cells.texts()) if (cells.kinds == TEXT).all() else ())
    if not fits.all():
        i = int(np.argmin(fits))
        found = f"holds {quoted(cells.text(i))}" if cells.text(i) else "is blank"
        raise DataError(f"The cell in {place(i)} {found}, where {_EXPECTED[kind]} should be. Mend it or its {line}.")
    if kind == "numbers":
        days = dates.numbered_dates(cells.numbers, notes) if headers.role(title) == "date" else None
        return Axis(kind, cells.numbers.copy(), line, places) if days is None else Axis("dates", days, line, places)
    if kind == "dates":
        codes, first, inverse = np.unique(cells.codes, return_index=True, return_inverse=True)
        days = dates.read_dates([cells.words[code] for code in codes], date_order, lambda i: place(first[i]), notes)
        return Axis(kind, days[inverse], line, places)
    keys = _each_word(cells, headers.maturity if kind == "maturities" else headers.numbered)
    # V1, V2 count the columns, but X0.1, X0.2 are positions that R has renamed.
    return Axis("numbers" if kind == "counts" and (keys % 1).any() else kind, keys, line, places, tuple(cells.texts()))


def _each_word(cells: Cells, read: Callable[[str], float | None]) -> Array:
    """`read` of each cell that holds text, called once for each word. NaN where it gives nothing."""
    values, text = np.full(cells.kinds.size, np.nan), cells.kinds == TEXT
    codes, inverse = np.unique(cells.codes[text], return_inverse=True)
    values[text] = np.array([read(cells.words[code]) for code in codes], float)[inverse]
    return values
