"""`spdecore estimate`: read a file, fit both equations and say whether they fit."""

import json
import sys
from pathlib import Path
from typing import Any

import click

from spdecore.cli.options import with_flags
from spdecore.cli.progress import progress_bar
from spdecore.core.errors import SpdeError
from spdecore.core.limits import MAX_FILE_BYTES
from spdecore.inference.fitting import MEANS
from spdecore.inference.report.preparation import prepare
from spdecore.inference.report.report import report_on
from spdecore.inference.report.report_text import as_text
from spdecore.io.options import DATE_ORDERS, DECIMALS, LAYOUTS, Options, typed_column
from spdecore.io.reading import read_path


def _words(_: click.Context, __: click.Parameter, text: str | None) -> list[str] | None:
    return None if text is None else text.split(",")


def _column(_: click.Context, __: click.Parameter, text: str | None) -> str | int | None:
    """A column by its number or by its header."""
    return None if text is None else typed_column(text)


def _columns(_: click.Context, __: click.Parameter, text: str | None) -> list[str | int]:
    return [typed_column(part.strip()) for part in text.split(",")] if text else []


def _time_column(context: click.Context, option: click.Parameter, text: str | None) -> object:
    if text is None or "," not in text:
        return _column(context, option, text)
    return _columns(context, option, text)


def _positions(context: click.Context, option: click.Parameter, text: str | None) -> object:
    if text is None or "," not in text:
        return _column(context, option, text)
    return _numbers(context, option, text)


def _numbers(_: click.Context, __: click.Parameter, text: str | None) -> list[float] | None:
    try:
        return None if text is None else [float(part) for part in text.split(",")]
    except ValueError:
        raise click.BadParameter(f"{text!r} is not a list of numbers such as 0.1,0.2,0.4.") from None


@click.command()
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@click.option("--json", "as_json", is_flag=True, help="Print the report as JSON.")
@click.option("--layout", type=click.Choice(LAYOUTS), help="[default: what the file shows]")
@click.option("--transpose", is_flag=True, help="The times run across.")
@click.option("--dt", type=float, help="The time step.")
@click.option("--interval", type=(float, float), metavar="A B", help="The positions of the first and the last column.")
@click.option(
    "--time-column",
    metavar="COLUMN",
    callback=_time_column,
    help="Its header, its number from 1, or 0 for none. A list gives the parts of a date, the largest first.",
)
@click.option("--header-row", type=int, metavar="ROW", help="Its number from 1, or 0 for none.")
@click.option(
    "--positions",
    metavar="LIST",
    callback=_positions,
    help="One number for each column of values, or the column or the array that holds them.",
)
@click.option("--missing", metavar="LIST", callback=_words, help='The marks for a blank, such as -9999, or "none".')
@click.option("--variable", metavar="NAME", callback=_column, help="The array, column or family of headers to read.")
@click.option("--columns", metavar="LIST", callback=_words, help='The headers to keep, such as "3 Mo,2 Yr,5 Yr,10 Yr".')
@click.option("--skip-columns", metavar="LIST", callback=_columns, help="Headers or numbers of columns to leave out.")
@click.option("--start", metavar="TIME", help="The first time to keep: a number, or a date such as 2024-01-31.")
@click.option("--end", metavar="TIME", help="The last time to keep.")
@click.option("--date-order", type=click.Choice(DATE_ORDERS), help="For dates such as 01/02/2024.")
@click.option("--decimal", type=click.Choice(DECIMALS), help="For numbers such as 1,234.")
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook.  [default: the one with the most numbers]")
@click.option(
    "--yield-curve/--no-yield-curve",
    default=None,
    help="Model each row's deviation from the line between its ends.  [default: if the headers are maturities]",
)
@click.option(
    "--domain",
    metavar="A,B",
    callback=_numbers,
    help="Where the field is held at zero.  [default: 0 and 1, or the outer positions if any lies beyond]",
)
@click.option("--centre", is_flag=True, help="Take each column's mean over time off it.")
@click.option(
    "--mean", type=click.Choice(MEANS), default="zero", show_default=True, help="Or estimate one at each site."
)
@click.option("--measurement-error", is_flag=True, help="Estimate a white error on the values.")
@click.option("--max-bytes", type=int, default=MAX_FILE_BYTES, show_default=True, help="The limit on the file's size.")
def estimate(
    file: Path,
    as_json: bool,
    yield_curve: bool | None,
    centre: bool,
    domain: tuple[float, float] | None,
    mean: str,
    measurement_error: bool,
    **options: Any,
) -> None:
    """Fit the heat equation and the damped wave equation to FILE, and say whether either fits.

    FILE is a text table, XLSX, NPY, NPZ, MAT, HDF5 or NetCDF. The report lists everything that
    was dropped or assumed. A model that does not fit is a finding, so the status is still 0.

    \b
    Examples:
      spdecore estimate yields.csv --start 2010-01-01
      spdecore estimate matrix.txt --transpose --dt 0.01 --json
    """
    if sys.stdout is None:
        raise click.ClickException("The standard output is closed, so the report has nowhere to go.")
    try:
        reading = read_path(file, Options(**options))
        data = prepare(reading, yield_curve, centre, domain)
        # Outside a terminal, standard error holds the one line of a refusal and nothing else.
        with progress_bar("Fitting", not sys.stderr.isatty(), total=100, leave=False, unit="%") as bar:
            report = report_on(
                data,
                lambda share: bar.update(round(100 * share) - bar.n),
                mean=mean,
                measurement_error=measurement_error,
            )
    except SpdeError as error:
        raise type(error)(with_flags(str(error))) from error
    contents = _reworded(report.to_dict())
    click.echo(json.dumps(contents, indent=2, allow_nan=False) if as_json else as_text(contents))


def _reworded(part: dict[str, Any]) -> dict[str, Any]:
    """A report whose sentences spell each option as its flag."""
    spelt = {key: _reworded(entry) if isinstance(entry, dict) else entry for key, entry in part.items()}
    for key in spelt.keys() & {"notes", "evidence", "warnings"}:
        spelt[key] = [with_flags(sentence) for sentence in part[key]]
    if "verdict" in part:
        spelt["verdict"] = with_flags(part["verdict"])
    return spelt
