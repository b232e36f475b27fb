import io
import pickle
import re
import struct
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import pytest

import spdecore as sc
from tests.support.tables import workbook

HEAD = "t,0.1,0.5,0.9\n"
GOOD = "0,1.5,2,3\n1,4,2.5,1\n2,3,1,2\n"


def saved(save, *arrays, **named):
    file = io.BytesIO()
    save(file, *arrays, **named)
    return file.getvalue()


def zipped(name, contents, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        archive.writestr(name, contents)
    return file.getvalue()


FAULTS = {
    "empty": ("", "is empty"),
    "prose": ("Dear reader,\nno table here.", "no rows of numbers"),
    "header alone": (HEAD, "below the header in row 1"),
    "text in a cell": (HEAD + GOOD + "3,1,oops,2\n4,1,1,1", 'row 5, column 3 ("0.5") holds "oops"'),
    "text in the first row": ("1,oops,3\n4,2,6\n2,8,1", 'row 1, column 2 holds "oops"'),
    "text in the first cell": ("oops,3,1,2\n4,2,6,1\n2,8,1,5", 'row 1, column 1 holds "oops"'),
    "text in the last row": (HEAD + GOOD + "3,a,b,c", 'row 5, column 2 ("0.1") holds "a"'),
    "text in the last value": ("t,x,u\n0,0,1\n0,1,2\n1,0,3\n1,1,oops", 'row 5, column 3 ("u") holds "oops"'),
    "text among the times": (HEAD + GOOD + "soon,1,2,3\n4,1,1,1", 'row 5, column 1 ("t") holds "soon"'),
    "blank time": (HEAD + GOOD + ",1,2,3\n4,1,1,1", 'row 5, column 1 ("t") is blank'),
    "infinity": (HEAD + GOOD + "3,1,1e999,2", "not a finite number"),
    "underscore": (HEAD + GOOD + "3,1,1_0,2", '"1_0"'),
    "spreadsheet error": ("1,5,3\n#DIV/0!,2,6\n2,8,1", "row 2, column 1"),
    "control characters": (HEAD + GOOD * 9 + "3,1,\x1b[31m\0,2", '"?[31m?"'),
    "broken position": ("t,0.1,about 0.5,0.9\n" + GOOD, 'column 3 ("about 0.5") is not a position'),
    "blank position": ("t,0.1,,0.9\n" + GOOD, "column 3 is not a position"),
    "time twice": (HEAD + GOOD + "1,1,1,1", "time 1 comes twice, in row 3 and row 5"),
    "maturity twice": ("t,12 Mo,1 Yr,2 Yr\n" + GOOD, "twice, in column 2 and column 3"),
    "pair twice": ("t,x,u\n0,0,1\n0,1,2\n1,0,3\n0,1,4", "time 0 at position 1 comes twice, in row 3 and row 5"),
    "long without values": ("t,x\n0,0\n0,1\n1,0\n1,1", "0 columns of values"),
    "scattered": ("t,x,u\n" + "".join(f"{i},{i / 7},1\n" for i in range(50)), "do not form a grid"),
    "extra cell": (HEAD + GOOD + "3,1,2,5,3", "Row 5 has 5 cells, but the header has 4"),
    "lost cell": ("1 5 3\n4 6\n2 8 1", "Row 2 has 2 cells, but most have 3"),
    "open quote": (HEAD + GOOD + '3,1,1,"2\n4,1,2,3\n5,3,2,1', "Row 5 has a quote that is not closed"),
    "no such date": ("Date,1,2\n2023-02-28,1,2\n2023-02-29,3,4", 'row 3, column 1 ("Date") holds "2023-02-29"'),
    "both orders": ("Date,1,2\n13/01/2023,1,2\n01/14/2023,3,4", "no date when read"),
    "all blank": (saved(np.save, np.full((3, 3), np.nan)), "blank"),
    "vector": (saved(np.save, np.ones(5)), "shape (5,)"),
    "complex": (saved(np.save, np.full((3, 3), 1 + 1e-3j)), "complex"),
    "two matrices": (saved(np.savez, a=np.eye(3), b=np.eye(3)), '"a", "b"'),
    "wrong times": (saved(np.savez, t=[0, 1], values=np.ones((3, 2))), "transpose=True"),
    "old workbook": (b"\xd0\xcf\x11\xe0" + bytes(99), "XLS"),
    "picture": (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "not text"),
    "other archive": (zipped("data.csv", HEAD + GOOD), "Unpack it"),
    "cut workbook": (workbook({"A": [[1, 2]]})[:-100], "damaged"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_named(read, fault):
    contents, message = FAULTS[fault]
    with pytest.raises(sc.DataError, match=rf"^Cannot read data\.csv\. .*{re.escape(message)}"):
        read(contents)


def test_day_or_month_first_is_asked_when_no_date_settles_it(read):
    contents = "Date,1,2\n01/02/2024,1,2\n01/03/2024,3,4\n01/04/2024,5,6"
    with pytest.raises(sc.DataError, match='date_order="dmy" or date_order="mdy"'):
        read(contents)
    assert [read(contents, date_order=order).t[1] for order in ("dmy", "mdy")] == [1 / 12, 1 / 252]


def test_decimals_or_thousands_is_asked_when_no_number_settles_it(read):
    contents = "t;1;2\n0;11;3\n1;1,234;5"
    with pytest.raises(sc.DataError, match=r'Row 3 holds "1,234".*decimal="comma"'):
        read(contents)
    assert [read(contents, decimal=mark).values[1, 0] for mark in ("comma", "point")] == [1.234, 1234]


@pytest.mark.parametrize(
    "option",
    [
        {"dt": 0},
        {"interval": (1, 0)},
        {"layout": "tall"},
        {"columns": "0.1"},
        {"columns": [7]},
        {"start": "soon"},
        {"end": -1},
    ],
)
def test_a_bad_option_is_named(read, option):
    with pytest.raises(sc.ParameterError, match=next(iter(option))):
        read(HEAD + GOOD, **option)


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(sc.DataError, match=f"Cannot read {path.name}"):
            sc.read_field(path)


class Toucher:
    """Unpickling one creates a file."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.touch, ()


def test_no_pickle_is_loaded(read, tmp_path):
    objects = np.array([[Toucher(tmp_path / "touched")]])
    for contents in (pickle.dumps(objects), saved(np.save, objects), saved(np.savez, values=objects)):
        with pytest.raises(sc.DataError, match="pickle"):
            read(contents)
    assert not (tmp_path / "touched").exists()


def understated(archive, size):
    at = archive.rindex(b"PK\x01\x02") + 24
    return archive[:at] + struct.pack("<I", size) + archive[at + 4 :]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b"1,2\n" * 5_000_000, "is 20,000,000 bytes, above the limit of 1,000,000.*max_bytes=20000000"),
        (lambda: saved(np.savez_compressed, np.zeros((2500, 1000))), "would unpack to 20,000,128 bytes"),
        (lambda: zipped("xl/sharedStrings.xml", bytes(20_000_000)), "would unpack to 20,000,000 bytes"),
        (lambda: understated(zipped("xl/workbook.xml", bytes(20_000_000)), 100), "damaged"),
        (lambda: zipped("values.npy", b"0", zipfile.ZIP_BZIP2), "packed in a way"),
        (lambda: saved(np.save, np.eye(2)).replace(b"(2, 2), }      ", b"(9999, 9999), }"), "cut short"),
        (lambda: b"1," * 20_000 + b"\n1,2" * 20_000, "20,001 cells wide"),
    ],
)
def test_what_is_too_large_is_refused_before_it_is_loaded(tmp_path, make, message):
    (tmp_path / "large").write_bytes(make())
    tracemalloc.start()
    try:
        with pytest.raises(sc.SpdeError, match=message):
            sc.read_field(tmp_path / "large", max_bytes=1_000_000)
        assert tracemalloc.get_traced_memory()[1] < 5_000_000
    finally:
        tracemalloc.stop()


def test_far_cells_cannot_blow_up_a_small_workbook(read):
    book = openpyxl.Workbook()
    for row in range(1, 50):
        book.active.cell(row, 16_384, 1)
    with pytest.raises(sc.LimitError, match="stray cells"):
        read(saved(book.save), max_bytes=1_000_000)
