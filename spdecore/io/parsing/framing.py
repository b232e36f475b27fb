"""Finding the table in a sheet: its header and its body, among titles, units, totals and notes."""

import re

import numpy as np

from spdecore.core.arrays import Integers
from spdecore.core.errors import DataError, ParameterError
from spdecore.io.options import Options
from spdecore.io.parsing import headers
from spdecore.io.parsing.cells import BLANK, DATE, MISSING, NUMBER, TEXT, Cells, Mask, Sheet
from spdecore.io.parsing.frame import Frame
from spdecore.io.parsing.labels import counts_up, evenly_spaced, name_families, ordered
from spdecore.io.parsing.numerals import number
from spdecore.io.wording import counted

_COMMENT = re.compile(r"(?:#|%|//)(?![A-Z/0]+[!?]$)")  # but not a spreadsheet's #DIV/0!
SUMMARY = re.compile(r"(?:grand |sub)?(?:totals?|sum|mean|average|avg|median|min|max|count|std|sd)\b", re.IGNORECASE)
#: How far above the first row of numbers the header may be.
_HEADER_REACH = 30
_TIME_OR_STEP = (*headers.TIME, "step")


def find_frame(sheet: Sheet, options: Options, notes: list[str]) -> Frame:
    """The table. `review` accounts for every other line of the file."""
    cells = sheet.cells
    comments = np.array([bool(_COMMENT.match(word)) for word in cells.words])[cells.codes[:, 0]]
    comments &= cells.kinds[:, 0] == TEXT
    head = _given_header(sheet, options.header_row)
    ignored = comments.copy()
    if head is not None:
        ignored[: head + 1] = True
    good, stray = _tally(cells.kinds, ignored)
    # The rows that hold mostly what their columns do.
    numeric = (good.sum(axis=1) >= 2) & (stray.sum(axis=1) < good.sum(axis=1)) & ~ignored
    if not numeric.any():
        raise DataError("It has no rows of numbers. A table needs at least two columns: times down, positions across.")
    if options.layout is None:
        _check_lone_numbers(sheet, ignored)
    used = np.flatnonzero(good[numeric].any(axis=0))
    top, last = _extent(cells, numeric, stray, used)
    top = _below_metadata(cells, numeric, good, used, top, last)
    # A row that starts like data and fills every column is data, however much of it is text.
    spoilt = good[:, used[0]] & (cells.kinds[:, used] != BLANK).all(axis=1) & (sheet.lengths == sheet.lengths[last])
    last += int(np.argmin(np.append(spoilt[last + 1 :] & ~numeric[last + 1 :], False)))
    if options.header_row is None:
        head = _header_row(sheet, top, used, options.layout)
    if head is not None:
        labelled = (
            good[:, used[0]] if _labels_rows(cells[top + 1 : last + 1, used[0]], 5) else np.asarray(good.any(axis=1))
        )
        top = head + 1 + int(np.argmax(np.append(labelled[head + 1 : last + 1], True)))
    inside = ~comments
    inside[:top] = inside[last + 1 :] = False
    if head is not None and (cells.kinds[head] == TEXT).any():
        inside &= (cells.codes != cells.codes[head]).any(axis=1)  # the header again, where files were joined
    if _labels_rows(cells[inside & numeric, used[0]], 5) or (cells.kinds[last] == DATE).any():
        # A logger's own message has no numbers, or starts with a word where the other rows have their time.
        worded = (cells.kinds[:, used[0]] == TEXT) | ((cells.kinds == TEXT).any(axis=1) & ~good.any(axis=1))
        inside &= ~(worded & (2 * good.sum(axis=1) < used.size - 1))
    if not inside.any():
        raise DataError(f"It has no rows of numbers below the header in row {sheet.rows[head or 0]:,}.")
    _note_empty_lines(sheet, inside, notes)
    guessed = head is not None and options.header_row is None
    if guessed and cells.kinds[head, used[0]] == NUMBER and np.isin(cells.kinds[head], (NUMBER, BLANK)).all():
        notes.append(f'Row {sheet.rows[head]:,} is in order, so it is the header. Set layout="matrix" if it is data.')
    return _cut(sheet, inside, head)


def _check_lone_numbers(sheet: Sheet, ignored: Mask) -> None:
    lone = np.flatnonzero((sheet.lengths == 1) & (sheet.cells.kinds[:, 0] == NUMBER) & ~ignored)
    if lone.size > 3:
        raise DataError(
            f"It seems to hold several arrays: row {sheet.rows[lone[0]]:,} and {lone.size - 1:,} more have one number "
            "each. Save one table with the times as its first column, or save the arrays as NPZ or MAT."
        )


def _given_header(sheet: Sheet, header_row: int | None) -> int | None:
    if not header_row:
        return None
    if header_row not in sheet.rows:
        raise ParameterError(
            f"Row {header_row:,} is empty. Set header_row= to a row from {sheet.rows[0]:,} to {sheet.rows[-1]:,}, or "
            "header_row=0 if there is no header."
        )
    return int(np.searchsorted(sheet.rows, header_row))


def _tally(kinds: Integers, comments: Mask) -> tuple[Mask, Mask]:
    """The cells that are what their column mostly holds, numbers or dates, and those that are something else."""
    voters = kinds[(((kinds == NUMBER) | (kinds == DATE)).sum(axis=1) >= 2) & ~comments]
    candidates = np.array([NUMBER, DATE, TEXT], np.int8)
    usual = candidates[np.argmax([(voters == kind).sum(axis=0) for kind in candidates], axis=0)]
    good = (kinds == usual) & (usual != TEXT)
    return good, ~good & (kinds != BLANK) & (kinds != MISSING) & (usual != TEXT)


def _extent(cells: Cells, numeric: Mask, stray: Mask, used: Integers) -> tuple[int, int]:
    """The first and last row of numbers, without a title such as "Size, 1001, 11" or a row of totals."""
    rows = np.flatnonzero(numeric)

    def is_title(i: int) -> bool:
        narrow = (cells.kinds[i] != BLANK).sum() < used.size - 1
        return bool(narrow and (stray[i].any() or not numeric[i + 1]))

    def is_footer(i: int) -> bool:
        words = {k: cells.text(i, k) for k in np.flatnonzero(stray[i]).tolist()}
        labelled = int(used[0]) in words and not re.search(r"[\d#]|^inf", words[int(used[0])].lower())
        return labelled or any(SUMMARY.match(word) for word in words.values())

    top = next((i for i in rows[:-1] if not is_title(i)), rows[-1])
    return int(top), int(next((i for i in rows[::-1] if i == top or not is_footer(i)), top))


def _below_metadata(cells: Cells, numeric: Mask, good: Mask, used: Integers, top: int, last: int) -> int:
    """The first row of numbers that is not metadata, as "Multiplier, 1, 1" or a station's coordinates are."""
    label = int(used[0])
    for i in range(min(top + _HEADER_REACH, last)):
        if _role_at(cells, i, label) in _TIME_OR_STEP and (cells.kinds[i] != BLANK).sum() >= max(2, used.size - 1):
            if i > top and numeric[i:].sum() > numeric[:i].sum():
                top = i + int(np.argmax(numeric[i:]))
            break
    first = top + int(np.argmax((numeric & good[:, label])[top:]))
    corners = cells.kinds[top:first, label]
    return first if (corners == TEXT).any() and _labels_rows(cells[first : last + 1, label], 5) else top


def _role_at(cells: Cells, *index: int) -> str | None:
    return headers.role(cells.text(*index)) if cells.kinds[index] == TEXT else None


def _header_row(sheet: Sheet, top: int, used: Integers, layout: str | None) -> int | None:
    """The header is the first row of numbers itself, or the likeliest row above it."""
    cells = sheet.cells
    if any(_role_at(cells, top, k) in _TIME_OR_STEP for k in (0, int(used[0]), int(used[-1]))):
        return top
    # Between separators, a column may be empty and still have its header.
    width = max(int((cells.kinds[top] != BLANK).sum()), used.size, 0 if sheet.spaced else int(sheet.lengths[top]))
    above = range(top - 1, max(top - _HEADER_REACH, 0) - 1, -1)
    scores = {i: _header_score(cells[i], width if sheet.spaced else used.size, width) for i in above}
    telling = [i for i in above if scores[i][0] >= max(2, used.size / 2)]
    # Of several full rows, one of positions comes first, and then one that names the time.
    full = [i for i in above if max(2, used.size - 1) <= scores[i][1] <= width and _all_differ(cells[i])]
    placed = [i for i in full if i in telling and _role_at(cells, i, 0) == "position"]
    timed = [i for i in full if _role_at(cells, i, 0) in _TIME_OR_STEP and not _COMMENT.match(cells.text(i, 0))]
    if candidates := placed or timed or telling:
        return max(candidates, key=scores.__getitem__)
    if layout != "matrix" and _heads_the_rest(sheet, top, used):
        return top
    # Failing those, any names will do, if there is one for each column and they are not a sentence with numbers.
    fewest = max(2, used.size - int(_labels_rows(cells[top:, used[0]])))
    names = [i for i, (_, count) in scores.items() if fewest <= count <= width and (cells.kinds[i] != NUMBER).all()]
    return max(names, key=scores.__getitem__, default=None)


def _all_differ(row: Cells) -> bool:
    texts = [text for text in row[:200].texts() if text]
    return len(set(texts)) == len(texts)


def _header_score(row: Cells, filled: int, width: int) -> tuple[int, int]:
    """How many cells say something that a header would, and how many hold anything.

    The table has `filled` columns that need a header, and `width` in all.
    """
    words = [row.words[code] for code in row.codes[row.kinds == TEXT]]
    known = sum(headers.role(word) is not None for word in words)
    known += sum(len(family.members) for family, _ in name_families(row) if len(family.members) > 1)
    plain = int(np.isin(row.kinds, (NUMBER, DATE)).sum())
    numbers = row.numbers[row.kinds == NUMBER]
    # Among several words, numbers are part of a title, unless the row is as wide as the table and they come together.
    places = np.flatnonzero(row.kinds == NUMBER)
    together = places.size > 2 and (row.kinds[places[0] : places[-1]] != TEXT).all()
    together = together and filled <= plain + (row.kinds == MISSING).sum() + len(words) <= width
    in_order = ordered(numbers, 0) or (known > 0 and np.unique(numbers).size == numbers.size)
    if together and in_order and len(words) - known > 1:
        return width, width
    return known + (plain if in_order and len(words) - known <= 1 else 0), plain + len(words)


def _heads_the_rest(sheet: Sheet, top: int, used: Integers) -> bool:
    """Whether the first row of numbers holds positions."""
    row, below = sheet.cells[top], sheet.cells[top + 1 :]
    if not below.kinds.size:
        return False
    numbers = row.numbers[row.kinds == NUMBER]
    first = int(np.argmax(below.kinds[0] != BLANK))
    if row.kinds[first] == TEXT:
        labels_like_it = any(
            members[0] and members[1] for _, members in name_families(sheet.cells[top : top + 2, first])
        )
        return ordered(numbers, 0) and not labels_like_it
    if counts_up(numbers) and numbers.size > 2:
        return True
    if sheet.lengths[top] == sheet.lengths[top + 1] - 1:
        return ordered(numbers, 0) and _labels_rows(below[:, first])
    if any(row.kinds[k] in (BLANK, MISSING) and below.kinds[0, k] != BLANK for k in (first, used[-1])):
        corner = first if row.kinds[first] in (BLANK, MISSING) else used[-1]
        return ordered(numbers, 0) and _labels_rows(below[:, corner])
    # MATLAB's [0 x; t X] has a number in the corner, which does not belong to the times below it.
    times = sheet.cells.numbers[top : top + 50, first]
    timed_below = evenly_spaced(times[1:], 5) or ordered(times[1:], 16)
    foreign_corner = not ordered(times[:3]) or (evenly_spaced(times[1:], 5) and not evenly_spaced(times[:9], 3))
    if timed_below and foreign_corner and (np.diff(numbers[1:]) > 0).all():
        return True
    if evenly_spaced(numbers, 4) and not (evenly_spaced(below.numbers[0, used], 4) and np.ptp(np.diff(numbers)) > 1e-9):
        return True
    # Six numbers in order are suspect, and so are four beside uneven times, which leave the corner in doubt.
    suspect = ordered(numbers, 6) if not ordered(times, 5) or evenly_spaced(times, 5) else ordered(numbers[1:], 4)
    if suspect and not any(
        (np.diff(other[1:]) * (numbers[-1] - numbers[1]) > 0).all() for other in below.numbers[:3, used]
    ):
        raise DataError(
            f"The numbers in row {sheet.rows[top]:,} are in order, unlike those below, so they may be positions or "
            f"data. Set header_row={sheet.rows[top]} if they are positions, or header_row=0 if not."
        )
    return False


def _labels_rows(column: Cells, least: int = 2) -> bool:
    """Whether a column holds dates or names, or at least `least` numbers in order."""
    return bool(column.kinds.size) and (bool(column.kinds[0] >= DATE) or ordered(column.numbers[:50], least))


def _note_empty_lines(sheet: Sheet, inside: Mask, notes: list[str]) -> None:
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
    header = Cells(np.full(width, np.nan), blank, blank, body.words)
    named = 0
    if head is not None:
        header, named = _aligned_header(sheet, head, usual)
        header = _with_corner_below(header, sheet.cells[head + 1 : first, 0])
    if named == usual - 1 and header.kinds[0] != BLANK and _labels_rows(body[:, 0]):
        # R's `write.table` leaves out the corner above its row names.
        timed = _role_at(header, 0) in _TIME_OR_STEP
        if not timed or (counts_up(body.numbers[:, 0]) and _labels_rows(body[:, 1])):
            header, named = header[np.roll(np.arange(width), 1)], usual
    expected = named or usual
    if sheet.spaced and named > usual:
        raise DataError(
            f"The header in row {sheet.rows[head or 0]:,} has {named:,} words, but the rows have {usual:,} cells. Put "
            "names with spaces in quotes, or set header_row=0 and positions=."
        )
    wrong = (body.kinds[:, expected:] == NUMBER).any(axis=1) | (sheet.spaced & (lengths < min(usual, expected)))
    if wrong.any():
        i = int(np.argmax(wrong))
        raise DataError(
            f"Row {rows[i]:,} has {counted(int(lengths[i]), 'cell')}, but {'the header has' if named else 'most have'} "
            f"{expected:,}. Look there for a lost or an extra separator, such as a decimal comma between commas."
        )
    filled = np.flatnonzero((body.kinds != BLANK).any(axis=0) | (header.kinds != BLANK))
    header_row = None if head is None else int(sheet.rows[head])
    span = slice(filled[0], filled[-1] + 1)
    return Frame(header[span], body[:, span], rows, np.arange(1, width + 1)[span], header_row, sheet.serial_epoch)


def _aligned_header(sheet: Sheet, head: int, usual: int) -> tuple[Cells, int]:
    """The header and its length, without a comment mark or words such as "x =" that stand before its positions."""
    header, length = sheet.cells[head, np.arange(sheet.cells.kinds.shape[1])], int(sheet.lengths[head])
    corner = header.text(0)
    commented = header.kinds[0] == TEXT and _COMMENT.match(corner) is not None
    if commented and (position := number(re.sub(r"^[#%/\s]+(?:[^\W\d]+\s*[=:\s]\s*)?", "", corner))) is not None:
        header.numbers[0], header.codes[0], header.kinds[0] = position, NUMBER, NUMBER
    words = int(np.argmax(header.kinds == NUMBER))
    if not words or not (header.kinds[words:length] == NUMBER).all() or length <= usual:
        return header, length
    if not (commented or sheet.spaced or headers.role(corner) == "position"):
        return header, length
    surplus = length - usual
    if surplus > words:
        return header, length
    kept = np.arange(surplus, length)
    if surplus < words:
        kept[0] = 0  # the first word stays as the corner
    padding = header.kinds.size - usual
    aligned = header[np.concatenate([kept, np.zeros(padding, int)])]
    aligned.numbers[usual:], aligned.codes[usual:], aligned.kinds[usual:] = np.nan, BLANK, BLANK
    if surplus < words and commented and headers.role(corner) == "position":
        aligned.codes[0] = aligned.kinds[0] = BLANK  # "# x = 0.1 0.2" names its own row
    return aligned, usual


def _with_corner_below(header: Cells, below: Cells) -> Cells:
    """pandas prints the name of the columns in the corner, and that of the rows on a line under it."""
    opposite = {"position": _TIME_OR_STEP, "time": ("position",)}.get(_role_at(header, 0) or "", ())
    if header.kinds[0] == BLANK:
        opposite = headers.TIME
    for i in range(below.kinds.size):
        if _role_at(below, i) in opposite:
            header.codes[0], header.kinds[0] = below.codes[i], TEXT
    return header
