"""Tables as rows of text, saved as people save them."""

import csv
import datetime
import io

import numpy as np
import openpyxl


def text(rows, separator=",", end="\n", **options):
    file = io.StringIO()
    csv.writer(file, delimiter=separator, lineterminator=end, **options).writerows(rows)
    return file.getvalue()


def workbook(sheets, number_format=None):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell in (cell for row in sheet.iter_rows() for cell in row):
            if number_format and isinstance(cell.value, float):
                cell.number_format = number_format
    book.save(file)
    return file.getvalue()


def business_days(count, first="1999-12-20"):
    return [datetime.date.fromisoformat(str(day)) for day in np.busday_offset(first, np.arange(count))]


def assert_same(field, t, x, values):
    np.testing.assert_allclose(field.t, t, rtol=1e-13, atol=0)
    np.testing.assert_allclose(field.x, x, rtol=1e-13, atol=0)
    np.testing.assert_array_equal(field.values, values)


def notes(field):
    return " ".join(field.meta.get("notes", ()))
