"""Audit: hold a simulator to the true law, and name what is wrong with it."""

from spdecore.ui.audit.files import file_controls
from spdecore.ui.audit.suspect import suspect_controls
from spdecore.ui.page import Page

page = Page(
    "audit",
    "A wrong simulator draws pictures that look right. The audit whitens its samples under the true law, and tests "
    "their variance at every scale in space and time. The pattern of the error then names its cause. Try it on a "
    "suspect, and then on your own samples under My files.",
    presets={
        "Too little noise": {},
        "Guess first": {"suspect": "fourier", "guess": 1},
        "No line is wrong": {"suspect": "textbook"},
        "A correct one": {"suspect": "patient"},
    },
    things_to_try=[
        "Compare Sines with Fourier. A wrong factor colours every cell alike, and a short series only the fast ones.",
        "Lower Samples to 1. One short run is enough to convict most of them.",
        "Raise Samples for Patient, and watch the least error that would have been seen go down.",
    ],
)

source = page.choice(
    "source",
    "Simulator",
    {"suspect": "A suspect", "files": "My files"},
    "What to audit. Files are read on the machine that serves this app, and no other user sees them.",
    buttons=True,
)
results = suspect_controls(page) if source == "suspect" else file_controls(page)

with page.results():
    results()
