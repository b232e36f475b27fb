"""The guided tour of truncation bias."""

import dataclasses

import streamlit as st

from spdecore.ui.chart import chart
from spdecore.ui.export import export
from spdecore.ui.page import Page
from spdecore.ui.tour.pictures import MODEL
from spdecore.ui.tour.steps import STEPS
from spdecore.ui.view import Question

QUESTIONS = {
    name: Question(
        f"guess_{name}", step.question, dict(zip("abc", step.answers, strict=True)), step.right, step.explanation
    )
    for name, step in STEPS.items()
}

page = Page(
    "tour",
    "Six steps, for a reader who knows Brownian motion. In each, make a prediction, then test it with the slider "
    "that appears.",
    presets={"Start again": {"view": "modes"}},
)

names = list(STEPS)
name = page.view({name: f"{number}. {STEPS[name].title}" for number, name in enumerate(names, start=1)})
step = STEPS[name]
# Every answer is read, so that the link keeps those of the other steps too.
answers = {each: page.answer(question) for each, question in QUESTIONS.items()}
with page.section(shown=answers[name] is not None):
    value = page.slider(*step.control, bounded=True, playable=True)

with page.results():
    page.headline(step.formula, step.idea)
    drawing, words = st.columns([3, 2], gap="medium")
    with words:
        page.ask(QUESTIONS[name])
        if name != names[-1]:
            following = names[names.index(name) + 1]
            page.next_step(f"Next: {STEPS[following].title}", following)
        page.link(step.page, step.invitation, {**dataclasses.asdict(MODEL), **step.settings(value)})
    with drawing:
        picture = step.picture(value) if answers[name] else step.picture(value).concealed()
        chart(picture.figure, f"tour-{name}", picture.caption)
    export(page, picture.code)
