"""Pictures a second in Chromium while a slider is held and moved, and whether the page ends on the last value."""

import argparse
import math
import time
from collections.abc import Iterator

from benchmarks.timing import print_table
from tests.support.browser import Tab, chromium, serve

#: A link, the slider to drag, and the chart whose new pictures are counted.
DRAGS = [
    ("?scheme=truncation", "K", "section-in-space"),
    ("?scheme=truncation&view=heatmap", "K", "heatmap"),
    ("?scheme=truncation", "theta2", "section-in-space"),
    ("truncation_bias?K=1000", "K", "histograms"),
    ("truncation_bias?K=1000", "N", "histograms"),
    ("convergence?smoothing=0", "smoothing", "errors"),
    ("convergence?smoothing=0", "smoothing", "path"),
    ("equation?T=200", "T", "width"),
    ("equation?T=200", "sigma2", "width"),
    ("equation?dim=2&theta2=0&theta4=1", "T", "field"),
    ("tour?guess_modes=b", "modes", "tour-modes"),
    ("noise?view=motion", "terms", "partial-sum"),
    ("circle?nu=1", "nu", "whole"),
    ("line?view=heatmap", "riesz", "heatmap"),
    ("fractional?hurst=0.35", "hurst", "field"),
    ("square?smoothing=0.3", "smoothing", "pair"),
    ("reactions?f1=4", "sigma2", "field"),
    ("jumps?view=heatmap", "jumps", "heatmap"),
    ("wave?eta2=1", "eta2", "fronts"),
    ("finite_differences?theta=0.5", "c", "temporal"),
]
#: The pointer swings between these shares of the track, once in so many seconds.
LOW, HIGH, PERIOD = 0.1, 0.7, 3.0

#: A picture counts once the browser has painted it. Two that are drawn before one paint count as one.
COUNT = """(key) => {
    window.counter?.abort();
    window.counter = new AbortController();
    window.painted = new Set();
    const note = ({detail}) => detail.key === key && detail.changed && requestAnimationFrame((at) => painted.add(at));
    document.addEventListener("spdecore-drawn", note, {signal: counter.signal});
}"""


def swing(share_of_period: float) -> float:
    """Where the pointer is, as a share of the track. It moves at a steady speed, to and fro."""
    return LOW + (HIGH - LOW) * 2 * abs(share_of_period - math.floor(share_of_period + 0.5))


def measure(tab: Tab, seconds: float, count: int) -> Iterator[tuple[str, ...]]:
    for link, name, key in DRAGS[:count]:
        tab.open(link)
        move = tab.grab(name)
        tab.page.evaluate(COUNT, key)
        start = time.perf_counter()
        while (elapsed := time.perf_counter() - start) < seconds:
            move(swing(elapsed / PERIOD))
            time.sleep(0.02)
        pictures = tab.page.evaluate("painted.size") / (time.perf_counter() - start)
        last = tab.slider(name).get_attribute("aria-valuetext")
        tab.release()
        yield f"`/{link}`", name, key, f"{pictures:.1f}", "yes" if float(tab.link[name]) == float(last) else "no"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=6.0, help="the length of each drag")
    parser.add_argument("--first", type=int, default=len(DRAGS), help="make only so many of the drags")
    options = parser.parse_args()
    with serve() as (url, _), chromium() as browser:
        rows = list(measure(Tab(browser, f"{url}/gallery"), options.seconds, options.first))
    print_table(("page", "slider", "chart", "pictures a second", "link ends on the last value"), rows)


if __name__ == "__main__":
    main()
