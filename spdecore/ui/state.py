"""The settings of a page, as text. They are kept for the session and mirrored in the URL."""

import contextlib
from collections.abc import Callable, Mapping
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


class Settings:
    """One page's settings in one session.

    `family` holds the latest changes to the settings that this page shares with others, and is theirs too.
    """

    def __init__(self, family: dict[str, str]) -> None:
        #: Sentences about values that could not be used.
        self.complaints: list[str] = []
        #: Every setting read so far in this run.
        self.used: dict[str, str] = {}
        self._family = family
        self._carried: dict[str, str] = {}
        self._defaults: dict[str, str] = {}
        self._given: dict[str, str] = {}
        self._published: dict[str, str] = {}
        self._last_good: dict[str, str] = {}
        self._just_set = False

    @classmethod
    def of(cls, page: str, family: str) -> "Settings":
        """The settings of a page."""
        shared = st.session_state.setdefault(f"family:{family or page}", {})
        settings: Settings = st.session_state.setdefault(f"settings:{page}", cls(shared))
        return settings

    def begin(self, arriving: bool) -> None:
        """Start a run. A link or the back button replaces the settings. With no link, other pages' carry over."""
        link = st.query_params.to_dict()
        if link and link != self._published and not self._just_set:
            self._given, self._last_good = link, {}
        elif not self._last_good:
            # The browser has outlived its session, as after a restart, and has sent only its last change.
            self._given = link | self._given
        self._carried = dict(self._family) if arriving and not link else {}
        self._just_set, self.used, self.complaints = False, {}, []

    def get(self, name: str, default: T, parse: Callable[[str], T], *, shared: bool = False) -> T:
        """Read a setting. If `parse` raises `SpdeError`, the last good value stays and the user is told."""
        if shared and name in self._carried:
            with contextlib.suppress(SpdeError):  # another page may allow what this one does not
                self._given[name] = as_text(parse(self._carried[name]))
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
            self._share(name)
        self._last_good[name] = self.used[name]
        return value

    def update(self, values: Mapping[str, object]) -> None:
        """Change some settings, before the run that reads them begins."""
        self._given.update({name: as_text(value) for name, value in values.items()})
        self._just_set = True

    def reset(self, values: Mapping[str, object]) -> None:
        """Go back to the defaults, but for `values` and how the page is shown."""
        self._given = {name: text for name, text in self._given.items() if name in DISPLAY}
        self.update(values)

    def matches(self, preset: Mapping[str, object]) -> bool:
        """Whether the page is set as a preset would set it, whatever the seed."""
        wanted = {name: text for name, text in self._defaults.items() if name not in (*DISPLAY, "seed")}
        wanted |= {name: as_text(value) for name, value in preset.items()}
        return all(text == wanted.get(name, text) for name, text in self.used.items())

    @property
    def link(self) -> dict[str, str]:
        """The settings for a link. The defaults are in it too, so that it outlives a change of default."""
        return {name: text for name, text in self.used.items() if name != "typed" and (name, text) != ("present", "0")}

    def publish(self) -> None:
        """Write the settings to the URL."""
        # An untouched page keeps its bare address: every write is a step in the browser's history.
        self._published = self.link if self._given else {}
        if st.query_params.to_dict() != self._published:
            st.query_params.from_dict(self._published)

    def _share(self, name: str) -> None:
        """Pass a change on to the family. Going back to this page's default leaves the others their own."""
        if name in self._given:
            self._family[name] = self.used[name]
        else:
            self._family.pop(name, None)
