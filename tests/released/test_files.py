"""A file saved with a release opens whole."""

import json
import shutil

import numpy as np
import pytest

import spdecore as sc
from tests.support.command import rows, run, variations
from tests.support.released import FOLDER, PROMISES


@pytest.mark.parametrize("name", PROMISES["fields"])
def test_a_field_opens_with_all_that_it_held(name):
    field, held = sc.read_field(FOLDER / name), PROMISES["fields"][name]
    for part in ("t", "x", "values"):
        np.testing.assert_array_equal(getattr(field, part), held[part])
    assert held["meta"].items() <= field.meta.items()
    for part, numbers in (held["jumps"] or {}).items():
        np.testing.assert_array_equal(getattr(field.jumps, part), numbers)
    if held["temporal_qv"] is not None:
        assert sc.temporal_qv(field) == pytest.approx(held["temporal_qv"], rel=1e-12)


def paths(entry, above=()):
    if not isinstance(entry, dict):
        return {above}
    return {path for key, inner in entry.items() for path in paths(inner, (*above, key))}


def test_the_json_report_keeps_its_keys_and_its_numbers():
    released = json.loads((FOLDER / "report.json").read_text(encoding="utf-8"))
    today = json.loads(run(f"spdecore estimate {FOLDER / 'heat.csv'} --json").stdout)
    assert paths(released) <= paths(today)
    assert today["format_version"] == released["format_version"]
    assert today["parabolic"]["log_likelihood"] == pytest.approx(released["parabolic"]["log_likelihood"], abs=0.01)


def reopened(name, options=""):
    shutil.copytree(FOLDER / name, name)
    return run(f"spdecore {PROMISES['studies'][name]} --out {name} {options}")


def test_a_finished_study_opens_with_the_same_tables():
    reopened("finished")
    assert rows("finished/replications.csv") == rows(FOLDER / "finished" / "replications.csv")
    for today, released in zip(rows("finished/summary.csv"), rows(FOLDER / "finished" / "summary.csv"), strict=True):
        assert list(today) == list(released)
        assert float(today["theory_sd"]) == pytest.approx(float(released["theory_sd"]), rel=1e-9)


@pytest.mark.parametrize("scheme", ["exact", "finite-difference"])
def test_an_unfinished_study_keeps_its_blocks_and_completes(scheme):
    message = reopened("unfinished").stderr
    today, released = variations("unfinished", scheme=scheme), variations(FOLDER / "unfinished", scheme=scheme)
    assert "Resuming with 12 of 36" in message
    assert today.shape == released.shape
    np.testing.assert_array_equal(today[:, :6], released[:, :6])
    assert np.allclose(today, released, rtol=1e-9) or "other random numbers" in message
