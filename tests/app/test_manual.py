"""The manual and the course, in the app and in an exported site."""

import re

import pytest

from spdecore.ui.manual.topics import live_views, topics
from spdecore.ui.manual.web_pages import web_pages
from spdecore.ui.slides.deck import parse_link
from tests.support.app import PageRun

LESSONS = [topic for topic in topics().values() if topic.is_lesson]


@pytest.mark.parametrize(
    ("name", "menu", "some"),
    [("manual", "topic", {"heat", "pages", "serving", "reference"}), ("course", "lesson", {"1-noise", "7-estimation"})],
)
def test_every_topic_shows_and_its_links_stay_in_the_app(name, menu, some):
    page = PageRun(name)
    assert some <= set(page.menus[menu])
    for topic in page.menus[menu]:
        text = page.set(menu, topic).text
        assert dict(page.controls[menu]["options"])[topic] in text
        assert ".md)" not in text and "](http://localhost" not in text and "<details" not in text


def test_a_link_keeps_its_section_and_the_reference_has_the_docstrings():
    assert "(manual?topic=linear&section=linear.what-works-with-what)" in PageRun("manual", topic="heat").text
    assert "choose_K(model, grid, variation='temporal'" in PageRun("manual", topic="reference").text


@pytest.mark.parametrize("link", [link for lesson in LESSONS for link in live_views(lesson)])
def test_a_live_view_of_a_lesson_opens_with_its_settings(link):
    name, settings = parse_link(link)
    page = PageRun(name, patience=0, **settings)
    page.leave()
    assert {setting: page.settings[setting] for setting in settings} == settings


def test_the_web_pages_link_to_each_other_and_ask_no_host():
    files = dict(web_pages({}))
    pages = {name: contents.decode() for name, contents in files.items() if name.endswith(".html")}
    for page in pages.values():
        for file, _, section in (target.partition("#") for target in re.findall(r'(?:href|src)="([^"]+)"', page)):
            assert file in {*files, "index.html", "data:,"} or file.startswith("https://")
            assert not section or f'id="{section}"' in pages[file]
        assert 'src="http' not in page and "<script" not in page
    assert all(
        f"lesson-{lesson.name}.ipynb" in files and "<math" in pages[f"lesson-{lesson.name}.html"] for lesson in LESSONS
    )
