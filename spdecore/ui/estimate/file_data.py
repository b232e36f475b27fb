"""The Estimate page on a file: the verdict, the views, and an account of what was read."""

import contextlib
import dataclasses
import functools
import json
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import streamlit as st

from spdecore.core import cache
from spdecore.core.errors import DataError, SpdeError
from spdecore.inference.report.preparation import Prepared, prepare
from spdecore.inference.report.report import report_on
from spdecore.inference.report.summary import preview, shape_sentence, summary
from spdecore.io.options import OPTION_NAMES, Options
from spdecore.io.parsing.loading import reading_file
from spdecore.io.parsing.table import Table
from spdecore.io.raw_table import RawTable, raw_table
from spdecore.io.reading import Reading, select
from spdecore.plots.fields import surface
from spdecore.ui import background
from spdecore.ui.chart import chart
from spdecore.ui.commands import estimate_command
from spdecore.ui.estimate.file_controls import CONTROLS
from spdecore.ui.estimate.findings_views import FINDINGS_VIEWS, findings_view, show_likelihoods, verdict
from spdecore.ui.estimate.raw_view import raw_view
from spdecore.ui.export import export, python_code
from spdecore.ui.page import Page
from spdecore.ui.table import table
from spdecore.ui.text import bullets, plain
from spdecore.ui.uploads import DataFile

#: A table with more columns than the first has no picker, and with more than the second it starts empty.
_MOST_LISTED, _MOST_TICKED = 2000, 30
_PREPARING = ("yield_curve", "centre", "domain")
_FITTING = ("mean", "measurement_error")
#: So many rows and columns of the file are kept to show.
_RAW_ROWS, _RAW_COLUMNS = 8, 2000


def file_results(page: Page, file: DataFile | None, options: dict[str, Any]) -> None:
    """Everything about a file, read with these options of `estimate_file`."""
    if file is None:
        st.info("Drop a file above, or press “Try an example”. A link holds the settings, but never the file.")
        return
    if file.origin:
        st.caption("This example is **simulated** from a damped wave with η₂ = 0.2. It holds no real measurements.")
    try:
        _results(page, file, options)
    except SpdeError as error:
        raise type(error)(CONTROLS.in_page_words(str(error))) from error


def _results(page: Page, file: DataFile, options: dict[str, Any]) -> None:
    findings, parsing = st.container(), _parsing(options)
    raw = background.compute((file.digest, parsing), "Reading", lambda _: _parsed(file, parsing), quick=file.small)
    if raw is None:
        return
    whole, used = raw.outcome, []
    has_picker = isinstance(whole, Table) and len(whole.sites) <= _MOST_LISTED
    words = (CONTROLS if has_picker else CONTROLS.without("columns")).in_page_words
    try:
        if not isinstance(whole, Table):
            with reading_file(file.name):
                raise DataError(str(whole))
        reading, options = _picked(page, whole, file.name, options)
        used = _places(whole, reading)
        st.subheader("What was read", anchor=False)
        data = _account(reading, options, words)
    except SpdeError as error:
        findings.error(plain(words(str(error))))
        return
    finally:
        raw_view(page, raw, used)
    with findings:
        key = (file.digest, file.name, tuple(options.items()))
        work = functools.partial(report_on, data, **{name: options[name] for name in _FITTING if name in options})
        report = background.compute(key, "Fitting both equations", work)
        if report is not None:
            verdict(report)
        view = page.view({"data": "Data", **FINDINGS_VIEWS}, name="part")
        if view == "data":
            chart(surface(data.in_own_units, label="value"), "data", "The data as the estimators get them.", share=0.8)
            bullets(() if report is None else map(CONTROLS.in_page_words, report.evidence))
        elif report is not None:
            findings_view(view, report, {})
    if report is not None:
        arguments = "".join(f", {name}={value!r}" for name, value in options.items())
        lines = f"{file.origin}report = sc.estimate_file({file.name!r}{arguments})  # print(report) shows all of it"
        code = python_code({}, lines, show_likelihoods(report, "report."))
        texts = {"report.json": lambda: json.dumps(report.to_dict(), indent=2)}
        export(page, code, lambda: data.field, estimate_command(file.name, options), texts=texts)


def _parsing(options: dict[str, Any]) -> Options:
    """The options that decide how the table is parsed. The others can change with no need to parse it again."""
    given = Options(**{name: value for name, value in options.items() if name in OPTION_NAMES})
    # Of a time step and an interval, it matters here only that the user has given one.
    dt, interval = given.dt and 1.0, given.interval and (0.0, 1.0)
    return dataclasses.replace(given, dt=dt, interval=interval, start=None, end=None)


def _parsed(file: DataFile, options: Options) -> RawTable:
    """The table and the corner of the file, from one parse. It is kept, however quick it was."""
    key = (_parsed, file.digest, options)
    if isinstance(known := cache.recall(key), RawTable):
        return known
    return cache.remember(key, raw_table(file.contents, options, rows=_RAW_ROWS, columns=_RAW_COLUMNS))


def _picked(page: Page, whole: Table, name: str, options: dict[str, Any]) -> tuple[Reading, dict[str, Any]]:
    """The reading, and the options with the columns that the user picks. They start as those that keep the most."""
    selection, sites = Options(**{key: value for key, value in options.items() if key in OPTION_NAMES}), whole.sites
    with reading_file(name):
        if len(sites) > _MOST_LISTED:
            return select(whole, name, selection), options
        # The picker is drawn even if the columns that we would pick are refused, since it is the way out.
        kept = []
        with contextlib.suppress(SpdeError):
            kept = _places(whole, select(whole, name, selection)) if len(sites) <= _MOST_TICKED else []
        help = "Blank cells are never filled in, so a column with gaps costs rows. With none picked, the most is kept."
        labels = [sites.label(k) for k in range(len(sites))]
        if chosen := page.several("columns", CONTROLS.labels["columns"], labels, kept, help):
            # A header with a comma cannot be named in a list on the command line, nor one that recurs. Its number can.
            nameless = len(set(labels)) < len(labels)
            columns = tuple(float(sites.keys[k]) if nameless or "," in labels[k] else labels[k] for k in chosen)
            selection, options = dataclasses.replace(selection, columns=columns), {**options, "columns": columns}
        return select(whole, name, selection), options


def _places(whole: Table, reading: Reading) -> list[int]:
    """Which of a table's sites a reading keeps."""
    return np.flatnonzero(np.isin(whole.sites.keys, reading.sites.keys)).tolist()


def _account(reading: Reading, options: dict[str, Any], words: Callable[[str], str]) -> Prepared:
    """Prepare a reading, and show it whether or not that works."""
    try:
        data = prepare(reading, **{name: options[name] for name in _PREPARING if name in options})
    except SpdeError:
        if reading.field.values.ndim == 2:
            _show(preview(reading), map(words, reading.notes))
        raise
    read = summary(data)
    st.markdown(f"**{plain(read['file'])}**: {plain(shape_sentence(read))}")
    _show(read["preview"], map(words, data.notes))
    return data


def _show(cells: list[list[str]], notes: Iterable[str]) -> None:
    header, *rows = ([plain(cell) for cell in row] for row in cells)
    table(header, rows)
    bullets(notes)
