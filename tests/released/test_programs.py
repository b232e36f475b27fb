"""A program written against a release keeps working."""

import pkgutil

import pytest

import spdecore as sc
from tests.released import record
from tests.support.command import run
from tests.support.released import PROMISES


@pytest.mark.parametrize("name", PROMISES["signatures"])
def test_a_signature_gains_only_optional_keywords(name):
    thing, released = pkgutil.resolve_name(name), PROMISES["signatures"][name]
    if released is None:
        return  # an attribute or an error: resolving its name is the test
    today = record.parameters(thing)
    positional = [parameter for parameter in released if parameter[1] == "POSITIONAL_OR_KEYWORD"]
    assert [parameter for parameter in today if parameter[1] == "POSITIONAL_OR_KEYWORD"] == positional
    assert all(parameter in today for parameter in released)
    assert all(default is not None for *_, default in (each for each in today if each not in released))


def test_results_keep_their_attributes():
    for name, result in record.results().items():
        assert [attribute for attribute in PROMISES["attributes"][name] if not hasattr(result, attribute)] == []


def test_commands_keep_their_flags():
    today = record.flags()
    for command, flags in PROMISES["flags"].items():
        assert set(flags) <= set(today[command])


@pytest.mark.parametrize("page", PROMISES["examples"])
def test_the_examples_of_the_manual_run(page):
    variables = {"__name__": __name__}
    for example in PROMISES["examples"][page]["python"]:
        exec(compile(example, page, "exec"), variables)
    for command in PROMISES["examples"][page]["shell"]:
        run(command)
    assert variables["sc"] is sc
