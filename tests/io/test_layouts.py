import io

import numpy as np
import pytest

from tests.support.tables import assert_same, business_days, notes, text, workbook

VALUES = np.random.default_rng(2).normal(size=(9, 5)).round(3)
ROWS, T, X = VALUES.tolist(), (2 + 0.5 * np.arange(9)).tolist(), [-1.0, 0.0, 0.5, 2.0, 4.0]
EVEN = np.linspace(0, 1, 9), np.linspace(0, 1, 5)
NAMES = ["V1", "V2", "V3", "V4", "V5"]


def labelled(labels):
    return [[label, *row] for label, row in zip(labels, ROWS, strict=True)]


def saved(save, *arrays, **named):
    file = io.BytesIO()
    save(file, *arrays, **named)
    return file.getvalue()


BARE = {
    "MATLAB writematrix": text(ROWS),
    "MATLAB save -ascii": "".join("".join(f"{value:16.7e}" for value in row) + "\n" for row in ROWS),
    "Fortran": text([[f"{value:.5E}".replace("E", "D") for value in row] for row in ROWS], " "),
    "savetxt": saved(np.savetxt, VALUES, header="run 3 of 10"),
    "titled": "A run of the model with nine times\n" + text(ROWS, " "),
    "R write.table": text([NAMES, *labelled(range(1, 10))], " ", quoting=1),
    "R, some rows of more": text([["", *NAMES], *labelled(range(101, 110))]),
    "R without row names": text([NAMES, *ROWS]),
    "pandas": text([["", *range(5)], *labelled(range(9))]),
    "pandas without index": text([range(5), *ROWS]),
    "named columns": text([["left", "a", "b", "c", "right"], *ROWS]),
    "NPY": saved(np.save, np.asfortranarray(VALUES)),
    "NPZ": saved(np.savez_compressed, VALUES),
    "XLSX": workbook({"Sheet": ROWS}),
}
TRIPLES = [[t, x, ROWS[i][k]] for k, x in enumerate(X) for i, t in enumerate(T)]
PLACED = {
    "blank corner": text([["", *X], *labelled(T)]),
    "no corner": text([X, *labelled(T)], " "),
    "NaN corner": text([["NaN", *X], *labelled(T)]),
    "zero corner": text([[0, *X], *labelled(T)]),
    "any corner": text([["Sekunden", *X], *labelled(T)]),
    "commented header": saved(np.savetxt, np.array(labelled(T)), header="t -1 0 0.5 2 4"),
    "named positions": text([["Time (s)", *(f"x = {x}" for x in X)], *labelled(T)]),
    "row names and times": text([["", "t", *X], *([i + 1, *row] for i, row in enumerate(labelled(T)))]),
    "write.table with times": text([["t", *X], *([i + 1, *row] for i, row in enumerate(labelled(T)))], " "),
    "times across": text([["x", *T], *([x, *column] for x, column in zip(X, VALUES.T.tolist(), strict=True))]),
    "long with no header": text(TRIPLES),
    "long from R": text([["", "Var1", "Var2", "value"], *([i + 1, *row] for i, row in enumerate(TRIPLES))]),
    "long with more": text([["run", "u", "x", "t"], *([7, *row[::-1]] for row in TRIPLES)]),
    "NPZ": saved(np.savez, time=T, x=X, u=VALUES),
}


@pytest.mark.parametrize("source", BARE)
def test_a_bare_matrix_is_evenly_spaced_on_the_unit_square_and_says_so(read, source):
    field = read(BARE[source])
    assert_same(field, *EVEN, VALUES)
    assert "T = 1" in notes(field)
    assert "evenly spaced from 0 to 1" in notes(field)


@pytest.mark.parametrize("source", BARE)
def test_a_bare_matrix_takes_its_orientation_step_and_interval_from_the_user(read, source):
    field = read(BARE[source], transpose=True, dt=0.25, interval=(0.1, 0.9))
    assert_same(field, np.arange(5) / 4, np.arange(1, 10) / 10, VALUES.T)


@pytest.mark.parametrize("source", PLACED)
def test_coordinates_are_found(read, source):
    assert_same(read(PLACED[source]), T, X, VALUES)


def test_an_evenly_rising_first_column_is_taken_for_times_aloud_and_can_be_data(read):
    field = read(text(labelled(T)))
    assert_same(field, T, EVEN[1], VALUES)
    assert 'layout="matrix"' in notes(field)
    np.testing.assert_array_equal(read(text(labelled(T)), layout="matrix").values, labelled(T))


def test_an_evenly_rising_first_row_is_taken_for_positions_aloud_and_can_be_data(read):
    rows = [[0.1, 0.3, 0.5, 0.7, 0.9], *ROWS]
    field = read(text(rows))
    assert_same(field, EVEN[0], rows[0], VALUES)
    assert 'layout="matrix"' in notes(field)
    np.testing.assert_array_equal(read(text(rows), layout="matrix").values, rows)


def test_three_columns_with_zero_ends_are_no_long_table(read):
    rows = [[0, value, 0] for value in VALUES[:, 0].tolist()]
    assert read(text(rows)).values.tolist() == rows


def test_dates_across_are_turned_down(read):
    rows = [["", *business_days(9)], *([f"{k + 1} Yr", *column] for k, column in enumerate(VALUES.T.tolist()))]
    assert_same(read(text(rows)), np.arange(9) / 252, [1, 2, 3, 4, 5], VALUES)


def test_what_is_not_read_is_named(read):
    rows = [["My title"], ["t", *X, "Mean"], *([*row, 1.5] for row in labelled(T)), ["Total", 1, 2, 3, 4, 5]]
    field = read(text(rows))
    assert_same(field, T, X, VALUES)
    assert all(part in notes(field) for part in ('row 1 "My title"', 'row 12 "Total 1 2', 'column 7 ("Mean")'))


def test_a_sheet_can_be_chosen(read):
    book = workbook({"Large": ROWS, "Small": ROWS[:3]})
    assert '"Large" has the most numbers' in notes(read(book))
    assert read(book, sheet="small").values.tolist() == ROWS[:3]
