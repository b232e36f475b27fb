"""Files of named arrays, as each program's own library writes them."""

import json

import h5py
import numpy as np
import pytest
import xarray

import spdecore as sc
from spdecore.io.options import Options
from spdecore.io.samples import read_samples
from tests.support.arrays import hdf5, mat, npz, written
from tests.support.reference import shared_file
from tests.support.tables import assert_same, notes

STACK = np.random.default_rng(1).normal(size=(3, 7, 4)).astype(np.float32)
VALUES, T, X = STACK[0], np.arange(7) / 8, np.array([0.125, 0.25, 0.5, 0.875])


def mat73(**arrays):
    """MATLAB's HDF5: a header of its own, then each array as a matrix with its axes reversed."""

    def fill(file):
        for name, array in arrays.items():
            file.create_dataset(name, data=np.atleast_2d(array).T).attrs["MATLAB_class"] = np.bytes_("double")

    return b"MATLAB 7.3 MAT-file".ljust(512) + hdf5(fill, 512)[512:]


def netcdf(engine):
    def save(t, x, **arrays):
        dimensions = ("run", "t", "x")
        variables = {name: (dimensions[-array.ndim :], array) for name, array in arrays.items()}
        return bytes(xarray.Dataset(variables, {"t": t, "x": x}).to_netcdf(engine=engine))

    return save


FORMATS = {
    "NPZ": npz,
    "MAT": mat,
    "MAT 7.3": mat73,
    "HDF5": hdf5,
    "NetCDF-3": netcdf("scipy"),
    "NetCDF-4": netcdf("h5netcdf"),
}


@pytest.mark.parametrize("name", FORMATS)
def test_one_field_or_the_chosen_one(read, name):
    assert_same(read(FORMATS[name](t=T, x=X, u=VALUES)), T, X, VALUES)
    both = FORMATS[name](t=T, x=X, u=VALUES, v=-VALUES)
    with pytest.raises(sc.DataError, match=r'"u", "v"\. Set variable='):
        read(both)
    assert_same(read(both, variable="v"), T, X, -VALUES)


@pytest.mark.parametrize("name", FORMATS)
def test_a_stack_of_samples_comes_as_it_is_stored(name):
    stack = STACK.copy()
    stack[1, 2, 3] = np.nan
    samples = read_samples(FORMATS[name](t=T, x=X, u=stack, v=VALUES), "run", Options(variable="u"))
    np.testing.assert_array_equal(samples.values, stack, strict=True)
    np.testing.assert_equal([samples.t, samples.x], [T, X])


@pytest.mark.parametrize("name", FORMATS)
def test_a_file_that_is_cut_short_is_called_damaged(read, name):
    contents = FORMATS[name](t=T, x=X, u=VALUES)
    with pytest.raises(sc.DataError, match="damaged"):
        read(contents[: 3 * len(contents) // 4])


def test_samples_at_one_time_keep_it():
    assert read_samples(npz(t=[0.5], x=X, values=STACK[:, :1])).t.tolist() == [0.5]


def test_samples_from_py_pde():
    samples = read_samples(shared_file("data/py-pde-samples.npz"))
    assert (samples.values.shape, samples.values.dtype, samples.x[0]) == ((5, 201, 16), np.float32, 1 / 32)


def test_a_bare_table_is_one_sample_with_no_coordinates():
    samples = read_samples(b"1.5,7,3\n4,NA,6\n2,8,1")
    np.testing.assert_equal(
        [samples.values, samples.t, samples.x], [[[1.5, 7, 3], [4, np.nan, 6], [2, 8, 1]], None, None]
    )


MESH_X, MESH_T = np.meshgrid(X, T)


@pytest.mark.parametrize(
    "contents",
    [
        npz(t=T[:, None], x=X[:, None], usol=VALUES.T),
        npz(T=MESH_T.T, X=MESH_X.T, U=VALUES.T),
        npz(T=0.75, t=T, x=X, u=VALUES),
        npz(tt=T, radius=X, T=VALUES),
        npz(t=T, x=X, u=VALUES, meta=np.arange(3)),
        npz(t=T, x=X, u=VALUES, meta="my solver"),
        npz(t=T, x=X, u=VALUES, meta={"solver": "mine"}),
        mat(result={"tspan": T, "xmesh": X, "sol": VALUES}, title="A run"),
        hdf5(**{"scales/sim_time": T, "scales/x": X, "tasks/u": VALUES[:, None, :]}),
    ],
    ids=["columns", "meshes", "scalar T", "other names", "meta array", "meta text", "meta object", "struct", "groups"],
)
def test_coordinates_are_found_in_any_form(read, contents):
    assert_same(read(contents), T, X, VALUES)


def test_coordinates_can_be_named(read):
    assert_same(read(npz(a=T, b=X, c=VALUES), time_column="a", positions="b"), T, X, VALUES)


@pytest.mark.filterwarnings("ignore:Gaps in")
@pytest.mark.parametrize("engine", ["scipy", "h5netcdf"])
def test_netcdf_gives_its_dates_axes_scale_and_blanks(read, engine):
    values = np.arange(16.0).reshape(4, 4) / 4 + 10
    values[:, 0] = np.nan
    hours = np.datetime64("2024-03-01T05") + np.arange(4) * np.timedelta64(1, "h")
    array = xarray.DataArray(values, {"level": X, "time": hours}, ("level", "time"), "temp")
    packing = {"temp": {"dtype": "int16", "scale_factor": 0.25, "add_offset": 10, "_FillValue": -5}}
    field = read(bytes(array.to_netcdf(engine=engine, encoding=packing)))
    np.testing.assert_equal([field.x, field.values], [X, values.T[1:]])
    assert field.t[1] == pytest.approx(1 / 24 / 365.25)


@pytest.mark.parametrize("way", ["link", "soft link", "virtual", "storage"])
def test_no_link_to_another_file_is_followed(read, tmp_path, way):
    other, raw = tmp_path / "other.h5", tmp_path / "raw"
    other.write_bytes(hdf5(u=VALUES))
    VALUES.tofile(raw)

    def link(file):
        if way == "virtual":
            layout = h5py.VirtualLayout(VALUES.shape, VALUES.dtype)
            layout[:] = h5py.VirtualSource(str(other), "u", VALUES.shape)
            file.create_virtual_dataset("u", layout)
        elif way == "storage":
            file.create_dataset("u", VALUES.shape, VALUES.dtype, external=[(str(raw), 0, VALUES.nbytes)])
        else:
            file["away"] = h5py.ExternalLink(str(other), "/u" if way == "link" else "/")
            file["u"] = h5py.SoftLink("/away" if way == "link" else "/away/u")

    with pytest.raises(sc.DataError, match="never followed"):
        read(hdf5(link, t=T))
    with pytest.raises(sc.DataError, match=r"field could be in .*never followed.*variable="):
        read(hdf5(link, own=-VALUES))
    assert "never followed" in notes(read(hdf5(link, own=-VALUES), variable="own"))


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        (hdf5(lambda file: file.create_dataset("u", (10**6, 10**6), "f8", chunks=(9, 9))), "1,000,000,000,000 values"),
        (hdf5(lambda file: file.create_dataset("u", (200, 200), "f8", chunks=(9, 9))), "unpack to 320,000 bytes"),
        (mat(u=np.zeros((500, 500))), "unpack to at least"),
        (written(lambda file: np.save(file, np.zeros((300, 300), np.int8))), "90,000 values.*max_bytes=180000"),
    ],
    ids=["HDF5 count", "HDF5 bytes", "MAT", "int8"],
)
def test_the_limits_are_checked_before_anything_is_unpacked(read, contents, message):
    with pytest.raises(sc.LimitError, match=message):
        read(contents, max_bytes=100_000)


@pytest.mark.parametrize("dim", [1, 2])
def test_a_field_comes_back_whole_from_xarray_and_from_its_netcdf(read, dim):
    rng = np.random.default_rng(2)
    jumps = sc.Jumps(np.sort(rng.random(3)), rng.random((3, 2) if dim == 2 else 3), rng.random(3))
    field = sc.Field(T, X, rng.random((7, *[4] * dim)), meta={"seed": 10**30}, jumps=jumps, ends="neumann")
    array = field.to_xarray()
    assert (array.dims, json.loads(array.attrs["meta"])["seed"]) == (field.axes, 10**30)
    shuffled = array.transpose(..., "t").isel(t=slice(None, None, -1))
    for back in (sc.Field.from_xarray(shuffled), read(bytes(array.to_netcdf(engine="h5netcdf")))):
        assert_same(back, T, X, field.values)
        np.testing.assert_equal([back.meta, back.ends, vars(back.jumps)], [field.meta, "neumann", vars(jumps)])


def test_an_array_that_does_not_say_which_axis_is_time_is_asked():
    array = xarray.DataArray(VALUES, {"a": T, "b": X}, ("a", "b"))
    with pytest.raises(sc.DataError, match="time="):
        sc.Field.from_xarray(array)
    assert_same(sc.Field.from_xarray(array, time="a"), T, X, VALUES)
    with pytest.raises(sc.DataError, match="no coordinates for 'b'"):
        sc.Field.from_xarray(array.drop_vars("b"), time="a")


def test_a_slice_keeps_its_ends_only_if_it_has_both():
    array = sc.Field(T, X, VALUES, ends="neumann").to_xarray()
    assert sc.Field.from_xarray(array.isel(t=slice(2, 5), x=[0, 2, 3])).ends == "neumann"
    assert sc.Field.from_xarray(array.isel(x=slice(1, None))).ends is None
    assert sc.Field.from_xarray(array.isel(x=slice(None, -1))).ends is None


@pytest.mark.parametrize(("frequency", "step"), [("B", 1 / 252), ("MS", 1 / 12), ("6h", 0.25 / 365.25)])
def test_dates_give_the_same_times_in_xarray_as_in_a_file(read, frequency, step):
    dates = xarray.date_range("2024-01-01", periods=7, freq=frequency)
    array = xarray.DataArray(VALUES, {"time": dates, "x": X}, ("time", "x"))
    times = sc.Field.from_xarray(array).t
    np.testing.assert_allclose(times, step * np.arange(7))
    np.testing.assert_array_equal(times, read(array.to_pandas().to_csv()).t)
