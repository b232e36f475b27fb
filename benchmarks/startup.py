"""Seconds from the `spdecore` command to the first picture, in a browser that is open already."""

import argparse
import time
from pathlib import Path

from playwright.sync_api import Browser

from benchmarks.timing import print_table
from tests.support.browser import chromium, serve
from tests.support.reference import ROOT

#: Each stage after the server's, with the script that is true once it is reached.
STAGES = {
    "a first picture is painted": "document.querySelector('.preview, .js-line, .gl-container canvas')",
    "a chart with axes is drawn": "document.querySelector('.js-line, .gl-container canvas')",
    "the surface is drawn": "[...document.querySelectorAll('.js-plotly-plot')].some(p => p._fullLayout?.scene?._scene)",
}


def one_start(browser: Browser, checkout: Path) -> list[float]:
    """The seconds until the server answers, and until each of the `STAGES`."""
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        page, start = context.new_page(), time.perf_counter()
        with serve(cwd=checkout) as (url, _):
            seconds = [time.perf_counter() - start]
            page.goto(url, wait_until="commit")
            for script in STAGES.values():
                page.wait_for_function(f"Boolean({script})")
                seconds.append(time.perf_counter() - start)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--turns", type=int, default=5)
    parser.add_argument("--beside", type=Path, nargs="*", default=[], help="other checkouts, to start in turn")
    options = parser.parse_args()
    checkouts = [ROOT, *options.beside]
    with chromium() as browser:
        turns = [[one_start(browser, checkout) for checkout in checkouts] for _ in range(options.turns)]
    rows = [
        (stage, *(f"{min(turn[column][row] for turn in turns):.2f}" for column in range(len(checkouts))))
        for row, stage in enumerate(["the server answers", *STAGES])
    ]
    print_table(("seconds until", *(checkout.name for checkout in checkouts)), rows)


if __name__ == "__main__":
    main()
