"""The state at time zero."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.errors import ParameterError

Initial: TypeAlias = str | Callable[[Any], Any] | ArrayLike | None

#: A function is sampled on at least this many intervals, to resolve the modes that the grid aliases.
_FINE_INTERVALS = 2**17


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
        """The profile at evenly spaced points, ends included. They refine the grid by a whole factor."""
        return np.frombuffer(self.samples) if self.samples else None


@dataclass(frozen=True)
class StartChoice:
    """A start on the menu: its label, its value for `initial`, and that value as code."""

    label: str
    initial: Initial
    code: str


STARTS = {
    "stationary": StartChoice("Stationary", "stationary", '"stationary"'),
    "zero": StartChoice("Zero", "zero", '"zero"'),
    "sine": StartChoice("Profile: sin(πx)", lambda x: np.sin(np.pi * x), "lambda x: np.sin(np.pi * x)"),
    "parabola": StartChoice("Profile: x(1 − x)/2", lambda x: x * (1 - x) / 2, "lambda x: x * (1 - x) / 2"),
    "block": StartChoice("Profile: a block", lambda x: abs(x - 0.5) < 0.125, "lambda x: abs(x - 0.5) < 0.125"),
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


def resolve_start(initial: Initial, default: str, M: int, window: tuple[float, float]) -> Start:
    """Check `initial` for a grid of M intervals on `window`."""
    kind = start_kind(initial, default)
    if initial is None or isinstance(initial, str):
        return Start(kind)
    if callable(initial):
        intervals = M * -(-_FINE_INTERVALS // M)
        given = _evaluate(initial, np.linspace(*window, intervals + 1))
    else:
        intervals, given = M, initial
    values = checks.array("initial", given, -1e30, 1e30)
    if values.shape != (intervals + 1,):
        raise ParameterError(
            f"initial must give one value for each position, M + 1 = {M + 1} on this grid, not shape {values.shape}."
        )
    return Start(kind, values.tobytes())


def _evaluate(function: Callable[[Any], Any], x: Array) -> ArrayLike:
    """Call a function of an array, or else of one number at a time."""
    try:
        return np.broadcast_to(function(x), x.shape)
    except (TypeError, ValueError):
        return [function(point) for point in x.tolist()]
