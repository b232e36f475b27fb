"""The options that `simulate` and `study` share, made from the catalogue, and the settings that they give."""

import contextlib
import functools
import itertools
import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import click

from spdecore.catalogue import FAMILIES, SCHEMES, Entry, name_of, schemes_for
from spdecore.core import checks
from spdecore.core.errors import ParameterError
from spdecore.core.grid import OBSERVATIONS, Grid
from spdecore.core.settings import Setting
from spdecore.core.start import STARTS
from spdecore.io.wording import reworded
from spdecore.ui.commands import flag, option_text

#: For "model", "scheme" and so on, the entries that a command offers.
Menu: TypeAlias = Mapping[str, Mapping[str, Entry]]


def value_of(text: str) -> object:
    """A number or a truth value if the text is one, else the text. The library checks it, and says what it wanted."""
    for kind in (int, float):
        with contextlib.suppress(ValueError):
            return kind(text)
    return {"true": True, "false": False}.get(text.lower(), text)


class _Parameter(click.Option):
    """A parameter of a model or a scheme. The help lists it under its owner."""

    def get_help_record(self, ctx: click.Context) -> None:
        return None


class SettingsCommand(click.Command):
    """A command with an option for each parameter of each entry on a `menu`."""

    def __init__(self, *args: Any, menu: Menu, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.menu = menu
        for name in dict.fromkeys(name for _, _, entry in _entries(menu) for name in entry.description.parameters):
            self.params.append(_Parameter([*dict.fromkeys([flag(name), f"--{name}"]), name], multiple=True))

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        super().format_options(ctx, formatter)
        for family, name, entry in _entries(self.menu):
            with formatter.section("The box of --model linear" if family == "box" else f"{flag(family)} {name}"):
                formatter.write_text(entry.description.summary)
                own = [each for each, parameter in entry.description.parameters.items() if not parameter.entry]
                if own:
                    formatter.write_dl([(f"{flag(each):<13}", _help(entry, each)) for each in own])


class Given:
    """The parameters on a command line. Each must be taken by a chosen model or scheme."""

    def __init__(self, options: Mapping[str, Sequence[str]]) -> None:
        self._values = {name: [value_of(part) for part in parts(texts)] for name, texts in options.items() if texts}
        self._left = dict.fromkeys(self._values)

    def one(self, family: str, name: str) -> Any:
        """One setting. Several values for a parameter make a tuple, as a window needs."""
        columns = self._take(family, name)
        return _build(family, name, {each: row[0] if len(row) == 1 else tuple(row) for each, row in columns.items()})

    def every(self, family: str, name: str) -> list[Any]:
        """A setting for each combination of the values of its parameters."""
        columns = self._take(family, name)
        return [
            _build(family, name, dict(zip(columns, row, strict=True))) for row in itertools.product(*columns.values())
        ]

    def implied_schemes(self, model: str) -> list[str]:
        """The schemes whose parameters are given: -K implies truncation.

        A parameter that several schemes have implies the first of them, those on the model's menu leading, unless
        one that is implied anyway takes it.
        """
        ordered = {**schemes_for(model), **SCHEMES}
        entries = {name: entry.description.parameters for name, entry in ordered.items()}
        owners = [[name for name in entries if given in entries[name]] for given in self._left]
        # The method of lines shares most of its parameters, so only one that it alone has can imply it.
        owners = [[name for name in names if name != "method-of-lines"] or names for names in owners]
        certain = {names[0] for names in owners if len(names) == 1}
        if "method-of-lines" in certain:
            return ["method-of-lines"]
        chosen = certain | {names[0] for names in owners if names and certain.isdisjoint(names)}
        return [name for name in entries if name in chosen]

    def finish(self) -> None:
        """Refuse a parameter that nothing took, which would otherwise be ignored in silence."""
        for parameter in self._left:
            owners = [
                "--model linear" if family == "box" else f"{flag(family)} {name}"
                for family, name, entry in _entries(FAMILIES)
                if parameter in entry.description.parameters
            ]
            raise ParameterError(f"{flag(parameter)} belongs to {' or '.join(owners)}. Choose that, or leave it out.")

    def _linear_part(self, columns: dict[str, list[object]]) -> Any:
        """The `LinearEquation` under a reaction. Both have a --noise, and its words tell whose each is."""
        ours = FAMILIES["model"]["reaction"].description.parameters["noise"].choices
        words = columns.pop("noise", [])
        self._values.pop("noise", None)
        for word in words:
            (columns if word in ours else self._values).setdefault("noise", []).append(word)
        return self.one("model", "linear")

    def _take(self, family: str, name: str) -> dict[str, list[object]]:
        """The values of an entry's parameters. One that holds another setting takes that setting's options too."""
        parameters, columns = FAMILIES[family][name].description.parameters, {}
        for each in parameters.keys() & self._values.keys():
            if not parameters[each].entry:
                self._left.pop(each, None)
                columns[each] = self._values[each]
        if (family, name) == ("model", "reaction") and "operator" in self._values:
            columns["linear"] = [self._linear_part(columns)]
            return columns
        for each, parameter in parameters.items():
            inner = parameter.family
            if parameter.entry:
                columns[each] = [self.one(inner, parameter.entry)]
            elif inner and each in columns:
                columns[each] = [
                    self.one(inner, choose(inner, value)) if isinstance(value, str) else value
                    for value in columns[each]
                ]
            elif inner == "scheme" and (implied := self.implied_schemes("heat")):
                columns[each] = [self.one(inner, implied[0])]
            elif inner == "noise":
                columns[each] = [self.one(inner, "white")]
            elif parameter.pairs and each in columns:
                columns[each] = [_pairs(each, columns[each])]
        return {each: columns[each] for each in parameters if each in columns}


def _pairs(name: str, items: Sequence[object]) -> dict[object, object]:
    """The dictionary that "2:0.5,4:1" stands for."""
    pairs = [[value_of(part) for part in str(item).split(":")] for item in items]
    if any(len(pair) != 2 for pair in pairs) or len({pair[0] for pair in pairs}) < len(pairs):
        given = ",".join(map(str, items))
        raise ParameterError(f"{flag(name)} must be like 2:0.5,4:1, with each power once, not {given!r}.")
    return {pair[0]: pair[1] for pair in pairs}


def parts(texts: Sequence[str]) -> list[str]:
    """The items of an option that may be repeated, and may hold a list with commas."""
    return [part.strip() for text in texts for part in text.split(",")]


def choose(family: str, name: object, menu: Menu = FAMILIES) -> str:
    """Check a name against a menu."""
    return checks.choice(flag(family), name, menu[family])


def grid_of(text: str, T: float, observe: str = "points") -> Grid:
    """The grid that "10x5000" names."""
    sizes = [value_of(size) for size in re.split("[xX×]", text)]
    if len(sizes) != 2:
        raise ParameterError(f"--grid must be MxN, such as 10x5000, not {text!r}.")
    return Grid(sizes[0], sizes[1], T, observe=observe)  # type: ignore[arg-type]


def check_free(out: Path, overwrite: bool) -> None:
    """Refuse to replace a file, unless that was asked for."""
    if os.path.exists(out) and not overwrite:  # noqa: PTH110 (Path.exists raises for a name that is too long)
        raise ParameterError(f"{out} exists. Choose another --out, or add --overwrite.")


def shared_options(menu: Menu) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Add -T, --observe, --model, --initial, --workers and --quiet."""
    options = [
        click.option("-T", "--T", "T", type=float, default=1.0, show_default=True, help="The final time."),
        click.option(
            "--observe",
            type=click.Choice(OBSERVATIONS),
            default="points",
            show_default=True,
            help="Values at the M + 1 nodes, or means over the M cells.",
        ),
        click.option(
            "--model",
            type=click.Choice(list(menu["model"])),
            default="heat",
            show_default=True,
            help="The equation. Each is described below.",
        ),
        click.option(
            "--initial",
            type=click.Choice(list(STARTS)),
            help="The state at time 0. The last three are profiles: sin(pi x), x(1 - x)/2, and 1 within 1/8 of "
            "x = 1/2.  [default: the model's own]",
        ),
        click.option("--workers", type=int, help="Threads. They change no number.  [default: one a core, up to 8]"),
        click.option("-q", "--quiet", is_flag=True, help="Print nothing but errors."),
    ]
    return lambda command: functools.reduce(lambda inner, option: option(inner), reversed(options), command)


def _entries(menu: Menu) -> Iterator[tuple[str, str, Entry]]:
    return ((family, name, entry) for family, entries in menu.items() for name, entry in entries.items())


def _build(family: str, name: str, values: Mapping[str, object]) -> object:
    entry = FAMILIES[family][name]
    if missing := [
        flag(each) for each in entry.description.parameters if each not in values and each not in entry.defaults
    ]:
        raise ParameterError(f"{flag(family)} {name} needs {' and '.join(missing)}.")
    return entry.kind(**values)


def _help(entry: Entry, parameter: str) -> str:
    if parameter not in entry.defaults:
        return f"{entry.description.parameters[parameter].help}  [required]"
    default, family = entry.defaults[parameter], entry.description.parameters[parameter].family
    shown = (
        ""
        if default is None
        else f"  [default: {name_of(family, default) if isinstance(default, Setting) else option_text(default)}]"
    )
    return entry.description.parameters[parameter].help + shown


def with_flags(sentence: str) -> str:
    """A sentence of the library, with its options spelled as flags."""

    def spell(name: str, value: str) -> str:
        name = name.replace("_", "-")
        return {"True": f"--{name}", "False": f"--no-{name}"}.get(value, f"--{name} {value}".rstrip())

    return reworded(sentence, spell)
