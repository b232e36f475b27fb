"""Text in blocks: one block of positions and values for each time, as gnuplot takes it and many solvers write it."""

import itertools

import numpy as np

from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import DataError
from spdecore.io.options import Options
from spdecore.io.parsing import dates, headers
from spdecore.io.parsing.cells import BLANK, DATE, MISSING, NUMBER, Sheet
from spdecore.io.parsing.labels import counts_up, ordered
from spdecore.io.parsing.table import Axis, Table
from spdecore.io.wording import listed, quoted

_TITLE_ROWS = 4


def read_blocks(sheet: Sheet, options: Options, notes: list[str]) -> Table | None:
    """The table, if the first column runs through the same positions again and again. Otherwise None."""
    kinds = sheet.cells.kinds
    widths = (kinds != BLANK).sum(axis=1)
    plain = (kinds[:, 0] == NUMBER) & (widths >= 2) & np.isin(kinds, (NUMBER, BLANK, MISSING)).all(axis=1)
    # A title may be numbers too, but not as many of them.
    width = int(np.bincount(widths[plain], minlength=1).argmax())
    rows = np.flatnonzero(plain & (sheet.lengths == np.bincount(sheet.lengths[plain], minlength=1).argmax()))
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
    if width == 3 and (np.ptp(sheet.cells.numbers[rows[: starts[1]], 1:3], axis=0) == 0).any():
        return None  # a long table, with a blank line after each time
    position, value = (0, 1) if width == 2 else _columns(sheet, rows, int(starts[1]), width, options, notes)
    sites = sheet.cells.numbers[rows, position]
    count = int(starts[1])
    expected = np.resize(sites[:count], -(-sites.size // count) * count)
    if expected.size != sites.size or (expected != sites).any():
        odd = int(np.argmax(np.append(expected[: sites.size] != sites, True)))
        raise DataError(
            f"It has one block for each time, but the block near row {sheet.rows[rows[min(odd, sites.size - 1)]]:,} "
            "has other positions than the first."
        )
    blocks, are_positions = _block_axis(sheet, rows, starts, options.date_order, notes)
    within = Axis("numbers", sites[:count], "row", sheet.rows[rows[:count]])
    table = Table(blocks, within, sheet.cells.numbers[rows, value].reshape(-1, count))
    notes.append(f"Read as {starts.size:,} blocks, one for each {'position' if are_positions else 'time'}.")
    return table.transposed() if are_positions else table


def _columns(
    sheet: Sheet, rows: Integers, count: int, width: int, options: Options, notes: list[str]
) -> tuple[int, int]:
    """The columns of the positions and of the values, in blocks of `count` rows that have more than those two."""
    first, second = (sheet.cells.numbers[rows[start : start + count], :width] for start in (0, count))
    position = int(counts_up(first[:, 0]) and np.array_equal(first[:, 1], second[:, 1]))
    lines = (sheet.line(i).lstrip("#% ").split() for i in range(rows[0] - 1, max(rows[0] - 10, -1), -1))
    names = next((words for words in lines if len(words) == width and words[0][0].isalpha()), None)
    choices = {names[k] if names else k + 1: k for k in range(position + 1, width)}
    if options.variable not in choices and (len(choices) > 1 or options.variable is not None):
        raise DataError(
            f"It holds several arrays or blocks: column 1 starts again in row {sheet.rows[rows[count]]:,}. If each is "
            f"one time, set variable= to its column of values, one of {listed([quoted(str(c)) for c in choices])}."
        )
    value = choices[options.variable] if options.variable else width - 1
    notes.append(f"The positions are in column {position + 1} and the values in {value + 1}. The rest are left out.")
    return position, value


def _block_axis(
    sheet: Sheet, rows: Integers, starts: Integers, date_order: str | None, notes: list[str]
) -> tuple[Axis, bool]:
    """What the titles call the blocks, and whether that is a position."""
    line, places, above = "block at row", sheet.rows[rows[starts]], sheet.cells[rows[starts] - 1]
    if rows[0] > 0 and (above.kinds[:, 0] == DATE).all() and dates.is_date(above.text(0, 0)):
        days = dates.read_dates(above[:, 0].texts(), date_order, lambda i: f"the title above row {places[i]:,}", notes)
        return Axis("dates", days, line, places), False
    if rows[0] > 0 and not np.isin(rows[starts] - 1, rows).any() and (above.kinds[:, 0] == NUMBER).all():
        rising = [column for column in above.numbers.T if ordered(column)]
        if len(rising := [column for column in rising if not counts_up(column)] or rising) == 1:
            packed = dates.packed_dates(rising[0], notes)
            return Axis("numbers", rising[0], line, places) if packed is None else Axis(
                "dates", packed, line, places
            ), False
    keys, are_positions = _block_keys([_title(sheet, rows, start) for start in starts.tolist()], starts.size)
    return Axis.counting(line, places) if keys is None else Axis("numbers", keys, line, places), are_positions


def _title(sheet: Sheet, rows: Integers, start: int) -> list[str]:
    """The last few lines between a block and the one before it, the nearest first."""
    lines = range(rows[start] - 1, rows[start - 1] if start else -1, -1)
    return [sheet.line(i) for i in itertools.islice(lines, _TITLE_ROWS)]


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
