"""The manual's examples run, its links lead somewhere, and it names the whole public API."""

import dataclasses
import inspect
import re
import runpy
import subprocess
import sys

import nbformat
import pytest

import spdecore
from spdecore import plots, testing
from spdecore.ui.manual.notebook import notebook_of
from spdecore.ui.manual.topics import live_views, prose_and_code, sections, topics
from spdecore.ui.slides.markup import mathml
from tests.support.reference import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    variables = {"__name__": __name__}
    for example in examples(page):
        exec(compile(example, page.name, "exec"), variables)
    assert variables["sc"] is spdecore


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_to_sections(page):
    for file, section in re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)\)", page.read_text(encoding="utf-8")):
        assert section in sections(((page.parent / file) if file else page).read_text(encoding="utf-8")), file


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_mathematics_is_typeset_in_a_way_that_every_reader_takes(page):
    prose = re.sub(r"`[^`]*`", "", "".join(prose_and_code(page.read_text(encoding="utf-8"))[::2]))
    assert not re.findall(r"^.*\S\$\$.*|^.*\$\$\S.*", prose, re.MULTILINE)  # on display it needs its own lines
    formulas = re.findall(r"\$\$(.*?)\$\$|\$([^$\n]+)\$", prose, re.DOTALL)
    for formula in map("".join, formulas):
        assert not re.search(r"\\[,;!{}|\\]", formula)  # GitHub takes these for Markdown's escapes
        assert "\\" not in mathml(formula)
    assert not re.findall(r".{0,20}(?:\$|\^\().{0,20}", re.sub(r"\$\$.*?\$\$|\$[^$\n]+\$", "", prose, flags=re.DOTALL))


@pytest.mark.parametrize(
    "lesson", [topic for topic in topics().values() if topic.is_lesson], ids=lambda topic: topic.name
)
def test_a_lesson_has_live_views_exercises_and_a_notebook_with_the_same_code(lesson):
    assert live_views(lesson) and lesson.text.count("<summary>Solution") in (3, 4)
    notebook = nbformat.reads(notebook_of(lesson), as_version=4)
    nbformat.validate(notebook)
    code = [cell.source.removesuffix("\nfigure") for cell in notebook.cells if cell.cell_type == "code"]
    expected = [example.strip() for example in examples(ROOT / "docs" / f"{lesson.path}.md")]
    assert [cell for cell in code if cell != "# Your solution"] == expected


def test_every_public_name_is_in_the_api_page():
    words = set(re.findall(r"\w+", (ROOT / "docs" / "api.md").read_text(encoding="utf-8")))
    assert {*spdecore.__all__, *plots.__all__} - words == set()


PUBLIC = [getattr(module, name) for module in (spdecore, plots, testing) for name in module.__all__]
FUNCTIONS = [each for each in PUBLIC if inspect.isfunction(each)]
CLASSES = [each for each in PUBLIC if dataclasses.is_dataclass(each)]


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_a_public_function_documents_each_argument_its_result_and_an_example(function):
    text = inspect.getdoc(function)
    documented = re.findall(r"^    \**(\w+):", text, re.MULTILINE)
    assert set(inspect.signature(function).parameters) <= set(documented)
    assert "\nReturns:\n" in text and "\nExamples:\n    >>> " in text


@pytest.mark.parametrize("kind", CLASSES, ids=lambda kind: kind.__name__)
def test_a_public_class_documents_each_field(kind):
    documented = re.findall(r"^    (\w+):", inspect.getdoc(kind), re.MULTILINE)
    assert {field.name for field in dataclasses.fields(kind) if field.name[0] != "_"} <= set(documented)


@pytest.mark.parametrize("script", sorted((ROOT / "examples").glob("*.py")), ids=lambda script: script.name)
def test_a_script_in_examples_runs_and_reports(script, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", [script.name])
    runpy.run_path(str(script), run_name="__main__")
    printed = capsys.readouterr().out
    assert printed and not re.search(r"\b(nan|inf)\b", printed)
    assert script.name in (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")


def test_the_built_manual_has_every_page_and_every_public_name(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "mkdocs", "build", "--quiet", "--strict", "-d", tmp_path], cwd=ROOT, check=True
    )
    lesson = (tmp_path / "course" / "1-noise.html").read_text(encoding="utf-8")
    assert "<math" in lesson and "arithmatex" not in lesson and (tmp_path / "course" / "1-noise.ipynb").exists()
    reference = (tmp_path / "reference.html").read_text(encoding="utf-8")
    assert [each.__name__ for each in PUBLIC if not re.search(rf'id="[\w.]+\.{each.__name__}"', reference)] == []


def test_mypy_catches_a_grid_passed_as_a_model(tmp_path):
    program = tmp_path / "program.py"
    program.write_text(
        "import spdecore as sc\ngrid = sc.Grid(10, 10)\nsc.simulate(sc.HeatEquation(), grid)\nsc.simulate(grid, grid)\n"
    )
    found = subprocess.run([sys.executable, "-m", "mypy", program], cwd=ROOT, capture_output=True, text=True).stdout
    (error,) = [line for line in found.splitlines() if "program.py" in line]
    assert ':4: error: Argument 1 to "simulate" has incompatible type "Grid"; expected "Model"' in error
