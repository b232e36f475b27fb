"""Reactions: domains, stripes, interfaces, fronts and peaks. Each system has controls of its own."""

from spdecore.ui.page import Page
from spdecore.ui.reactions import interfaces, planes, rod
from spdecore.ui.reactions.runs import VIEWS

SYSTEMS = {
    "allen-cahn": planes.allen_cahn,
    "cahn-hilliard": planes.cahn_hilliard,
    "swift-hohenberg": planes.swift_hohenberg,
    "phi4": planes.phi4,
    "kpz": interfaces.kpz,
    "rod": rod.rod,
}
#: The page once had the rod alone. A link that has one of its parameters, and names no system, still means the rod.
ROD_PARAMETERS = {
    *("view", "present", "typed", "seed", "at_x", "at_t", "sigma2", "theta2", "noise", "boundary", "initial"),
    *("f0", "f1", "f2", "f3", "M", "N", "T", "substeps", "truncate", "K"),
}
TIMES_X = {"system": "rod", "noise": "multiplicative", "f3": 0, "T": 2}
PRESETS: dict[str, dict[str, object]] = {
    "Domains (Allen-Cahn)": {"system": "allen-cahn"},
    "Unmixing (Cahn-Hilliard)": {"system": "cahn-hilliard"},
    "Stripes (Swift-Hohenberg)": {"system": "swift-hohenberg"},
    "The mesh decides": {"system": "phi4"},
    "A rough interface (KPZ)": {"system": "kpz"},
    "Two states on a ring": {"system": "rod"},
    "A front (Fisher)": {**TIMES_X, "f1": 10, "f2": -10, "sigma2": 0.02, "theta2": 0.002, "initial": "block", "M": 200},
    "Peaks (Anderson)": {**TIMES_X, "f1": 0, "sigma2": 0.5, "theta2": 0.01},
}

page = Page(
    "reactions",
    "Add a reaction f(X) to a linear equation, and the field gets a life of its own. Under additive noise the linear "
    "part is drawn exactly, and only the smooth rest is stepped. With white noise in two dimensions, each finer mesh "
    "adds waves that weaken the reaction, so the mesh is part of the model. To **renormalise** is to take that out.",
    presets={label: {"view": "lesson", **settings} for label, settings in PRESETS.items()},
    things_to_try=[
        "In Domains, start at 0.02, and one phase takes over. In Unmixing, start at 0.4, and you get drops.",
        "In Stripes, raise Times X² to 0.8, and spots replace them. Below Times X = 0 only the noise keeps the ring.",
        "In The mesh decides, raise the cells to 256 and watch the order melt. Then switch on Renormalise.",
        "In KPZ, lower λ to 0, and the slope falls to that of Edwards-Wilkinson. A shorter ring saturates sooner.",
        "In Two states, raise σ² until the two humps merge. Then add a constant, and one state wins.",
        "In A front, raise σ². The front slows down, and then dies out in patches.",
        "In Peaks, lower Substeps to 1 and raise M. A finer mesh makes the bias worse.",
    ],
)

view = page.view(VIEWS)
with page.section(shown=False):  # the presets choose it, and so reset the controls that the systems share
    linked = page.settings.linked
    default = "rod" if "system" not in linked and linked & ROD_PARAMETERS else "allen-cahn"
    system = page.choice("system", "System", dict.fromkeys(SYSTEMS, ""), "Which equation.", default)
results = SYSTEMS[system](page, view)

with page.results():
    results()
