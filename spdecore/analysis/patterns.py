"""What one run of a reaction-diffusion equation has done: formed domains, spread, piled up, died or run away.

The equation alone does not say. The same reaction forms domains under weak noise and none under strong noise, and a
front may die. So each pattern is read from the field.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial

from spdecore.analysis.fronts import invaded_length, pulled_speed
from spdecore.core.arrays import Array
from spdecore.core.field import Field
from spdecore.models.reaction import ReactionDiffusionEquation

#: A field has run away above this size, and has died below this share of its first peak.
_HUGE, _DEAD = 1e3, 0.05
#: Each of two states holds at least this share of the values, if there are domains of both.
_LEAST_DOMAIN = 0.05
#: Domains have walls: values halfway between two states are at most this common, beside the most common ones.
_MOST_IN_WALLS = 0.9
#: A front has invaded if it has gained this length.
_LEAST_ADVANCE = 0.05


@dataclass(frozen=True)
class Pattern:
    """The result of `pattern_of`.

    Attributes:
        kind: Under additive noise "domains", "one state", "mixed" or "no states". Under multiplicative noise "front",
            "peaks" or "spread". Under either, "runaway" or "dies".
        states: The values that the reaction pulls the field towards, in rising order.
    """

    kind: str
    states: tuple[float, ...]


def settled_values(field: Field) -> Array:
    """The values at the inner sites, after the first fifth of the time."""
    return field.values[field.t.size // 5 :, 1:-1]


def peak_heights(field: Field) -> Array:
    """The largest |X| at each time."""
    return np.asarray(np.abs(field.values).max(axis=1))


def share_in_peaks(field: Field) -> float:
    """The share of the sum of |X| that the highest tenth of the sites hold at the last time."""
    heights = np.sort(np.abs(field.values[-1]))[::-1]
    return float(heights[: max(1, heights.size // 10)].sum() / (heights.sum() or 1.0))


def pattern_of(model: ReactionDiffusionEquation, field: Field) -> Pattern:
    """Name what a sample shows. The model's reaction is a polynomial, or none."""
    coefficients = () if callable(model.reaction) else model.reaction or ()
    drift = Polynomial(coefficients or (0.0,)).trim()
    roots = [complex(root).real for root in drift.roots() if abs(complex(root).imag) < 1e-9]
    slopes = np.asarray(drift.deriv()(np.array(roots)), dtype=float)
    states = tuple(sorted(root + 0.0 for root, slope in zip(roots, slopes, strict=True) if slope < -1e-6))
    peaks = peak_heights(field)
    if peaks[-1] > _HUGE:
        return Pattern("runaway", states)
    if model.noise == "additive":
        return Pattern(_among_states(settled_values(field), states), states)
    if peaks[-1] < _DEAD * peaks[0]:
        return Pattern("dies", states)
    invaded = invaded_length(field)
    if pulled_speed(model) is not None and invaded[-1] > invaded[0] + _LEAST_ADVANCE:
        return Pattern("front", states)
    return Pattern("peaks" if share_in_peaks(field) > 0.5 else "spread", states)


def _among_states(values: Array, states: tuple[float, ...]) -> str:
    if len(states) < 2:
        return "no states"
    low, high = states[0], states[-1]
    middle = (low + high) / 2
    distances = np.abs(values - middle) / (high - middle)
    counts, _ = np.histogram(distances, bins=8, range=(0.0, 2.0))
    if counts[0] > _MOST_IN_WALLS * counts.max():
        return "mixed"
    return "domains" if _LEAST_DOMAIN < np.mean(values > middle) < 1 - _LEAST_DOMAIN else "one state"
