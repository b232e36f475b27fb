"""A front that invades the state X = 0: how far it has come, and how fast it would go without noise."""

import math

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.field import Field
from spdecore.models.reaction import ReactionDiffusionEquation, reaction_of, unit_heat


def invaded_length(field: Field) -> Array:
    """At each time, the length of the positions where |X| is above ½."""
    return np.asarray(np.trapezoid((np.abs(field.values) > 0.5).astype(float), field.x))


def pulled_speed(model: ReactionDiffusionEquation) -> float | None:
    """2√(θ₂f′(0)), the speed that a front nears without noise. None unless 0 is an unstable steady state."""
    below, at, above = reaction_of(model)(np.array([-1e-6, 0.0, 1e-6])).tolist()
    heat = unit_heat(model.linear, "The speed of a front")
    growth = (above - below) / 2e-6 + heat.theta0
    return 2 * model.linear._box.length * math.sqrt(heat.theta2 * growth) if at == 0 and growth > 1e-9 else None
