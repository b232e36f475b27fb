"""The settings of a page, as text. They are kept for the session, and the browser mirrors them in its address."""

import contextlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar

import streamlit as st

from spdecore.core.errors import SpdeError

T = TypeVar("T")

#: These say how a page is shown and not what it computes, so a preset leaves them alone unless it names them.
DISPLAY = ("view", "present", "typed")


def as_text(value: object) -> str:
    """The shortest text that reads back as the same value."""
    if isinstance(value, float):
        short = f"{value:g}"
        return short if float(short) == value else repr(value)
    return str(int(value) if isinstance(value, bool) else value)


@dataclass(frozen=True)
class Carried:
    """A setting on its way to another page: its `text`, and the `words` that name it if it is left behind."""

    text: str
    words: str


class Settings:
    """One page's settings in one session.

    `family` holds the latest changes to the settings that this page shares with others, and is theirs too.
    """

    def __init__(self, family: dict[str, Carried]) -> None:
        #: Sentences about values that could not be used. They stay until the next change.
        self.complaints: list[str] = []
        #: Every setting read so far in this run.
        self.used: dict[str, str] = {}
        #: Whether something was changed since the last run began.
        self.changed = False
        #: The names in the link that was opened last.
        self.linked: frozenset[str] = frozenset()
        self._family = family
        #: What other pages have passed on, and this one has not taken.
        self._carried: dict[str, Carried] = {}
        self._defaults: dict[str, str] = {}
        self._given: dict[str, str] = {}
        self._last_good: dict[str, str] = {}

    @classmethod
    def of(cls, page: str, family: str) -> "Settings":
        """The settings of a page."""
        shared = st.session_state.setdefault(f"family:{family or page}", {})
        settings: Settings = st.session_state.setdefault(f"settings:{page}", cls(shared))
        return settings

    def open(self, link: Mapping[str, str]) -> None:
        """Replace every setting by those of a link."""
        self._given, self._last_good, self.linked = {}, {}, frozenset(link)
        self.update(link)

    def carry_over(self) -> None:
        """Take what was changed on the other pages of the family."""
        self.complaints = []
        self._carried = {name: each for name, each in self._family.items() if each.text != self._last_good.get(name)}

    def begin(self) -> None:
        """Start a run."""
        self.changed, self.used = False, {}

    def get(
        self,
        name: str,
        default: T,
        parse: Callable[[str], T],
        *,
        shared: bool = False,
        words: Callable[[str], str] = lambda text: "",
    ) -> T:
        """Read a setting. If `parse` raises `SpdeError`, the last good value stays and the user is told.

        A `shared` one carries over to the family. `words` names its value to a page that cannot take it.
        """
        if shared and name in self._carried:
            with contextlib.suppress(SpdeError):  # another page may allow what this one does not
                self._given[name] = as_text(parse(self._carried[name].text))
                del self._carried[name]
        text = self._given.get(name)
        try:
            value = default if text is None else parse(text)
        except SpdeError as error:
            value = default
            with contextlib.suppress(SpdeError, KeyError):
                value = parse(self._last_good[name])
            self._given[name] = as_text(value)
            self.complaints.append(f"{error} Using {as_text(value)} instead.")
        self._defaults[name], self.used[name] = as_text(default), as_text(value)
        if shared and self.used[name] != self._last_good.get(name, self._defaults[name]):
            self._share(name, words(self.used[name]))
        self._last_good[name] = self.used[name]
        return value

    def update(self, values: Mapping[str, object]) -> None:
        """Change some settings, before the run that reads them begins."""
        self._given.update({name: as_text(value) for name, value in values.items()})
        self.changed, self.complaints, self._carried = True, [], {}

    def reset(self, values: Mapping[str, object]) -> None:
        """Go back to the defaults, but for `values` and how the page is shown."""
        self._given = {name: text for name, text in self._given.items() if name in DISPLAY}
        self.update(values)

    @property
    def left_behind(self) -> list[str]:
        """What was set on another page, and this one has no control for or does not allow."""
        return [each.words for each in self._carried.values() if each.words]

    def matches(self, preset: Mapping[str, object]) -> bool:
        """Whether the page is set as a preset would set it, whatever the seed."""
        wanted = {name: text for name, text in self._defaults.items() if name not in (*DISPLAY, "seed")}
        wanted |= {name: as_text(value) for name, value in preset.items()}
        return all(text == wanted.get(name, text) for name, text in self.used.items())

    @property
    def link(self) -> dict[str, str]:
        """The settings for a link. The defaults are in it too, so that it outlives a change of default."""
        return {name: text for name, text in self.used.items() if name != "typed" and (name, text) != ("present", "0")}

    @property
    def address(self) -> dict[str, str]:
        """The settings for the address bar. An untouched page keeps its bare address."""
        return self.link if self._given else {}

    def _share(self, name: str, words: str) -> None:
        """Pass a change on to the family. Going back to this page's default leaves the others their own."""
        if name in self._given:
            self._family[name] = Carried(self.used[name], words)
        else:
            self._family.pop(name, None)
