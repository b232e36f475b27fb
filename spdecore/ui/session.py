"""What one browser tab is doing, and the messages that its controls send."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import streamlit as st

from spdecore.ui.view import View

#: The key of the component that draws the controls.
FRAME = "frame"


@dataclass(frozen=True)
class Message:
    """One request from static/channel.js.

    Attributes:
        id: Goes back with the answer, upon which the browser sends its next request.
        page: The page that it was sent from.
        values: New settings, as text.
        reset: Go back to the defaults first.
        dragging: A slider is still held, so more will follow.
        frozen: The charts that are too slow to follow a drag.
        follow: Keep this run open until some slow work is done.
        go: The name of a page to open.
        link: The settings to open it with.
        exact: The link comes from the browser's history, so an empty one means the defaults.
        slide: The name of a slider to make a slide of.
    """

    id: str
    page: str
    values: Mapping[str, str] = field(default_factory=dict)
    reset: bool = False
    dragging: bool = False
    frozen: Sequence[str] = ()
    follow: bool = False
    go: str = ""
    link: Mapping[str, str] = field(default_factory=dict)
    exact: bool = False
    slide: str = ""


@dataclass(frozen=True)
class Visit:
    """How a page is opened. With no `link` it is as the user left it, unless the link is to be taken as `exact`."""

    link: Mapping[str, str]
    exact: bool = False
    dragging: bool = False


@dataclass
class Session:
    """The state of the current run, for the parts of a page that are not handed the page itself."""

    page: str = ""
    #: The id of the last message that was acted on.
    answered: str = ""
    runs: int = 0
    dragging: bool = False
    frozen: Sequence[str] = ()
    presenting: bool = False
    #: Some slow work has been asked for in this run, and is not there yet.
    pending: bool = False
    #: How the next run is to open its page.
    visit: Visit | None = None
    #: The query that Streamlit held at the end of the last run.
    query: Mapping[str, str] = field(default_factory=dict)
    #: The slider whose slide is being made or offered.
    slide: str = ""
    #: Collects what the run shows, if it has no browser.
    recording: View | None = None

    @classmethod
    def current(cls) -> "Session":
        """The session of the running script."""
        session: Session = st.session_state.setdefault("session", cls())
        return session

    def begin(self, page: str) -> Message | None:
        """Start a run of a page, and return the message that caused it, if one did."""
        sent = (st.session_state.get(FRAME) or {}).get("message")
        message = Message(**sent) if sent and sent["id"] != self.answered and sent["page"] == page else None
        if message is not None:
            self.answered = message.id
        self.page, self.pending = page, False
        self.dragging = message is not None and message.dragging
        self.frozen = message.frozen if message is not None and message.dragging else ()
        self.runs += 1
        return message
