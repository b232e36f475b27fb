"""The models and schemes by name, as the command line spells them. A new one needs one entry here."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from spdecore.gaussian.schemes.exact import Exact
from spdecore.gaussian.schemes.replacement import Replacement
from spdecore.gaussian.schemes.truncation import Truncation
from spdecore.models.heat import HeatEquation


@dataclass(frozen=True)
class Entry:
    """A dataclass of settings, with a line of help for it and for each parameter that text can give.

    A parameter that is named after a family, as `measure` is, holds an entry of that family.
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
}

SCHEMES = {
    "exact": Entry(Exact, "The true solution at the grid points, with no bias."),
    "replacement": Entry(
        Replacement, "White noise in place of the fast modes.", {"L": "Modes kept in each alias class."}
    ),
    "truncation": Entry(Truncation, "The Fourier series, cut off.", {"K": "Modes kept."}),
}

FAMILIES = {"model": MODELS, "scheme": SCHEMES}


def name_of(family: str, setting: object) -> str | None:
    """What a model or a scheme is called, if it has an entry."""
    return next((name for name, entry in FAMILIES[family].items() if type(setting) is entry.kind), None)


def flag(parameter: str) -> str:
    """The option that gives a parameter: -K for a single letter, --sigma2 otherwise."""
    return f"-{parameter}" if len(parameter) == 1 else f"--{parameter.replace('_', '-')}"
