"""What a user can say about a file on the Estimate page."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from spdecore.io.wording import reworded
from spdecore.ui.page import Page
from spdecore.ui.widgets import parse_number

#: The control for each option of `estimate_file`.
LABELS = {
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
}
_MENUS = {
    "layout": {"wide": "Wide", "long": "Long", "matrix": "Bare matrix"},
    "date_order": {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"},
    "decimal": {"point": "Point", "comma": "Comma"},
    "yield_curve": {"yes": "Prepare them", "no": "Leave the values as they are"},
}


def file_controls(page: Page) -> Callable[[], dict[str, Any]]:
    """Draw the controls. The result builds the options of `estimate_file` that differ from their defaults."""

    def menu(name: str, help: str, automatic: str = "As the file shows") -> str:
        value = page.choice(name, LABELS[name], {"auto": automatic, **_MENUS[name]}, help)
        return "" if value == "auto" else value

    def box(name: str, help: str, blank: str = "as in the file") -> str:
        return page.text(name, LABELS[name], help, blank)

    curves = "Model each curve's deviation from the line between its shortest and longest rate, less its mean."
    with page.section("What to use"):
        given: dict[str, Any] = {
            "start": box("start", "The first time to use: a number, or a date such as 2024-01-31.", "the earliest"),
            "end": box("end", "The last time to use.", "the latest"),
            "yield_curve": menu("yield_curve", curves, "If the headers are maturities"),
            "centre": page.toggle(
                "centre", LABELS["centre"], "Take each column's mean off it. The models have mean zero."
            ),
        }
    with page.section("How to read it"):
        given |= {
            "dt": box("dt", "The time from one row to the next."),
            "interval": box("interval", "The positions of the first and the last column, such as 0.1 0.9."),
            "transpose": page.toggle(
                "transpose", LABELS["transpose"], "Each row is a position and each column a time."
            ),
            "layout": menu(
                "layout", "Wide: times down, positions across. Long: time, position, value. Bare: values only."
            ),
            "date_order": menu("date_order", "For dates such as 01/02/2024."),
            "decimal": menu("decimal", "For numbers such as 1,234."),
            "sheet": box("sheet", "The name of a sheet in a workbook.", "the one with the most numbers"),
        }
    return lambda: _options(given)


def _options(given: Mapping[str, Any]) -> dict[str, Any]:
    options = {name: value for name, value in given.items() if value}
    if "dt" in options:
        options["dt"] = parse_number("The time step", options["dt"])
    if "interval" in options:
        ends = re.split(r"\s*[;,]\s+|\s+", options["interval"])
        options["interval"] = tuple(parse_number("Each end of the interval", end) for end in ends)
    if "yield_curve" in options:
        options["yield_curve"] = options["yield_curve"] == "yes"
    return options


def in_page_words(message: str) -> str:
    """A message of the readers, with each option named as its control is."""

    def spell(name: str, value: str) -> str:
        if name not in LABELS:
            return f"--{name.replace('_', '-')} {value} on the command line"
        return f"“{LABELS[name]}”" + (f" to “{_MENUS[name][value]}”" if value in _MENUS.get(name, ()) else "")

    return reworded(message, spell)
