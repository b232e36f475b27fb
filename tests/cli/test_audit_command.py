import json

import numpy as np
import pytest
from click.testing import CliRunner
from scipy.io import savemat

import spdecore as sc
from spdecore.cli.main import main
from tests.support import simulators
from tests.support.command import refusal, run

MODEL, GRID, X = sc.HeatEquation(0.3, 0.5), sc.Grid(10, 40, 0.4), np.linspace(0, 1, 11)
VALUES = simulators.true_solution(MODEL, GRID, np.random.default_rng(1))(4)
CLAIM = "--sigma2 0.3 --theta2 0.5 --json"


@pytest.fixture(autouse=True)
def files():
    np.savez("all.npz", t=GRID.t, x=X, values=VALUES)
    np.save("bare.npy", VALUES[..., 1:-1].transpose(0, 2, 1))
    savemat("all.mat", {"t": GRID.t, "x": X, "values": VALUES.transpose(1, 2, 0)})
    for number, sample in enumerate(VALUES):
        sc.write_field(sc.Field(GRID.t, X, sample), f"{number}.csv")


@pytest.mark.parametrize(
    "arguments", ["all.npz", "all.mat", "0.csv 1.csv 2.csv 3.csv", "bare.npy --dt 0.01 --sites interior --transpose"]
)
def test_every_file_gives_the_test_of_its_samples(arguments):
    report = json.loads(run(f"spdecore audit {arguments} {CLAIM}").stdout)
    assert report["passed"] and report["p_value"] == pytest.approx(sc.audit(VALUES, MODEL, GRID.t, X).p_value)


def test_a_failure_has_its_own_status_and_a_diagnosis():
    result = CliRunner().invoke(main, ["audit", "all.npz", "--sigma2", "0.6", "--theta2", "0.5"])
    assert result.exit_code == 3
    assert "Fail" in result.stdout and "lacks its factor √2" in result.stdout


def test_one_of_our_own_files_brings_its_start():
    run("spdecore simulate --grid 10x100 --boundary periodic --seed 1 --out own.npz")
    assert "from the stationary law" in run("spdecore audit own.npz --boundary periodic").stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("bare.npy", "Set --dt to"),
        ("bare.npy --dt 0.01", "Set --sites nodes"),
        ("bare.npy --dt 0.01 --sites interior", "Set --no-transpose if they run down, and --transpose if across"),
        ("all.npz other.npz", "different grids"),
        ("missing.npz", "missing.npz"),
    ],
)
def test_what_is_not_settled_is_asked_for_by_its_flag(arguments, message):
    np.savez("other.npz", t=2 * GRID.t, x=X, values=VALUES)
    assert message in refusal(f"spdecore audit {arguments}")


def test_any_scheme_passes_correct_code_in_two_dimensions_and_two_axes_must_agree():
    model = sc.LinearEquation(sc.Box(8, "periodic", 2), {4: 1.0}, sc.ConservedNoise(0.2))
    solver, t = simulators.Textbook(model, 8), 0.02 * np.arange(30)
    values = solver.run("explicit", t, 5, np.random.default_rng(0))
    np.savez("film.npz", values=values, t=t, x=solver.x, y=solver.x)
    np.savez("oblong.npz", values=values, t=t, x=solver.x, y=2 * solver.x)
    np.save("film.npy", values)
    claim = "--model linear --operator 4:1 --noise conserved --sigma2 0.2 --length 8 --boundary periodic --dim 2"
    assert "correct implementation" in run(f"spdecore audit film.npz {claim} --scheme any").stdout
    declared = "--space differences --stepping explicit"
    assert "Pass" in run(f"spdecore audit film.npy {claim} {declared} --dt 0.02 --sites periodic").stdout
    strict = CliRunner().invoke(main, f"audit film.npz {claim}")
    assert strict.exit_code == 3 and "correct implementation" in strict.stdout
    assert "two axes of space differ" in refusal(f"spdecore audit oblong.npz {claim}")
    assert "two axes of space" in refusal("spdecore audit film.npz")


def test_an_option_that_overrides_a_file_says_so():
    notes = json.loads(run(f"spdecore audit all.npz --dt 0.01 {CLAIM}").stdout)["notes"]
    assert "The times in the files are not used: --dt 0.01 replaces them." in notes
