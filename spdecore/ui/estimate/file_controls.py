"""What a user can say about a file on the Estimate page."""

import functools
from collections.abc import Callable, Mapping
from typing import Any

from spdecore.core.errors import ParameterError
from spdecore.io.options import Column, typed_column
from spdecore.ui.file_options import OptionControls, numbers, parts, read_options
from spdecore.ui.page import Page
from spdecore.ui.widgets import parse_number

#: The control for each option of `estimate_file`.
CONTROLS = OptionControls(
    {
        "layout": "Layout",
        "transpose": "Times run across",
        "dt": "Time step",
        "interval": "Interval",
        "columns": "Columns",
        "start": "From",
        "end": "Until",
        "date_order": "Date order",
        "decimal": "Decimal mark",
        "sheet": "Sheet",
        "yield_curve": "Yield curves",
        "centre": "Centre the columns",
        "time_column": "Time column",
        "header_row": "Header row",
        "positions": "Positions",
        "missing": "Blank marks",
        "variable": "Values",
        "skip_columns": "Leave out",
        "domain": "Zero at",
        "mean": "Mean",
        "measurement_error": "Measurement error",
    },
    {
        "layout": {"wide": "Wide", "long": "Long", "matrix": "Bare matrix"},
        "date_order": {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"},
        "decimal": {"point": "Point", "comma": "Comma"},
        "yield_curve": {"yes": "Prepare them", "no": "Leave the values as they are"},
        "mean": {"sites": "One at each site"},
    },
)


def file_controls(page: Page) -> Callable[[], dict[str, Any]]:
    """Draw the controls. The result builds the options of `estimate_file` that differ from their defaults."""
    menu, box = functools.partial(CONTROLS.menu, page), functools.partial(CONTROLS.box, page)
    toggle = functools.partial(CONTROLS.toggle, page)
    curves = "Model each curve's deviation from the line between its shortest and longest rate, less its mean."
    with page.section("What to fit"):
        given: dict[str, Any] = {
            "mean": menu("mean", "The models have mean zero, unless one is estimated with them.", "Zero"),
            "measurement_error": toggle("measurement_error", "Estimate a white error on the values too."),
            "domain": box(
                "domain", "The two ends, where the field is held at zero, such as 0 100.", "as the file shows"
            ),
            "start": box("start", "The first time to use: a number, or a date such as 2024-01-31.", "the earliest"),
            "end": box("end", "The last time to use.", "the latest"),
            "yield_curve": menu("yield_curve", curves, "If the headers are maturities"),
            "centre": toggle("centre", "Take each column's mean off it. The intervals do not allow for that."),
        }
    with page.section("How to read it"):
        given |= {
            "time_column": box("time_column", "Its header, its number from 1, or 0 for none. A date's parts: 1; 2; 3."),
            "header_row": box("header_row", "Its number from 1, or 0 for none."),
            "positions": box("positions", "One for each column, as 0.1 0.2 0.4, or the column or array with them."),
            "variable": box("variable", "The array, the column or the family of headers to read."),
            "skip_columns": box("skip_columns", "Headers or numbers of columns, as 1; 4.", "none"),
            "missing": box("missing", "What stands for a blank, such as -9999, or none."),
            "dt": box("dt", "The time from one row to the next."),
            "interval": box("interval", "The positions of the first and the last column, such as 0.1 0.9."),
            "transpose": toggle("transpose", "Each row is a position and each column a time."),
            "layout": menu(
                "layout", "Wide: times down, positions across. Long: time, position, value. Bare: values only."
            ),
            "date_order": menu("date_order", "For dates such as 01/02/2024."),
            "decimal": menu("decimal", "For numbers such as 1,234."),
            "sheet": box("sheet", "The name of a sheet in a workbook.", "the one with the most numbers"),
        }
    return lambda: _options(given)


def _options(given: Mapping[str, Any]) -> dict[str, Any]:
    return read_options(
        given,
        yield_curve=lambda text: text == "yes",
        time_column=_time_column,
        header_row=functools.partial(parse_number, "The header row", whole=True),
        positions=_positions,
        missing=lambda text: tuple(parts(text)),
        variable=typed_column,
        skip_columns=listed_columns,
        domain=functools.partial(numbers, "Each end"),
    )


def listed_columns(text: str) -> tuple[Column, ...]:
    """Columns by their headers or numbers, between semicolons."""
    return tuple(typed_column(part.strip()) for part in text.split(";") if part.strip())


def _time_column(text: str) -> object:
    return listed_columns(text) if ";" in text else typed_column(text)


def _positions(text: str) -> object:
    """Several numbers are the positions, and anything else names the column that holds them."""
    try:
        return numbers("Each position", text) if len(parts(text)) > 1 else typed_column(text)
    except ParameterError:
        return text
