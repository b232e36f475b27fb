"""A static site for a course: the gallery, with a slide behind each card and the lessons with theirs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path
from urllib.parse import parse_qsl

from spdecore import __version__
from spdecore.core.errors import DataError
from spdecore.core.run import Progress, no_progress, stage
from spdecore.io.atomic import replacing
from spdecore.ui.components import STATIC
from spdecore.ui.gallery import gallery_html, thumbnail
from spdecore.ui.internals import plotly_folder
from spdecore.ui.manual.topics import live_views, topics
from spdecore.ui.manual.web_pages import file_of, web_pages
from spdecore.ui.navigation import PAGES, TITLES, PageEntry
from spdecore.ui.recording import Recorder
from spdecore.ui.slides.deck import parse_link, record
from spdecore.ui.slides.document import LIBRARY, slide_html, style

_INDEX = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Gallery · spdecore</title>
<link rel="icon" href="data:,">
<style>{style}</style>
<body class="site">
<header><h1>spdecore</h1><p>Equations with noise. Choose a question, and move its slider.{course}</p></header>
{gallery}
<footer>Made by spdecore {version}. Each page here has one slider; in the app, every setting moves.</footer>
</body>
</html>
"""

_TO_THE_COURSE = ' Or follow <a href="course.html">the course</a>, or read <a href="manual.html">the manual</a>.'


@dataclass(frozen=True)
class _Slide:
    """A file of the site, and what it shows."""

    file: str
    page: str
    link: dict[str, str]
    heading: str
    links: list[tuple[str, str]]


def write_site(folder: Path, pages: Sequence[str] = (), progress: Progress = no_progress) -> None:
    """Write the site for some pages, by default all. The "course" brings the manual with it.

    Other files in the folder are left alone.
    """
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise DataError(f"Cannot make the folder {folder}: {error.strerror}.") from error

    def write(name: str, contents: bytes) -> None:
        with replacing(folder / name) as file:
            file.write(contents)

    recorder = Recorder()
    entries = [PAGES[name] for name in TITLES if not pages or name in pages]
    slides = [slide for entry in entries for slide in _slides(recorder, entry)]
    has_course = not pages or "course" in pages
    if has_course:
        of_lessons = _lesson_slides()
        slides += of_lessons.values()
        for name, contents in web_pages({link: slide.file for link, slide in of_lessons.items()}):
            write(name, contents)
    write(LIBRARY, (plotly_folder() / LIBRARY).read_bytes())
    for done, slide in enumerate(slides):
        part = stage(progress, done / len(slides), (done + 1) / len(slides))
        deck = record(recorder, slide.page, slide.link, progress=part)
        write(slide.file, slide_html(deck, links=slide.links, heading=slide.heading, alone=False).encode())
    cards = []
    for entry in entries:
        picture = STATIC / thumbnail(entry)
        write(picture.name, picture.read_bytes())
        cards.append((entry, f"{entry.name}.html", picture.name))
    parts = {"style": style(), "gallery": gallery_html(cards), "course": _TO_THE_COURSE if has_course else ""}
    write("index.html", _INDEX.format(**parts, version=escape(__version__)).encode())


def _lesson_slides() -> dict[str, _Slide]:
    """A slide for each live view that a lesson links to, by that link."""
    slides = {}
    for topic in topics().values():
        for number, link in enumerate(live_views(topic) if topic.is_lesson else [], start=1):
            page, settings = parse_link(link)
            back = [(f"← {topic.title}", file_of(topic))]
            slides[link] = _Slide(file_of(topic, f"{number}.html"), page, settings, PAGES[page].title, back)
    return slides


def _slides(recorder: Recorder, entry: PageEntry) -> Iterator[_Slide]:
    link, home = dict(parse_qsl(entry.slide)), ("Gallery", "index.html")
    if entry.kind != "lessons":
        yield _Slide(f"{entry.name}.html", entry.name, link, entry.title, [home])
        return
    tabs = recorder.view(entry.name, link).frame["views"]
    steps = tabs["options"]
    files = [f"{entry.name}-{name}.html" if place else f"{entry.name}.html" for place, (name, _) in enumerate(steps)]
    for place, (name, label) in enumerate(steps):
        links = [home]
        if place > 0:
            links.append(("← Previous", files[place - 1]))
        if place + 1 < len(steps):
            links.append((f"Next: {steps[place + 1][1]} →", files[place + 1]))
        yield _Slide(files[place], entry.name, {**link, tabs["name"]: name}, f"{entry.title}: {label}", links)
