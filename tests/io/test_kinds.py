"""Kinds of table that people export. Each is read right, or refused with the option that then reads it right."""

import datetime
import json
import re

import numpy as np
import pytest

import spdecore as sc
from spdecore.io.options import Options
from spdecore.io.raw_table import raw_table
from tests.support.reference import shared_file
from tests.support.tables import business_days, notes, text

VALUES = (3 + np.random.default_rng(5).normal(size=(24, 4)).cumsum(axis=0) / 10).round(3)
ROWS, T, X = VALUES.tolist(), (0.05 * np.arange(24)).round(2).tolist(), [0.1, 0.2, 0.4, 0.8]
DAYS, TERMS, YEARS = business_days(24, "2022-02-07"), ["3M", "1Y", "5Y", "10Y"], [0.25, 1, 5, 10]
HOURS = [datetime.datetime(2022, 5, 17, 13) + datetime.timedelta(hours=i) for i in range(24)]
MONTHS = [datetime.date(2018 + (5 + i) // 12, (5 + i) % 12 + 1, 1) for i in range(24)]
DAILY, HOURLY, MONTHLY = np.arange(24) / 252, np.arange(24) / 24 / 365.25, np.arange(24) / 12
UNEVEN, ROUNDED = np.geomspace(0.01, 5, 24).round(4).tolist(), (np.arange(24) / 300).round(4).tolist()
NO_TIMES, NO_POSITIONS = np.linspace(0, 1, 24), np.linspace(0, 1, 4)


def body(*columns):
    return [[*labels, *row] for *labels, row in zip(*columns, ROWS, strict=True)]


def wide(header, *columns, separator=","):
    return text([header, *body(*columns)], separator)


def spelt(moments, *spellings):
    return [[moment.strftime(spelling) for moment in moments] for spelling in spellings]


def long(header, row):
    return text([header, *(row(i, k, ROWS[i][k]) for k in range(4) for i in range(24))])


def blocks(title):
    return "".join(f"{title(i)}\n" + text(zip(X, ROWS[i], strict=True), " ") + "\n" for i in range(24))


def octave(**arrays):
    return "".join(f"# name: {name}\n# type: matrix\n{text(rows, ' ')}\n\n" for name, rows in arrays.items())


ACROSS = [[x, *column] for x, column in zip(X, VALUES.T.tolist(), strict=True)]
READ = {
    "rounded times under a blank": (wide(["", *X], ROUNDED), ROUNDED, X),
    "uneven times under a blank": (wide(["", *X], UNEVEN), UNEVEN, X),
    "uneven times with no header": (text(body(UNEVEN), " "), UNEVEN, NO_POSITIONS),
    "uneven times under a zero": (wide([0, *X], [0, *UNEVEN[1:]]), [0, *UNEVEN[1:]], X),
    "times in R's V1": (wide(["", "V1", "V2", "V3", "V4", "V5"], range(1, 25), T), T, NO_POSITIONS),
    "step and time": (wide(["step", "t", *X], range(24), T), T, X),
    "iteration and an unknown name": (wide(["iter", "tau", *X], range(0, 240, 10), T), T, X),
    "time step and time": (wide(["Time step", "Time (s)", "u1", "u2", "u3", "u4"], range(24), T), T, NO_POSITIONS),
    "step and time with no header": (text(body(range(24), T), " "), T, NO_POSITIONS),
    "record number": (wide(["TIMESTAMP", "RN", "a", "b", "c", "d"], HOURS, range(310, 334)), HOURLY, NO_POSITIONS),
    "second clock": (wide(["Date", "elapsed", "a", "b", "c", "d"], HOURS, T), HOURLY, NO_POSITIONS),
    "centimetres": (wide(["t", "T 5 cm", "T 10 cm", "T 20 cm", "T 50 cm"], T), T, [5, 10, 20, 50]),
    "mixed lengths": (wide(["t", "soil_10cm", "soil_20cm", "soil_0.4m", "soil_800mm"], T), T, X),
    "sensor and depth": (wide(["t", "S1_5cm", "S2_10cm", "S3_20cm", "S4_50cm"], T), T, [5, 10, 20, 50]),
    "arguments": (wide(["t", *(f"u(x={x})" for x in X)], T), T, X),
    "hyphens": (wide(["t", "site-1", "site-2", "site-3", "site-4"], T), T, NO_POSITIONS),
    "units between spaces": ("time (s)  5 cm  10 cm  20 cm  50 cm\n" + text(body(T), " "), T, [5, 10, 20, 50]),
    "metres": (wide(["Date", "1 m", "2 m", "5 m", "10 m"], DAYS), DAILY, [1, 2, 5, 10]),
    "metres by the hour": (wide(["Date", "3m", "6m", "9m", "12m"], HOURS), HOURLY, [3, 6, 9, 12]),
    "months": (wide(["Date", "3m", "6m", "9m", "12m"], DAYS), DAILY, [0.25, 0.5, 0.75, 1]),
    "FRED": (wide(["DATE", "DGS3MO", "DGS1", "DGS5", "DGS10"], DAYS), DAILY, YEARS),
    "units first": (wide(["Date", "M3", "Y1", "Y5", "Y10"], DAYS), DAILY, YEARS),
    "codes": (wide(["Date", "BC_3MONTH", "BC_1YEAR", "BC_5YEAR", "BC_10YEAR"], DAYS), DAILY, YEARS),
    "years and months": (wide(["Date", "SR_3M", "SR_1Y6M", "SR_5Y", "SR_10Y"], DAYS), DAILY, [0.25, 1.5, 5, 10]),
    "COMSOL": ("% Nodes: 4\n% x " + " ".join(f"T (K) @ t={t}" for t in T) + "\n" + text(ACROSS, " "), T, X),
    "COMSOL as CSV": (text([["% X", *(f"u (1) @ t={t}" for t in T)], *ACROSS]), T, X),
    "times across by name": (text([["", *(f"t={t}" for t in T)], *ACROSS]), T, X),
    "Octave": (octave(t=[[t] for t in T], u=ROWS, x=[X]), T, X),
    "digit dates": (wide(["", *TERMS], *spelt(DAYS, "%Y%m%d")), DAILY, YEARS),
    "digit months": (wide(["Month", *TERMS], *spelt(MONTHS, "%Y%m")), MONTHLY, YEARS),
    "digit minutes": (wide(["TIMESTAMP_START", *X], *spelt(HOURS, "%Y%m%d%H%M")), HOURLY, X),
    "digits day first": (wide(["Date", *TERMS], *spelt(DAYS, "%d%m%Y")), DAILY, YEARS),
    "digits and a clock": (wide(["time", *X], *spelt(HOURS, "%Y%m%dT%H%M%S")), HOURLY, X),
    "commented positions": ("# 0.1 0.2 0.4 0.8\n" + text(ROWS, " "), NO_TIMES, X),
    "commented positions and commas": ("#0.1,0.2,0.4,0.8\n" + text(ROWS), NO_TIMES, X),
    "commented positions by name": ("# x = 0.1 0.2 0.4 0.8\n" + text(ROWS, " "), NO_TIMES, X),
    "commented positions over times": ("% x = 0.1 0.2 0.4 0.8\n" + text(body(T), " "), T, X),
    "named axes": (text([["x", *X], ["t"], *body(T)]), T, X),
    "both axes in the corner": (wide(["t\\x", *X], T), T, X),
    "braces": ("{" + ",\n".join("{" + str(row)[1:-1] + "}" for row in ROWS) + "}", NO_TIMES, NO_POSITIONS),
    "printed by NumPy": (str(VALUES), NO_TIMES, NO_POSITIONS),
    "named times": (wide(["", *X], [f"t={t}" for t in T]), T, X),
    "metadata": (text([["Multiplier", 1, 1, 1, 1], ["Date", *TERMS], ["Id", 7, 3, 9, 4], *body(DAYS)]), DAILY, YEARS),
    "coordinates above": ("lat,lon,z\n52.5,13.4,38\n" + wide(["time", *X], T), T, X),
    "depths above names": (text([["Depth", *X], ["Time", *"ABCD"], *body(T)]), T, X),
    "date and time": (wide(["Date", "Time", *X], *spelt(HOURS, "%Y-%m-%d", "%I:%M %p")), HOURLY, X),
    "date and hour": (wide(["Date", "Hour", *X], *spelt(HOURS, "%Y%m%d", "%H")), HOURLY, X),
    "year to hour": (wide(["Year", "Month", "Day", "Hour", *X], *spelt(HOURS, "%Y", "%m", "%d", "%H")), HOURLY, X),
    "year and month": (wide(["Year", "Month", *TERMS], *spelt(MONTHS, "%Y", "%b")), MONTHLY, YEARS),
    "day of the year": (wide(["Year", "DOY", "Hour", *X], *spelt(HOURS, "%Y", "%j", "%H%M")), HOURLY, X),
    "long with flags": (
        long(
            ["DATE", "SERIES", "OBS_VALUE", "STATUS", "DECIMALS"], lambda i, k, u: [DAYS[i], f"R_{TERMS[k]}", u, "A", 3]
        ),
        DAILY,
        YEARS,
    ),
    "long with unknown names": (long(["step", "t", "node", "r", "conc"], lambda i, k, u: [i, T[i], k, X[k], u]), T, X),
    "blocks": (blocks(lambda i: f"# t = {T[i]}"), T, X),
    "blocks with steps": (blocks(lambda i: f"step {i}, time = {T[i]}"), T, X),
    "blocks with no titles": (blocks(lambda i: ""), NO_TIMES, X),
    "blocks with no breaks": (blocks(lambda i: "").replace("\n\n\n", "\n"), NO_TIMES, X),
    "bills and bonds": (
        wide(["Date", "3-month bill", "1-year note", "5-year note", "10-year bond"], DAYS),
        DAILY,
        YEARS,
    ),
    "a station's date and time": (wide(["LST_DATE", "LST_TIME", *X], *spelt(HOURS, "%Y%m%d", "%H%M")), HOURLY, X),
    "a clock with no header": (text(body([f"00:{i:02}:00" for i in range(24)]), " "), 60 * np.arange(24), NO_POSITIONS),
    "commented positions after a word": ("# positions 0.1, 0.2, 0.4, 0.8\n" + text(ROWS), NO_TIMES, X),
    "Excel's months": (wide(["Date", *TERMS], *spelt(MONTHS, "%b-%y")), MONTHLY, YEARS),
    "weeks": (wide(["Date", *TERMS], [f"2022-W{i:02}" for i in range(1, 25)]), np.arange(24) / 52, YEARS),
    "24:00": (wide(["Date", *X], HOURS).replace("05-18 00:00", "05-17 24:00"), HOURLY, X),
    "a clock past midnight": (wide(["time", *X], *spelt(HOURS, "%H:%M")), 3600 * np.arange(13, 37), X),
    "durations": (
        wide(["", *X], [f"{i // 2} days {12 * (i % 2):02}:00:00" for i in range(24)]),
        43_200 * np.arange(24),
        X,
    ),
    "Fortran with no spaces": (
        "".join(f"{t:12.5E}" + "".join(f"{-u:12.5E}" for u in row) + "\n" for t, *row in body(T)),
        T,
        None,
    ),
    "Mathematica's powers": (
        text([[t, *(f"{round(1000 * u)}.*^-3" for u in row)] for t, *row in body(T)], "\t"),
        T,
        NO_POSITIONS,
    ),
}


def assert_read(field, t, x):
    np.testing.assert_allclose(field.t, t, rtol=1e-9)
    np.testing.assert_allclose(field.x, NO_POSITIONS if x is None else x, rtol=1e-12)
    np.testing.assert_array_equal(field.values, -VALUES if x is None else VALUES)


@pytest.mark.parametrize("kind", READ)
def test_one_plausible_reading_needs_no_option(read, kind):
    contents, t, x = READ[kind]
    assert_read(read(contents), t, x)


TWO_FAMILIES = text([["t", "FW1", "FW2", "ZC1", "ZC2", "ZC3", "ZC4"], *body(T, VALUES[:, 0] + 1, VALUES[:, 1] + 1)])
TWO_ENTRIES = text(
    [
        ["t", "x", "kind", "u"],
        *(
            [t, x, n, ROWS[i][k] + (n == "old")]
            for n in ("old", "new")
            for i, t in enumerate(T)
            for k, x in enumerate(X)
        ),
    ]
)
ASKED = {
    "times of an unknown name": (
        wide(["id", "epoch", "T1", "T2", "T3", "T4"], [44] * 24, T),
        {"time_column": 2},
        T,
        NO_POSITIONS,
    ),
    "another calendar": (wide(["", *X], [f"R4.2.{i + 1}" for i in range(24)]), {"time_column": 0}, NO_TIMES, X),
    "a zero that may be a time": (wide([0, *X], UNEVEN), {"header_row": 1}, UNEVEN, X),
    "families": (TWO_FAMILIES, {"variable": "zc"}, T, NO_POSITIONS),
    "families by column": (TWO_FAMILIES, {"columns": ["ZC1", "ZC2", "ZC3", "ZC4"]}, T, NO_POSITIONS),
    "metres or months": (wide(["Date", "3 m", "6 m", "9 m", "12 m"], DAYS), {"positions": X}, DAILY, X),
    "layers": (wide(["t", "0-10cm", "10-20cm", "20-40cm", "40-80cm"], T), {"positions": X}, T, X),
    "a corner for the header": (wide(["x", *X], T), {"time_column": 1}, T, X),
    "times in the last column": (text([[*row, t] for t, *row in body(T)]), {"time_column": 5}, T, NO_POSITIONS),
    "temperatures called T": (text([["T_air", "b", "c", "d"], *ROWS]), {"time_column": 0}, NO_TIMES, NO_POSITIONS),
    "unnamed parts of a date": (
        text(body(*spelt(HOURS, "%Y", "%m", "%d", "%H"))),
        {"time_column": [1, 2, 3, 4]},
        HOURLY,
        NO_POSITIONS,
    ),
    "unknown spelling": (wide(["", *X], [f"{i // 5}d{i % 5}h" for i in range(24)]), {"time_column": 0}, NO_TIMES, X),
    "two columns of values": (long(["t", "x", "a", "b"], lambda i, k, u: [T[i], X[k], -u, u]), {"variable": "b"}, T, X),
    "two entries": (TWO_ENTRIES, {"variable": "new"}, T, X),
    "named sites": (long(["t", "well", "u"], lambda i, k, u: [T[i], "DCBA"[k], u]), {"positions": X}, T, X),
    "long with no header": (
        long([], lambda i, k, u: [T[i], X[k], -u, u]),
        {"time_column": 1, "positions": 2, "variable": 4},
        T,
        X,
    ),
    "two arrays": (text(ROWS[:12]) + "\n" + text(ROWS[12:]), {"layout": "matrix"}, NO_TIMES, NO_POSITIONS),
}


@pytest.mark.parametrize("kind", ASKED)
def test_two_plausible_readings_are_refused_with_the_option_that_settles_it(read, kind):
    contents, options, t, x = ASKED[kind]
    with pytest.raises(sc.DataError, match=f"{next(iter(options))}="):
        read(contents)
    assert_read(read(contents, **options), t, x)


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        (text([[t] for t in T]) + "\n" + text(ROWS), "several arrays"),
        (text(body(T)) + "\n" + text(body(T)), "several arrays or blocks"),
        (text(ROWS) + "\n" + text([X]), "several arrays"),
        ("\n".join(str(tuple(row)) for row in ROWS), "Remove the brackets"),
        (wide(["Date", *TERMS], *spelt(DAYS, "%b-%d")), "a day with no year"),
        (blocks(lambda i: f"# t = {T[i]}").replace("0.4 ", "0.5 ", 1), "other positions"),
        ("1.5," * 300_000, "no other row is like it"),
    ],
    ids=lambda given: given[:20],
)
def test_what_cannot_be_read_is_refused_for_its_real_cause(read, contents, cause):
    with pytest.raises(sc.DataError, match=cause):
        read(contents)


def test_the_header_row_can_be_given(read):
    contents = text([X, ["t", "a", "b", "c"], *ROWS])
    assert_read(read(contents, header_row=1), NO_TIMES, X)
    assert read(text([X, *ROWS]), header_row=0).values[0].tolist() == X


def test_a_lone_row_in_order_may_be_positions_or_data(read):
    x, rows = [0.05, 0.1, 0.2, 0.4, 0.7, 0.9], np.random.default_rng(1).normal(size=(9, 6)).tolist()
    with pytest.raises(sc.DataError, match="header_row=1"):
        read(text([x, *rows]))
    assert read(text([x, *rows]), header_row=1).x.tolist() == x


def test_a_smooth_matrix_is_data_if_it_decays_and_in_doubt_if_it_grows(read):
    decaying = np.outer(np.exp(-np.array(T)), [1, 2, 1.5]).round(4)
    np.testing.assert_array_equal(read(text(decaying.tolist())).values, decaying)
    with pytest.raises(sc.DataError, match="uneven times or data"):
        read(text(decaying[::-1].tolist()))


def with_mark(mark):
    rows = body(T)
    rows[0][2] = rows[-1][3] = mark
    return text([["t", *X], *rows])


@pytest.mark.filterwarnings("ignore:Gaps in")
@pytest.mark.parametrize("mark", [-9999, -999.25, -99.9, 9999.9, 1e20, 9.96921e36, -32768])
def test_a_usual_fill_value_is_a_blank_unless_the_user_says_otherwise(read, mark):
    field = read(with_mark(mark))
    np.testing.assert_array_equal(field.values, VALUES[1:-1])
    assert f"2 cells with {mark:g}" in notes(field)
    assert read(with_mark(mark), missing="none").values[0, 1] == mark


@pytest.mark.filterwarnings("ignore:Gaps in")
@pytest.mark.parametrize("mark", [-1234, "void"])
def test_another_mark_is_refused_until_it_is_named(read, mark):
    with pytest.raises(sc.DataError, match="missing="):
        read(with_mark(mark))
    np.testing.assert_array_equal(read(with_mark(mark), missing=[mark]).values, VALUES[1:-1])


def test_nines_among_their_like_are_measurements(read):
    rows = [[t, *(round(996 + u, 1) for u in row)] for t, *row in body(T)]
    assert any(999 in row for row in rows)
    assert read(text([["t", *X], *rows])).values.shape == VALUES.shape


def test_a_misspelt_option_is_named_with_the_right_one(read):
    with pytest.raises(sc.ParameterError, match=r"no option 'colums'\. Did you mean columns\?"):
        read(wide(["t", *X], T), colums=[0.1])


def test_the_raw_table_shows_each_role_even_when_the_reading_is_refused():
    raw = raw_table(("A title\n" + READ["step and time"][0]).encode(), Options(), rows=3)
    assert (raw.rows, raw.header_row, raw.cells[1][:3]) == ((1, 2, 3), 2, ("step", "t", "0.1"))
    assert raw.roles == ("left out", "time", *["value"] * 4)
    assert raw_table(TWO_FAMILIES.encode(), Options()).roles == ("time", *["unknown"] * 6)
    assert raw_table(READ["Octave"][0].encode(), Options()).arrays == (("t", (24, 1)), ("u", (24, 4)), ("x", (1, 4)))
    assert raw_table(b"%PDF-1.4", Options()).cells == ()


@pytest.mark.filterwarnings("ignore:Gaps in")
def test_the_awkward_files_beside_the_checkout():
    index = shared_file("data/awkward/expected.json")
    for name, expected in json.loads(index.read_text()).items():
        if "options" in expected:
            with pytest.raises(sc.DataError, match=re.escape(f"{next(iter(expected['options']))}=")):
                sc.read_field(index.parent / name)
        field = sc.read_field(index.parent / name, **expected.get("options", {}))
        assert list(field.values.shape) == expected["shape"], name
        np.testing.assert_allclose(field.x, expected["x"], err_msg=name)
        np.testing.assert_allclose(field.values[[0, -1]], [expected["first_row"], expected["last_row"]], err_msg=name)
        if expected["dt"] is not None:
            np.testing.assert_allclose(np.diff(field.t), expected["dt"], err_msg=name)
        if "t_first_last" in expected:
            np.testing.assert_allclose(field.t[[0, -1]], expected["t_first_last"], err_msg=name)


def test_numbered_probes_are_not_taken_for_positions(read):
    contents = text([["# Probe", 0, 1, 2, 3], ["# Time"], *body(T)], " ")
    assert "gives no positions" in notes(read(contents))
    np.testing.assert_array_equal(read(contents, positions=X).x, X)


def test_a_step_beside_an_array_with_no_times_is_pointed_out(tmp_path):
    np.savez(tmp_path / "run.npz", u=VALUES, dt=0.01)
    assert '"dt" is 0.01. Set dt=' in notes(sc.read_field(tmp_path / "run.npz"))
