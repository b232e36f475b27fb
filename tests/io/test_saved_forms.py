"""Each table, saved in each way that people save it, gives the numbers that it was made from."""

import csv
import datetime
import re

import numpy as np
import pytest

from tests.support.reference import shared_file
from tests.support.tables import assert_same, business_days, text, workbook

VALUES = np.random.default_rng(1).normal(size=(30, 4)).round(4)
T, X = (np.arange(30) * 0.125).tolist(), [0.0, 0.25, 0.75, 1.5]
DAYS, TERMS, YEARS = business_days(30), ["3 Mo", "6M", "2 Yr", "30 Yr"], [0.25, 0.5, 2, 30]
EVEN = np.linspace(0, 1, 30), np.linspace(0, 1, 4)


def wide(header, labels):
    return [header, *([label, *row] for label, row in zip(labels, VALUES.tolist(), strict=True))]


def long(header, times, sites):
    return [header, *([t, x, VALUES[i, k].item()] for i, t in enumerate(times) for k, x in enumerate(sites))]


TABLES = {
    "ours": (wide(["t", *X], T), T, X),
    "long": (long(["time", "position", "value"], T, X), T, X),
    "long yields": (long(["Date", "Maturity", "Yield"], DAYS, TERMS), np.arange(30) / 252, YEARS),
    "yields": (wide(["Date", *TERMS], [f"{day:%m/%d/%y}" for day in DAYS]), np.arange(30) / 252, YEARS),
    "R": (wide(["", "V1", "V2", "V3", "V4"], range(1, 31)), *EVEN),
}


def each(change, rows):
    return [[change(str(cell)) for cell in row] for row in rows]


def decimals(change, rows):
    return each(lambda cell: change(cell) if re.fullmatch(r"-?\d+\.\d+(e-\d+)?", cell) else cell, rows)


def commas(rows):
    return decimals(lambda cell: cell.replace(".", ","), rows)


def titled(rows, title="Données à l'échelle"):
    return [[title], ["Exported", "2024-05-01"], [], *rows, [], ["Source: the 2024 survey, table 3"]]


def spaced(rows):
    return "\n".join("  ".join(f"{cell!s:>10}" for cell in row) for row in rows)


FORMS = {
    "clean": text,
    "byte-order mark": lambda rows: text(rows).encode("utf-8-sig"),
    "UTF-16": lambda rows: text(rows, "\t", "\r\n").encode("utf-16"),
    "UTF-16 with no mark": lambda rows: text(rows).encode("utf-16-be"),
    "Windows-1252": lambda rows: text(titled(commas(rows)), ";", "\r\n").encode("cp1252"),
    "Windows-1251": lambda rows: text(titled(rows, "Доходность")).encode("cp1251"),
    "Shift JIS": lambda rows: text(titled(rows, "金利表")).encode("cp932"),
    "old Mac line ends": lambda rows: text(rows, end="\r"),
    "quoted decimal commas": lambda rows: text(commas(rows)),
    "tabs and decimal commas": lambda rows: text(commas(rows), "\t"),
    "all quoted": lambda rows: text(rows, quoting=csv.QUOTE_ALL),
    "stray spaces": lambda rows: text(each(lambda cell: f" {cell}\u00a0", rows)),
    "capitals": lambda rows: text(each(str.upper, rows)),
    "percent signs": lambda rows: text(rows[:1] + decimals(lambda cell: cell + " %", rows[1:])),
    "true minus": lambda rows: text(decimals(lambda cell: cell.replace("-", "−"), rows)),
    "brackets": lambda rows: text(decimals(lambda cell: re.sub("^-(.*)", r"(\1)", cell), rows)),
    "full width": lambda rows: text(decimals(lambda cell: "".join(chr(ord(c) + 0xFEE0) for c in cell), rows)),
    "comments": lambda rows: "# made 2024, 3, 4\n" + text(rows[:5]) + "# 1, 2, 3\n" + text(rows[5:]),
    "sep line": lambda rows: "sep=;\n" + text(rows, ";"),
    "size line": lambda rows: text([["N", 29, "M", 3], *rows]),
    "blank rows": lambda rows: text([rows[0], [], *rows[1:7], [""] * 5, ["  "], *rows[7:], [""] * 5]),
    "units": lambda rows: text([rows[0], ["s"] + ["m"] * (len(rows[0]) - 1), *rows[1:]]),
    "totals": lambda rows: text([*rows, ["Total"] + [1.5] * (len(rows[0]) - 1)]),
    "header again": lambda rows: text([*rows[:9], rows[0], *rows[9:]]),
    "empty columns": lambda rows: text([["", *row, "", ""] for row in rows]),
    "remarks": lambda rows: text([[*rows[0], "Remarks"], *([*row, "seen,\nfine"] for row in rows[1:])]),
    "newest first": lambda rows: text([rows[0], *rows[:0:-1]]),
    "columns reversed": lambda rows: text([row[::-1] for row in rows]),
    "aligned with spaces": spaced,
    "spaces, titles and decimal commas": lambda rows: spaced(titled(commas(rows))),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("table", TABLES)
def test_text(read, table, form):
    rows, t, x = TABLES[table]
    assert_same(read(FORMS[form](rows)), t, x, VALUES)


@pytest.mark.parametrize("form", [list, titled, commas, lambda rows: [[None, *row] for row in [[], *rows]]])
@pytest.mark.parametrize("table", TABLES)
def test_workbooks(read, table, form):
    rows, t, x = TABLES[table]
    assert_same(read(workbook({"About": [["Notes", 1]], "Data": form(rows)})), t, x, VALUES)


@pytest.mark.filterwarnings("ignore:Gaps in")
@pytest.mark.parametrize(
    "name",
    [
        "treasury-yields-2000.csv",
        *(
            pytest.param(name, marks=pytest.mark.long)
            for name in ("r-write-csv-matrix.csv", "treasury-yields-1990-2024.csv")
        ),
    ],
)
def test_real_files(read, name):
    original = shared_file(f"data/{name}").read_text()
    rows, clean = list(csv.reader(original.splitlines())), read(original)
    # The long file takes one form that combines many.
    for form in ["Windows-1252"] if len(rows) > 2000 else FORMS:
        assert_same(read(FORMS[form](rows)), clean.t, clean.x, clean.values)


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%d",
        "%Y/%m/%d",
        "%d/%m/%Y",
        "%m/%d/%Y",
        "%d.%m.%y",
        "%d-%m-%y",
        "%y-%m-%d",
        "%d %b %Y",
        "%d-%b-%y",
        "%B %d, %Y",
        "%d%b%Y",
        "%Y%m%d",
        "%a, %d %B %Y",
        "%Y-%m-%dT00:00:00Z",
        "%m/%d/%Y 12:00 AM",
        "%Y-%m-%d 16:00:00-05:00",
        "serial",
    ],
)
def test_dates(read, spelling):
    serial = [(day - datetime.date(1899, 12, 30)).days for day in DAYS]
    labels = serial if spelling == "serial" else [day.strftime(spelling) for day in DAYS]
    field = read(text(wide(["Date", *TERMS], labels)), start="2000-01-03")
    assert_same(field, np.arange(20) / 252, YEARS, VALUES[10:])


@pytest.mark.parametrize("spelling", ["%Y-%m", "%b %Y", "%m/%Y", "%YM%m", "%Y-%m-28"])
def test_months(read, spelling):
    months = [datetime.date(2020 + i // 12, i % 12 + 1, 1).strftime(spelling) for i in range(30)]
    assert_same(read(text(wide(["Month", *TERMS], months))), np.arange(30) / 12, YEARS, VALUES)


@pytest.mark.parametrize(
    "terms", ["3m|6m|2y|30y", "13 Wk|6 Months|2-Year|30 YRS", "X3.Mo|X6.Mo|X2.Yr|X30.Yr", "0,25 yr|0.5Y|24 mo.|30Y (%)"]
)
def test_maturities(read, terms):
    assert read(text(wide(["Date", *terms.split("|")], DAYS))).x.tolist() == YEARS


def test_a_workbook_gives_percentages_as_it_shows_them(read):
    rows = [["Date", *TERMS], *([day, *row] for day, row in zip(DAYS, (VALUES / 100).tolist(), strict=True))]
    np.testing.assert_array_equal(read(workbook({"Rates": rows}, "0.00%")).values, VALUES)
    np.testing.assert_allclose(read(workbook({"Rates": rows}, '0.00"%"')).values, VALUES / 100, rtol=1e-14)


@pytest.mark.parametrize("row", ['0,"1,234.5","2,000"', "0;1.234,5;2.000", "0;1\u00a0234,5;2 000", "0;1'234.5;2'000"])
def test_thousands(read, row):
    assert read(f"t;1;2\n{row}" if ";" in row else f"t,1,2\n{row}").values.tolist() == [[1234.5, 2000]]
