"""The manual: the files in docs/, which need no network."""

from spdecore.ui.manual.topics import topics
from spdecore.ui.manual.view import show
from spdecore.ui.page import Page

page = Page("manual")

listed = {topic.name: topic for topic in topics().values() if not topic.in_course}
titles = {name: topic.title for name, topic in listed.items()}
chosen = page.choice("topic", "Topic", titles, "A page of the manual.", "index", buttons=True)

with page.results():
    show(listed[chosen], page.settings)
