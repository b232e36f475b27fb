import json
import re

import numpy as np
import pytest

import spdecore as sc
from spdecore.core.field import Jumps
from spdecore.io import writing


@pytest.fixture
def field(model):
    return sc.simulate(model, sc.Grid(7, 9, 0.3), sc.Truncation(20), seed=10**30)


@pytest.mark.parametrize("name", ["run.npz", "run.csv", "RUN.NPZ"])
def test_a_field_reads_back_to_the_same_numbers(field, tmp_path, name):
    sc.write_field(field, tmp_path / name)
    read = sc.read_field(tmp_path / name)
    np.testing.assert_equal([read.t, read.x, read.values], [field.t, field.x, field.values])


def test_npz_records_its_origin_without_pickle(field, tmp_path):
    sc.write_field(field, tmp_path / "run.npz")
    with np.load(tmp_path / "run.npz", allow_pickle=False) as archive:
        meta = json.loads(str(archive["meta"]))
    assert (meta["format_version"], meta["seed"], meta["scheme"]) == (1, 10**30, {"name": "Truncation", "K": 20})
    assert sc.read_field(tmp_path / "run.npz").meta == field.meta


def test_a_failed_write_leaves_the_old_file_whole(field, tmp_path, monkeypatch):
    def fill_the_disk(_, file):
        file.write(b"half")
        raise OSError(28, "No space left on device")

    path = tmp_path / "run.csv"
    path.write_text("old")
    monkeypatch.setitem(writing.WRITERS, ".csv", fill_the_disk)
    with pytest.raises(sc.DataError, match="No space left"):
        sc.write_field(field, path)
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_a_newer_format_is_refused(field, tmp_path, monkeypatch):
    monkeypatch.setattr(writing, "FORMAT_VERSION", 99)
    sc.write_field(field, tmp_path / "run.npz")
    monkeypatch.undo()
    with pytest.raises(sc.DataError, match="newer spdecore"):
        sc.read_field(tmp_path / "run.npz")


@pytest.mark.parametrize("dim", [1, 2])
@pytest.mark.parametrize("count", [0, 5])
def test_npz_keeps_jumps_and_two_dimensions(tmp_path, dim, count):
    rng = np.random.default_rng(1)
    jumps = Jumps(np.sort(rng.random(count)), rng.random((count, 2) if dim == 2 else count), rng.random(count))
    field = sc.Field([0, 1], [-2, 0, 5], rng.random((2, *[3] * dim)), jumps=jumps)
    sc.write_field(field, tmp_path / "run.npz")
    read = sc.read_field(tmp_path / "run.npz")
    np.testing.assert_equal([read.x, read.values, vars(read.jumps)], [field.x, field.values, vars(jumps)])


@pytest.mark.parametrize("name", ["run.npz", "run.csv"])
def test_a_file_over_the_limit_reads_with_the_option_that_its_refusal_names(field, tmp_path, name):
    sc.write_field(field, tmp_path / name)
    with pytest.raises(sc.LimitError) as refusal:
        sc.read_field(tmp_path / name, max_bytes=100)
    enough = int(re.search(r"max_bytes=(\d+)", str(refusal.value))[1])
    np.testing.assert_equal(sc.read_field(tmp_path / name, max_bytes=enough).values, field.values)
