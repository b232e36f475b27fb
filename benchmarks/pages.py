"""Each page's default view, from a slider's release to the end of its script, over a real WebSocket."""

import statistics
import time
from collections.abc import Iterator
from dataclasses import dataclass, field

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.Slider_pb2 import Slider
from websockets.sync.client import ClientConnection, connect

from benchmarks.timing import print_table
from spdecore.ui.navigation import TITLES
from tests.support.browser import serve

#: The tour shows its slider once the prediction is made.
LINKS = {"tour": "guess_modes=b"}


@dataclass
class Run:
    seconds: float = 0.0
    largest_chart: int = 0
    busy: bool = False
    sliders: list[Slider] = field(default_factory=list)


def rerun(socket: ClientConnection, page: str, moved: tuple[str, str] | None = None) -> Run:
    """Ask for a run, as a browser does, with one slider's (id, value) changed."""
    request, run = BackMsg(), Run()
    request.rerun_script.page_name = page
    request.rerun_script.query_string = LINKS.get(page, "")
    if moved:
        request.rerun_script.widget_states.widgets.add(id=moved[0]).string_array_value.data.append(moved[1])
    start = time.perf_counter()
    socket.send(request.SerializeToString())
    while True:
        data = socket.recv(timeout=60, decode=False)
        message = ForwardMsg.FromString(data)
        element = message.delta.new_element
        if element.HasField("exception"):
            raise RuntimeError(f"{page}: {element.exception.message}")
        if element.heading.tag == "h1" and element.heading.body != TITLES[page]:
            raise RuntimeError(f"Asked for {page}, and got {element.heading.body}.")
        if element.HasField("bidi_component"):
            run.largest_chart = max(run.largest_chart, len(data))
        if element.HasField("slider"):
            run.sliders.append(element.slider)
        run.busy |= element.HasField("progress")
        if message.HasField("script_finished") and message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
            run.seconds = time.perf_counter() - start
            return run


def settled(socket: ClientConnection, page: str, moved: tuple[str, str] | None = None) -> Run:
    """Wait until the work behind any progress bar is done."""
    while (run := rerun(socket, page, moved)).busy:
        time.sleep(0.3)
    return run


def measure(url: str) -> Iterator[tuple[str, ...]]:
    for page, title in TITLES.items():
        with connect(f"{url.replace('http', 'ws')}/_stcore/stream", max_size=None, proxy=None) as socket:
            opening = settled(socket, page)
            times = []
            for slider in opening.sliders:
                # One step from the default and back. Only the first is timed: it meets no cached result.
                at = int(slider.default[0])
                at = list(slider.options).index(slider.raw_value[0]) if slider.raw_value else at
                times.append(rerun(socket, page, (slider.id, slider.options[at - 1 if at else 1])).seconds)
                settled(socket, page, (slider.id, slider.options[at]))
        milliseconds = (f"{1000 * summary(times):.0f}" for summary in (statistics.median, max))
        yield title, *milliseconds, f"{opening.largest_chart / 1000:.0f}"


def main() -> None:
    with serve() as (url, _):
        print_table(("page", "median slider, ms", "slowest slider, ms", "largest chart, kB"), measure(url))


if __name__ == "__main__":
    main()
