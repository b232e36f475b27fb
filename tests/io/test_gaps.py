import datetime
import itertools

import numpy as np
import pytest

import spdecore as sc
from tests.support.reference import shared_file
from tests.support.tables import assert_same, business_days, notes, text

VALUES = np.random.default_rng(3).normal(size=(40, 4)).round(3)
DAYS, TERMS = business_days(40), ["1 Yr", "2 Yr", "3 Yr", "4 Yr"]


def table(times=DAYS, blanks=(), without=()):
    cells = VALUES.astype(object)
    for where in blanks:
        cells[where] = ""
    rows = [[time, *row] for i, (time, row) in enumerate(zip(times, cells, strict=True)) if i not in without]
    return text([["Date" if isinstance(times[0], datetime.date) else "t", *TERMS], *rows])


@pytest.fixture
def lossy(read):
    def read_with_warning(contents):
        with pytest.warns(UserWarning, match="leave out"):
            return read(contents)

    return read_with_warning


def test_weekends_and_holidays_are_single_steps(read):
    field = read(table(without=(5, 20, 21), blanks=[np.s_[30]]))
    assert_same(field, np.arange(36) / 252, [1, 2, 3, 4], np.delete(VALUES, [5, 20, 21, 30], axis=0))
    assert "counts as a single step" in notes(field)
    assert f"{DAYS[30]} (row 29)" in notes(field)


@pytest.mark.parametrize("gap", [{"without": range(10, 20)}, {"blanks": [np.s_[10:20]]}])
def test_the_sides_of_a_long_gap_are_never_joined(lossy, read, gap):
    field = lossy(table(**gap))
    np.testing.assert_array_equal(field.values, VALUES[20:])
    assert f"before {DAYS[20]}" in notes(field)
    np.testing.assert_array_equal(read(table(**gap), columns=TERMS).values, VALUES[20:])
    np.testing.assert_array_equal(read(table(**gap), end=DAYS[21]).values, VALUES[:10])


def test_a_long_holiday_is_one_step_and_a_column_that_fails_for_as_long_is_a_gap(read):
    field = read(table(without=range(10, 16)))
    np.testing.assert_array_equal(field.values, np.delete(VALUES, range(10, 16), axis=0))
    assert f"6 business days, after {DAYS[9]}" in notes(field)
    np.testing.assert_array_equal(read(table(blanks=[np.s_[10:16, 1]]), columns=TERMS).values, VALUES[16:])


def test_a_market_that_works_from_sunday_to_thursday_has_business_days(read):
    field = read(table([day - datetime.timedelta(1) for day in DAYS]))
    assert_same(field, np.arange(40) / 252, [1, 2, 3, 4], VALUES)


@pytest.mark.parametrize(("days", "step"), [(1, 1 / 365.25), (7, 1 / 52), (1 / 24, 1 / 24 / 365.25)])
def test_one_missing_step_of_other_dates_is_a_gap(lossy, days, step):
    times = [datetime.datetime(2024, 1, 1) + i * datetime.timedelta(days) for i in range(40)]
    field = lossy(table(times, without=[30]))
    np.testing.assert_array_equal(field.values, VALUES[:30])
    assert field.t[-1] == pytest.approx(29 * step)


def test_numeric_times_keep_their_gap_under_a_new_step(read):
    field = read(table(range(40), without=range(10, 20)), dt=0.5)
    assert field.t.tolist() == [i / 2 for i in range(40) if not 10 <= i < 20]


def test_a_late_column_costs_its_rows_or_itself_whichever_is_less(lossy):
    np.testing.assert_array_equal(lossy(table(blanks=[np.s_[:9, 1]])).values, VALUES[9:])
    field = lossy(table(blanks=[np.s_[:11, 1]]))
    assert_same(field, np.arange(40) / 252, [1, 3, 4], VALUES[:, [0, 2, 3]])
    assert '"2 Yr" (11 blank)' in notes(field)


@pytest.mark.parametrize("seed", range(10))
def test_the_default_block_is_the_largest_when_columns_start_late(lossy, seed):
    starts = np.random.default_rng(seed).permutation(30)[:4]
    subsets = (subset for size in range(1, 5) for subset in itertools.combinations(starts, size))
    field = lossy(table(range(40), [np.s_[:start, k] for k, start in enumerate(starts)]))
    assert field.values.size == max(len(subset) * (40 - max(subset)) for subset in subsets)


def test_the_user_picks_columns_and_dates(read):
    field = read(table(blanks=[np.s_[:20, 1]]), columns=["2y", "4 YR"], start=DAYS[25], end=str(DAYS[34]))
    assert_same(field, np.arange(10) / 252, [2, 4], VALUES[25:35, [1, 3]])


def test_a_dropped_column_of_a_bare_matrix_does_not_move_the_others(lossy):
    field = lossy("1.5,NA,3,7\n4,5,2,1\n0.5,NaN,6,2\n")
    assert_same(field, [0, 0.5, 1], [0, 2 / 3, 1], [[1.5, 3, 7], [4, 2, 1], [0.5, 6, 2]])


@pytest.mark.parametrize(("years", "expected"), [(range(62, 125), "1962 to 2024"), (range(55, 66), "1955 to 1965")])
def test_two_digit_years_stay_together(read, years, expected):
    field = read(text([["Date", 0, 1], *([f"12/31/{year % 100:02}", year, 1] for year in years)]))
    assert field.values[:, 0].tolist() == list(years)
    assert expected in notes(field)


def test_the_treasury_files_read_oldest_first():
    year = sc.read_field(shared_file("data/treasury-yields-2000.csv"))
    assert year.values.shape == (251, 10)
    assert (year.values[0, 0], year.values[-1, -1], year.t[1]) == (5.48, 5.46, 1 / 252)
    path = shared_file("data/treasury-yields-1990-2024.csv")
    with pytest.warns(UserWarning, match="30 Yr"):
        assert sc.read_field(path).values.shape == (7814, 9)
    whole = sc.read_field(path, columns=["6 Mo", "2 Yr", "10 Yr"]).values
    assert (len(whole), whole[0].tolist(), whole[-1].tolist()) == (8756, [7.89, 7.87, 7.94], [4.24, 4.25, 4.58])
    np.testing.assert_array_equal(
        sc.read_field(path, start="2000-01-01", end="2000-12-31").values, year.values, strict=True
    )
