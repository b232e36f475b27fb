"""The files of the manual and of the course, and the links between them."""

import functools
import posixpath
import re
from collections.abc import Callable
from dataclasses import dataclass

from spdecore.ui.location import APP_FOLDER
from spdecore.ui.manual.reference import with_entries

DOCS = APP_FOLDER / "docs"
#: Links to live views begin so, which lets them work from GitHub or a notebook while the app is running.
APP_ADDRESS = "http://localhost:8501/"

_CODE_BLOCK = re.compile(r"(^```.*?^```)", re.MULTILINE | re.DOTALL)
_LINK = re.compile(r"(?P<picture>!?)\[(?P<label>(?:[^\[\]]|\[[^\[\]]*\])+)\]\((?P<target>[^)\s]+)\)")


@dataclass(frozen=True)
class Topic:
    """A page of the manual or of the course, by its `path` in docs/ without the suffix."""

    path: str

    @property
    def name(self) -> str:
        """Its name in a link."""
        return posixpath.basename(self.path)

    @property
    def in_course(self) -> bool:
        """Whether it is a lesson, or the list of lessons."""
        return self.path.startswith("course/")

    @property
    def is_lesson(self) -> bool:
        """Whether it has exercises, and a notebook."""
        return self.in_course and self.name != "index"

    @property
    def title(self) -> str:
        """Its first heading."""
        return _source(self.path).partition("\n")[0].removeprefix("# ")

    @property
    def text(self) -> str:
        """Its Markdown."""
        return with_entries(_source(self.path))


@dataclass(frozen=True)
class Addresses:
    """Where links lead in one of the places that show the manual.

    Attributes:
        topic: The address of a topic and one of its sections, which may be empty.
        picture: The address of a picture, from its path in docs/.
        view: The address of a live view, from its link in the app.
    """

    topic: Callable[[Topic, str], str]
    picture: Callable[[str], str]
    view: Callable[[str], str]


@functools.cache
def topics() -> dict[str, Topic]:
    """All topics by their paths, in the order in which the two indexes first link to them."""
    on_disk = [path.relative_to(DOCS).with_suffix("").as_posix() for path in sorted(DOCS.rglob("*.md"))]
    linked = re.findall(r"\(([\w/-]+)\.md", _source("index"))
    lessons = [path for path in on_disk if path.startswith("course/")]
    return {path: Topic(path) for path in ["index", *linked, *lessons, *on_disk]}


def relinked(topic: Topic, addresses: Addresses) -> str:
    """A topic's text with its links pointed at these addresses. Any other file of the project is only named."""

    def relink(link: re.Match[str]) -> str:
        label, target = link["label"], link["target"]
        if target.startswith(APP_ADDRESS):
            return f"[{label}]({addresses.view(target.removeprefix(APP_ADDRESS))})"
        if target.startswith(("http:", "https:")):
            return link[0]
        file, _, section = target.partition("#")
        path = posixpath.normpath(posixpath.join(posixpath.dirname(topic.path), file)) if file else topic.path
        if link["picture"]:
            return f"![{label}]({addresses.picture(path)})"
        found = topics().get(path.removesuffix(".md"))
        return label if found is None else f"[{label}]({addresses.topic(found, section)})"

    return outside_code(topic.text, lambda prose: _LINK.sub(relink, prose))


def live_views(topic: Topic) -> list[str]:
    """The links in the app that a topic leads to."""
    targets = (link["target"] for link in _LINK.finditer(topic.text))
    return [target.removeprefix(APP_ADDRESS) for target in targets if target.startswith(APP_ADDRESS)]


def prose_and_code(text: str) -> list[str]:
    """The text in parts, of which every second is a block of code."""
    return _CODE_BLOCK.split(text)


def outside_code(text: str, change: Callable[[str], str]) -> str:
    """The text with a change made to all but its blocks of code."""
    return "".join(part if place % 2 else change(part) for place, part in enumerate(prose_and_code(text)))


def sections(text: str) -> list[str]:
    """The anchor of each heading, in order, as GitHub and MkDocs spell it."""
    prose = "".join(prose_and_code(text)[::2])
    return [anchor(heading) for heading in re.findall(r"^#+ (.*)", prose, re.MULTILINE)]


def anchor(heading: str) -> str:
    """For example "the-hurst-index-and-the-square"."""
    return re.sub(r"\s+", "-", re.sub(r"[^\w\s-]", "", heading.lower()).strip())


@functools.cache
def _source(path: str) -> str:
    return (DOCS / f"{path}.md").read_text(encoding="utf-8")
