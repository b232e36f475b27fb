"""Controls for the options of a reader, and its messages in the words of those controls."""

import functools
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from spdecore.io.wording import reworded
from spdecore.ui.page import Page
from spdecore.ui.widgets import parse_number


@dataclass(frozen=True)
class OptionControls:
    """The `labels` of a page's controls by the option that each sets, and the entries of those that are `menus`."""

    labels: Mapping[str, str]
    menus: Mapping[str, Mapping[str, str]]

    def menu(self, page: Page, name: str, help: str, automatic: str = "As the file shows") -> str:
        """A menu, which is empty until the user chooses."""
        value = page.choice(name, self.labels[name], {"auto": automatic, **self.menus[name]}, help)
        return "" if value == "auto" else value

    def box(self, page: Page, name: str, help: str, blank: str = "as in the file") -> str:
        """A box for text."""
        return page.text(name, self.labels[name], help, blank)

    def toggle(self, page: Page, name: str, help: str) -> bool:
        """A switch."""
        return page.toggle(name, self.labels[name], help)

    def without(self, name: str) -> "OptionControls":
        """The same controls, for a moment when the page cannot show one of them."""
        return OptionControls({key: label for key, label in self.labels.items() if key != name}, self.menus)

    def in_page_words(self, message: str) -> str:
        """A message of the library, with each option named as its control is."""

        def spell(name: str, value: str) -> str:
            if name not in self.labels:
                return " ".join(filter(None, [f"--{name.replace('_', '-')}", value, "on the command line"]))
            entry = self.menus.get(name, {}).get(value.lower())
            setting = f" to “{entry}”" if entry else "" if value in ("", "True") else f" to {value}"
            return f"“{self.labels[name]}”{setting}"

        return reworded(message, spell)


def parts(text: str) -> list[str]:
    """A typed list. A comma between two digits parts nothing, since it may be a decimal mark."""
    return re.split(r"\s*;\s*|,\s+|\s+", text)


def numbers(what: str, text: str) -> tuple[float, ...]:
    """A typed list of numbers."""
    return tuple(parse_number(what, part) for part in parts(text))


def read_options(given: Mapping[str, Any], **readers: Callable[[str], object]) -> dict[str, Any]:
    """The options that the user has set. `dt` and `interval` become numbers, and `readers` convert any others."""
    readers["dt"] = functools.partial(parse_number, "The time step")
    readers["interval"] = functools.partial(numbers, "Each end of the interval")
    return {name: readers[name](value) if name in readers else value for name, value in given.items() if value}
