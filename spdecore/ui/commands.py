"""The shell commands that repeat a simulation, a study, an estimate or an audit."""

import dataclasses
import itertools
import re
import shlex
from collections.abc import Mapping, Sequence
from typing import Any

from spdecore.catalogue import FAMILIES, entry_of, name_of
from spdecore.core.grid import Grid
from spdecore.core.settings import Model, Parameter, Scheme
from spdecore.core.start import STARTS, Initial


class _NoSuchOption(Exception):
    """A setting that no option can give, such as a function."""


def simulate_command(
    model: Model, grid: Grid, scheme: Scheme | None, initial: Initial, seed: int, out: str = "field.npz"
) -> str | None:
    """The command that writes what `simulate` draws with these arguments, or None if there is none.

    A starting profile must be the `initial` of an entry in `STARTS`.

    >>> import spdecore as sc
    >>> simulate_command(sc.HeatEquation(theta2=0.5), sc.Grid(10, 500), sc.Truncation(K=30), "zero", seed=1)
    'spdecore simulate --theta2 0.5 --grid 10x500 --scheme truncation -K 30 --initial zero --seed 1 --out field.npz'
    """
    try:
        words = [*_model(model), *_grids([grid]), *_schemes([] if scheme is None else [scheme]), *_start(initial)]
    except _NoSuchOption:
        return None
    return shlex.join(["spdecore", "simulate", *words, "--seed", str(seed), "--out", out])


def study_command(
    model: Model,
    grid: Grid | Sequence[Grid],
    schemes: Sequence[Scheme],
    reps: int,
    initial: Initial,
    seed: int,
    out: str = "study",
) -> str | None:
    """The command that runs `qv_study` for each scheme on one grid or several, or None if there is none."""
    if (entry := entry_of(model)) is None or not entry.domain:
        return None
    grids = [grid] if isinstance(grid, Grid) else grid
    try:
        words = [*_model(model), *_grids(grids), *_schemes(schemes), *_start(initial)]
    except _NoSuchOption:
        return None
    return shlex.join(["spdecore", "study", *words, "--reps", str(reps), "--seed", str(seed), "--out", out])


def estimate_command(name: str, options: Mapping[str, object]) -> str:
    """The command that prints what `estimate_file(name, **options)` finds.

    >>> estimate_command("my data.csv", {"interval": (0.1, 0.9), "transpose": True, "yield_curve": False})
    "spdecore estimate 'my data.csv' --interval 0.1 0.9 --transpose --no-yield-curve"
    """
    return shlex.join(["spdecore", "estimate", *_file_words([name], options)])


def audit_command(names: Sequence[str], model: Model, options: Mapping[str, object]) -> str:
    """The command that audits some files against a model."""
    return shlex.join(["spdecore", "audit", *_file_words(names, options), *_model(model)])


def by_shell(command: str) -> dict[str, str]:
    """Some lines for a POSIX shell, and the same for cmd.exe, by the names of the shells that each suits.

    >>> list(by_shell("spdecore estimate 'R&D data.csv'").values())
    ["spdecore estimate 'R&D data.csv'", 'spdecore estimate "R&D data.csv"']
    """
    try:
        lines = [shlex.split(line) for line in command.splitlines()]
    except ValueError:  # a word holds a line break, which would end the command in cmd.exe
        return {"bash or zsh": command}
    if re.search(r'[%"]', "".join(itertools.chain(*lines))):  # its quotes do not protect these
        return {"bash or zsh": command}
    if "'" not in command:
        return {"bash, zsh or cmd.exe": command}
    return {"bash or zsh": command, "cmd.exe": "\n".join(" ".join(map(_cmd_word, words)) for words in lines)}


def _cmd_word(word: str) -> str:
    if shlex.quote(word) == word:
        return word
    # Backslashes before the closing quote would escape it, unless they are doubled.
    return '"' + re.sub(r"(\\+)$", r"\1\1", word) + '"'


def _file_words(names: Sequence[str], options: Mapping[str, object]) -> list[str]:
    words = [f"./{name}" if name.startswith("-") else name for name in names]
    for option, value in options.items():
        spelt = option.replace("_", "-")
        if isinstance(value, bool):
            words.append(f"--{spelt}" if value else f"--no-{spelt}")
        else:
            words += [f"--{spelt}", *(option_text(value).split(",") if option == "interval" else [option_text(value)])]
    return words


def _model(model: Model) -> list[str]:
    words = _words("model", [model])
    return words[2:] if words[1] == "heat" else words


def _schemes(schemes: Sequence[Scheme]) -> list[str]:
    return _words("scheme", schemes) if schemes else []


def _words(family: str, settings: Sequence[Any]) -> list[str]:
    """The option that names some settings of a family, then the options of their parameters."""
    groups: dict[str, list[Any]] = {}
    for setting in settings:
        if (name := name_of(family, setting)) is None:
            raise _NoSuchOption
        groups.setdefault(name, []).append(setting)
    words = [flag(family), ",".join(groups)]
    given: dict[str, list[object]] = {}
    for name, group in groups.items():
        entry = FAMILIES[family][name]
        columns = {each.name: _distinct(group, each.name) for each in dataclasses.fields(entry.kind)}
        # Lists of values mean every combination of them.
        if len(list(itertools.product(*columns.values()))) != len(set(group)):
            raise _NoSuchOption
        for parameter, values in columns.items():
            # An option goes to every scheme that has it, so they must agree on it.
            if given.setdefault(parameter, values) != values:
                raise _NoSuchOption
            if (flag(parameter) in words and family == "scheme") or (
                parameter in entry.defaults and values == [entry.defaults[parameter]]
            ):
                continue
            if parameter not in entry.description.parameters:
                raise _NoSuchOption
            words += _parameter_words(entry.description.parameters, parameter, values)
    return words


def _parameter_words(parameters: Mapping[str, Parameter], name: str, values: list[object]) -> list[str]:
    parameter = parameters[name]
    if not parameter.family or isinstance(values[0], float):
        return [flag(name), option_text(tuple(values))]
    inner = _words(parameter.family, values)
    if parameter.entry:
        # A reaction's linear part is the heat equation, unless an operator is given.
        return inner[2:] if inner[1] == parameter.entry or "--operator" in inner else [*inner[2:], "--operator", "2:1"]
    # An option that the inner setting shares with the outer one would go to both.
    if parameters.keys() & FAMILIES[parameter.family][inner[1]].description.parameters.keys():
        raise _NoSuchOption
    return [flag(name), *inner[1:]]


def _distinct(settings: Sequence[object], parameter: str) -> list[object]:
    return list(dict.fromkeys(getattr(setting, parameter) for setting in settings))


def _grids(grids: Sequence[Grid]) -> list[str]:
    times = _distinct(grids, "T")
    if len(times) != 1:
        raise _NoSuchOption
    words = ["--grid", ",".join(f"{grid.M}x{grid.N}" for grid in grids)]
    if any(grid._centred for grid in grids):
        if len(_distinct(grids, "observe")) > 1:
            raise _NoSuchOption
        words += ["--observe", "averages"]
    return words if times == [1.0] else [*words, "-T", option_text(times[0])]


def _start(initial: Initial) -> list[str]:
    if initial is None:
        return []
    for name, start in STARTS.items():
        if initial is start.initial or (isinstance(initial, str) and initial == start.initial):
            return ["--initial", name]
    raise _NoSuchOption


def flag(parameter: str) -> str:
    """The option that gives a parameter: -K for a single letter, --sigma2 otherwise."""
    return f"-{parameter}" if len(parameter) == 1 else f"--{parameter.replace('_', '-')}"


def option_text(value: object) -> str:
    """A value as an option gives it, in digits that read back to the same number."""
    if isinstance(value, tuple):
        return ",".join(map(option_text, value))
    if isinstance(value, dict):
        return ",".join(f"{option_text(key)}:{option_text(each)}" for key, each in value.items())
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, int | str):
        return str(value)
    raise _NoSuchOption
