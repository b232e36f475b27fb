"""The one step that cannot be vectorised: a jump's weight σ(Y)·J depends on the weights before it."""

import math
from collections.abc import Callable
from typing import Any

from spdecore.core.checks import CALL_ERRORS
from spdecore.core.errors import LimitError, ParameterError

#: Leaves room to multiply by a jump and by the kernel within double precision.
MAX_HEIGHT = 1e200


def weight(sigma: Callable[[Any], Any], y: float, size: float, t: float) -> float:
    """σ(y)·size for the jump at time t."""
    if not abs(y) <= MAX_HEIGHT:
        raise overflow(t)
    try:
        factor = float(sigma(y))
    except CALL_ERRORS as error:
        raise ParameterError(f"sigma must turn a number into a number, but sigma({y:g}) failed: {error}") from error
    if not math.isfinite(factor):
        raise ParameterError(f"sigma must be finite and Lipschitz, but sigma({y:g}) is {factor}.")
    return factor * size


def overflow(t: float) -> LimitError:
    """The refusal of a field that has outgrown floating point."""
    return LimitError(
        f"|Y| grows beyond the limit of {MAX_HEIGHT:g} by t = {t:.3g}. "
        "Use a shorter time T, smaller jumps, or a sigma that grows more slowly."
    )
