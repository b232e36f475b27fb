"""Text files: finding the encoding and the separator, and cutting the lines into cells."""

import codecs
import csv
import io
import itertools
import re
from collections.abc import Iterable, Iterator

import numpy as np

from spdecore.core.errors import DataError
from spdecore.io.options import Options
from spdecore.io.parsing.cells import Sheet, collect
from spdecore.io.parsing.clocks import is_clock
from spdecore.io.parsing.dates import MONTHS, is_date
from spdecore.io.parsing.headers import UNIT
from spdecore.io.parsing.numerals import decimal_mark, number

#: A tie goes to the first. The space stands for any run of white space.
_SEPARATORS = ("\t", ";", ",", "|", " ")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_MONTH = rf"(?:{'|'.join(MONTHS)})[a-z]*\.?"
#: Between spaces, these stay one cell: quotes, "3 Mo", "5.9 %", "31 Jan 2024 10:00", and a comment's first word.
_SPACED_CELL = re.compile(
    rf"""\"([^"]*)" | ( ^[#%]+\ *[^ \t]+ | [-+\d.,]+\ (?:{UNIT}|%|[cmk]m)(?![^ \t]) (?:\ \d\d:\d\d[^ \t]*)?
    | (?:\d\d?\ {_MONTH}\ \d{{4}} | {_MONTH}\ \d\d?,?\ \d{{4}} | [^ \t]+) (?:\ \d\d?:\d\d[^ \t]*(?:\ [ap]m)?)? )""",
    re.VERBOSE | re.IGNORECASE,
)
#: Where a header has more words than its table has columns: COMSOL's "T (K) @ t=0.1", or names between wide gaps.
_WORDY_CELLS = (re.compile(r"^%\s*\S+|\S[^@]*@ \S+(?:, \S+)*"), re.compile(r"(?:^[#%]+ *)?\S+(?: \S+)*"))
#: Fortran's fixed widths leave no space before a minus sign.
_RUN_TOGETHER = re.compile(r"(?<=\d)(?=[-+]\d*\.\d)")
#: A row as Mathematica, Python and JSON print it.
_BRACKETED = re.compile(r"\s*[{\[]+\s*([-+.\d][^{}\[\]]*?)\s*[}\]]+[,;]?\s*")
#: A longer line is cut into cells only if the file has another of its kind.
_LONG_LINE = 1_000_000
_NOT_NUMERIC = re.compile(r"[^-+\d.,/eEdD \t]|(?<![\d.])[dD]")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


def read_text(data: bytes, options: Options, notes: list[str]) -> Sheet:
    """The cells of a text file."""
    _check_line_lengths(data)
    encoding = _encoding(data, notes)

    def lines() -> Iterator[str]:
        with io.TextIOWrapper(io.BytesIO(data), encoding, errors="replace") as file:
            # DOS ends a file with Ctrl-Z, and joining two files leaves a byte-order mark inside.
            yield from (_unbracketed(line.strip("\n\x1a\ufeff")) for line in file)

    sample = [line[:1000] for line in itertools.islice(filter(str.strip, lines()), 100)]
    if 100 * len(_CONTROL.findall("".join(sample))) > max(100, sum(map(len, sample))):
        raise DataError("It is not text, XLSX, NPY, NPZ, MAT, HDF5 or NetCDF. Save it as CSV.")
    separator = max(_SEPARATORS, key=lambda separator: sum(_likeness(line, separator) for line in sample))
    commas_in_cells = b"," in data and (separator != "," or b'"' in data)
    width = _usual_width(lines()) if separator == " " else 0
    decimal = options.decimal or (decimal_mark(_rows(lines(), separator, width)) if commas_in_cells else "point")
    return collect(_rows(lines(), separator, width), decimal, options, notes, spaced=separator == " ")


def _check_line_lengths(data: bytes) -> None:
    if len(data) <= _LONG_LINE:
        return
    breaks = np.flatnonzero(np.frombuffer(data, np.uint8) == ord("\n" if b"\n" in data else "\r"))
    lengths = np.diff(breaks, prepend=0, append=len(data))
    if (longest := lengths.max()) > _LONG_LINE and (lengths > longest / 10).sum() == 1:
        raise DataError(
            f"Row {np.argmax(lengths) + 1:,} is {longest:,} bytes long, and no other row is like it. A table needs one "
            "line for each time."
        )


def _unbracketed(line: str) -> str:
    found = _BRACKETED.fullmatch(line) if line.lstrip().startswith(("{", "[")) else None
    return found[1] if found else line


def _usual_width(lines: Iterable[str]) -> int:
    """The number of cells in most of the first lines that are plainly numbers, or 0."""
    plain = (line for line in itertools.islice(lines, 100) if line.strip() and not _NOT_NUMERIC.search(line))
    widths = [len(_spaced(line)) for line in itertools.islice(plain, 5)]
    return max(widths, key=widths.count, default=0)


def _encoding(data: bytes, notes: list[str]) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > 0.6 * len(high_bytes):
            return encoding
    try:
        data.decode()
    except UnicodeDecodeError:
        notes.append("The text is not UTF-8, and is read as Windows-1252. Another code page changes only the words.")
        return "cp1252"
    return "utf-8"


def _likeness(line: str, separator: str) -> float:
    """How much the line looks like a row of data: its numbers and dates, times their share of its cells."""
    cells = _spaced(line) if separator == " " else next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    filled = [cell.strip() for cell in cells if cell.strip()]
    # "1 234" between commas is more likely two cells than one number.
    good = sum(
        is_date(cell) or is_clock(cell) or (number(cell) is not None and " " not in cell.rstrip(" %"))
        for cell in filled
    )
    return good**2 / len(filled) if len(filled) > 1 else 0.0


def _spaced(line: str, width: int = 0) -> list[str]:
    """The cells between spaces. A header with too many words is cut at other places, if that gives `width` cells."""
    if not _NOT_NUMERIC.search(line):
        cells = line.split()
        # Each number has one point at most, which is quicker to count than the pattern is to search for.
        return _RUN_TOGETHER.sub(" ", line).split() if line.count(".") > len(cells) else cells
    cells = [inside or bare for inside, bare in _SPACED_CELL.findall(line.strip())]
    if len(cells) > width > 0:
        for pattern in _WORDY_CELLS[0 if "@" in line[:200] else 1 :]:
            if len(wordy := pattern.findall(line.strip())) == width:
                return list(wordy)
    return cells


def _rows(lines: Iterable[str], separator: str, width: int) -> Iterator[tuple[int, list[str]]]:
    if separator == " ":
        yield from enumerate((_spaced(line, width) for line in lines), start=1)
        return
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    row = 1
    try:
        for cells in reader:
            if reader.line_num > row and any(_holds_rows(cell, separator) for cell in cells):
                raise csv.Error
            yield row, cells
            row = reader.line_num + 1
    except csv.Error as error:
        raise DataError(f"Row {row:,} has a quote that is not closed, or a cell too long to be a number.") from error


def _holds_rows(cell: str, separator: str) -> bool:
    """Whether a quoted cell has swallowed the rows of data after it."""
    return any(_likeness(line[:1000], separator) > 1 for line in cell.split("\n")[1:])
