"""Seconds in Chromium from a click on a link to each system of Reactions until its first picture."""

from benchmarks.timing import print_table
from tests.support.browser import Tab, chromium, serve

SYSTEMS = ("allen-cahn", "cahn-hilliard", "swift-hohenberg", "phi4", "kpz", "rod")
WATCH = """() => {
    const start = performance.now();
    const note = () => (window.seconds = (performance.now() - start) / 1000);
    document.addEventListener("spdecore-drawn", note, {once: true});
}"""


def main() -> None:
    rows = []
    with serve() as (url, _), chromium() as browser:
        tab = Tab(browser, f"{url}/equation")  # which loads the chart library
        for system in SYSTEMS:
            tab.open("gallery").page.evaluate(WATCH)
            rows.append((system, f"{tab.open(f'reactions?system={system}').page.evaluate('seconds'):.2f}"))
    print_table(("system", "first picture, s"), rows)


if __name__ == "__main__":
    main()
