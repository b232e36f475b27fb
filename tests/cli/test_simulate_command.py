import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import spdecore as sc
from spdecore.catalogue import FAMILIES
from spdecore.ui.commands import flag
from tests.support.command import refusal, run

SMALL = "spdecore simulate --grid 6x20 --out f.npz"


@pytest.mark.parametrize("name", ["f.npz", "f.csv", "a field.CSV"])
def test_the_file_holds_the_field_of_the_library(model, name):
    options = "--sigma2 .1 --theta2 .5 --theta1 -.4 --theta0=.3 --grid 12x30 -T 0.25 -K 1e3 --initial parabola"
    result = run(f"spdecore simulate {options} --seed 3 --out '{name}'")
    field = sc.simulate(model, sc.Grid(12, 30, 0.25), sc.Truncation(1000), lambda x: x * (1 - x) / 2, seed=3)
    np.testing.assert_array_equal(sc.read_field(name).values, field.values)
    assert "Writing: 100%" in result.stderr
    assert [path.name for path in Path().iterdir()] == [name]


def test_a_fresh_seed_is_printed_and_repeats_the_field():
    seed = run(SMALL).stdout.split()[-1]
    first = sc.read_field("f.npz").values
    assert run(f"{SMALL} --seed {seed} --overwrite --workers 1 --quiet").output == ""
    np.testing.assert_array_equal(sc.read_field("f.npz").values, first)


def test_a_file_is_replaced_only_on_request_and_only_by_a_finished_field():
    Path("f.npz").write_text("mine")
    assert "--overwrite" in refusal(SMALL)
    assert "unstable" in refusal(f"{SMALL} --overwrite --theta 0")
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"f.npz": "mine"}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--out f.txt", "must end in .npz or .csv"),
        ("--out missing/f.npz", "Cannot write missing"),
        (f"--out {'f' * 300}.npz", "Cannot write"),
        ("--grid 10,20", "MxN"),
        ("--grid 1x5", "M must be"),
        ("--grid 10xten", "N must be"),
        ("--grid 1e6x1e6", "above the limit"),
        ("-T nan", "T must be"),
        ("--seed -1", "seed must be"),
        ("--sigma2 big", "sigma2 must be a finite number, not 'big'"),
        ("--theta0 100", "slowest mode grow"),
        ("--nu 2", "--nu belongs to --model circle"),
        ("--scheme truncation", "needs -K"),
        ("-K 5 -L 2", "-K belongs to --scheme truncation"),
        ("-K 5,6", "K must be a whole number"),
        ("--model line --window 3", "window must be"),
        ("--model levy --level 5", "needs --measure"),
        ("--model levy --measure normal", "must be one of 'gamma'"),
        ("--model levy --measure 3", "measure must be"),
        ("--model levy --measure gamma --beta 1", "--beta belongs to --measure tempered-stable"),
        ("--model levy --measure gamma --level 5 --dim 2 --out f.csv", "as .npz"),
        ("--level 5", "scheme must be"),
    ],
)
def test_bad_input_is_named_and_leaves_no_file(options, message):
    assert message in refusal(f"{SMALL} {options}")
    assert not list(Path().iterdir())


def test_the_help_lists_every_entry_with_its_options():
    sections = run("spdecore simulate --help").stdout.split("\n\n")
    for family, entries in FAMILIES.items():
        for name, entry in entries.items():
            title = "The box of --model linear" if family == "box" else f"{flag(family)} {name}"
            (section,) = (each for each in sections if each.startswith(f"{title}:"))
            # A parameter that is always one entry, as a reaction's linear part, is given by that entry's options.
            own = [name for name, parameter in entry.description.parameters.items() if not parameter.entry]
            assert all(f"  {flag(parameter)} " in section for parameter in own)


def test_the_study_offers_only_what_has_a_theory_of_variations():
    text = run("spdecore study --help").stdout
    assert "--model circle:" in text and "--scheme finite-difference:" in text
    assert "levy" not in text and "--eta1" not in text


def test_the_help_loads_nothing_heavy():
    heavy = {"dask", "distributed", "pandas", "plotly", "streamlit", "tqdm"}
    script = "import sys; from spdecore.cli.main import main; main(['-h'], standalone_mode=False); print(*sys.modules)"
    words = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "spdecore.cli.main" in words
    assert not heavy.intersection(words)
