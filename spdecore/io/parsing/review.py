"""The last look at a table of cells: is all that was used a measurement, and is all the rest not needed?"""

from collections.abc import Iterator

import numpy as np

from spdecore.core.errors import DataError
from spdecore.io.options import Options
from spdecore.io.parsing import dates
from spdecore.io.parsing.cells import BLANK, DATE, NUMBER, Sheet
from spdecore.io.parsing.frame import Frame
from spdecore.io.parsing.labels import counts_up, numbers_in, ordered
from spdecore.io.parsing.leftovers import Leftover, account_for, unsettled_axes
from spdecore.io.parsing.table import Table
from spdecore.io.wording import listed, quoted

_LINES_SEEN = 300


def review(sheet: Sheet, frame: Frame, table: Table, options: Options, notes: list[str]) -> None:
    """List the lines and columns that were left out. Refuse if the table could be wrong for want of one."""
    unsettled = unsettled_axes(table, options)
    if frame.rows.size == 1 and frame.header_row is None and not frame.numeric.all():
        raise DataError(f"It has no rows of numbers, only the words and numbers in row {frame.rows[0]:,}.")
    _check_months(table, unsettled)
    vouched_for = options.columns is not None or options.layout == "matrix" or options.time_column == 0
    if table.sites.kind == "counts" and table.sites.line == "column" and not vouched_for:
        _check_measurements(frame)
    across = table.sites.line == "row"
    columns = [_column(frame, k, across) for k in frame.having("left out")]
    leftovers = [*_lines(sheet, frame, table, options), *columns, *sheet.beside]
    account_for(leftovers, unsettled | ({"second coordinate"} if options.positions is None else set()), notes)


def _lines(sheet: Sheet, frame: Frame, table: Table, options: Options) -> Iterator[Leftover]:
    """The lines outside the table. One with a number for each column of values could label them."""
    across = table.times.line == "column"
    count, labels = (len(table.times), "times") if across else (len(table.sites), "positions")
    skipped = np.flatnonzero(~np.isin(sheet.rows, [*frame.rows, frame.header_row or 0]))
    for i in skipped[:_LINES_SEEN].tolist():
        row, text = int(sheet.rows[i]), sheet.line(i)
        numbers = numbers_in(text)
        aligned = (sheet.cells.kinds[i] == NUMBER).sum() > 1 and sheet.lengths[i] == np.median(sheet.lengths)
        listing = numbers.size in (count, count + 1) and ordered(numbers[-count:], 3) and not counts_up(numbers)
        suspect = row < frame.rows[0] and options.header_row is None and (listing or (aligned and not frame.header_row))
        otherwise = "dt=" if across else "positions= or interval="
        advice = f"Set header_row={row} if it is the header. If not, set {otherwise}."
        yield Leftover(f"row {row:,} {quoted(text)}", "not part of the table", labels if suspect else None, advice)
    if skipped.size > _LINES_SEEN:
        yield Leftover(f"{skipped.size - _LINES_SEEN:,} rows", "more lines of that kind")


def _column(frame: Frame, k: int, sites_down: bool) -> Leftover:
    name, kinds, numbers = frame.column(k), frame.body.kinds[:, k], frame.body.numbers[:, k]
    if (kinds == BLANK).all() or frame.distinct(k).max() == 0:
        return Leftover(name, "empty" if (kinds == BLANK).all() else "the same in every row")
    if sites_down and frame.header_role(k) == "position" and frame.numeric[k] and not ordered(numbers):
        advice = (
            "So the file has two space dimensions. Save one line through it, or save it as arrays t, x and values. "
            f"If the column is no coordinate, set skip_columns={frame.columns[k]}."
        )
        return Leftover(name, "not the same in every row", "second coordinate", advice)
    if (kinds == DATE).all() or (ordered(numbers, 8) and not counts_up(numbers)):
        advice = f"Set time_column={frame.columns[k]} if it holds them, or else set dt=."
        return Leftover(name, "a counter or a clock", None if sites_down else "times", advice)
    return Leftover(name, "other numbers than the field's" if frame.numeric[k] else "text")


def _check_measurements(frame: Frame) -> None:
    """Where no header gives positions, any column passes for a site. Refuse one that is plainly something else."""
    used = frame.having("value")
    for k in used:
        if frame.header_role(k) == "position" and frame.rows.size > 2 and frame.distinct(k).max() == 0:
            raise DataError(
                f"It is a long table with one position only, {frame.body.text(0, k)} in {frame.column(k)}. A field "
                "needs several. If it is no long table, set skip_columns= to that column."
            )
    odd = [k for k in used if frame.codes_apart[k]]
    dated = [k for k in odd if dates.packed_dates(frame.body.numbers[:, k], []) is not None]
    if dated:
        parts = ", ".join(str(frame.columns[k]) for k in odd if k in (dated[0], dated[0] + 1))
        raise DataError(
            f"The whole numbers in {listed([frame.column(k) for k in odd])} look like a date, a clock or ids, and not "
            f'like measurements. Set time_column= to the columns of the date, {parts}, or layout="matrix" if they are.'
        )
    if odd:
        raise DataError(
            f"The whole numbers in {listed([frame.column(k) for k in odd])} look like ids, flags or parts of a date. "
            'Set time_column= to those of a date, skip_columns= to any others, or layout="matrix" if all '
            "are measurements."
        )


def _check_months(table: Table, unsettled: set[str]) -> None:
    """Names of months are times, though without their years they are no dates."""
    for axis, part in ((table.times, "times"), (table.sites, "positions")):
        if part in unsettled and axis.line == "column" and axis.names and all(map(dates.is_month, axis.names)):
            turn = "transpose=True and " if part == "positions" else ""
            raise DataError(
                f"Its times run across, as months such as {quoted(axis.names[0])} with no year in the same cell. Set "
                f"{turn}dt=0.0833333 to count them in years."
            )
