"""XLSX workbooks."""

import dataclasses
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from spdecore.core.errors import DataError, LimitError
from spdecore.io.options import Options
from spdecore.io.parsing.archives import decoding
from spdecore.io.parsing.cells import Percentage, Sheet, collect
from spdecore.io.parsing.framing import SUMMARY
from spdecore.io.parsing.numerals import Row, decimal_mark, number
from spdecore.io.wording import listed, quoted

_LAST_ROW = 2**20
#: A percent sign scales by 100, unless it is in quotes or brackets, escaped, or only sets a padding's width.
_LITERAL = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')
#: In a sheet's XML, a formula that is followed by no value.
_UNSAVED = re.compile(rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f [^>]*/>)\s*(?:<(?:\w+:)?v\s*/>|<v></v>|</(?:\w+:)?c>)")


def read_workbook(data: bytes, options: Options, notes: list[str]) -> Sheet:
    """The cells of the chosen sheet, or else of the visible one with the most numbers. Formulas give saved values."""
    with _opened(data, data_only=True) as book:
        sheets = {sheet.title: sheet for sheet in book.worksheets}
        names = listed([quoted(name) for name in sheets])
        if options.sheet is None:
            wanted = [name for name in sheets if sheets[name].sheet_state == "visible"] or list(sheets)
        elif not (wanted := [name for name in sheets if name.lower() == options.sheet.lower()]):
            raise DataError(f"It has no sheet {quoted(options.sheet)}. Set sheet= to one of {names}.")
        read = ((name, list(_rows(sheets[name], options.max_bytes))) for name in wanted)
        name, rows = max(read, key=lambda sheet: _count_numbers(sheet[1]))
        if _has_unsaved_formulas(data):
            _check_formulas(data, sheets[name], rows)
        serial_epoch = (datetime.datetime(1970, 1, 1) - book.epoch).days
    if len(sheets) > 1 and options.sheet is None:
        which = "has the most numbers" if len(wanted) == len(sheets) else "has the most numbers of those not hidden,"
        notes.append(f"Of the sheets {names}, {quoted(name)} {which} and is read. Set sheet= for another.")
    widest = max((len(cells) for _, cells in rows), default=0)
    padded = ((line, [*cells, *[""] * (widest - len(cells))]) for line, cells in rows)
    sheet = collect(padded, options.decimal or decimal_mark(rows), options, notes)
    return dataclasses.replace(sheet, serial_epoch=serial_epoch)


@contextmanager
def _opened(data: bytes, *, data_only: bool) -> Iterator[Any]:
    import openpyxl  # slow to import, and few files need it

    with decoding("XLSX"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions, which we do not read
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False)
        with closing(book):
            yield book


def _has_unsaved_formulas(data: bytes) -> bool:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return any(_UNSAVED.search(archive.read(name)) for name in archive.namelist() if "worksheets/" in name)


def _check_formulas(data: bytes, saved: Any, rows: list[Row]) -> None:
    """Refuse a formula that no program has worked out, unless it is a title or in a row or a column of totals."""
    words = [(line, k, cell) for line, cells in rows for k, cell in enumerate(cells) if isinstance(cell, str)]
    summary_rows = {line for line, k, word in words if k == 0 and SUMMARY.match(word)}
    summary_columns = {k for _, k, word in words if k > 0 and SUMMARY.match(word)}
    with _opened(data, data_only=False) as book:
        written = book[saved.title]
        written.reset_dimensions()
        for line, (formulas, values) in enumerate(zip(written.iter_rows(), saved.iter_rows(), strict=True), start=1):
            if line in summary_rows or sum(cell.value is not None for cell in formulas) < 2:
                continue
            for k, (formula, value) in enumerate(zip(formulas, values, strict=True)):
                # A formula that gave an empty text has the type "str".
                if (
                    formula.data_type == "f"
                    and value.value is None
                    and value.data_type == "n"
                    and k not in summary_columns
                ):
                    raise DataError(
                        f"The formula in row {line:,}, column {k + 1:,} of the sheet {quoted(saved.title)} has no "
                        "saved value. Open the workbook in a spreadsheet program and save it again."
                    )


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
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, datetime.timedelta):
        return str(value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    if "%" in cell.number_format and "%" in _LITERAL.sub("", cell.number_format):
        return Percentage(f"{100 * value:.15g}")  # as the sheet shows it, and as it would save it to CSV
    return float(value)


def _count_numbers(rows: list[Row]) -> int:
    return sum(isinstance(cell, float) or number(cell) is not None for _, cells in rows for cell in cells)
