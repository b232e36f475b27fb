"""Choosing a block of a table with no blank cell and no long gap. Nothing is ever filled in."""

import contextlib
import reprlib
from collections.abc import Sequence

import numpy as np

from spdecore.core.arrays import Integers
from spdecore.core.errors import DataError, ParameterError
from spdecore.core.spacing import Spacing
from spdecore.io.options import Moment, Options
from spdecore.io.parsing import dates, headers
from spdecore.io.parsing.cells import Mask
from spdecore.io.parsing.numerals import number
from spdecore.io.parsing.table import Axis, Table
from spdecore.io.wording import counted, listed, quoted

#: At most this many sets of columns are tried, which keeps the search linear in the size of the table.
_TRIES = 32


def choose_block(
    table: Table, present: Mask, spacing: Spacing, options: Options, notes: list[str]
) -> tuple[Integers, ...]:
    """The rows and the columns to keep: those asked for, and otherwise the ones that keep the most values."""
    times, sites = table.times, table.sites
    wanted = _within(times, options)
    if options.columns is None:
        columns = _best_columns(present & wanted[:, None], spacing)
        if (left := np.setdiff1d(np.arange(len(sites)), columns)).size:
            blanks = [f"{quoted(sites.label(k))} ({(~present[wanted, k]).sum():,} blank)" for k in left[:8]]
            notes.append(f"Left out for their blank cells: {listed(blanks, 8, left.size)}. Set columns= to choose.")
    else:
        columns = _named_columns(sites, options.columns)
        if columns.size < len(sites):
            notes.append(f"As asked, {columns.size:,} of the {len(sites):,} columns are used.")
    complete = wanted & present[:, columns].all(axis=1)
    if not (rows := spacing.longest_run(complete)).size:
        i = int(np.argmax(wanted))
        k = int(columns[np.argmin(present[i, columns])])
        raise DataError(
            f"Every chosen row has a blank cell, the first in {times.place(i)}, {sites.place(k)} "
            f"({quoted(sites.label(k))}). Choose other columns=, start= or end=."
        )
    if not wanted.all():
        notes.append(f"As asked, {counted(int((~wanted).sum()), 'row')} outside the range of times are left out.")
    _note_rows(table, present[:, columns], columns, rows, wanted, notes)
    return rows, columns


def _best_columns(present: Mask, spacing: Spacing) -> Integers:
    """Add columns, the most complete first, for as long as the block grows."""
    if present[present.any(axis=1)].all():
        return np.arange(present.shape[1])
    runs = np.array([spacing.longest_run(column).size for column in present.T])
    levels = np.unique(runs[runs > 0])
    best, most = np.arange(0), 0
    for level in levels[np.unique(np.linspace(0, levels.size - 1, _TRIES).astype(int))]:
        rows = spacing.longest_run(np.asarray(present[:, runs >= level].all(axis=1)))
        columns = np.flatnonzero(present[rows].all(axis=0))
        if rows.size * columns.size > most:
            best, most = columns, rows.size * columns.size
    return best if most else np.array([np.argmax(runs)])


def _note_rows(table: Table, present: Mask, columns: Integers, rows: Integers, wanted: Mask, notes: list[str]) -> None:
    times, first, last = table.times, int(rows[0]), int(rows[-1])
    if (inside := np.setdiff1d(np.arange(first, last), rows)).size:
        shown = [f"{times.label(i)} ({times.place(i)})" for i in inside[:6]]
        notes.append(f"Passed over like holidays, for their blank cells: {listed(shown, total=inside.size)}.")
    for side, edge, beyond, count in (
        ("before", first, first - 1, wanted[:first].sum()),
        ("after", last, last + 1, wanted[last + 1 :].sum()),
    ):
        if count:
            if present[beyond].all():
                why = f"a long gap parts it from {times.label(beyond)} ({times.place(beyond)})"
            else:
                k = int(columns[np.argmin(present[beyond])])
                why = f"{quoted(table.sites.label(k))} is blank at {times.label(beyond)} ({times.place(beyond)})"
            notes.append(
                f"Left out {counted(int(count), 'row')} {side} {times.label(edge)}: {why}. "
                "Set start= and end= for another stretch."
            )


def _named_columns(sites: Axis, names: Sequence[str | float]) -> Integers:
    labels = {sites.label(k).lower(): k for k in range(len(sites))}
    keys = dict(zip(sites.keys.tolist(), range(len(sites)), strict=True))
    chosen = set()
    for given in names:
        name = str(given).strip()
        key = headers.maturity(name) if sites.kind == "maturities" and isinstance(given, str) else number(name)
        if (k := labels.get(name.lower(), keys.get(key))) is None:
            known = listed([quoted(label) for label in map(sites.label, labels.values())], 15)
            raise ParameterError(f"It has no column {quoted(name)}. Set columns= to some of {known}.")
        chosen.add(k)
    return np.array(sorted(chosen))


def _within(times: Axis, options: Options) -> Mask:
    low = -np.inf if options.start is None else _key("start", options.start, times)
    high = np.inf if options.end is None else _key("end", options.end, times)
    keys = times.keys
    slack = 1e-9 if times.kind == "dates" else 0.0  # a time of day is a rounded fraction
    # An end with no time of day takes in that whole day.
    whole_days = times.kind == "dates" and high % 1 == 0
    wanted = (keys + slack >= low) & ((np.floor(keys + slack) if whole_days else keys - slack) <= high)
    if not wanted.any():
        raise ParameterError(
            f"No row lies between start= and end=. Its times run from {times.label(0)} to {times.label(-1)}."
        )
    return wanted


def _key(name: str, moment: Moment, times: Axis) -> float:
    text = str(moment).strip()
    if times.kind != "dates":
        if (value := number(text)) is not None:
            return value
    else:
        with contextlib.suppress(ValueError, TypeError):
            return dates.day_of(text, times.calendar)
    raise ParameterError(f"{name} must be like {times.label(0)}, its first time, not {reprlib.repr(moment)}.")
