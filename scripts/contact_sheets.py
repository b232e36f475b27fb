"""Screenshots of every view, in a presentation and on a phone, joined into sheets that can be looked over quickly.

Run `python -m scripts.contact_sheets`, or name some pages. The sheets go into screenshots/.
"""

import argparse
import io
from collections.abc import Iterator, Sequence

from PIL import Image

from spdecore.ui.navigation import PAGES, TITLES
from tests.support.browser import Tab, chromium, serve
from tests.support.reference import ROOT

#: For each kind of screen: its size, the settings that it adds, and the columns and rows of a sheet.
SCREENS = {"present": ((1366, 768), "present=1", 3, 4), "phone": ((390, 844), "present=0", 8, 2)}
SHEET_WIDTH = 2000


def screenshots(tab: Tab, pages: Sequence[str], settings: str) -> Iterator[Image.Image]:
    """One for each view of some pages. A question is answered first."""
    for name in pages:
        tab.open(f"{PAGES[name].href}?{settings}&reps=20")
        for label in tab.page.locator(".views button").all_inner_texts() or [None]:
            if label is not None:
                tab.page.locator(".views").get_by_role("button", name=label, exact=True).click()
                tab.settle()
            if tab.page.get_by_role("radio").count():
                tab.page.get_by_role("radio").first.dispatch_event("click")
                tab.settle()
            yield Image.open(io.BytesIO(tab.page.screenshot())).convert("RGB")


def sheet(pictures: Sequence[Image.Image], columns: int) -> Image.Image:
    """Pictures of one size in rows, with a line between them."""
    width = SHEET_WIDTH // columns
    height = width * pictures[0].height // pictures[0].width
    joined = Image.new("RGB", (SHEET_WIDTH, -(-len(pictures) // columns) * height))
    for place, picture in enumerate(pictures):
        row, column = divmod(place, columns)
        joined.paste(picture.resize((width - 3, height - 3)), (column * width, row * height))
    return joined


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="*", default=list(TITLES))
    pages = parser.parse_args().pages
    (ROOT / "screenshots").mkdir(exist_ok=True)
    with serve() as (url, _), chromium() as browser:
        for screen, (size, settings, columns, rows) in SCREENS.items():
            tab = Tab(browser, f"{url}/gallery", size)
            pictures = list(screenshots(tab, pages, settings))
            tab.context.close()
            for number, first in enumerate(range(0, len(pictures), columns * rows)):
                path = ROOT / "screenshots" / f"{screen}-{number}.png"
                sheet(pictures[first : first + columns * rows], columns).save(path)
                print(path)


if __name__ == "__main__":
    main()
