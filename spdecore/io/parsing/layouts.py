"""From the cells of a file to a table, in whichever layout they have."""

import dataclasses

from spdecore.core.errors import DataError
from spdecore.io.options import Options
from spdecore.io.parsing.blocks import read_blocks
from spdecore.io.parsing.cells import Sheet
from spdecore.io.parsing.frame import Frame
from spdecore.io.parsing.framing import find_frame
from spdecore.io.parsing.labels import evenly_spaced, ordered
from spdecore.io.parsing.long import read_long
from spdecore.io.parsing.review import review
from spdecore.io.parsing.table import Table
from spdecore.io.parsing.wide import read_wide, with_listed_sites


def read_sheet(sheet: Sheet, options: Options, notes: list[str], frames: list[Frame] | None = None) -> Table:
    """The table, with times down. The frame is added to `frames` once it is found, even if it is then refused."""
    if options.variable == sheet.name:
        options = dataclasses.replace(options, variable=None)
    unlabelled = options.layout is None and options.time_column is None and not options.skip_columns
    if unlabelled and (blocks := read_blocks(sheet, options, notes)) is not None:
        return blocks.transposed() if options.transpose else blocks
    frame = find_frame(sheet, options, notes).without(options.skip_columns, notes)
    if frames is not None:
        frames.append(frame)
    table = read_long(frame, options, notes) if options.layout in (None, "long") else None
    if table is None:
        table = with_listed_sites(read_wide(frame, options, notes), sheet, frame, options, notes)
    if table.sites.kind == "dates" or table.times.kind == "maturities":
        raise DataError("Dates cannot be positions, nor maturities times. Check the headers, and leave transpose= off.")
    review(sheet, frame, table, options, notes)
    if options.time_column is None:
        _check_times(table)
    return table


def _check_times(table: Table) -> None:
    """Sorting the rows by a column of measurements would shuffle the field, so only a grid of times is sorted."""
    times = table.times
    keys = sorted(set(times.keys.tolist())) if times.kind == "numbers" and not ordered(times.keys) else []
    if len(keys) == len(times) > 2 and not evenly_spaced(times.keys[times.keys.argsort()], 2):
        raise DataError(
            f"The numbers taken for times, from {times.place(0)} on, are neither in order nor evenly spaced. Set "
            "time_column= to the column of times, or time_column=0 if there is none."
        )
