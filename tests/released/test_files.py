"""A file saved with a release opens whole."""

import json
import shutil

import numpy as np
import pytest
from click.testing import CliRunner

import spdecore as sc
from spdecore.cli.main import main
from tests.support.command import rows, run, variations
from tests.support.released import FOLDERS, PROMISES, each_promise, each_release


@each_promise("fields")
def test_a_field_opens_with_all_that_it_held(version, name):
    field, held = sc.read_field(FOLDERS[version] / name), PROMISES[version]["fields"][name]
    for part in ("t", "x", "values"):
        np.testing.assert_array_equal(getattr(field, part), held[part])
    assert held["meta"].items() <= field.meta.items()
    assert field.ends == held.get("ends", field.ends)
    for part, numbers in (held["jumps"] or {}).items():
        np.testing.assert_array_equal(getattr(field.jumps, part), numbers)
    if held["temporal_qv"] is not None:
        assert sc.temporal_qv(field) == pytest.approx(held["temporal_qv"], rel=1e-12)


def paths(entry, above=()):
    if not isinstance(entry, dict):
        return {above}
    return {path for key, inner in entry.items() for path in paths(inner, (*above, key))}


@each_release
def test_the_json_report_keeps_its_keys_and_its_numbers(version):
    released = json.loads((FOLDERS[version] / "report.json").read_text(encoding="utf-8"))
    today = json.loads(run(f"spdecore estimate {FOLDERS[version] / 'heat.csv'} --json").stdout)
    assert paths(released) <= paths(today)
    assert today["format_version"] == released["format_version"]
    assert today["parabolic"]["log_likelihood"] == pytest.approx(released["parabolic"]["log_likelihood"], abs=0.01)


def test_the_audits_json_keeps_its_keys_and_its_verdict():
    folder = FOLDERS["0.2.0"]
    released = json.loads((folder / "audit.json").read_text(encoding="utf-8"))
    today = json.loads(CliRunner().invoke(main, ["audit", str(folder / "implicit.npz"), "--json"]).stdout)
    assert paths(released) <= paths(today)
    assert (today["format_version"], today["passed"]) == (released["format_version"], released["passed"])
    assert today["diagnosis"]["scheme"] == released["diagnosis"]["scheme"]


def reopened(version, name, options=""):
    shutil.copytree(FOLDERS[version] / name, name)
    return run(f"spdecore {PROMISES[version]['studies'][name]} --out {name} {options}")


@each_release
def test_a_finished_study_opens_with_the_same_tables(version):
    reopened(version, "finished")
    assert rows("finished/replications.csv") == rows(FOLDERS[version] / "finished" / "replications.csv")
    for today, released in zip(
        rows("finished/summary.csv"), rows(FOLDERS[version] / "finished" / "summary.csv"), strict=True
    ):
        assert list(today) == list(released)
        assert float(today["theory_sd"]) == pytest.approx(float(released["theory_sd"]), rel=1e-9)


@pytest.mark.parametrize("scheme", ["exact", "finite-difference"])
@each_release
def test_an_unfinished_study_keeps_its_blocks_and_completes(version, scheme):
    message = reopened(version, "unfinished").stderr
    today, released = (
        variations("unfinished", scheme=scheme),
        variations(FOLDERS[version] / "unfinished", scheme=scheme),
    )
    assert "Resuming with 12 of 36" in message
    assert today.shape == released.shape
    np.testing.assert_array_equal(today[:, :6], released[:, :6])
    assert np.allclose(today, released, rtol=1e-9) or "other random numbers" in message
