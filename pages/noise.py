"""Noise: white noise, fractional motions, and Karhunen-Loève sums."""

from spdecore.noise.white import INTERPOLATIONS
from spdecore.ui.noise import views
from spdecore.ui.page import Page
from spdecore.ui.widgets import linear_steps, whole_steps

page = Page(
    "noise",
    "White noise is too rough to draw, so every picture of it is an approximation. Here are the usual ones, and the "
    "Gaussian processes that are built from it. Watch what settles as you refine them, and what never does.",
    presets={
        "16 points": {},
        "Nearly white": {"view": "white", "n": 128},
        "Heat at one spot": {"view": "fractional", "H": 0.5, "K": 0.5},
        "A path from 50 sines": {"view": "motion", "terms": 50},
    },
    things_to_try=[
        "Choose linear interpolation and move y halfway between two points. The variance halves.",
        "In Fractional, set H = K = ½. That bifractional motion is the heat equation on the line at one position.",
        "In Brownian motion, add terms one at a time. Each mends the path at a finer scale and leaves the rest alone.",
    ],
)

view = page.view(
    {"white": "White noise", "fractional": "Fractional", "motion": "Brownian motion", "sheet": "Brownian sheet"}
)
with page.section(shown=view == "white"):
    n = page.slider(
        "n", "Points n", 16, [2**power for power in range(1, 9)], "Independent values round the circle.", bounded=True
    )
    interpolation = page.choice(
        "interpolation",
        "Interpolation",
        {name: name.capitalize() for name in INTERPOLATIONS},
        "How the gaps are filled: with sines and cosines, with straight lines, or with the nearest value.",
    )
    offset = page.slider(
        "offset",
        "y, in cells from a point",
        0.0,
        linear_steps(0, 0.5, 0.05),
        "The covariance is taken with the noise at y: on one of the n points at 0, and between two at 0.5.",
        bounded=True,
    )
with page.section(shown=view == "fractional"):
    H = page.slider("H", "Hurst index H", 0.75, linear_steps(0.05, 0.95, 0.05), "½ is Brownian. Higher is smoother.")
    K = page.slider(
        "K", "Second index K", 0.5, linear_steps(0.05, 1, 0.05), "1 is the fractional motion. Lower is rougher."
    )
with page.section(shown=view in ("motion", "sheet")):
    terms = page.slider(
        "terms",
        "Terms",
        8,
        whole_steps(1, 300),
        "Sines in the Karhunen-Loève sum, along each axis.",
        bounded=True,
        playable=True,
    )
seed = page.seed()

with page.results():
    if view == "white":
        views.white(page, n, interpolation, offset, seed)
    elif view == "fractional":
        views.fractional(page, H, K, seed)
    elif view == "motion":
        views.motion(page, terms, seed)
    else:
        views.sheet(page, terms, seed)
