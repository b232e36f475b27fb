"""Audit: say whether a simulator is right, and which of its scales to trust."""

from spdecore.ui.audit.files import file_controls
from spdecore.ui.audit.suspect import suspect_controls
from spdecore.ui.page import Page

page = Page(
    "audit",
    "A wrong simulator draws pictures that look right. The audit measures how fast each wave decays in the samples, "
    "and how much noise it gets. A correct code follows the curve of some known scheme, and can be trusted where that "
    "curve follows the equation. Try it on a suspect, and then on your own samples under My files.",
    presets={
        "Too faint": {},
        "Guess first": {"suspect": "wandering", "guess": 1},
        "No line is wrong": {"suspect": "textbook"},
        "The equation's own law": {"suspect": "patient"},
    },
    things_to_try=[
        "Compare “Too faint” with “Slow to spread”. One moves the noise off its curve, and the other the rates.",
        "Lower Samples to 1. One short run is enough to convict most of them.",
        "Raise Samples for “Looks right”, and watch the least error that would have been seen go down.",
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
