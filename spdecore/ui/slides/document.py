"""The HTML of a slide: one file, with the chart library, our scripts and its data inside."""

import base64
import functools
import json
from collections.abc import Sequence
from html import escape
from pathlib import Path
from string import Template
from urllib.parse import urlencode

from spdecore import __version__
from spdecore.ui.components import STATIC
from spdecore.ui.internals import plotly_folder
from spdecore.ui.navigation import PAGES
from spdecore.ui.slides.deck import Deck
from spdecore.ui.slides.packing import compressed, packed
from spdecore.ui.state import as_text

MOST_SLIDE_BYTES = 12_000_000
#: The file that the slides of a site share.
LIBRARY = "plotly.min.js"

_HERE = Path(__file__).parent


def slide_html(deck: Deck, *, links: Sequence[tuple[str, str]] = (), heading: str = "", alone: bool = True) -> str:
    """A deck as a page.

    Args:
        deck: What it shows.
        links: The label and the address of each link beside its title.
        heading: Its title, if not that of its page.
        alone: It holds the chart library. If not, it expects `LIBRARY` beside it.
    """
    entry = PAGES[deck.page]
    library = f'<script src="{LIBRARY}"></script>'
    if alone:
        library = f'<script type="text/plain" id="library">{_library()}</script>'
    parts = {
        "title": escape(heading or entry.title),
        "question": escape(entry.question),
        "links": "".join(f'<a href="{escape(address)}">{escape(label)}</a>' for label, address in links),
        "label": escape(deck.slider["label"]),
        "command": escape(command(deck)),
        "version": __version__,
        "style": style(),
        "modules": json.dumps({"imports": _modules()}),
        "library": library,
    }
    template = Template((_HERE / "slide.html").read_text(encoding="utf-8"))
    room = MOST_SLIDE_BYTES - len(template.substitute(parts, data="").encode())
    return template.substitute(parts, data=packed(deck, room))


def command(deck: Deck) -> str:
    """The command that makes a slide again. Its quotes suit every common shell."""
    link = (deck.unanswered or deck.views[deck.start]).link
    span = "" if deck.span is None else f" --range {as_text(deck.span[0])} {as_text(deck.span[1])}"
    return f'spdecore export "{deck.page}?{urlencode(link)}" --slider {deck.slider["name"]}{span}'


def style() -> str:
    """The style sheet of slides and of a site's gallery."""
    return "".join(path.read_text(encoding="utf-8") for path in (_HERE.parent / "shared.css", _HERE / "slide.css"))


@functools.cache
def _library() -> str:
    return compressed((plotly_folder() / LIBRARY).read_text(encoding="utf-8"))


def _modules() -> dict[str, str]:
    """slide.js and all that it imports, as addresses that hold them. Those cannot import by a relative path."""
    modules: dict[str, str] = {}
    names = ["slide.js"]
    for name in names:
        source = (STATIC / name).read_text(encoding="utf-8")
        imported = [path.name for path in sorted(STATIC.glob("*.js")) if f'from "./{path.name}"' in source]
        names += [each for each in imported if each not in names]
        encoded = base64.b64encode(source.replace('from "./', 'from "spdecore/').encode()).decode()
        modules[f"spdecore/{name}"] = f"data:text/javascript;charset=utf-8;base64,{encoded}"
    return modules
