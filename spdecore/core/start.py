"""The state at time zero."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.errors import ParameterError

Initial: TypeAlias = str | Callable[..., Any] | ArrayLike | None

#: A function is sampled on at least so many intervals in one and in two dimensions, to resolve
#: the modes that the grid aliases.
_FINE_INTERVALS = {1: 2**17, 2: 2**9}


@dataclass(frozen=True)
class Start:
    """A checked start that can be hashed and pickled: "stationary", "zero" or "profile"."""

    kind: str
    samples: bytes = field(default=b"", repr=False)

    @property
    def stationary(self) -> bool:
        return self.kind == "stationary"

    @property
    def profile(self) -> Array | None:
        """The profile at evenly spaced points, ends included. They refine the grid by a whole factor.

        Given as cell averages, it has one value for each cell instead. In two dimensions the rows follow each other.
        """
        return np.frombuffer(self.samples) if self.samples else None


@dataclass(frozen=True)
class StartChoice:
    """A start on the menu: its label, its value for `initial`, and that value as code."""

    label: str
    initial: Initial
    code: str


def _along_each_axis(profile: Callable[[Any], Any]) -> Callable[..., Any]:
    """On the square, a named profile is the product of its values at the two coordinates."""
    return lambda *coordinates: math.prod(map(profile, coordinates))


_SINE = _along_each_axis(lambda x: np.sin(np.pi * x))
_PARABOLA = _along_each_axis(lambda x: x * (1 - x) / 2)
_BLOCK = _along_each_axis(lambda x: abs(x - 0.5) < 0.125)
STARTS = {
    "stationary": StartChoice("Stationary", "stationary", '"stationary"'),
    "zero": StartChoice("Zero", "zero", '"zero"'),
    "sine": StartChoice("Profile: sin(πx)", _SINE, "lambda x: np.sin(np.pi * x)"),
    "parabola": StartChoice("Profile: x(1 − x)/2", _PARABOLA, "lambda x: x * (1 - x) / 2"),
    "block": StartChoice("Profile: a block", _BLOCK, "lambda x: abs(x - 0.5) < 0.125"),
}


def start_kind(initial: Initial, default: str) -> str:
    """Which of the three starts `initial` asks for."""
    if initial is None:
        return default
    if not isinstance(initial, str):
        return "profile"
    if initial not in ("stationary", "zero"):
        raise ParameterError(f"initial must be 'stationary', 'zero', a function of x or M + 1 values, not {initial!r}.")
    return initial


def resolve_start(
    initial: Initial, default: str, M: int, window: tuple[float, float], dimensions: int = 1, centred: bool = False
) -> Start:
    """Check `initial` for a grid of M intervals on `window`, along each of so many axes.

    If the grid's sites are `centred` in its cells, an array holds one value for each cell.
    """
    kind = start_kind(initial, default)
    if initial is None or isinstance(initial, str):
        return Start(kind)
    if callable(initial):
        parts = 2 * M if centred else M  # so that the sites are among the points
        side = parts * math.ceil(_FINE_INTERVALS[dimensions] / parts) + 1
        given = evaluate(initial, *np.meshgrid(*[np.linspace(*window, side)] * dimensions, indexing="ij"))
    else:
        side, given = M if centred else M + 1, initial
    values = checks.array("initial", given, -1e30, 1e30)
    if values.shape != (side,) * dimensions:
        raise ParameterError(
            f"initial must give one value for each position, {'M' if centred else 'M + 1'} = {side} "
            f"{'on this grid' if dimensions == 1 else 'along each axis'}, not shape {values.shape}."
        )
    return Start(kind, values.tobytes())


def evaluate(function: Callable[..., Any], *coordinates: Array) -> ArrayLike:
    """Call a starting profile on arrays of coordinates, or else on one point at a time."""
    shape = coordinates[0].shape
    try:
        return np.broadcast_to(function(*coordinates), shape)
    except (TypeError, ValueError):
        points = zip(*(axis.ravel().tolist() for axis in coordinates), strict=True)
    try:
        return np.reshape([function(*point) for point in points], shape)
    except (TypeError, ValueError) as error:
        arguments = "x" if len(coordinates) == 1 else "two arguments, x1 and x2,"
        raise ParameterError(f"initial must be a function of {arguments} that gives one number: {error}.") from error
