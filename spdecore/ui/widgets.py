"""Controls whose values live in a page's settings, and so in its URL. static/controls.js draws them."""

import functools
import math
import reprlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

import streamlit as st

from spdecore.core import checks
from spdecore.core.errors import ParameterError
from spdecore.ui.state import Settings
from spdecore.ui.view import Question

Number = TypeVar("Number", int, float)
T = TypeVar("T")

_MANTISSAS = ("1", "1.2", "1.5", "2", "2.5", "3", "4", "5", "6", "7", "8")
_LONGEST_NUMBER, _LONGEST_TEXT = 60, 10_000


def log_steps(low: float, high: float) -> list[float]:
    """Round values from `low` to `high`, about evenly spaced on a logarithmic scale."""
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    return [value for decade in decades for m in _MANTISSAS if low <= (value := float(f"{m}e{decade}")) <= high]


def whole_steps(low: int, high: int) -> list[int]:
    """Every whole number from `low` up to 12, then round ones on a logarithmic scale up to `high`."""
    return [*range(low, min(12, high + 1)), *(int(value) for value in log_steps(max(low, 12), high))]


def linear_steps(low: float, high: float, step: float) -> list[float]:
    """Evenly spaced values from `low` to `high`."""
    return [round(low + i * step, 10) + 0.0 for i in range(round((high - low) / step) + 1)]


class Panel:
    """The controls of one run, as the browser is told of them."""

    def __init__(self) -> None:
        #: By the title of their section. The second holds those that are declared among the results.
        self.sections: dict[str, list[dict[str, Any]]] = {"": [], "This view": []}
        self.views: dict[str, Any] | None = None
        self.section, self.shown, self.shared = "", True, False

    @property
    def controls(self) -> list[dict[str, Any]]:
        """All of them in order, with the headings of their sections."""
        listed: list[dict[str, Any]] = []
        for title, controls in self.sections.items():
            if title and controls and len(self.sections) > 2:
                listed.append({"kind": "heading", "name": title, "label": title})
            listed += controls
        return listed

    @property
    def main(self) -> str | None:
        """The slider that stays on a phone and in a presentation: the first marked `main`, or else the first."""
        sliders = [control for control in self.controls if control["kind"] == "slider"]
        marked = [slider for slider in sliders if slider["main"]]
        return str((marked or sliders)[0]["name"]) if sliders else None


class Controls:
    """Declares controls and returns their values. A control's `name` is its parameter in the link, and so is public."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings

    @property
    def panel(self) -> Panel:
        """The panel of the current run. It is looked up, since a view kept from an earlier run may declare controls."""
        panel: Panel = st.session_state["panel"]
        return panel

    @contextmanager
    def section(self, title: str = "", *, shown: bool = True, shared: bool = False) -> Iterator[None]:
        """Put controls under a heading. Those with no title come first.

        Args:
            title: The heading. Sections with the same title are joined.
            shown: False hides controls that do nothing in the current view. They keep their values.
            shared: Their values carry over to the other pages of this page's family.
        """
        panel = self.panel
        outer = panel.section, panel.shown, panel.shared
        panel.section, panel.shown, panel.shared = title, shown and panel.shown, shared
        try:
            yield
        finally:
            panel.section, panel.shown, panel.shared = outer

    def slider(
        self,
        name: str,
        label: str,
        default: Number,
        steps: Sequence[Number],
        help: str,
        *,
        bounded: bool = False,
        main: bool = False,
        playable: bool = False,
        also: Mapping[str, str] | None = None,
    ) -> Number:
        """A slider that the page follows while it is held, with a box to type its value in.

        Args:
            name: Its parameter in the link.
            label: Its name on the page.
            default: Its first value. An int makes it whole.
            steps: Where it stops.
            help: One line on what it means.
            bounded: Refuse a typed or linked value outside the steps. Otherwise the library judges it.
            main: It is the one that stays on a phone and in a presentation.
            playable: It has a button that sweeps it.
            also: Other settings that moving it makes. Until then it is drawn as inactive.
        """

        def parse(text: str) -> Number:
            value = parse_number(name, text, whole=isinstance(default, int))
            if bounded:
                checks.real(name, value, steps[0], steps[-1])
            return type(default)(value)

        details = {"steps": list(steps), "main": main, "playable": playable, "also": also}
        return self._control("slider", name, label, help, default, parse, details)

    def choice(
        self,
        name: str,
        label: str,
        options: Mapping[str, str],
        help: str,
        default: str | None = None,
        *,
        buttons: bool = False,
    ) -> str:
        """A menu or some `buttons`. `options` maps each value in the link to its label. The first is the default."""
        kind, details = "buttons" if buttons else "choice", {"options": list(options.items())}
        return self._control(kind, name, label, help, default or next(iter(options)), _one_of(name, options), details)

    def view(self, options: Mapping[str, str], name: str = "view") -> str:
        """The row of tabs. Only the chosen one is computed."""
        value = self.settings.get(name, next(iter(options)), _one_of(name, options))
        tabs = {"kind": "buttons", "name": name, "label": "View", "options": list(options.items()), "value": value}
        self.panel.views = tabs
        return value

    def answer(self, question: Question) -> str | None:
        """The reader's answer to a question, if there is one yet. Reading it keeps it in the link."""
        chosen = self.settings.get(question.name, "none", _one_of(question.name, {"none": "", **question.answers}))
        return None if chosen == "none" else chosen

    def toggle(self, name: str, label: str, help: str, default: bool = False) -> bool:
        """A switch."""
        return self._control("toggle", name, label, help, default, functools.partial(parse_switch, name), {})

    def text(self, name: str, label: str, help: str, blank: str) -> str:
        """A box that may stay empty. `blank` says what that means."""

        def parse(text: str) -> str:
            if len(text) > _LONGEST_TEXT:
                raise ParameterError(f"“{label}” takes {_LONGEST_TEXT:,} characters, not {len(text):,}.")
            return text.strip()

        return self._control("text", name, label, help, "", parse, {"blank": blank})

    def several(self, name: str, label: str, options: Sequence[str], default: list[int], help: str) -> list[int]:
        """The places of some `options`, counted from 0. It is empty until the user picks, and shows the `default`."""

        def parse(text: str) -> str:
            for place in text.split():
                checks.integer(name, parse_number(name, place, whole=True), 0, len(options) - 1)
            return text

        text = self.settings.get(name, "", parse)
        chosen = sorted({int(float(place)) for place in text.split()})
        self._show("several", name, label, help, {"options": list(options), "ticked": chosen or default})
        return chosen

    def seed(self) -> int:
        """The seed, and a button that picks a new one."""

        def parse(text: str) -> int:
            return checks.integer("seed", parse_number("seed", text, whole=True), 0)

        help = "The same seed and settings give the same sample. Two schemes then look alike, but share no Wiener path."
        return self._control("seed", "seed", "Seed", help, 1, parse, {})

    def _control(
        self,
        kind: str,
        name: str,
        label: str,
        help: str,
        default: T,
        parse: Callable[[str], T],
        details: Mapping[str, Any],
    ) -> T:
        def words(text: str) -> str:
            # Pages differ in their schemes as a matter of course, and those have no heading.
            return f"{label}: {dict(details.get('options', ())).get(text, text)}" if self.panel.section else ""

        value = self.settings.get(name, default, parse, shared=self.panel.shared, words=words)
        self._show(kind, name, label, help, details)
        return value

    def _show(self, kind: str, name: str, label: str, help: str, details: Mapping[str, Any]) -> None:
        panel = self.panel
        if panel.shown:
            control = {"kind": kind, "name": name, "label": label, "help": help, "value": self.settings.used[name]}
            panel.sections.setdefault(panel.section, []).append({**control, **details})


def _one_of(name: str, options: Mapping[str, str]) -> Callable[[str], str]:
    return functools.partial(checks.choice, name, options=options)


def parse_switch(name: str, text: str) -> bool:
    """The state of a switch in a link."""
    return checks.choice(name, text, ("0", "1")) == "1"


def parse_number(name: str, text: str, whole: bool = False) -> float:
    """The number that a user typed."""
    plain = text.strip().replace("−", "-")
    try:
        value = float(plain)
    except ValueError:
        value = math.nan
    if len(plain) > _LONGEST_NUMBER or not math.isfinite(value) or (whole and not value.is_integer()):
        kind = "a whole number such as 100 or 1e6" if whole else "a number such as 0.25 or 1e-3"
        raise ParameterError(f"{name} must be {kind}, not {reprlib.repr(text)}.")
    # Digits go straight to int: a float would round a long seed.
    return int(plain) if whole and plain.isdecimal() else value
