import json

import numpy as np
import pytest

import spdecore as sc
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
