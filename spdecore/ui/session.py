"""What one browser tab is doing, and the messages that its controls send."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import streamlit as st
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime.scriptrunner import get_script_run_ctx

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


@dataclass
class Session:
    """The state of the current run, for the parts of a page that are not handed the page itself."""

    page: str = ""
    #: The id of the last message that was acted on.
    answered: str = ""
    runs: int = 0
    charts: int = 0
    dragging: bool = False
    frozen: Sequence[str] = ()
    presenting: bool = False
    #: Some slow work has been asked for in this run, and is not there yet.
    pending: bool = False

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
        self.page, self.charts, self.pending = page, 0, False
        self.dragging = message is not None and message.dragging
        self.frozen = message.frozen if message is not None and message.dragging else ()
        self.runs += 1
        return message


@contextmanager
def sent_together() -> Iterator[None]:
    """Hold back what is drawn until the end, so that the browser lays a frame out once and not after each element.

    Streamlit has no public way to do it. If its private one goes, elements are sent as they come.
    """
    context = get_script_run_ctx()
    if context is None or not hasattr(context, "_enqueue"):
        yield
        return
    held: list[ForwardMsg] = []
    send, context._enqueue = context._enqueue, held.append
    try:
        yield
    finally:
        context._enqueue = send
        for message in held:
            send(message)
