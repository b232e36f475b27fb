"""Controls whose values live in a page's settings, and so in its URL."""

import functools
import math
import reprlib
import secrets
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import streamlit as st

from spdecore.core import checks
from spdecore.core.errors import ParameterError
from spdecore.ui.state import Settings, as_text

Number = TypeVar("Number", int, float)

_MANTISSAS = ("1", "1.2", "1.5", "2", "2.5", "3", "4", "5", "6", "7", "8")
_LONGEST_TEXT = 60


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


class Controls:
    """Draws controls. A control's `name` is its parameter in the page's link, and so is public."""

    def __init__(self, page: str) -> None:
        self.name = page
        self.settings = Settings.of(page)
        self.typing = False

    def slider(
        self, name: str, label: str, default: Number, steps: Sequence[Number], help: str, *, bounded: bool = False
    ) -> Number:
        """A slider over `steps`, or a box when the user types exact values. An int `default` makes it whole.

        A typed or linked value may lie outside the steps, for the library to judge, unless it is `bounded`.
        """

        def parse(text: str) -> Number:
            value = parse_number(name, text, whole=isinstance(default, int))
            if bounded:
                checks.real(name, value, steps[0], steps[-1])
            return type(default)(value)

        value = self.settings.get(name, default, parse)
        if self.typing:
            st.text_input(label, as_text(value), help=help, **self._bind(name, as_text(value), "typed"))
        else:
            options = [as_text(step) for step in sorted({value}.union(steps))]
            st.select_slider(label, options, as_text(value), help=help, **self._bind(name, as_text(value)))
        return value

    def choice(self, name: str, label: str, options: Mapping[str, str], help: str, default: str | None = None) -> str:
        """A menu of `options`, which maps each value in the link to its label. The first is the default."""
        value = self._option(name, options, default)
        names = list(options)
        st.selectbox(label, names, names.index(value), options.__getitem__, help=help, **self._bind(name, value))
        return value

    def view(self, options: Mapping[str, str], name: str = "view") -> str:
        """A row of tabs. Only the chosen one is computed."""
        value = self._option(name, options, None)
        st.segmented_control(
            "View",
            list(options),
            format_func=options.__getitem__,
            default=value,
            required=True,
            label_visibility="collapsed",
            **self._bind(name, value),
        )
        return value

    def question(self, name: str, label: str, answers: Mapping[str, str]) -> str | None:
        """A choice that starts unanswered."""
        chosen = self._option(name, {"none": "", **answers}, None)
        value = chosen if chosen in answers else None
        help = "Pick what you expect. Nothing is marked."
        index = None if value is None else list(answers).index(value)
        st.radio(label, list(answers), index, answers.__getitem__, help=help, **self._bind(name, value))
        return value

    def toggle(self, name: str, label: str, help: str, default: bool = False) -> bool:
        """A switch."""
        value = self.settings.get(name, default, lambda text: checks.choice(name, text, ("0", "1")) == "1")
        st.toggle(label, value, help=help, **self._bind(name, value))
        return value

    def text(self, name: str, label: str, help: str, blank: str) -> str:
        """A box that may stay empty. `blank` says what that means."""
        value = self.settings.get(name, "", lambda text: text.strip()[:_LONGEST_TEXT])
        st.text_input(label, value, help=help, placeholder=blank, **self._bind(name, value))
        return value

    def several(self, name: str, label: str, options: Sequence[str], default: list[int], help: str) -> list[int]:
        """The places of some `options`, counted from 0. It is empty until the user picks, and shows the `default`."""

        def parse(text: str) -> str:
            for place in text.split():
                checks.integer(name, parse_number(name, place, whole=True), 0, len(options) - 1)
            return text

        chosen = sorted({int(float(place)) for place in self.settings.get(name, "", parse).split()})
        binding = self._bind(name, chosen or default)
        binding["on_change"] = lambda: self.settings.update(
            {name: " ".join(map(str, st.session_state[binding["key"]]))}
        )
        st.multiselect(label, range(len(options)), chosen or default, options.__getitem__, help=help, **binding)
        return chosen

    def seed(self) -> int:
        """The seed, and a button that picks a new one."""
        value = self.settings.get(
            "seed", 1, lambda text: checks.integer("seed", parse_number("seed", text, whole=True), 0)
        )
        box, button = st.columns(2, vertical_alignment="bottom")
        help = "The same seed gives the same noise."
        box.text_input("Seed", as_text(value), help=help, **self._bind("seed", as_text(value)))
        button.button(
            "New sample",
            help="Draw other noise.",
            width="stretch",
            on_click=lambda: self.settings.update({"seed": secrets.randbelow(10**6)}),
        )
        return value

    def _option(self, name: str, options: Mapping[str, str], default: str | None) -> str:
        parse: Callable[[str], str] = functools.partial(checks.choice, name, options=options)
        return self.settings.get(name, default or next(iter(options)), parse)

    def _bind(self, name: str, shown: object, form: str = "") -> dict[str, Any]:
        """Arguments that make a widget show a setting and write it back."""
        key = f"{self.name}:{name}{form and ':'}{form}"
        if st.session_state.get(key, shown) != shown:
            self.settings.overridden.add(key)
        if key in self.settings.overridden:
            st.session_state[key] = shown
        return {"key": key, "on_change": lambda: self.settings.update({name: st.session_state[key]})}


def parse_number(name: str, text: str, whole: bool = False) -> float:
    """The number that a user typed."""
    plain = text.strip().replace("−", "-")
    try:
        value = float(plain)
    except ValueError:
        value = math.nan
    if len(plain) > _LONGEST_TEXT or not math.isfinite(value) or (whole and not value.is_integer()):
        kind = "a whole number such as 100 or 1e6" if whole else "a number such as 0.25 or 1e-3"
        raise ParameterError(f"{name} must be {kind}, not {reprlib.repr(text)}.")
    # Digits go straight to int: a float would round a long seed.
    return int(plain) if whole and plain.isdecimal() else value
