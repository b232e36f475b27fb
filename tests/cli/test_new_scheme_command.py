"""A scheme that is one file and one line in the catalogue is on the command line."""

import shutil
import subprocess
import sys

import numpy as np

import spdecore as sc
from tests.support.reference import ROOT

SOURCE = """
from dataclasses import dataclass

from spdecore.gaussian.law import GaussianScheme, modal_law


@dataclass(frozen=True)
class Doubled(GaussianScheme):
    \"\"\"Keep twice so many modes.\"\"\"

    pairs: int

    def _law(self, domain, start):
        return modal_law(domain, start, kept=2 * self.pairs)
"""
LINE = '    "doubled": SchemeEntry("gaussian.schemes.doubled:Doubled"),\n'


def test_a_copy_of_the_package_with_one_more_file_and_line(tmp_path):
    package = shutil.copytree(ROOT / "spdecore", tmp_path / "spdecore")
    (package / "gaussian" / "schemes" / "doubled.py").write_text(SOURCE, encoding="utf-8")
    text = (package / "catalogue.py").read_text(encoding="utf-8")
    (package / "catalogue.py").write_text(text.replace("\nSCHEMES = {\n", f"\nSCHEMES = {{\n{LINE}"), encoding="utf-8")

    def spdecore(words):
        command = [sys.executable, "-c", "from spdecore.cli.main import main; main()", *words.split()]
        return subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True).stdout

    assert "Keep twice so many modes." in spdecore("study --help")
    spdecore("simulate --grid 6x20 --pairs 4 --seed 1 --out field.npz")
    expected = sc.simulate(sc.HeatEquation(), sc.Grid(6, 20), sc.Truncation(8), seed=1)
    np.testing.assert_array_equal(sc.read_field("field.npz").values, expected.values)
