"""The Audit page on a user's files. They hold numbers, and nothing in them is ever run."""

import dataclasses
import functools
import re
from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from spdecore.auditing.audit import audit
from spdecore.auditing.report import AuditReport
from spdecore.core.errors import LimitError, SpdeError
from spdecore.core.limits import MAX_APP_VALUES, MAX_FILE_BYTES, check_values
from spdecore.core.run import Progress
from spdecore.core.start import STARTS
from spdecore.io.options import Options
from spdecore.io.sample_sets import sample_set
from spdecore.io.samples import read_samples
from spdecore.models.on_box import BoxModel
from spdecore.ui import background
from spdecore.ui.audit.claim import claim_controls, claim_formula
from spdecore.ui.audit.report_view import report_view
from spdecore.ui.audit.uploads import files_in_use
from spdecore.ui.commands import audit_command
from spdecore.ui.export import export
from spdecore.ui.file_options import OptionControls, read_options
from spdecore.ui.page import Page
from spdecore.ui.uploads import DataFile

_CONTROLS = OptionControls(
    {
        "initial": "Start",
        "dt": "Time step",
        "sites": "Sites",
        "interval": "Interval",
        "transpose": "Times run",
        "variable": "Array",
    },
    {
        "initial": {name: start.label for name, start in STARTS.items()},
        "sites": {"nodes": "Nodes", "centres": "Cell centres", "interior": "Inner nodes", "periodic": "Around a ring"},
        "transpose": {"false": "Down", "true": "Across"},
    },
)
_HELP = "One sample as a table, or any number as an array in NPY, NPZ, MAT, HDF5 or NetCDF. No code is uploaded or run."


def file_controls(page: Page) -> Callable[[], None]:
    """Declare the controls, and return what draws the results."""
    make_model = claim_controls(page)
    with page.section("The samples"):
        given = {
            "initial": _CONTROLS.menu(page, "initial", "How the simulator starts.", "As the first rows show"),
            "dt": _CONTROLS.box(page, "dt", "The time from one row to the next."),
            "sites": _CONTROLS.menu(page, "sites", "Where the values lie, if the file gives no positions."),
            "interval": _CONTROLS.box(page, "interval", "The two ends, such as 0 10."),
            "transpose": _CONTROLS.menu(page, "transpose", "Whether a row or a column is one time."),
            "variable": _CONTROLS.box(page, "variable", "The name of the array, if a file holds several."),
        }
    return lambda: _results(page, make_model, given)


def _results(page: Page, make_model: Callable[[], BoxModel], given: Mapping[str, str]) -> None:
    # The drop zone comes before anything that can be refused, so that it never leaves the page.
    unset = {name: "auto" if name in _CONTROLS.menus else "" for name in _CONTROLS.labels}
    files = files_in_use(_HELP, on_other_files=lambda: page.settings.update(unset))
    model, options = make_model(), read_options(given, transpose=lambda text: text == "true")
    with st.container(key="formula"):
        st.latex(rf"\text{{It should solve:}} \quad {claim_formula(model)}")
    if not files:
        st.info("Drop a file of your simulator's samples above, and set the equation that they should solve.")
        page.link("manual", "How to save samples from Python, MATLAB, R and Julia", {"topic": "audit"})
        return
    key = ("audit", *(file.digest for file in files), model, *options.items())
    show = functools.partial(report_view, share=0.7, reword=_in_page_words)
    try:
        report = background.draw("files", key, "Auditing", functools.partial(_audit, files, model, options), show)
    except SpdeError as error:
        raise type(error)(_in_page_words(str(error))) from error
    if report is not None:
        command = audit_command([file.name for file in files], model, {**options, "scheme": "any"})
        export(page, None, command=command, texts={"audit.json": report.to_json})


def _in_page_words(message: str) -> str:
    """A message without the sentences that advise an option which this page has no control for."""
    sentences = re.split(r"(?<=\.) (?=[A-Z])", message)
    reworded = [_CONTROLS.in_page_words(sentence) for sentence in sentences]
    return " ".join(each for each in reworded if "on the command line" not in each) or " ".join(reworded)


def _audit(files: list[DataFile], model: BoxModel, options: Mapping[str, Any], progress: Progress) -> AuditReport:
    if (size := sum(len(file.contents) for file in files)) > MAX_FILE_BYTES:
        raise LimitError(f"These files hold {size:,} bytes, above the app's limit of {MAX_FILE_BYTES:,}. Drop fewer.")
    checked = Options(variable=options.get("variable"), interval=options.get("interval"))
    read, count = [], 0
    for file in files:
        progress(0.0)
        read.append(read_samples(file.contents, file.name, Options(variable=checked.variable)))
        count += read[-1].values.size
        check_values(count, "In the app, this set of samples", MAX_APP_VALUES)
    interval, transpose = checked.interval, options.get("transpose")
    found = sample_set(
        read, options.get("dt"), options.get("sites"), interval or (0.0, model._box.length), transpose, model._dim
    )
    initial = STARTS[options["initial"]].initial if "initial" in options else found.initial
    report = audit(
        found.arrays,
        model,
        found.t,
        found.x,
        initial,
        scheme="any",
        interval=interval,
        transpose=transpose,
        progress=progress,
    )
    return dataclasses.replace(report, notes=(*found.notes, *report.notes))
