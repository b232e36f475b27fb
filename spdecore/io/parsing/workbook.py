"""XLSX workbooks."""

import datetime
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from spdecore.core.errors import DataError, LimitError
from spdecore.io.options import Options
from spdecore.io.parsing.archives import decoding
from spdecore.io.parsing.cells import Sheet, collect
from spdecore.io.parsing.numerals import Row, decimal_mark, number
from spdecore.io.wording import listed, quoted

_LAST_ROW = 2**20
#: A percent sign in quotes or after a backslash is only printed. Any other also scales by 100.
_LITERAL = re.compile(r'"[^"]*"|\\.')


def read_workbook(data: bytes, options: Options, notes: list[str]) -> Sheet:
    """The cells of the chosen sheet, or else of the one with the most numbers. Formulas give their saved values."""
    import openpyxl  # slow to import, and few files need it

    with decoding("XLSX"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions, which we do not read
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        with closing(book):
            sheets = {sheet.title: sheet for sheet in book.worksheets}
            names = listed([quoted(name) for name in sheets])
            wanted = [name for name in sheets if options.sheet is None or name.lower() == options.sheet.lower()]
            if not wanted:
                raise DataError(f"It has no sheet {quoted(options.sheet or '')}. Set sheet= to one of {names}.")
            read = ((name, list(_rows(sheets[name], options.max_bytes))) for name in wanted)
            name, rows = max(read, key=lambda sheet: _count_numbers(sheet[1]))
    if len(wanted) > 1:
        notes.append(f"Of the sheets {names}, {quoted(name)} has the most numbers and is read. Set sheet= for another.")
    widest = max((len(cells) for _, cells in rows), default=0)
    padded = ((line, [*cells, *[""] * (widest - len(cells))]) for line, cells in rows)
    return collect(padded, options.decimal or decimal_mark(rows), options.max_bytes, notes)


def _rows(sheet: Any, max_bytes: int) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs declare them wrongly
    count = 0
    for line, row in enumerate(sheet.iter_rows(), start=1):
        # One far cell takes a few bytes in the file, and brings every blank before it.
        if (count := count + len(row)) > max_bytes // 8 or line > _LAST_ROW:
            raise LimitError(
                f"By row {line:,} the sheet {quoted(sheet.title)} spans more cells than the limit of {max_bytes:,} "
                "bytes allows. Remove the stray cells, or set a larger max_bytes=."
            )
        cells = [_cell(cell) for cell in row]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            yield line, cells


def _cell(cell: Any) -> str | float:
    value = cell.value
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    if "%" in cell.number_format and "%" in _LITERAL.sub("", cell.number_format):
        return float(f"{100 * value:.15g}")  # as the sheet shows it, and as it would save it to CSV
    return float(value)


def _count_numbers(rows: list[Row]) -> int:
    return sum(isinstance(cell, float) or number(cell) is not None for _, cells in rows for cell in cells)
