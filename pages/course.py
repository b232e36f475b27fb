"""The course: the lessons in docs/course, each also as a notebook."""

import streamlit as st

from spdecore.ui.manual.notebook import notebook_of
from spdecore.ui.manual.topics import topics
from spdecore.ui.manual.view import show
from spdecore.ui.page import Page

page = Page("course")

listed = {topic.name: topic for topic in topics().values() if topic.in_course}
titles = {name: topic.title for name, topic in listed.items()}
lesson = listed[page.choice("lesson", "Lesson", titles, "A lesson of the course.", "index", buttons=True)]

with page.results():
    if lesson.is_lesson:
        name, kind = f"{lesson.name}.ipynb", "application/x-ipynb+json"
        st.download_button("This lesson as a notebook", notebook_of(lesson), name, kind, on_click="ignore")
    show(lesson, page.settings)
