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
    assert "Fail" not in page.text
    assert "√2" not in page.text

    page.set("guess", 0)
    report = page.run_code()["report"]
    assert report.diagnosis.factor == pytest.approx(0.5, rel=0.05)
    assert all(words in page.text for words in (report.verdict, report.diagnosis.summary, "lack their √2"))
    np.testing.assert_allclose(page.charts["fingerprint"]["data"][0]["customdata"], report.fingerprint.ratios)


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
    assert "Fourier series cut off" in page.set("transpose", "false").text

    command = next(block.value for block in page.app.code if block.language == "bash")
    printed = json.loads(CliRunner().invoke(main, [*shlex.split(command)[1:], "--json"]).stdout)
    assert printed["verdict"] in page.text


def test_an_exact_sample_passes_and_a_script_is_not_run(tmp_path):
    sc.write_field(sc.simulate(sc.HeatEquation(), sc.Grid(10, 100), seed=1), tmp_path / "run.npz")
    page = PageRun("audit", source="files")
    page.app.file_uploader[0].set_value([("run.npz", (tmp_path / "run.npz").read_bytes(), "application/zip")])
    assert page.run().app.success[0].value.startswith("**Pass")

    script = f"open({str(tmp_path / 'ran')!r}, 'w')".encode()
    page.app.file_uploader[0].set_value([("solver.py", script, "text/plain")])
    assert "solver.py" in page.run().errors[0]
    assert not (tmp_path / "ran").exists()
