"""The gallery's cards, for the app and for an exported site."""

from collections.abc import Iterable
from html import escape

from spdecore.ui.components import STATIC
from spdecore.ui.navigation import PageEntry


def thumbnail(entry: PageEntry) -> str:
    """A page's picture in static/. scripts/pictures.py makes it, and the mark stands in until it has."""
    name = f"thumbnails/{entry.name}.webp"
    return name if (STATIC / name).exists() else "mark.svg"


def gallery_html(cards: Iterable[tuple[PageEntry, str, str]]) -> str:
    """A card for each page, with its address and that of its picture."""
    links = (
        f'<a href="{address}"><img src="{picture}" alt=""><small>{escape(entry.group)}</small>'
        f"<b>{escape(entry.title)}</b>{escape(entry.question)}</a>"
        for entry, address, picture in cards
    )
    return f'<div class="gallery">{"".join(links)}</div>'
