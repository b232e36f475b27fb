"""The starts and the views of the Circle page."""

import functools

import numpy as np
import streamlit as st

from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.start import STARTS, StartChoice
from spdecore.gaussian.law import GaussianScheme
from spdecore.models.periodic_heat import PeriodicHeatEquation
from spdecore.plots.circle import mean_path, settling_covariance
from spdecore.plots.fields import heatmap
from spdecore.studies import circle
from spdecore.ui import background
from spdecore.ui.chart import chart
from spdecore.ui.monte_carlo import affordable
from spdecore.ui.page import Page

#: The covariance needs whole fields, which cost more than the variations of a study do.
_MOST_VALUES = 200_000_000
_STARTS = {
    "zero": STARTS["zero"],
    "stationary": STARTS["stationary"],
    "wave": StartChoice("Profile: 5 cos(2x)", lambda x: 5 * np.cos(2 * x), "lambda x: 5 * np.cos(2 * x)"),
}


def start_control(page: Page) -> StartChoice:
    """The state at time zero."""
    help = "Zero: flat. Stationary: the centred part has settled already, and the mean is 0. A profile: that shape."
    return _STARTS[page.choice("initial", "Start", {name: start.label for name, start in _STARTS.items()}, help)]


def parts(model: PeriodicHeatEquation, field: Field, colour: str) -> tuple[str, dict[str, float]]:
    """The field, its mean and its centred part. Returns lines of code, and the numbers that they reproduce."""
    mean, centred = circle.split(field)
    figures = {
        "whole": (heatmap(field, label="u"), "The field is the sum of two parts."),
        "mean": (
            mean_path(model, field.t, mean, colour),
            f"Its mean wanders as α times a Brownian motion, here to {mean[-1]:.3g}. Grey: its 95% band.",
        ),
        "centred": (heatmap(centred, label="ũ"), "The centred part is independent of the mean, and settles down."),
    }
    for column, (key, (figure, caption)) in zip(st.columns(3), figures.items(), strict=True):
        with column:
            chart(figure.update_layout(height=360), key, caption)
    lines = "mean = field.values[:, :-1].mean(axis=1)\ncentred = field.values - mean[:, None]"
    return lines, {"mean[-1]": float(mean[-1])}


def covariance(
    model: PeriodicHeatEquation, grid: Grid, scheme: GaussianScheme, start: StartChoice, reps: int, seed: int
) -> tuple[str, dict[str, float]]:
    """The true curves at once, and the sample covariance when it is done. Returns code and numbers as `parts` does."""
    # A profile moves only the expected value, so its covariance is that of the zero start.
    initial = "stationary" if start.initial == "stationary" else "zero"
    above, sample = st.container(), None
    if affordable(grid, reps, _MOST_VALUES):
        arguments = (model, grid, scheme, initial, reps, seed)
        work = functools.partial(circle.sample_covariance, *arguments)
        sample = background.compute(("circle covariance", *arguments), f"Simulating {reps:,} samples", work)
    rows = circle.sampled_rows(grid)
    settled = float(circle.centred_covariance(model, 0.0, 0.0, "stationary"))
    caption = f"Lines: the true solution. Dashed: (α²/ν)(r²/4 − πr/2 + π²/6), which starts from {settled:.3g}."
    numbers = {}
    if sample is not None:
        variance = numbers["covariance[-1, 0]"] = float(sample.values[-1, 0])
        caption += (
            f" Points: {reps:,} samples, each centred on the mean of its M values, with two standard errors. "
            f"Their variance at t = {grid.T:g} is {variance:.3g} ± {2 * sample.stderr[-1, 0]:.2g}."
        )
    with above:
        chart(settling_covariance(model, grid.t[rows], initial, sample), "covariance", caption)
    lines = (
        f"rng = np.random.default_rng({seed})\n"
        f'samples = (sc.simulate(model, grid, scheme, "{initial}", rng) for _ in range({reps}))\n'
        f"u = np.array([sample.values[{rows}, :-1] for sample in samples])\n"
        "u -= u.mean(axis=2, keepdims=True)\n"
        "covariance = np.fft.irfft(abs(np.fft.rfft(u)) ** 2, grid.M).mean(axis=0) / grid.M"
    )
    return lines, numbers
