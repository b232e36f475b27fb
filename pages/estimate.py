"""Estimate: from a field back to its parameters, on simulated data or on a user's file."""

from spdecore.ui.estimate.file_controls import file_controls
from spdecore.ui.estimate.file_data import file_results
from spdecore.ui.estimate.simulated_data import simulated_controls
from spdecore.ui.estimate.uploads import example, upload_control
from spdecore.ui.page import Page

page = Page(
    "estimate",
    "Recover the parameters from one record, and learn whether heat or a wave describes it at all. Start on "
    "simulated data, where the intervals should hold the truth, then drop your own file under My file.",
    presets={
        "Heat, well measured": {"view": "estimates"},
        "Bad simulation": {"view": "replications", "scheme": "truncation", "K": 100},
        "A wave": {"view": "estimates", "eta2": 0.2, "M": 20, "N": 1000, "T": 50},
        "Try an example": {"source": "example"},
    },
    things_to_try=[
        "In Bad simulation, raise K. How many modes does it take before 95% of the intervals hold the truth?",
        "In A wave, lower η₂ until the test can no longer tell it from heat, then raise N at the same time step.",
        "Raise T and N together. Only a long record pins down the growth ξ₀, however fine the grid.",
    ],
)

source = page.choice(
    "source",
    "Data",
    {"simulated": "Simulated", "file": "My file", "example": "Example"},
    "What to estimate from. A file is read on the machine that serves this app, and no other user sees it.",
    buttons=True,
)
if source == "simulated":
    simulated_results = simulated_controls(page)
else:
    make_options = file_controls(page)

with page.results():
    if source == "simulated":
        simulated_results()
    else:
        upload = upload_control(page)
        file_results(page, example() if source == "example" else upload, make_options())
