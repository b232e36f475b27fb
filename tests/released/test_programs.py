"""A program written against a release keeps working."""

import pkgutil

import spdecore as sc
from tests.released import record
from tests.support.command import run
from tests.support.released import PROMISES, each_promise, each_release


@each_promise("signatures")
def test_a_signature_gains_only_optional_keywords(version, name):
    thing, released = pkgutil.resolve_name(name), PROMISES[version]["signatures"][name]
    if released is None:
        return  # an attribute or an error: resolving its name is the test
    today = record.parameters(thing)
    positional = [parameter for parameter in released if parameter[1] == "POSITIONAL_OR_KEYWORD"]
    assert [parameter for parameter in today if parameter[1] == "POSITIONAL_OR_KEYWORD"] == positional
    assert all(parameter in today for parameter in released)
    assert all(default is not None for *_, default in (each for each in today if each not in released))


@each_release
def test_results_keep_their_attributes(version):
    results = record.results()
    for name, attributes in PROMISES[version]["attributes"].items():
        assert [attribute for attribute in attributes if not hasattr(results[name], attribute)] == []


@each_release
def test_commands_keep_their_flags(version):
    today = record.flags()
    for command, flags in PROMISES[version]["flags"].items():
        assert set(flags) <= set(today[command])


@each_promise("examples")
def test_the_examples_of_the_manual_run(version, name):
    variables = {"__name__": __name__}
    for example in PROMISES[version]["examples"][name]["python"]:
        exec(compile(example, name, "exec"), variables)
    for command in PROMISES[version]["examples"][name]["shell"]:
        run(command)
    assert variables["sc"] is sc
