"""The Estimate page on a file: the verdict, the views, and an account of what was read."""

import dataclasses
import functools
import json
from typing import Any

import numpy as np
import streamlit as st

from spdecore.core.errors import SpdeError
from spdecore.inference.report.preparation import Prepared, prepare
from spdecore.inference.report.report import report_on
from spdecore.inference.report.summary import preview, shape_sentence, summary
from spdecore.io.options import OPTION_NAMES, Options
from spdecore.io.parsing.loading import load_table, reading_file
from spdecore.io.parsing.table import Table
from spdecore.io.reading import Reading, select
from spdecore.plots.fields import surface
from spdecore.ui import background
from spdecore.ui.chart import chart
from spdecore.ui.commands import estimate_command
from spdecore.ui.estimate.file_controls import CONTROLS
from spdecore.ui.estimate.findings_views import FINDINGS_VIEWS, findings_numbers, findings_view, verdict
from spdecore.ui.estimate.raw_view import raw_view
from spdecore.ui.export import export, python_code
from spdecore.ui.page import Page
from spdecore.ui.table import table
from spdecore.ui.text import bullets, plain
from spdecore.ui.uploads import DataFile

#: A table with more columns than the first has no picker, and with more than the second it starts empty.
_MOST_LISTED, _MOST_TICKED = 2000, 30
_PREPARING = ("yield_curve", "centre")
_FITTING = ("mean", "measurement_error")
#: The other options of `read_field` decide how the table is parsed.
_SELECTING = ("dt", "interval", "columns", "start", "end")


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
    others = (*_PREPARING, *_FITTING, *_SELECTING)
    parsing = Options(**{name: value for name, value in options.items() if name not in others})
    findings, whole, used = st.container(), None, []
    try:
        with reading_file(file.name):
            whole = background.compute(
                (file.digest, parsing), "Reading", lambda _: load_table(file.contents, parsing), quick=file.small
            )
        if whole is None:
            return
        reading, options = _picked(page, whole, file.name, options)
        used = _places(whole, reading)
        st.subheader("What was read", anchor=False)
        data = _account(reading, options)
    except SpdeError as error:
        findings.error(plain(CONTROLS.in_page_words(str(error))))
        return
    finally:
        raw_view(page, file, parsing, whole, used)
    with findings:
        key = (file.digest, file.name, tuple(options.items()))
        work = functools.partial(report_on, data, **{name: options[name] for name in _FITTING if name in options})
        report = background.compute(key, "Fitting both equations", work)
        if report is not None:
            verdict(report)
        view = page.view({"data": "Data", **FINDINGS_VIEWS}, name="part")
        if view == "data":
            chart(surface(data.field, label="value"), "data", "The data as the estimators get them.", share=0.8)
            bullets(() if report is None else map(CONTROLS.in_page_words, report.evidence))
        elif report is not None:
            findings_view(view, report, {})
    if report is not None:
        arguments = "".join(f", {name}={value!r}" for name, value in options.items())
        lines = f"{file.origin}report = sc.estimate_file({file.name!r}{arguments})  # print(report) shows all of it"
        code = python_code({}, lines, findings_numbers(report, "report."))
        texts = {"report.json": lambda: json.dumps(report.to_dict(), indent=2)}
        export(page, code, lambda: data.field, estimate_command(file.name, options), texts=texts)


def _picked(page: Page, whole: Table, name: str, options: dict[str, Any]) -> tuple[Reading, dict[str, Any]]:
    """The reading, and the options with the columns that the user picks. They start as those that keep the most."""
    selection = Options(**{option: value for option, value in options.items() if option in OPTION_NAMES})
    with reading_file(name):
        reading, sites = select(whole, name, selection), whole.sites
        if len(sites) > _MOST_LISTED:
            return reading, options
        kept = _places(whole, reading) if len(sites) <= _MOST_TICKED else []
        help = "Blank cells are never filled in, so a column with gaps costs rows. With none picked, the most is kept."
        labels = [sites.label(k) for k in range(len(sites))]
        if not (chosen := page.several("columns", CONTROLS.labels["columns"], labels, kept, help)):
            return reading, options
        # A header with a comma cannot be named in a list on the command line, but its number can.
        columns = tuple(float(sites.keys[k]) if "," in labels[k] else labels[k] for k in chosen)
        return select(whole, name, dataclasses.replace(selection, columns=columns)), {**options, "columns": columns}


def _places(whole: Table, reading: Reading) -> list[int]:
    """Which of a table's sites a reading keeps."""
    return np.flatnonzero(np.isin(whole.sites.keys, reading.sites.keys)).tolist()


def _account(reading: Reading, options: dict[str, Any]) -> Prepared:
    """Prepare a reading, and show it whether or not that works."""
    try:
        data = prepare(reading, **{name: options[name] for name in _PREPARING if name in options})
    except SpdeError:
        if reading.field.values.ndim == 2:
            _show(preview(reading), reading.notes)
        raise
    read = summary(data)
    st.markdown(f"**{plain(read['file'])}**: {plain(shape_sentence(read))}")
    _show(read["preview"], data.notes)
    return data


def _show(cells: list[list[str]], notes: tuple[str, ...]) -> None:
    header, *rows = ([plain(cell) for cell in row] for row in cells)
    table(header, rows)
    bullets(map(CONTROLS.in_page_words, notes))
