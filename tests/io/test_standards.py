"""NetCDF, HDF5 and MATLAB files are read by their own standards."""

import re
import tracemalloc

import h5py
import matio
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

import spdecore as sc
from tests.support.arrays import hdf5, mat, netcdf, npz, written
from tests.support.tables import assert_same, notes

pytestmark = pytest.mark.filterwarnings("ignore:Gaps in")
VALUES = np.random.default_rng(1).integers(-3000, 3000, size=(12, 4)) / 1024
T, X = np.arange(12) / 8, np.array([0.125, 0.25, 0.5, 0.875])
GRID = {"time": (["time"], T, {}), "x": (["x"], X, {})}
HOUR = 1 / 24 / 365.25
WHOLE = (VALUES * 1024).astype(np.int16)


def with_last_row(array, mark):
    return np.vstack([array[:-1], np.full(4, mark, array.dtype)])


@pytest.mark.parametrize("version", ["NETCDF3_CLASSIC", "NETCDF3_64BIT_DATA", "NETCDF4"])
@pytest.mark.parametrize(
    ("stored", "attributes", "rows"),
    [
        (WHOLE ^ np.int16(-32768), {"_Unsigned": "true", "scale_factor": 1 / 1024, "add_offset": -32.0}, 12),
        (with_last_row(WHOLE, -32767), {"scale_factor": 1 / 1024}, 11),
        (with_last_row(VALUES, 11.0), {"valid_max": 10.0}, 11),
        (with_last_row(VALUES.astype(np.float32), -7.7), {"missing_value": -7.7}, 11),
    ],
    ids=["unsigned", "default fill", "valid range", "mark in double precision"],
)
def test_netcdf_values(read, version, stored, attributes, rows):
    field = read(netcdf(version, **GRID, u=(["time", "x"], stored, attributes)))
    assert_same(field, T[:rows], X, VALUES[:rows])


@pytest.mark.parametrize(
    ("times", "attributes", "start", "step"),
    [
        (np.arange(12.0), {"units": "hrs since 2020-1-1 6:00:00"}, "2020-01-01 08:00", HOUR),
        (np.arange(12.0), {"units": "days since 2004-02-27", "calendar": "noleap"}, "2004-03-01", 24 * HOUR),
        (30 * np.arange(12.0), {"units": "days since 2001-01-30", "calendar": "360_day"}, "2001-03-01", 1 / 12),
        (np.arange(12.0), {"units": "weeks since 2020/01/01"}, "2020-01-15", 1 / 52),
        (np.arange(12.0), {"units": "hours since 20200101 00:00 -6:00"}, "2020-01-01 08:00", HOUR),
        (17_067_072 + np.arange(12.0), {"units": "hours since 1-1-1 00:00:0.0"}, "1948-01-01 02:00", HOUR),
    ],
)
def test_netcdf_times_are_known_by_their_units_and_counted_in_their_calendar(read, times, attributes, start, step):
    contents = netcdf(valid=(["valid"], times, attributes), s=(["s"], X, {}), u=(["s", "valid"], VALUES.T, {}))
    field = read(contents, start=start)
    np.testing.assert_allclose(field.t, step * np.arange(10), rtol=1e-7)
    np.testing.assert_equal([field.x, field.values], [X, VALUES[2:]])


def test_positions_are_those_of_the_values_own_dimension(read):
    field = read(netcdf(**GRID, xu=(["xu"], X + 0.1, {}), u=(["time", "xu"], VALUES, {})))
    assert_same(field, T, X + 0.1, VALUES)
    assert '"x"' in notes(field)


def test_heights_beside_the_values_are_positions_unless_they_move(read):
    def layers(heights):
        return netcdf(time=GRID["time"], z=(["time", "k"], heights, {}), u=(["time", "k"], VALUES, {}))

    assert_same(read(layers(X + 0 * VALUES)), T, X, VALUES)
    with pytest.raises(sc.DataError, match=r'positions could be in "z"'):
        read(layers(X + VALUES / 100), variable="u")


def test_numbers_of_stations_or_layers_give_way_to_their_positions(read):
    def sites(**others):
        return netcdf(time=GRID["time"], k=(["k"], np.arange(1, 5), {}), **others)

    assert_same(read(sites(depth=(["k"], X, {}), u=(["time", "k"], VALUES, {}))), T, X, VALUES)
    moving = sites(h=(["time", "k"], X + VALUES / 100, {}), u=(["time", "k"], VALUES, {"coordinates": "h"}))
    with pytest.raises(sc.DataError, match=r'positions could be in "h"'):
        read(moving, variable="u")


def test_a_run_that_stopped_early_keeps_what_it_wrote(read):
    times = np.append(T[:-1], 9.969209968386869e36)
    field = read(netcdf(time=(["time"], times, {}), x=GRID["x"], u=(["time", "x"], VALUES, {})))
    assert_same(field, T[:-1], X, VALUES[:-1])


def test_hdf5_coordinates_may_be_attributes_or_in_the_group_of_their_run(read):
    assert_same(read(hdf5(lambda file: file["u"].attrs.update(t=T, x=X), u=VALUES)), T, X, VALUES)
    runs = hdf5(**{"a/t": 2 * T, "a/u": -VALUES, "b/t": T, "b/u": VALUES, "x": X})
    assert_same(read(runs, variable="b/u"), T, X, VALUES)


def test_a_second_axis_of_space_is_read(read):
    cube = np.random.default_rng(2).normal(size=(12, 4, 4))

    def square(y):
        return netcdf(**GRID, y=(["y"], y, {}), u=(["time", "y", "x"], cube, {}))

    assert_same(read(square(X[::-1])), T, X, cube[:, ::-1])
    with pytest.raises(sc.DataError, match="axes of space differ"):
        read(square(2 * X))


def test_soft_links_give_arrays_their_names(read):
    links = {"t": h5py.SoftLink("/raw/a"), "x": h5py.SoftLink("alias/b"), "alias": h5py.SoftLink("/raw")}
    assert_same(read(hdf5(**{"raw/a": T, "raw/b": X, "raw/c": VALUES}, **links)), T, X, VALUES)


def test_arrays_that_are_not_used_are_not_unpacked(read):
    def fill(file):
        for number in range(40):
            file.create_dataset(f"log{number}", (6_000_000,), "f8", chunks=True)

    contents = hdf5(fill, t=T, x=X, u=VALUES)
    tracemalloc.start()
    field = read(contents)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert_same(field, T, X, VALUES)
    assert peak < 8 * 6_000_000  # less than one of them


def cell(*entries):
    array = np.empty((1, len(entries)), object)
    for k, entry in enumerate(entries):
        array[0, k] = entry
    return array


@pytest.mark.parametrize("version", ["v7", "v7.3"])
@pytest.mark.parametrize(
    "variables",
    [
        {"t": T, "x": X, "u": scipy.sparse.csc_array(VALUES)},
        {"t": T, "x": X, "u": cell(VALUES), "mask": VALUES > 0},
        {"t": T, "x": X, "u": cell(*VALUES)},
        {"t": T, "x": X, "u": VALUES + 1e-16j},
        {"t": (1000 * T).astype("timedelta64[ms]"), "x": X, "u": VALUES},
        {"run": pd.DataFrame({"t": T} | {f"x{x:g}".replace(".", "p"): VALUES[:, k] for k, x in enumerate(X)})},
    ],
    ids=["sparse", "cell", "cell of rows", "nearly real", "duration", "table"],
)
def test_matlab_classes(read, tmp_path, version, variables):
    matio.save_to_mat(str(tmp_path / "run.mat"), variables, version=version)
    assert_same(read((tmp_path / "run.mat").read_bytes()), T, X, VALUES)


def test_matlab_version_4_and_the_struct_of_its_solvers(read):
    old = written(lambda file: scipy.io.savemat(file, {"t": T, "x": X, "u": VALUES}, format="4"))
    assert_same(read(old), T, X, VALUES)
    assert_same(read(mat(sol={"solver": "ode45", "x": T, "y": VALUES.T}), positions=X.tolist()), T, X, VALUES)


@pytest.mark.parametrize("max_bytes", [100, 10_000])
@pytest.mark.parametrize("dtype", [np.uint8, float])
def test_the_advice_for_a_large_mat_file_works(read, max_bytes, dtype):
    contents = mat(u=np.eye(300, dtype=dtype), other=np.zeros(20_000))
    with pytest.raises(sc.LimitError) as refusal:
        read(contents, max_bytes=max_bytes)
    enough = int(re.search(r"max_bytes=(\d+)", str(refusal.value))[1])
    np.testing.assert_array_equal(read(contents, max_bytes=enough).values, np.eye(300))


def test_an_unused_vector_that_could_be_a_coordinate_is_named(read):
    contents = npz(a=T, b=X, c=VALUES)
    with pytest.raises(sc.DataError, match=r'times could be in "a".*time_column='):
        read(contents)
    assert '"a"' in notes(read(contents, dt=0.1, interval=(0, 1)))
