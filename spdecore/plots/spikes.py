"""Keeping a field with infinite spikes readable: its range, and markers for its jumps."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.errors import DataError
from spdecore.core.field import Field, Jumps

#: The range holds all but this share of the values at each end, and half as much again.
_TAIL = 0.005
_SAMPLED_VALUES = 100_000
_MOST_MARKS = 150


def readable_limits(values: Array) -> tuple[float, float]:
    """A range of heights that a few spikes cannot stretch."""
    least, most = float(values.min()), float(values.max())
    if least == most:
        return least, least + max(1.0, abs(least))
    if values.size > _SAMPLED_VALUES:  # at random places, since a stride could follow one column
        values = values.ravel()[np.random.default_rng(0).integers(values.size, size=_SAMPLED_VALUES)]
    lower, upper = np.quantile(values, [_TAIL, 1 - _TAIL]).tolist()
    room = (upper - lower) / 2 or most - least
    return max(least, lower - room), min(most, upper + room)


def clipping_note(values: Array, limits: tuple[float, float]) -> str:
    """A sentence on the values beyond `limits`."""
    low, high = limits
    if not (beyond := np.count_nonzero((values < low) | (values > high))):
        return "No grid value is clipped."
    extreme = values.max() if values.max() - high >= low - values.min() else values.min()
    return (
        f"X is infinite just after each jump, so the picture is clipped to [{low:.4g}, {high:.4g}]. That cuts "
        f"{beyond:,} of {values.size:,} grid values, which reach {extreme:.4g}."
    )


@dataclass(frozen=True, eq=False)
class Marks:
    """The jumps to mark, largest first. `places` has a column for each axis."""

    t: Array
    places: Array
    size: Array
    note: str

    def trace(self, which: Any = slice(None), scale: float = 1.0) -> dict[str, Any]:
        """What a flat and a 3-D scatter trace share. Markers grow with the jump: white if up and black if down."""
        size = self.size[which]
        marker = {
            "size": np.round(scale * (3 + 10 * np.sqrt(np.abs(size) / np.abs(self.size).max(initial=1e-300))), 1),
            "color": np.where(size > 0, "white", "black").tolist(),
            "line": {"color": "#555", "width": 1},
            "opacity": 0.9,
        }
        hover = {"customdata": size, "hovertemplate": "jump of size %{customdata:.3g}<extra></extra>"}
        return {"mode": "markers", "name": "jumps", "marker": marker, "showlegend": False, **hover}


def jump_marks(field: Field, after: float = -np.inf, until: float = np.inf) -> Marks:
    """The largest jumps inside the window, at times in (after, until]."""
    jumps = jumps_of(field)
    places = jumps.x.reshape(len(jumps), field.values.ndim - 1)
    in_window = ((places >= field.x[0]) & (places <= field.x[-1])).all(axis=1)
    inside = np.flatnonzero(in_window & (jumps.t > after) & (jumps.t <= until))
    shown = inside[np.argsort(-np.abs(jumps.size[inside]))[:_MOST_MARKS]]
    which = f"the largest {shown.size} of the {inside.size:,}" if shown.size < inside.size else f"the {shown.size}"
    when = f" from t = {max(after, field.t[0]):.3g} to {until:.3g}" if np.isfinite(until) else ""
    signs = ", white if up and black if down" if (jumps.size < 0).any() else ""
    marked = "A dot marks the only jump" if inside.size == 1 else f"Dots mark {which} jumps"
    note = f"{marked} in the window{when}{signs}."
    if not inside.size:
        note = f"No jump falls in the window{when}."
    return Marks(jumps.t[shown], places[shown], jumps.size[shown], note)


def after_largest_jump(field: Field) -> list[int]:
    """The first row after the largest jump in the window, or none if the window has no jump."""
    return [int(np.searchsorted(field.t, t)) for t in jump_marks(field).t[:1]]


def jumps_of(field: Field) -> Jumps:
    """The jumps behind a field, which must have some."""
    if (jumps := checks.instance("field", field, Field, "simulate(LevyHeatEquation(…), …)").jumps) is None:
        raise DataError("This picture needs a field with jumps, from LevyHeatEquation. Use `surface` or `heatmap`.")
    return jumps
