"""The models and schemes by name, as the command line spells them. A new one needs one entry here."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from spdecore.gaussian.schemes.exact import Exact
from spdecore.gaussian.schemes.finite_difference import FiniteDifference
from spdecore.gaussian.schemes.replacement import Replacement
from spdecore.gaussian.schemes.spectral import Spectral
from spdecore.gaussian.schemes.truncation import Truncation
from spdecore.jumps.schemes import JumpCutoff, JumpSeries
from spdecore.models.heat import HeatEquation
from spdecore.models.levy_heat import LevyHeatEquation
from spdecore.models.levy_measures import CompoundPoissonMeasure, GammaMeasure, TemperedStableMeasure
from spdecore.models.line import LineHeatEquation
from spdecore.models.periodic_heat import PeriodicHeatEquation
from spdecore.models.sigmas import BoundedSigma, LinearSigma
from spdecore.models.wave import DampedWaveEquation


@dataclass(frozen=True)
class Entry:
    """A dataclass of settings, with a line of help for it and for each parameter that text can give.

    A parameter that is named after a family, as `measure` is, may hold an entry of that family.
    """

    kind: type[Any]
    summary: str
    parameters: Mapping[str, str] = field(default_factory=dict)

    @property
    def defaults(self) -> dict[str, object]:
        """The parameters that have a default, with it."""
        return {
            each.name: each.default for each in dataclasses.fields(self.kind) if each.default is not dataclasses.MISSING
        }


MODELS = {
    "heat": Entry(
        HeatEquation,
        "dX = (theta2 X_xx + theta1 X_x + theta0 X) dt + sqrt(sigma2) dW on [0, 1].",
        {"sigma2": "Noise intensity.", "theta2": "Diffusivity.", "theta1": "Transport.", "theta0": "Growth rate."},
    ),
    "circle": Entry(
        PeriodicHeatEquation,
        "du = nu u_xx dt + alpha dZ on the circle [0, 2 pi].",
        {"nu": "Diffusivity.", "alpha": "Size of the noise."},
    ),
    "line": Entry(
        LineHeatEquation,
        "The heat equation on the whole line, from zero, seen through a window.",
        {
            "diffusivity": "How fast heat spreads.",
            "sigma2": "Noise intensity.",
            "riesz": "Correlation in space, from 0 (white) to below 1.",
            "window": "Where the grid lies, as LEFT,RIGHT.",
        },
    ),
    "wave": Entry(
        DampedWaveEquation,
        "eta2 V_tt + eta1 V_t = xi0 V + xi1 V_x + xi2 V_xx + noise on [0, 1].",
        {"eta1": "Friction.", "eta2": "Inertia.", "xi0": "Growth rate.", "xi1": "Transport.", "xi2": "Stiffness."},
    ),
    "levy": Entry(
        LevyHeatEquation,
        "The heat equation on the line or the plane, driven by jumps.",
        {
            "measure": "The law of the jumps, by a name below.",
            "window": "Where the grid lies, as LEFT,RIGHT.",
            "margin": "How far beyond the window jumps are drawn.",
            "dim": "Space dimensions: 1, or 2 with an .npz.",
            "sigma": "The weight of a jump: a number, or a name below.",
            "y0": "The value without any jump.",
        },
    ),
}

MEASURES = {
    "gamma": Entry(GammaMeasure, "gamma exp(-lam z) / z, for z > 0.", {"gamma": "Activity.", "lam": "Tempering."}),
    "tempered-stable": Entry(
        TemperedStableMeasure,
        "c exp(-lam |z|) / |z|^(1 + beta), for either sign.",
        {"c": "Activity.", "beta": "The weight of small jumps, from 0 to below 2.", "lam": "Tempering."},
    ),
    "compound-poisson": Entry(
        CompoundPoissonMeasure,
        "Finitely many jumps of exponential size.",
        {"rate": "Jumps in a unit of volume.", "lam": "1 over their mean size.", "symmetric": "true for a fair sign."},
    ),
}

SIGMAS = {
    "linear": Entry(LinearSigma, "slope Y + intercept.", {"slope": "The factor of Y.", "intercept": "At Y = 0."}),
    "bounded": Entry(
        BoundedSigma, "height / (1 + (Y/width)^2).", {"height": "At Y = 0.", "width": "The |Y| that halves it."}
    ),
}

SCHEMES = {
    "exact": Entry(Exact, "The true solution at the grid points, with no bias."),
    "replacement": Entry(
        Replacement, "White noise in place of the fast modes.", {"L": "Modes kept in each alias class."}
    ),
    "truncation": Entry(Truncation, "The Fourier series, cut off.", {"K": "Modes kept."}),
    "finite-difference": Entry(
        FiniteDifference,
        "Second differences in space, and a theta scheme in time.",
        {"theta": "0 explicit, 0.5 Crank-Nicolson, 1 implicit.", "substeps": "Steps between two times of the grid."},
    ),
    "spectral": Entry(Spectral, "On the circle, noise interpolated by sines and cosines. M must be even."),
    "jump-series": Entry(
        JumpSeries,
        "For --model levy: a series of jumps, stopped at a level.",
        {"level": "Mean arrivals in a unit of volume.", "method": "bondesson, lepage or thinning."},
    ),
    "jump-cutoff": Entry(JumpCutoff, "For --model levy: every jump above a size.", {"epsilon": "That size."}),
}

FAMILIES = {"model": MODELS, "measure": MEASURES, "sigma": SIGMAS, "scheme": SCHEMES}


def name_of(family: str, setting: object) -> str | None:
    """What a model or a scheme is called, if it has an entry."""
    return next((name for name, entry in FAMILIES[family].items() if type(setting) is entry.kind), None)


def flag(parameter: str) -> str:
    """The option that gives a parameter: -K for a single letter, --sigma2 otherwise."""
    return f"-{parameter}" if len(parameter) == 1 else f"--{parameter}"
