"""The guided tour of truncation bias."""

import dataclasses

import streamlit as st

from spdecore.ui.chart import chart
from spdecore.ui.export import export
from spdecore.ui.page import Page
from spdecore.ui.tour.pictures import MODEL
from spdecore.ui.tour.steps import STEPS

page = Page(
    "tour",
    "Why does the usual simulation get its statistics wrong? Six steps, for a reader who knows Brownian motion. "
    "In each, make a prediction, then test it with the slider that appears.",
    presets={"Start again": {"view": "modes"}},
)

names = list(STEPS)
name = page.view({name: f"{number}. {STEPS[name].title}" for number, name in enumerate(names, start=1)})
step = STEPS[name]

with page.results():
    page.headline(step.formula, step.idea)
    drawing, words = st.columns([3, 2], gap="medium")
    with words:
        guess = page.question(f"guess_{name}", f"**{step.question}**", dict(zip("abc", step.answers, strict=True)))
        value = step.control[2]
        if guess is not None:
            value = page.slider(*step.control, bounded=True, playable=True)
            if guess == step.right:
                st.success(f"**Yes.** {step.explanation}")
            else:
                st.info(f"**Not quite.** {step.explanation}")
        if name != names[-1]:
            following = names[names.index(name) + 1]
            label = f"Next: {STEPS[following].title}"
            st.button(label, type="primary", on_click=page.settings.update, args=({"view": following},))
        page.link(step.page, step.invitation, {**dataclasses.asdict(MODEL), **step.settings(value)})
    with drawing:
        picture = step.picture(value) if guess else step.picture(value).concealed()
        chart(picture.figure, f"tour-{name}", picture.caption)
    export(page, picture.code)
