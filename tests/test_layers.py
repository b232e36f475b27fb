"""Imports go one way, and each framework stays in its own layer."""

import ast
import graphlib

import pytest

from tests.support.reference import ROOT

#: A package may import itself and those on earlier lines.
LAYERS = [
    *("core", "models", "noise", "gaussian", "stepping", "jumps", "catalogue", "simulation", "analysis", "studies"),
    *("auditing", "io", "inference", "testing", "plots", "ui", "cli"),
]
RANK = {package: rank for rank, package in enumerate(LAYERS)}


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


IMPORTS = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): set(imported(path))
    for path in (ROOT / "spdecore").rglob("*.py")
    if path != ROOT / "spdecore" / "__init__.py"
}


def package(module):
    return module.split(".")[1] if module.startswith("spdecore.") else None


def test_no_package_imports_from_beside_or_above():
    wrong = [
        (module, name)
        for module, names in IMPORTS.items()
        for name in names
        if package(name) in RANK and package(name) != package(module) and RANK[package(name)] >= RANK[package(module)]
    ]
    assert {package(module) for module in IMPORTS} == set(RANK)
    assert not wrong


def test_files_are_read_and_written_with_the_core_alone():
    used = {package(name) for module, names in IMPORTS.items() if package(module) == "io" for name in names}
    assert used - {None} == {"core", "io"}


def test_there_are_no_cycles():
    graph = {
        module: {part for name in names for part in (name, name.rpartition(".")[0]) if part in IMPORTS}
        for module, names in IMPORTS.items()
    }
    assert set(graphlib.TopologicalSorter(graph).static_order()) == set(IMPORTS)


@pytest.mark.parametrize(("framework", "allowed"), [("streamlit", {"ui"}), ("plotly", {"plots", "ui"})])
def test_frameworks_stay_in_their_layers(framework, allowed):
    users = {package(module) for module, names in IMPORTS.items() if any(n.split(".")[0] == framework for n in names)}
    assert users == allowed
