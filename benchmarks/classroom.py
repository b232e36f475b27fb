"""Thirty Chromium windows on one server, each with its own seed or file. All act at once, and five drag a slider."""

import argparse
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np
import psutil

import spdecore as sc
from benchmarks.timing import print_table
from spdecore.io.writing import file_contents
from spdecore.ui.controls import PAPER_MODEL
from spdecore.ui.recording import Recorder
from tests.support.browser import Tab, chromium, serve

#: Half the app's limit on a field.
LARGE = sc.Grid(M=1000, N=5000)
#: The browsers share the machine with the server, and five that drag leave the others little of it.
PATIENCE_MS = 900_000
#: One driver cannot move five mice while it serves the other windows, so each page moves its own held slider.
KEEP_MOVING = """(slider, step) => {
    window.hand = setInterval(() => {
        slider.value = 5 + (step++ % 40);
        slider.dispatchEvent(new Event("input"));
    }, 50);
}"""


class Explorer:
    """Draws large fields. The picture must be that of this window's seed."""

    link = f"?view=heatmap&M={LARGE.M}&N={LARGE.N}"

    def act(self, tab: Tab, mark: int) -> None:
        tab.type("seed", mark, settle=False)

    def finish(self, tab: Tab) -> None:
        tab.settle()  # fails on a traceback

    def is_own(self, tab: Tab, mark: int) -> bool:
        drawn = tab.chart("heatmap").evaluate("plot => plot._fullData[0].z[1].at(-1)")
        x = tab.chart("heatmap").evaluate("plot => plot._fullData[0].y[1]")
        return bool(np.isclose(drawn, sc.simulate(PAPER_MODEL, LARGE, seed=mark).values[-1, round(x * LARGE.M)]))


class Student(Explorer):
    """Runs Figure 1a. The histogram must be that of this window's seed."""

    link = "truncation_bias?K=6000"

    def is_own(self, tab: Tab, mark: int) -> bool:
        setting = (PAPER_MODEL, sc.Grid(M=10, N=5000), sc.Replacement(10))
        z = sc.qv_theory(*setting).temporal.normalise(sc.qv_study(*setting, seed=mark).temporal)
        edge = tab.chart("histograms").evaluate("plot => plot._fullData[0].x[0] - plot._fullData[0].width / 2")
        return bool(np.isclose(edge, z.min()))


class Uploader(Explorer):
    """Uploads files of about 2 MB, under the name that everyone uses. Only their lengths tell them apart."""

    link = "estimate?source=file"

    def act(self, tab: Tab, mark: int) -> None:
        contents = file_contents(sc.simulate(PAPER_MODEL, sc.Grid(20, 4999 + mark, 100), seed=mark), ".csv")
        tab.page.locator('input[type="file"]').set_input_files(
            {"name": "data.csv", "mimeType": "text/csv", "buffer": contents}
        )
        self.expected = f"{5000 + mark:,} times"

    def finish(self, tab: Tab) -> None:
        tab.page.get_by_text(self.expected).or_(tab.page.get_by_test_id("stAlertContentError")).first.wait_for()
        tab.settle()

    def is_own(self, tab: Tab, mark: int) -> bool:
        return f"{5000 + mark:,} times × 21 positions" in tab.page.inner_text("body")


class Viewer(Explorer):
    """Draws new samples on a heavy page. A chart must be the one that its link gives with no server."""

    def __init__(self, link: str, chart: str) -> None:
        self.link, self.chart = link, chart

    def is_own(self, tab: Tab, mark: int) -> bool:
        alone = Recorder().view(self.link.partition("?")[0], tab.link).charts[self.chart].figure
        drawn = tab.chart(self.chart).evaluate("plot => plot.source.figure")
        return bool(tab.link["seed"] == str(mark) and drawn == alone)


HEAVY = [
    ("reactions?system=cahn-hilliard", "sizes"),
    ("equation?dim=2&theta2=0&theta4=1&T=100&substeps=20", "field"),
    ("convergence", "path"),
    ("reactions?system=kpz", "widths"),
]


class Dragger(Explorer):
    """Holds K and keeps moving it while the others act. The section must be that of the K where it let go."""

    link = "?view=heatmap&scheme=truncation"

    def act(self, tab: Tab, mark: int) -> None:
        tab.grab("K")
        tab.slider("K").evaluate(KEEP_MOVING, mark)

    def finish(self, tab: Tab) -> None:
        tab.page.evaluate("clearInterval(window.hand)")
        tab.release()

    def is_own(self, tab: Tab, mark: int) -> bool:
        K = tab.slider("K").get_attribute("aria-valuetext")
        drawn = tab.chart("section-in-space").evaluate("plot => Array.from(plot._fullData[1].y)")
        field = sc.simulate(PAPER_MODEL, sc.Grid(M=100, N=200), sc.Truncation(int(K)), seed=1)
        return bool(tab.link["K"] == K and np.allclose(drawn, field.values[-1], atol=1e-6))


@contextmanager
def peak_memory(pid: int) -> Iterator[Callable[[], int]]:
    """Watch the resident bytes of a process."""
    process, seen, done = psutil.Process(pid), [0], threading.Event()

    def watch() -> None:
        while not done.wait(0.02):
            seen[0] = max(seen[0], process.memory_info().rss)

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield lambda: seen[0]
    finally:
        done.set()
        watcher.join()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--browsers", type=int, default=30)
    parser.add_argument("--dragging", type=int, default=5)
    parser.add_argument("--heavy", type=int, default=8, help="how many are on the heaviest pages")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    count = options.browsers
    users: list[Explorer] = [Dragger() for _ in range(options.dragging)]
    users += [Viewer(*HEAVY[seat % len(HEAVY)]) for seat in range(options.heavy)]
    users += [(Explorer, Student, Uploader)[seat % 3]() for seat in range(count - len(users))]
    errors = strangers = 0
    start = time.perf_counter()
    with serve() as (url, server), peak_memory(server.pid) as peak, chromium() as browser:
        tabs = [Tab(browser, f"{url}/{user.link}", patience_ms=PATIENCE_MS) for user in users]
        print(f"All are open after {time.perf_counter() - start:.0f} s.", file=sys.stderr)
        for turn in range(options.rounds):
            seats = list(zip(users, tabs, range(2 + turn * count, 2 + (turn + 1) * count), strict=True))
            for user, tab, mark in seats:
                user.act(tab, mark)
            for user, tab, _ in reversed(seats):  # so those who drag let go last
                user.finish(tab)
            print(f"Round {turn + 1} is done after {time.perf_counter() - start:.0f} s.", file=sys.stderr)
            for user, tab, mark in seats:
                errors += tab.page.get_by_test_id("stAlertContentError").count()
                strangers += not user.is_own(tab, mark)
    header = ("browsers", "dragging", "actions", "errors", "results not their own", "server's peak, MB")
    print_table(
        header,
        [[str(n) for n in (count, options.dragging, options.rounds * count, errors, strangers, peak() // 10**6)]],
    )


if __name__ == "__main__":
    main()
