"""The menu of schemes and their controls, made from the catalogue."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from spdecore import catalogue
from spdecore.catalogue import SchemeEntry
from spdecore.core.settings import Parameter, Scheme
from spdecore.ui.page import Page
from spdecore.ui.widgets import linear_steps, log_steps, whole_steps

#: For a parameter that says nothing of itself: where it starts if it has no default, and where its slider ends.
_START, _LARGEST = 10, 1000


def scheme_controls(page: Page, model: str, *, section: str = "", main: bool = True) -> Callable[[], Scheme]:
    """The menu of schemes for the catalogue's `model`, and their parameters.

    Cut-offs, which are the parameters without a default, are always there, and moving one chooses its scheme.
    They go under the title `section`. With `main`, the chosen scheme has the page's main slider.
    """
    entries = catalogue.schemes_for(model)
    labels = {name: entry.description.label for name, entry in entries.items()}
    help = "How the sample is drawn. Exact has no bias, and the others approximate it."
    with page.section(section, shared=True):
        chosen = page.choice("scheme", "Scheme", labels, help)
        entry, values = entries[chosen], {}
        own = _parameters(entry)
        owners = {cutoff: name for name in reversed(entries) for cutoff in _cutoffs(entries[name])}
        for name in dict.fromkeys([*sorted(owners), *own]):
            if name in own:
                values[name] = parameter_control(page, entry, name, main=main)
            else:
                parameter_control(page, entries[owners[name]], name, also={"scheme": owners[name]})
    return lambda: entry.kind(**values)


def parameter_controls(page: Page, scheme: str, *, main: bool = False, **starts: float) -> Callable[[], Any]:
    """The controls of one scheme in the catalogue, which begin at `starts` where those are given."""
    entry = catalogue.SCHEMES[scheme]
    values = {name: parameter_control(page, entry, name, starts.get(name), main=main) for name in _parameters(entry)}
    return lambda: entry.kind(**values)


def parameter_control(
    page: Page,
    entry: SchemeEntry,
    name: str,
    start: float | None = None,
    *,
    main: bool = False,
    also: Mapping[str, str] | None = None,
) -> Any:
    """The control of one parameter of a scheme, and its value. `main` and `also` are those of `Page.slider`."""
    described = entry.description.parameters.get(name, Parameter(""))
    label = described.label or name
    help = f"{entry.description.label}: {described.help or entry.description.summary or name}"
    default: Any = _default(entry, name) if start is None else start
    if described.choices:
        return page.choice(name, label, {word: word.capitalize() for word in described.choices}, help, default)
    if isinstance(default, bool):
        return page.toggle(name, label, help, default)
    if isinstance(default, str):
        return page.text(name, label, help, default) or default
    is_cutoff = name in _cutoffs(entry)
    if is_cutoff:
        label = f"{entry.description.label}: {name}"
    playable = is_cutoff or name == "K"
    return page.slider(name, label, default, _steps(described, default), help, main=main, playable=playable, also=also)


def _parameters(entry: SchemeEntry) -> list[str]:
    """Those that a control can give. One whose default is another kind of thing, such as None, keeps it."""
    names = [each.name for each in dataclasses.fields(entry.kind) if each.init]
    return [name for name in names if isinstance(_default(entry, name), int | float | str)]


def _cutoffs(entry: SchemeEntry) -> list[str]:
    required = [name for name in _parameters(entry) if name not in entry.defaults]
    return [name for name in required if not isinstance(_default(entry, name), str)]


def _default(entry: SchemeEntry, name: str) -> object:
    described = entry.description.parameters.get(name, Parameter(""))
    default = entry.defaults.get(name, described.start)
    if name not in entry.defaults and default is None:
        default = described.choices[0] if described.choices else _START
    annotation = next(each.type for each in dataclasses.fields(entry.kind) if each.name == name)
    return float(default) if annotation in (float, "float") and isinstance(default, int) else default


def _steps(described: Parameter, default: float) -> Sequence[float]:
    if isinstance(default, int):
        low, high = described.span or (min(default, 1), max(_LARGEST, 10 * default))
        return (
            range(int(low), int(high) + 1, int(described.step)) if described.step else whole_steps(int(low), int(high))
        )
    if described.span is None:
        reach = 2 * abs(default) or 1.0
        return linear_steps(min(0.0, 2 * default), reach, reach / 40)
    low, high = described.span
    if described.step or low <= 0:
        return linear_steps(low, high, described.step or (high - low) / 40)
    return log_steps(low, high)
