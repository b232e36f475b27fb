"""What only a workbook can hide: formats, hidden sheets, formulas and its own calendar."""

import datetime
import io

import numpy as np
import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import spdecore as sc
from tests.support.tables import assert_same, business_days, notes

RATES = (4.5 + np.random.default_rng(1).normal(size=(12, 3)) / 10).round(2)
T, X = (np.arange(12) / 4).tolist(), [0.25, 0.5, 0.75]


def book_of(values, times=T, corner="t"):
    book = openpyxl.Workbook()
    for row in [[corner, *X], *([time, *row] for time, row in zip(times, values.tolist(), strict=True))]:
        book.active.append(row)
    return book


def saved(book, **formats):
    for cells, number_format in formats.items():
        for row in book.active[cells.replace("_", ":")]:
            for cell in row:
                cell.number_format = number_format
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize("cells", ["B2_D7", "B2_B13", "C4_C4"])
def test_percentages_in_some_cells_put_all_on_one_scale(read, cells):
    field = read(saved(book_of(RATES / 100), **{cells: "0.00%"}))
    np.testing.assert_allclose(field.values, RATES, rtol=1e-14)
    assert "multiplied by 100" in notes(field)


def test_plain_numbers_of_the_size_shown_stay_and_those_of_neither_size_are_refused(read):
    scales = np.repeat([[0.01], [1]], 6, axis=0)
    np.testing.assert_array_equal(read(saved(book_of(RATES * scales), B2_D7="0.00%")).values, RATES)
    scales[6:] = 0.1
    with pytest.raises(sc.DataError, match=r"row 8, column 2.*plain number among percentages"):
        read(saved(book_of(RATES * scales), B2_D7="0.00%"))


@pytest.mark.parametrize("number_format", ["0.0_%", "0.0*%", r"0.0\%", "[$%-409]0.0"])
def test_a_percent_sign_that_only_pads_or_prints_does_not_scale(read, number_format):
    assert_same(read(saved(book_of(RATES), B2_D13=number_format)), T, X, RATES)


def test_a_hidden_sheet_is_read_only_by_name(read):
    book = book_of(RATES)
    hidden = book.create_sheet("Scratch")
    hidden.sheet_state = "hidden"
    for row in np.random.default_rng(2).normal(size=(30, 5)).tolist():
        hidden.append(row)
    assert_same(read(saved(book)), T, X, RATES)
    assert read(saved(book), sheet="Scratch").values.shape == (30, 5)


def test_a_formula_with_no_saved_value_is_refused_unless_it_is_a_total(read):
    book = book_of(RATES)
    book.active.append(["Total", "=SUM(B2:B13)", "=SUM(C2:C13)"])
    assert_same(read(saved(book)), T, X, RATES)
    book.active["C1"] = "=B1+0.25"
    with pytest.raises(sc.DataError, match=r"formula in row 1, column 3.*no saved value"):
        read(saved(book))


@pytest.mark.parametrize(
    ("times", "seconds"),
    [
        ([datetime.time(9, 5 * i) for i in range(12)], 32_400 + 300 * np.arange(12)),
        ([datetime.timedelta(hours=6 * i) for i in range(12)], 21_600 * np.arange(12)),
    ],
)
def test_times_of_day_and_durations_are_seconds(read, times, seconds):
    assert_same(read(saved(book_of(RATES, times))), seconds, X, RATES)


def test_bare_date_numbers_follow_the_epoch_of_their_workbook(read):
    days = business_days(12, "2024-03-04")
    book = book_of(RATES, [(day - datetime.date(1904, 1, 1)).days for day in days], "Date")
    book.epoch = CALENDAR_MAC_1904
    assert_same(read(saved(book), start="2024-03-11"), np.arange(7) / 252, X, RATES[5:])
