"""Seconds from the `spdecore` command to the first picture, in a browser that is open already."""

import argparse
import statistics
import time

from benchmarks.timing import print_table
from tests.support.browser import chromium, serve


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--turns", type=int, default=5)
    stages: dict[str, list[float]] = {"the server answers": [], "a picture is drawn": [], "the surface is drawn": []}
    with chromium() as browser:
        for _ in range(parser.parse_args().turns):
            with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
                page, start = context.new_page(), time.perf_counter()
                with serve() as (url, _):
                    stages["the server answers"].append(time.perf_counter() - start)
                    page.goto(url, wait_until="commit")
                    page.wait_for_function("document.querySelector('.js-line')")
                    stages["a picture is drawn"].append(time.perf_counter() - start)
                    page.wait_for_function("document.querySelector('[data-key=surface] .plot')?.drawn")
                    stages["the surface is drawn"].append(time.perf_counter() - start)
    print_table(("until", "median, s"), [(stage, f"{statistics.median(times):.1f}") for stage, times in stages.items()])


if __name__ == "__main__":
    main()
