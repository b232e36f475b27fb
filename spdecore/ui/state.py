"""The settings of a page, as text. They are kept for the session and mirrored in the URL."""

from collections.abc import Callable, Mapping
from typing import TypeVar

import streamlit as st

from spdecore.core.errors import SpdeError

T = TypeVar("T")


def as_text(value: object) -> str:
    """The shortest text that reads back as the same value."""
    if isinstance(value, float):
        short = f"{value:g}"
        return short if float(short) == value else repr(value)
    return str(int(value) if isinstance(value, bool) else value)


class Settings:
    """One page's settings in one session."""

    def __init__(self) -> None:
        #: Sentences about values that could not be used.
        self.complaints: list[str] = []
        #: Widgets that a preset or a link has moved. A busy browser may skip a run, so they are told
        #: again in every run until the user acts.
        self.overridden: set[str] = set()
        self._given: dict[str, str] = {}
        self._used: dict[str, str] = {}
        self._published: dict[str, str] = {}
        self._last_good: dict[str, str] = {}
        self._just_set = False

    @classmethod
    def of(cls, page: str) -> "Settings":
        """The settings of a page at the start of a run. A link, or the back button, replaces them."""
        settings: Settings = st.session_state.setdefault(f"settings:{page}", cls())
        link = st.query_params.to_dict()
        if link and link != settings._published and not settings._just_set:
            settings._given, settings._last_good = link, {}
        settings._just_set, settings._used, settings.complaints = False, {}, []
        return settings

    def get(self, name: str, default: T, parse: Callable[[str], T]) -> T:
        """Read a setting. If `parse` raises `SpdeError`, the last good value stays and the user is told."""
        text = self._given.get(name)
        try:
            value = default if text is None else parse(text)
        except SpdeError as error:
            value = parse(self._last_good[name]) if name in self._last_good else default
            self._given[name] = as_text(value)
            self.complaints.append(f"{error} Using {as_text(value)} instead.")
        self._used[name] = self._last_good[name] = as_text(value)
        return value

    def update(self, values: Mapping[str, object]) -> None:
        """Change some settings, from a widget's callback."""
        self._given.update({name: as_text(value) for name, value in values.items()})
        self._just_set = True
        self.overridden.clear()

    def reset(self, values: Mapping[str, object], keep: tuple[str, ...]) -> None:
        """Go back to the defaults, but for `values` and the settings to `keep`."""
        self._given = {name: text for name, text in self._given.items() if name in keep}
        self.update(values)

    def publish(self) -> None:
        """Write the settings to the URL, defaults too, so that a link outlives a change of default."""
        # An untouched page keeps its bare address: every write is a step in the browser's history.
        self._published = dict(self._used) if self._given else {}
        if st.query_params.to_dict() != self._published:
            st.query_params.from_dict(self._published)

    @property
    def used(self) -> dict[str, str]:
        """Every setting read so far in this run."""
        return dict(self._used)
