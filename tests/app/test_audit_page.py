import io
import json
import shlex

import numpy as np
import pytest
from click.testing import CliRunner

import spdecore as sc
from spdecore.auditing import suspects
from spdecore.cli.main import main
from tests.support.app import PageRun


def test_a_class_sees_the_code_first_and_then_the_verdict():
    page = PageRun("audit", suspect="sines", guess=1)
    assert "def sines(seed):" in page.app.code[0].value
    assert list(page.charts) == ["sample"]
    assert "Something is wrong" not in page.text
    assert "√2" not in page.text

    page.set("guess", 0)
    report = page.run_code()["report"]
    assert report.diagnosis.factor == pytest.approx(0.5, rel=0.05)
    assert all(words in page.text for words in (report.verdict, report.diagnosis.summary, "lack their √2"))
    np.testing.assert_allclose(page.charts["fingerprint"]["data"][0]["customdata"], report.fingerprint.ratios)
    assert list(page.set("suspect", "walls").charts) == ["sample"]


def saved(**arrays):
    file = io.BytesIO()
    np.savez(file, **arrays)
    return file.getvalue()


def test_files_are_audited_with_what_the_page_asks_for_and_the_command_agrees(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = [(f"run {seed}.npz", saved(u=suspects.fourier(seed)), "application/zip") for seed in range(4)]
    for name, contents, _ in files:
        (tmp_path / name).write_bytes(contents)
    page = PageRun("audit", source="files", sigma2=0.36, theta2=0.5)
    page.app.file_uploader[0].set_value(files)
    assert "Set “Time step”" in page.run().errors[0]
    assert "Set “Sites” to “Nodes”" in page.set("dt", 1 / 720).errors[0]
    assert "Set “Times run” to “Down”" in page.set("sites", "nodes").errors[0]
    assert "correct implementation" in page.set("transpose", "false").text

    command = next(block.value for block in page.app.code if block.language == "bash")
    printed = json.loads(CliRunner().invoke(main, [*shlex.split(command)[1:], "--json"]).stdout)
    assert printed["verdict"] in page.text


def test_an_exact_sample_passes_and_a_script_is_not_run(tmp_path):
    sc.write_field(sc.simulate(sc.HeatEquation(), sc.Grid(10, 100), seed=1), tmp_path / "run.npz")
    page = PageRun("audit", source="files")
    page.app.file_uploader[0].set_value([("run.npz", (tmp_path / "run.npz").read_bytes(), "application/zip")])
    assert page.run().app.success[0].value.startswith("**The samples have the equation")

    script = f"open({str(tmp_path / 'ran')!r}, 'w')".encode()
    page.app.file_uploader[0].set_value([("solver.py", script, "text/plain")])
    assert "solver.py" in page.run().errors[0]
    assert not (tmp_path / "ran").exists()


def test_an_option_belongs_to_the_files_that_it_was_set_for():
    model, grid = sc.HeatEquation(length=5.0), sc.Grid(10, 100)
    field = sc.simulate(model, grid, seed=1)
    page = PageRun("audit", source="files")
    own = ("own.npz", saved(values=field.values, t=field.t, x=field.x), "application/zip")
    page.app.file_uploader[0].set_value([("bare.npz", saved(u=field.values), "application/zip")])
    assert "bare.npz" in page.run().errors[0]
    page.set("dt", 0.5)
    page.app.file_uploader[0].set_value([own, ("again.npz", *own[1:])])
    assert page.run().app.success and "X(t,1)" not in page.app.latex[0].value
    assert "already here: again.npz" in page.text
    assert "times in the files are not used" in page.set("dt", 0.5).text

    page.set("source", "suspect").set("source", "files")
    assert "In use: own" in page.text
    next(button for button in page.app.button if button.label == "Remove all").click()
    assert "Drop a file" in page.run().text and "In use" not in page.text


def test_an_equation_of_fourth_order_in_two_dimensions():
    model = sc.LinearEquation(sc.Box(8, "periodic", 2), {4: 1.0}, sc.ConservedNoise(0.2))
    field = sc.simulate(model, sc.Grid(8, 200, 2.0), sc.MethodOfLines("spectral"), seed=1)
    claim = {"operator": "4:1", "noise": "conserved", "sigma2": 0.2, "length": 8, "dim": 2, "boundary": "periodic"}
    page = PageRun("audit", source="files", equation="linear", **claim)
    page.app.file_uploader[0].set_value(
        [("film.npz", saved(values=field.values, t=field.t, x=field.x), "application/zip")]
    )
    assert "correct implementation of pseudo-spectral" in page.run().text
