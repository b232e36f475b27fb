"""Every line and column of a table is used, or listed as left out, or the cause of a refusal."""

import json

import numpy as np
import pytest

import spdecore as sc
from tests.support.reference import shared_file
from tests.support.tables import assert_same, notes, text

VALUES = np.random.default_rng(1).normal(10, 1, size=(14, 3)).round(3)
T, X = np.arange(14) / 4, [0.1, 0.2, 0.7]
ROWS = [[t, *row] for t, row in zip(T.tolist(), VALUES.tolist(), strict=True)]
MONTHS = [f"{np.datetime64('2016-10') + k:}" for k in range(14)]


def blocks(title, line):
    return "".join(
        f"{title(t)}\n" + "".join(f"{line(k, X[k], value)}\n" for k, value in enumerate(row)) for t, *row in ROWS
    )


KINDS = {
    "ids before the positions": (
        text([["t", "Member", "Cycle", "Plot", "Run", *X], *([t, 1, 2, 3, 4, *row] for t, *row in ROWS)]),
        {},
        '"Plot"',
    ),
    "a message between the rows": (text([["t", *X], *ROWS[:7], ["<BATTERY LOW>"], *ROWS[7:]]), {}, "BATTERY LOW"),
    "a list of probes": (
        "".join(f"# Probe {k} (0.5 {x} 0)\n" for k, x in enumerate(X)) + text([["# Time", 0, 1, 2], *ROWS], "\t"),
        {},
        "list of sites",
    ),
    "quantities for each site": (
        text([["t", *["head", "water"] * 3], *([t, *np.repeat(row, 2) * np.tile([2, 1], 3)] for t, *row in ROWS)]),
        {"variable": "water", "positions": X},
        '"head"',
    ),
    "blocks under numbers": (
        "# Chunk Coord Count heat\n" + blocks(lambda t: f"{t} 3 60", lambda k, x, value: f"{k + 1} {x} 20 {value}"),
        {"variable": "heat"},
        "left out",
    ),
    "a long table with an empty column": (
        text([["t", "depth", "temp", "remark"], *([t, x, row[k], ""] for t, *row in ROWS for k, x in enumerate(X))]),
        {},
        'empty: column 4 ("remark")',
    ),
}


@pytest.mark.parametrize("kind", KINDS)
def test_what_is_left_out_is_listed(read, kind):
    contents, options, listed = KINDS[kind]
    field = read(contents, **options)
    assert_same(field, T, X, VALUES)
    assert listed in notes(field)


def test_blocks_under_dates(read):
    field = read(blocks(lambda t: f"2012-04-{4 * t + 1:02.0f} 00:00:00\t3\t2", lambda k, x, value: f"{x}\t{value}"))
    assert_same(field, np.arange(14) / 365.25, X, VALUES)


@pytest.mark.parametrize(
    ("contents", "message", "options"),
    [
        (
            text([[40417, 20220509, 100 * hour, *row] for hour, row in enumerate(VALUES.tolist())], " "),
            r"date.*time_column= to the columns of the date, 2, 3",
            {"time_column": [2, 3]},
        ),
        (
            text([["t", "a", "flag", "b", "c"], *([t, a, k % 2, b, c] for k, (t, a, b, c) in enumerate(ROWS))]),
            r'column 3 \("flag"\).*skip_columns=',
            {"skip_columns": ["flag"]},
        ),
        (
            "# Sensors at 0.1, 0.2 and 0.7 from the wall\n" + text([["t", "a", "b", "c"], *ROWS]),
            r"positions could be in row 1.*positions=",
            {"positions": X},
        ),
        (
            text([["x", *(np.datetime64(m).item().strftime("%b") for m in MONTHS)], *np.column_stack([X, VALUES.T])]),
            r"times run across.*dt=",
            {"dt": 1 / 12},
        ),
    ],
    ids=["a date in digits", "a flag", "positions in a comment", "months with no year"],
)
def test_a_doubt_is_named_with_the_option_that_settles_it(read, contents, message, options):
    with pytest.raises(sc.DataError, match=message):
        read(contents)
    np.testing.assert_array_equal(read(contents, **options).values, VALUES)


def test_an_end_that_is_held_at_a_whole_number_is_a_site(read):
    assert read(text([[t, 20, *row, 0] for t, *row in ROWS])).values[0, [0, -1]].tolist() == [20, 0]


REFUSALS = {
    "long-empty-column-a.csv": "one position only",
    "matlab-sparse-a.mat": '"u"',
    "station-digits-a.txt": "time_column=",
    "two-coordinates-a.txt": "two space dimensions",
    "years-over-months-a.csv": "times run across",
}


@pytest.mark.filterwarnings("ignore:Gaps in")
def test_files_in_the_shape_of_real_exports():
    index = shared_file("data/more-files/expected.json")
    for name, expected in json.loads(index.read_text()).items():
        if name in REFUSALS:
            with pytest.raises(sc.DataError, match=REFUSALS[name]):
                sc.read_field(index.with_name(name))
            continue
        field = sc.read_field(index.with_name(name), **expected.get("options", {}))
        x = (field.x - field.x[0]) / np.ptp(field.x) if "any unit" in expected.get("also_right", "") else field.x
        assert list(field.values.shape) == expected["shape"], name
        np.testing.assert_allclose(x, expected["x"], err_msg=name)
        np.testing.assert_allclose(field.values[[0, -1]], [expected["first_row"], expected["last_row"]], atol=1e-3)
        assert expected["dt"] is None or field.t[1] - field.t[0] == pytest.approx(expected["dt"]), name
