"""Text in blocks: one block of positions and values for each time, as gnuplot takes it, or Octave's named arrays."""

import io
import itertools
import re

import numpy as np

from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import DataError
from spdecore.io.parsing import headers
from spdecore.io.parsing.archives import decoding
from spdecore.io.parsing.cells import BLANK, MISSING, NUMBER, Sheet
from spdecore.io.parsing.containers import Variable, Variables
from spdecore.io.parsing.labels import ordered
from spdecore.io.parsing.table import Axis, Table
from spdecore.io.wording import quoted

_OCTAVE_NAME = re.compile(rb"^# name: (.*?)\r?\n# type: (.*?)\r?$", re.MULTILINE)
_TITLE_ROWS = 4


def read_octave(data: bytes) -> Variables | None:
    """The real matrices in a file from Octave's `save`. None for other text."""
    if not _OCTAVE_NAME.search(data, 0, 2000):
        return None
    variables = {}
    parts = _OCTAVE_NAME.split(data)
    for name, kind, text in zip(parts[1::3], parts[2::3], parts[3::3], strict=True):
        if not re.search(rb"^ *[-+.\dIN]", text, re.MULTILINE) or b"# ndims" in text:
            continue
        with decoding("Octave"):
            if kind in (b"matrix", b"float matrix"):
                array = np.loadtxt(io.BytesIO(re.sub(rb"\bNA\b", b"NaN", text)), ndmin=2)
            elif kind in (b"range", b"double_range"):
                first, last, step = np.loadtxt(io.BytesIO(text))
                # A range that labels a matrix has fewer entries than the file has bytes.
                array = first + step * np.arange(min(int((last - first) / step + 1e-9) + 1, len(data)))
            else:
                continue
        variables[name.decode(errors="replace")] = Variable.of(array)
    return variables


def read_blocks(sheet: Sheet, notes: list[str]) -> Table | None:
    """The table, if the first column runs through the same positions again and again. Otherwise None."""
    kinds = sheet.cells.kinds
    widths = (kinds != BLANK).sum(axis=1)
    rows = np.flatnonzero(
        (kinds[:, 0] == NUMBER) & (widths >= 2) & (np.isin(kinds, (NUMBER, BLANK, MISSING))).all(axis=1)
    )
    if rows.size < 4:
        return None
    sites = sheet.cells.numbers[rows, 0]
    starts = np.flatnonzero(sites == sites[0])
    if starts.size < 2 or not ordered(sites[: starts[1]]):
        return None
    broken = (np.diff(sheet.rows[rows])[starts[1:] - 1] > 1).all()
    repeats_exactly = starts.size > 2 and np.array_equal(sites[starts[1] :], sites[: -starts[1]])
    if not (broken or (repeats_exactly and widths.max() == 2)):
        return None
    first_block = sheet.cells.numbers[rows[: starts[1]]]
    if widths[rows].max() > 2:
        if (np.ptp(first_block[:, 1:3], axis=0) == 0).any() and widths[rows].max() == 3:
            return None  # a long table, with a blank line after each time
        raise DataError(
            f"It holds several arrays or blocks: column 1 starts again in row {sheet.rows[rows[starts[1]]]:,}. "
            "Keep one of them, or else only the position and one value in each block."
        )
    count = int(starts[1])
    expected = np.resize(sites[:count], -(-sites.size // count) * count)
    if expected.size != sites.size or (expected != sites).any():
        odd = int(np.argmax(np.append(expected[: sites.size] != sites, True)))
        raise DataError(
            f"It has one block for each time, but the block near row {sheet.rows[rows[min(odd, sites.size - 1)]]:,} "
            "has other positions than the first."
        )
    titles = [_title(sheet, rows, start) for start in starts.tolist()]
    keys, are_positions = _block_keys(titles, starts.size)
    places = sheet.rows[rows[starts]]
    blocks = Axis.counting("block at row", places) if keys is None else Axis("numbers", keys, "block at row", places)
    within = Axis("numbers", sites[:count], "row", sheet.rows[rows[:count]])
    table = Table(blocks, within, sheet.cells.numbers[rows, 1].reshape(-1, count))
    notes.append(f"Read as {starts.size:,} blocks, one for each {'position' if are_positions else 'time'}.")
    return table.transposed() if are_positions else table


def _title(sheet: Sheet, rows: Integers, start: int) -> list[str]:
    """The last few lines between a block and the one before it, the nearest first."""
    lines = range(rows[start] - 1, rows[start - 1] if start else -1, -1)
    return [" ".join(sheet.cells[i, :40].texts()).strip() for i in itertools.islice(lines, _TITLE_ROWS)]


def _block_keys(titles: list[list[str]], count: int) -> tuple[Array | None, bool]:
    """The number that each block's title gives, if any, and whether it is called a position."""
    varying = [list(line) for line in zip(*titles, strict=False) if len(set(line)) > 1]
    if not varying:
        return None, False
    found = [headers.families(line)[0] for line in varying if headers.families(line)]
    found = [family for family in found if len(family.members) == count and family.amounts]
    found = [family for family in found if family.timed] or found
    if len(found) != 1:
        raise DataError(
            f"It has one block for each time, but titles such as {quoted(varying[0][0])} do not show the time. "
            'Write them as "# t = 0.5".'
        )
    family = found[0]
    name = headers.role(family.amounts[0].before.rstrip("= "))
    keys = np.array([amount.value for amount in family.amounts])
    numbered = not family.timed and name != "position" and bool((np.diff(keys) == 1).all())
    return None if numbered else keys, name == "position"
