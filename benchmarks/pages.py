"""The server's part of one frame of a drag, on each page's default view, over a real WebSocket."""

import json
import statistics
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import ClientConnection, connect

from benchmarks.timing import print_table
from spdecore.ui.navigation import TITLES
from tests.support.browser import serve

#: The tour shows its slider once the prediction is made, and the movies of Reactions wait for the end of a drag.
LINKS = {"tour": "guess_modes=b", "reactions": "system=rod"}


@dataclass
class Run:
    seconds: float = 0.0
    largest_chart: int = 0
    #: The id of the frame's component, and what it was sent.
    frame_id: str = ""
    frame: dict[str, Any] = field(default_factory=dict)


def rerun(socket: ClientConnection, page: str, frame_id: str = "", **sent: object) -> Run:
    """Ask for a run as a browser does, with a message from the frame if there is one yet."""
    request, run = BackMsg(), Run()
    request.rerun_script.page_name = page
    request.rerun_script.query_string = LINKS.get(page, "")
    if frame_id:
        state = {"message": {"id": str(time.perf_counter()), "page": page, **sent}}
        request.rerun_script.widget_states.widgets.add(id=frame_id).json_value = json.dumps(state)
    start = time.perf_counter()
    socket.send(request.SerializeToString())
    while True:
        data = socket.recv(timeout=60, decode=False)
        message = ForwardMsg.FromString(data)
        element = message.delta.new_element
        if element.HasField("exception"):
            raise RuntimeError(f"{page}: {element.exception.message}")
        if element.HasField("bidi_component"):
            if "menu" in (contents := json.loads(element.bidi_component.json)):
                run.frame_id, run.frame = element.bidi_component.id, contents
            else:
                run.largest_chart = max(run.largest_chart, len(data))
        if message.HasField("script_finished") and message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
            run.seconds = time.perf_counter() - start
            return run


def measure(url: str) -> Iterator[tuple[str, ...]]:
    for page, title in TITLES.items():
        with connect(f"{url.replace('http', 'ws')}/_stcore/stream", max_size=None, proxy=None) as socket:
            opening = rerun(socket, page)
            while opening.frame["busy"]:
                opening = rerun(socket, page, opening.frame_id, follow=True)
            if opening.frame["title"] != title:
                raise RuntimeError(f"Asked for {page}, and got {opening.frame['title']}.")
            times = []
            for slider in (control for control in opening.frame["controls"] if control["kind"] == "slider"):
                # One step from the default and back. Only the first is timed: it meets no cached result.
                name, at = slider["name"], slider["steps"].index(float(slider["value"]))
                moved = {**(slider["also"] or {}), name: str(slider["steps"][at - 1 if at else 1])}
                times.append(rerun(socket, page, opening.frame_id, values=moved, dragging=True).seconds)
                back = {
                    control["name"]: control["value"] for control in opening.frame["controls"] if "value" in control
                }
                rerun(socket, page, opening.frame_id, values=back, dragging=True)
        milliseconds = (f"{1000 * summary(times):.0f}" for summary in (statistics.median, max))
        yield title, *milliseconds, f"{opening.largest_chart / 1000:.0f}"


def main() -> None:
    with serve() as (url, _):
        print_table(("page", "median slider, ms", "slowest slider, ms", "largest chart, kB"), measure(url))


if __name__ == "__main__":
    main()
