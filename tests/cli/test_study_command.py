import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

import spdecore as sc
from spdecore.gaussian.normals import seeded_noise
from spdecore.simulation import gaussian_problem
from spdecore.studies.summary import KEPT_REPS, summarise
from tests.support.command import refusal, rows, run, variations

SMALL = "spdecore study --grid 6x20 -K 9 --reps 30 --seed 4 --out s"


def test_lists_give_every_case_with_the_numbers_of_the_library():
    run("spdecore study --theta1 -2 --grid 6x20,30x4 -T 0.5 -K 5,1e9 -L 1 -L 3 --reps 7 --seed 4 --out a/b")
    table = rows("a/b/replications.csv")
    assert list(table[0]) == ["M", "N", "T", "scheme", "L", "K", "replication", "temporal", "spatial"]
    assert [row["replication"] for row in table] == list("1234567") * 8
    for grid in (sc.Grid(6, 20, 0.5), sc.Grid(30, 4, 0.5)):
        for scheme in (sc.Truncation(5), sc.Truncation(10**9), sc.Replacement(1), sc.Replacement(3)):
            study = sc.qv_study(sc.HeatEquation(theta1=-2), grid, scheme, 7, seed=4)
            found = variations(
                "a/b", M=grid.M, N=grid.N, T=grid.T, **vars(scheme), scheme=type(scheme).__name__.lower()
            )
            np.testing.assert_array_equal(found, [study.temporal, study.spatial])


def test_the_summary_holds_the_statistics_of_the_replications_and_the_theory():
    run(f"{SMALL} --reps {2 * KEPT_REPS + 5}")
    theories = [sc.qv_theory(sc.HeatEquation(), sc.Grid(6, 20), scheme) for scheme in (sc.Truncation(9), sc.Exact())]
    for row, values in zip(rows("s/summary.csv"), variations("s"), strict=True):
        theory, truth = (getattr(each, row["variation"]) for each in theories)
        expected = {
            "reps": 2 * KEPT_REPS + 5,
            "mean": values.mean(),
            "sd": values.std(ddof=1),
            "stderr": values.std(ddof=1) / np.sqrt(values.size),
            "theory_mean": theory.mean,
            "theory_sd": np.sqrt(theory.variance),
            "true_mean": truth.mean,
            "limit": theory.limit,
            "limit_sd": np.sqrt(theory.limit_variance),
        }
        assert {name: float(row[name]) for name in expected} == pytest.approx(expected, rel=1e-12)
    assert f"The bars show the first {KEPT_REPS:,}" in Path("s/figure.html").read_text("utf-8")


def test_a_summary_does_not_depend_on_the_blocks():
    problem, values = gaussian_problem(sc.HeatEquation(), sc.Grid(6, 20)), np.random.default_rng(1).random((2, 50_000))
    whole, cut = (summarise(problem, np.array_split(values, count, axis=1)) for count in (1, 37))
    assert [(each.mean, each.sd) for each in cut] == [(each.mean, each.sd) for each in whole]
    np.testing.assert_array_equal(cut[1].kept, values[1, :KEPT_REPS])


def test_one_replication_of_one_step_from_zero_has_no_nan():
    run("spdecore study --grid 2x1 --initial zero --reps 1 --out s")
    assert [row["sd"] for row in rows("s/summary.csv")] == ["", ""]
    assert "nan" not in Path("s/summary.csv").read_text()


def test_a_study_without_a_seed_keeps_the_one_it_drew_and_grows_with_reps():
    command = "spdecore study --grid 20x500 --out s --reps"
    seed = int(run(f"{command} 8").stdout.split()[-1])  # which ends inside a batch of six
    assert "Resuming with 8 of 21" in run(f"{command} 21").stderr
    study = sc.qv_study(sc.HeatEquation(), sc.Grid(20, 500), reps=21, seed=seed)
    np.testing.assert_array_equal(variations("s"), [study.temporal, study.spatial])
    run(f"{command} 3")
    np.testing.assert_array_equal(variations("s")[0], study.temporal[:3])
    assert "Resuming with 21 of 21" in run(f"{command} 21").stderr


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("--seed 5", "the seed is 4 there and 5 here"),
        ("--theta0 1e-12", "theta0=1e-12"),
        ("-T 2", "T=2.0"),
        ("--grid 7x20", "M=7"),
        ("-K 10", "K=10"),
        ("--initial sine", "the start is stationary there and sine here"),
    ],
)
def test_other_settings_are_refused_and_nothing_changes(change, message):
    run(SMALL)
    before = {path: path.read_bytes() for path in Path("s").iterdir()}
    assert message in refusal(f"{SMALL} {change}")
    assert {path: path.read_bytes() for path in Path("s").iterdir()} == before


def test_another_profile_is_refused():
    run(f"{SMALL} --initial sine")
    assert "sine there and block here" in refusal(f"{SMALL} --initial block")


def test_another_version_with_the_same_draws_goes_on_as_if_nothing_had_happened(monkeypatch):
    run("spdecore study --grid 6x20 --reps 5 --seed 1 --out s")
    monkeypatch.setattr(sc, "__version__", "99.0")
    assert "other random numbers" not in run("spdecore study --grid 6x20 --reps 9 --out s").stderr
    expected = sc.qv_study(sc.HeatEquation(), sc.Grid(6, 20), reps=9, seed=1)
    np.testing.assert_array_equal(variations("s"), [expected.temporal, expected.spatial])


def test_a_version_with_other_draws_keeps_the_finished_blocks_and_says_so_once(monkeypatch):
    command = "spdecore study --grid 6x20 --seed 1 --out s --reps"
    run(f"{command} 5")
    before = variations("s")
    monkeypatch.setattr("spdecore.studies.variations.seeded_noise", lambda seed, batch: seeded_noise(seed, batch + 1))
    assert "other random numbers" not in run(f"{command} 5").stderr
    assert "other random numbers" in run(f"{command} 9").stderr
    assert "other random numbers" not in run(f"{command} 12").stderr
    np.testing.assert_array_equal(variations("s")[:, :5], before)
    assert np.unique(variations("s")).size == 24


def test_the_same_settings_in_other_words_are_accepted():
    run(SMALL)
    again = run(f"{SMALL} --scheme truncation --sigma2 1.0 --initial stationary -K 9e0 --workers 3")
    assert "Resuming with 30 of 30" in again.stderr


@pytest.mark.parametrize("damage", ["UPDATE blocks SET numbers = zeroblob(480)", "UPDATE blocks SET start = 1"])
def test_a_damaged_block_is_not_published(damage):
    run(SMALL)
    before = Path("s/replications.csv").read_bytes()
    with closing(sqlite3.connect("s/blocks.sqlite")) as database, database:
        database.execute(damage)
    assert "damaged or missing" in refusal(SMALL)
    assert Path("s/replications.csv").read_bytes() == before


@pytest.mark.parametrize(
    ("name", "message"), [("summary.csv", "no blocks.sqlite"), ("blocks.sqlite", "not a database")]
)
def test_files_that_no_study_wrote_are_left_alone(name, message):
    Path("s").mkdir()
    Path("s", name).write_text("my own notes " * 20)
    assert message in refusal(SMALL)
    assert Path("s", name).read_text() == "my own notes " * 20


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--reps 0", "--reps must be a whole number"),
        ("--reps 1e300", "above the limit"),
        ("--seed -1", "seed must be"),
        ("--workers 0", "workers must be"),
        ("--workers 2 --scheduler here", "not both"),
        ("--scheme exact", "-K belongs to --scheme truncation"),
        ("--scheme truncation,replacement", "needs -L"),
        ("--scheme trunc", "must be one of 'exact'"),
        ("-K 3,,4", "K must be a whole number"),
        ("--sigma2 1,2", "sigma2 must be a finite number"),
        ("--grid 10", "MxN"),
        ("--initial sine --theta1 100", "starting profile"),
    ],
)
def test_bad_input_is_named_before_anything_is_written(options, message):
    assert message in refusal(f"{SMALL} {options}")
    assert not Path("s").exists()


def test_a_folder_name_stays_text_in_the_figure():
    run(f"{SMALL} --out '<i>a'")
    assert "--out &#x27;&lt;i&gt;a&#x27;" in Path("<i>a/figure.html").read_text("utf-8")


def test_progress_goes_to_standard_error_unless_quiet():
    assert "30/30" in run(SMALL).stderr
    assert run(f"{SMALL} --reps 40 --quiet").output == ""
