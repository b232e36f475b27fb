"""Finding the table in a sheet: its header and its body, among titles, units, totals and notes."""

import re
from dataclasses import dataclass

import numpy as np

from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import DataError
from spdecore.io.parsing import headers
from spdecore.io.parsing.cells import BLANK, DATE, MISSING, NUMBER, TEXT, Cells, Mask, Sheet
from spdecore.io.wording import counted, listed, quoted

_COMMENT = re.compile(r"(?:#|%|//)(?![A-Z/0]+[!?]$)")  # but not a spreadsheet's #DIV/0!
_SUMMARY = re.compile(r"(?:grand |sub)?(?:totals?|sum|mean|average|avg|median|min|max|count|std|sd)\b", re.IGNORECASE)
#: How far above the first row of numbers the header may be.
_HEADER_REACH = 20


@dataclass(frozen=True, eq=False)
class Frame:
    """A body of cells under a header, blank if the file has none. `rows` and `columns` count as the file does."""

    header: Cells
    body: Cells
    rows: Integers
    columns: Integers

    def column(self, k: int) -> str:
        """A column, named for a message."""
        name = self.header.text(k)
        return f"column {self.columns[k]:,}" + (f" ({quoted(name)})" if name else "")

    def place(self, i: int, k: int) -> str:
        """A cell of the body, named for a message."""
        return f"row {self.rows[i]:,}, {self.column(k)}"


def find_frame(sheet: Sheet, layout: str | None, notes: list[str]) -> Frame:
    """The table. Every other line of the file is named in the notes."""
    cells = sheet.cells
    comments = np.array([bool(_COMMENT.match(word)) for word in cells.words])[cells.codes[:, 0]]
    comments &= cells.kinds[:, 0] == TEXT
    good, stray = _tally(cells.kinds, comments)
    busy = (good.sum(axis=1) >= 2) & (stray.sum(axis=1) < good.sum(axis=1)) & ~comments
    if not busy.any():
        raise DataError("It has no rows of numbers. A table needs at least two columns: times down, positions across.")
    used = np.flatnonzero(good[busy].any(axis=0))
    top, last = _extent(cells, busy, stray, used)
    # A row that starts like data and fills every column is data, however much of it is text.
    spoilt = good[:, used[0]] & (cells.kinds[:, used] != BLANK).all(axis=1) & (sheet.lengths == sheet.lengths[last])
    last += int(np.argmin(np.append(spoilt[last + 1 :] & ~busy[last + 1 :], False)))
    head = _header_row(sheet, top, used, layout)
    if head is not None:
        top = head + 1 + int(np.argmax(np.append(good[head + 1 : last + 1].any(axis=1), True)))
    inside = ~comments
    inside[:top] = inside[last + 1 :] = False
    if head is not None and (cells.kinds[head] == TEXT).any():
        inside &= (cells.codes != cells.codes[head]).any(axis=1)  # the header again, where files were joined
    if not inside.any():
        raise DataError(f"It has no rows of numbers below the header in row {sheet.rows[head or 0]:,}.")
    _note_skipped(sheet, inside, head, notes)
    if head is not None and np.isin(cells.kinds[head], (NUMBER, BLANK)).all() and cells.kinds[head, used[0]] == NUMBER:
        notes.append(f'Row {sheet.rows[head]:,} is in order, so it is the header. Set layout="matrix" if it is data.')
    return _cut(sheet, inside, head)


def evenly_spaced(numbers: Array, least: int) -> bool:
    """Whether there are at least `least` numbers, rising or falling in steps that differ only by rounding."""
    if numbers.size < least:
        return False
    steps = np.diff(numbers)
    usual = np.median(steps)
    return bool((steps * usual > 0).all() and np.mean(abs(steps - usual) <= 0.02 * abs(usual)) > 0.9)


def counts_up(numbers: Array) -> bool:
    """Whether the numbers are 0, 1, 2, … or 1, 2, 3, …"""
    return numbers.size > 0 and numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())


def _tally(kinds: Integers, comments: Mask) -> tuple[Mask, Mask]:
    """The cells that are what their column mostly holds, numbers or dates, and those that are something else."""
    voters = kinds[(((kinds == NUMBER) | (kinds == DATE)).sum(axis=1) >= 2) & ~comments]
    candidates = np.array([NUMBER, DATE, TEXT], np.int8)
    usual = candidates[np.argmax([(voters == kind).sum(axis=0) for kind in candidates], axis=0)]
    good = (kinds == usual) & (usual != TEXT)
    return good, ~good & (kinds != BLANK) & (kinds != MISSING) & (usual != TEXT)


def _extent(cells: Cells, busy: Mask, stray: Mask, used: Integers) -> tuple[int, int]:
    """The first and last row of numbers, without a title such as "Size, 1001, 11" or a row of totals."""
    rows = np.flatnonzero(busy)

    def is_title(i: int) -> bool:
        narrow = (cells.kinds[i] != BLANK).sum() < used.size - 1
        return bool(narrow and (stray[i].any() or not busy[i + 1]))

    def is_footer(i: int) -> bool:
        words = {k: cells.text(i, k) for k in np.flatnonzero(stray[i]).tolist()}
        labelled = int(used[0]) in words and not re.search(r"[\d#]|^inf", words[int(used[0])].lower())
        return labelled or any(_SUMMARY.match(word) for word in words.values())

    top = next((i for i in rows[:-1] if not is_title(i)), rows[-1])
    return int(top), int(next((i for i in rows[::-1] if i == top or not is_footer(i)), top))


def _header_row(sheet: Sheet, top: int, used: Integers, layout: str | None) -> int | None:
    """The header is the first row of numbers itself, or the likeliest row above it."""
    cells = sheet.cells
    if any(headers.role(cells.text(top, k)) in headers.TIME for k in (0, int(used[0]), int(used[-1]))):
        return top
    scores = {i: _header_score(cells[i]) for i in range(top - 1, max(top - _HEADER_REACH, 0) - 1, -1)}
    best = max(scores, key=scores.__getitem__, default=None)
    if best is not None and scores[best][0] >= max(2, used.size / 2):
        return best
    if layout != "matrix" and _heads_the_rest(sheet, top, used):
        return top
    # Failing those, any names will do, if there is one for each column and they are not a sentence with numbers.
    width = max((cells.kinds[top] != BLANK).sum(), used.size)
    fewest = max(2, used.size - _labels_rows(cells[top:, used[0]]))
    full = [i for i, (_, count) in scores.items() if fewest <= count <= width and (cells.kinds[i] != NUMBER).all()]
    return max(full, key=scores.__getitem__, default=None)


def _header_score(row: Cells) -> tuple[int, int]:
    """How many cells say something that a header would, and how many hold anything."""
    words = [row.words[code] for code in row.codes[row.kinds == TEXT]]
    known = sum(any(read(w) is not None for read in (headers.role, headers.maturity, headers.numbered)) for w in words)
    plain = int(np.isin(row.kinds, (NUMBER, DATE)).sum())
    # Numbers count only beside a corner at most: among more words they are part of a title.
    return known + plain * (len(words) - known <= 1), plain + len(words)


def _heads_the_rest(sheet: Sheet, top: int, used: Integers) -> bool:
    """Whether the first row of numbers holds positions."""
    row, below = sheet.cells[top], sheet.cells[top + 1 :]
    if not below.kinds.size:
        return False
    numbers = row.numbers[row.kinds == NUMBER]
    steps = np.diff(numbers)
    ordered = bool((steps > 0).all() or (steps < 0).all())
    first = int(np.argmax(below.kinds[0] != BLANK))
    if row.kinds[first] == TEXT:
        word = row.text(first)
        return ordered and headers.maturity(word) is None and headers.numbered(word) is None
    if counts_up(numbers) and numbers.size > 2:
        return True
    if sheet.lengths[top] == sheet.lengths[top + 1] - 1:
        return ordered and _labels_rows(below[:, first])
    if any(row.kinds[k] in (BLANK, MISSING) and below.kinds[0, k] != BLANK for k in (first, used[-1])):
        corner = first if row.kinds[first] in (BLANK, MISSING) else used[-1]
        return ordered and _labels_rows(below[:, corner])
    # MATLAB's [0 x; t X] has a number in the corner, which does not belong to the times below it.
    times = sheet.cells.numbers[top : top + 50, first]
    bordered = evenly_spaced(times[1:], 5) and not evenly_spaced(times[:3], 3) and bool((steps[1:] > 0).all())
    return bordered or evenly_spaced(numbers, 4)


def _labels_rows(column: Cells) -> bool:
    return bool(column.kinds[0] != NUMBER) or evenly_spaced(column.numbers[:50], 2)


def _note_skipped(sheet: Sheet, inside: Mask, head: int | None, notes: list[str]) -> None:
    skipped = [i for i in np.flatnonzero(~inside).tolist() if i != head]
    if skipped:
        shown = [f"row {sheet.rows[i]:,} {quoted(' '.join(sheet.cells[i, :40].texts()))}" for i in skipped[:4]]
        notes.append(f"Not part of the table: {listed(shown, total=len(skipped))}.")
    within = np.flatnonzero(inside)[[0, -1]]
    if blank := int(np.ptp(sheet.rows[within]) - np.ptp(within)):
        notes.append(f"Passed over {counted(blank, 'empty line')} inside the table.")


def _cut(sheet: Sheet, inside: Mask, head: int | None) -> Frame:
    """The frame, once the rows are known to line up."""
    rows, lengths = sheet.rows[inside], sheet.lengths[inside]
    first, last = np.flatnonzero(inside)[[0, -1]]
    body = sheet.cells[slice(first, last + 1) if rows.size == last + 1 - first else inside]
    usual, width = int(np.bincount(lengths).argmax()), body.kinds.shape[1]
    blank = np.full(width, BLANK)
    header = Cells(np.full(width, np.nan), blank, blank, body.words) if head is None else sheet.cells[head]
    named = 0 if head is None else int(sheet.lengths[head])
    if named == usual - 1 and header.kinds[0] != BLANK and _labels_rows(body[:, 0]):
        # R's `write.table` leaves out the corner above its row names.
        timed = headers.role(header.text(0)) in headers.TIME
        if not timed or (counts_up(body.numbers[:, 0]) and _labels_rows(body[:, 1])):
            header, named = header[np.roll(np.arange(width), 1)], usual
    expected = named or usual
    wrong = (body.kinds[:, expected:] == NUMBER).any(axis=1) | (sheet.spaced & (lengths < min(usual, expected)))
    if wrong.any():
        i = int(np.argmax(wrong))
        raise DataError(
            f"Row {rows[i]:,} has {counted(int(lengths[i]), 'cell')}, but {'the header has' if named else 'most have'} "
            f"{expected:,}. Look there for a lost or an extra separator, such as a decimal comma between commas."
        )
    filled = np.flatnonzero((body.kinds != BLANK).any(axis=0) | (header.kinds != BLANK))
    span = slice(filled[0], filled[-1] + 1)
    return Frame(header[span], body[:, span], rows, np.arange(1, width + 1)[span])
