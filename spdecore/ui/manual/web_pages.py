"""The course and the manual as plain web pages, for an exported site. They need no script and no other host."""

from collections.abc import Iterator, Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any

from markdown_it import MarkdownIt
from mdit_py_plugins.anchors.index import anchors_plugin
from mdit_py_plugins.dollarmath.index import dollarmath_plugin

from spdecore.ui.manual.notebook import notebook_of
from spdecore.ui.manual.topics import DOCS, Addresses, Topic, anchor, relinked, topics
from spdecore.ui.manual.view import SOLUTION
from spdecore.ui.slides.markup import mathml

_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title} · spdecore</title>
<link rel="icon" href="data:,">
<style>{style}</style>
<nav>{links}</nav>
<main>{body}</main>
</html>
"""


def file_of(topic: Topic, suffix: str = "html") -> str:
    """The name of a topic's page or notebook in a site."""
    if topic.name == "index":
        return f"{'course' if topic.in_course else 'manual'}.{suffix}"
    return f"{'lesson' if topic.in_course else 'manual'}-{topic.name}.{suffix}"


def web_pages(slides: Mapping[str, str]) -> Iterator[tuple[str, bytes]]:
    """The name and the contents of every page, picture and notebook. `slides` gives the file for each live view."""
    pictures: list[str] = []

    def picture(path: str) -> str:
        pictures.append(path)
        return f"picture-{Path(path).name}"

    addresses = Addresses(
        topic=lambda topic, section: f"{file_of(topic)}#{section}" if section else file_of(topic),
        picture=picture,
        view=lambda link: slides.get(link, "index.html"),
    )
    style = (Path(__file__).parent / "web_page.css").read_text(encoding="utf-8")
    for topic in topics().values():
        links = [("Gallery", "index.html"), ("Course", "course.html"), ("Manual", "manual.html")]
        if topic.is_lesson:
            links.append(("This lesson as a notebook", file_of(topic, "ipynb")))
            yield file_of(topic, "ipynb"), notebook_of(topic).encode()
        body = _html(relinked(topic, addresses))
        page = _PAGE.format(title=escape(topic.title), style=style, links=_links(links), body=body)
        yield file_of(topic), page.encode()
    for path in dict.fromkeys(pictures):
        yield f"picture-{Path(path).name}", (DOCS / path).read_bytes()


def _links(links: Sequence[tuple[str, str]]) -> str:
    return "".join(
        f'<a href="{address}"{" download" * address.endswith(".ipynb")}>{label}</a>' for label, address in links
    )


def _html(text: str) -> str:
    def typeset(latex: str, options: dict[str, Any]) -> str:
        return mathml(latex, display=options["display_mode"])

    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    markdown.use(dollarmath_plugin, renderer=typeset).use(anchors_plugin, max_level=3, slug_func=anchor)
    parts = [markdown.render(part) for part in SOLUTION.split(text)]
    parts[1::2] = [f"<details><summary>Solution</summary>{part}</details>" for part in parts[1::2]]
    return "".join(parts)
