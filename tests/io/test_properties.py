import io

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from hypothesis.extra.numpy import arrays

import spdecore as sc
from spdecore.io.options import Options
from spdecore.io.parsing.loading import load_table, reading_file
from spdecore.io.reading import select
from spdecore.io.writing import WRITERS
from tests.support.tables import business_days, text, workbook

NUMBERS = st.one_of(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from([0.0, 1.0, 2.0, 3.0, 1.234]))
AXES = st.one_of(
    st.lists(NUMBERS, min_size=1, max_size=7, unique=True).map(sorted),
    st.builds(lambda first, count: np.arange(count) + first, st.sampled_from([0, 1, 45_000]), st.integers(1, 7)),
)


@st.composite
def fields(draw):
    t, x = draw(AXES), draw(AXES)
    return sc.Field(t, x, draw(arrays(float, (len(t), len(x)), elements=NUMBERS)))


def written(field, suffix):
    file = io.BytesIO()
    WRITERS[suffix](field, file)
    return file.getvalue()


def read_bytes(data, **options):
    with reading_file("data"):
        return select(load_table(data, Options(**options)), "data", Options(**options)).field


@pytest.mark.parametrize("suffix", WRITERS)
@settings(max_examples=200)
@given(fields())
def test_what_we_write_reads_back_the_same(suffix, field):
    read = read_bytes(written(field, suffix))
    np.testing.assert_equal([read.t, read.x, read.values], [field.t, field.x, field.values])


SMALL = sc.Field([0, 1, 2], [0, 0.5, 1], np.arange(9.0).reshape(3, 3))
YIELDS = [["Date", "3 Mo", "1 Yr", "5 Yr"], *([day, 1.5, 2.25, i] for i, day in enumerate(business_days(6)))]
SAMPLES = [written(SMALL, ".csv"), written(SMALL, ".npz"), text(YIELDS).encode(), workbook({"A": YIELDS})]
CELLS = [
    "",
    "",
    "0",
    "1",
    "2",
    "3",
    "0.5",
    "1,5",
    "1.234",
    "1e308",
    "-1e308",
    "NA",
    "t",
    "x",
    "value",
    "Date",
    "V1",
    "V2",
]
CELLS += ["3 Mo", "1y", "2024-01-31", "2024-02-01", "01/02/03", "0000-00", "Total", "# a", '"', "45000", "é"]


@st.composite
def damaged(draw):
    data = draw(st.sampled_from(SAMPLES))
    at = draw(st.integers(0, len(data)))
    return data[:at] + draw(st.binary(max_size=4)) + data[at + draw(st.integers(0, 4)) :]


JUMBLES = st.builds(
    lambda rows, separator: "\n".join(map(separator.join, rows)).encode(),
    st.lists(st.lists(st.sampled_from(CELLS), max_size=5), max_size=7),
    st.sampled_from(",;\t "),
)
STARTS = st.sampled_from([b"", b"\xff\xfe", b"PK\x03\x04", b"\x93NUMPY\x01\x00"])
OPTIONS = st.fixed_dictionaries(
    {}, optional={"layout": st.sampled_from(["wide", "long", "matrix"]), "transpose": st.just(True), "dt": st.just(0.1)}
)


@pytest.mark.parametrize("files", [st.builds(bytes.__add__, STARTS, st.binary()), damaged(), JUMBLES])
@settings(max_examples=150)
@given(data=st.data(), options=OPTIONS)
def test_arbitrary_bytes_give_a_field_or_a_clear_error(files, data, options):
    try:
        field = read_bytes(data.draw(files), **options)
    except sc.SpdeError as error:
        assert str(error).startswith("Cannot read data. ")
        assert str(error).isprintable()
        assert len(str(error)) < 500
    else:
        assert np.isfinite(field.values).all()
        assert field.values.shape == (field.t.size, field.x.size)
