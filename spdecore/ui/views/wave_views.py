"""The views of the Damped wave page."""

import numpy as np
import streamlit as st

from spdecore.analysis.roughness import roughness, true_roughness
from spdecore.core.field import Field
from spdecore.models.wave import DampedWaveEquation, oscillators
from spdecore.plots.fields import heatmap
from spdecore.plots.oscillators import autocorrelations, decay_rates
from spdecore.plots.roughness import roughness_curve
from spdecore.ui import background
from spdecore.ui.chart import chart

_SHOWN_MODES, _RATED_MODES = (1, 2, 4, 8), 200


def finding(model: DampedWaveEquation) -> str:
    """One sentence on how much of a wave the model is."""
    if not model.eta2:
        return (
            "With no inertia this is **the heat equation**: no mode oscillates, and a kick is felt everywhere at once."
        )
    modes = oscillators(model)
    first = int(modes.slower_than(np.inf)) + 1
    which = "**Every mode oscillates**" if first == 1 else f"**The modes from {first:,} on oscillate**"
    return (
        f"{which}. Fronts travel at the speed **{modes.speed:.3g}**, and fade over a time of "
        f"**{1 / modes.damping:.3g}**."
    )


def fronts(model: DampedWaveEquation, field: Field, initial: str, colour: str) -> dict[str, float]:
    """The field beside its roughness in time. Returns the measured exponent, as code and its value."""
    left, right = st.columns([6, 5])
    with left:
        caption = "Diagonal streaks are wave fronts, which bounce off both ends. Heat has none."
        chart(heatmap(field, label="V").update_layout(height=420), "fronts", caption)
    measured = roughness(field, "time")
    with right:
        theory = background.compute(
            ("wave roughness", model, field.t.size, field.x.size, field.t[-1], initial),
            "Summing the modes",
            lambda _: true_roughness(field, "time", lambda t, x, s, y: model.covariance(t, x, s, y, initial)),
            grace=background.GRACE,
        )
        caption = (
            f"The slope is the roughness in time: {measured.exponent:z.2f} in this sample. Heat has ¼. "
            "A wave has ½, at lags shorter than its fronts last."
        )
        chart(roughness_curve(measured, theory, 0.5 if model.eta2 else 0.25, colour=colour), "roughness", caption)
    return {'sc.roughness(field, "time").exponent': measured.exponent}


def modes(model: DampedWaveEquation) -> None:
    """The autocorrelations of a few modes, and which modes oscillate."""
    left, right = st.columns(2)
    with left:
        caption = (
            "A mode that oscillates overshoots zero. One that creeps only fades, as all of the heat equation's do."
        )
        chart(autocorrelations(oscillators(model), _SHOWN_MODES), "autocorrelations", caption)
    with right:
        caption = (
            "Without inertia, high modes forget ever faster and look white. With it, all that oscillate decay at one "
            "rate, so white noise cannot replace them."
        )
        chart(decay_rates(oscillators(model), _RATED_MODES), "decay", caption)
