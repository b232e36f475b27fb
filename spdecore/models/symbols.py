"""An operator or a noise as a function of the wave number, which mathematicians call its symbol.

A user gives it as a sum of powers, or as any function. Sums over infinitely many modes need to know two things
about it: the power that it ends in, and from where on it is smooth. A function is probed for both.
"""

import math
import reprlib
from collections.abc import Callable, Mapping
from typing import Any, NoReturn

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.checks import CALL_ERRORS
from spdecore.core.errors import ParameterError

#: Multiples of a box's least wave number at which a symbol is probed: 16 in each octave, up to 10¹².
PROBES = 2 ** (np.arange(641) / 16)
_HIGHEST_POWER = 12.0
#: A rate that is this small beside the terms that it is made of is rounding error, and counts as 0.
_ROUNDING = 4e-15
#: A smooth logarithm changes by far less than `_ROUGH` in its differences of this order.
_ORDER, _ROUGH = 8, 1e-5
#: Values outside this range have left double precision, or soon will.
_TINY, _HUGE = 1e-250, 1e250


class Powers(dict[float, float]):
    """λ = Σ c·|k|^p, as the dictionary {p: c}. It cannot be changed, so it can be part of a cache key."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[type, tuple[dict[float, float]]]:
        return Powers, (dict(self),)

    def _refuse(self, *args: object, **kwargs: object) -> NoReturn:
        raise TypeError("The operator of a model cannot be changed. Make a new model.")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    @classmethod
    def checked(cls, operator: object) -> "Powers":
        """Check a user's dictionary. Terms with c = 0 are dropped, and the others sorted by their power."""
        if not isinstance(operator, Mapping):
            raise ParameterError(
                "operator must be a dictionary {power: coefficient} such as {2: 1.0}, or a function of |k|, "
                f"not {reprlib.repr(operator)}."
            )
        terms: dict[float, float] = {}
        for given, coefficient in operator.items():
            power = checks.real("A power in operator", given, 0, _HIGHEST_POWER)
            if checks.real(f"operator[{power:g}]", coefficient):
                terms[int(power) if power.is_integer() else power] = float(coefficient)
        if not terms or terms[max(terms)] < 0:
            raise ParameterError(
                f"The highest term of operator = {reprlib.repr(operator)} must be positive, or ever shorter waves are "
                "not damped. The rate is λ = Σ c·|k|^p, so ∂X/∂t = ΔX is {2: 1.0}, and ∂X/∂t = −Δ²X is {4: 1.0}."
            )
        return cls(sorted(terms.items()))

    def rates(self, k: Array) -> Array:
        """λ at some wave numbers."""
        terms = [coefficient * k**power for power, coefficient in self.items()]
        total = np.asarray(sum(terms))
        if min(self.values()) < 0:
            total = np.where(np.abs(total) < _ROUNDING * sum(map(np.abs, terms)), 0.0, total)
        return total


def call(name: str, function: Callable[[Any], Any], k: Array) -> Array:
    """A user's function at some wave numbers. It may have been written for one number, or may return one."""
    with np.errstate(all="ignore"):
        try:
            values = np.broadcast_to(np.asarray(function(k.copy())).astype(float, casting="same_kind"), k.shape)
        except CALL_ERRORS:
            distinct, places = np.unique(k, return_inverse=True)
            values = np.array([_call_once(name, function, each) for each in distinct.tolist()])[places].reshape(k.shape)
    if (undefined := np.isnan(values)).any():
        raise ParameterError(f"{name} gives NaN at |k| = {k[undefined][0]:g}. It must be a number at every |k|.")
    return values


def _call_once(name: str, function: Callable[[Any], Any], k: float) -> float:
    try:
        value = function(k)
        if np.iscomplexobj(value):
            raise TypeError(f"{value} is not real")
        return float(value)
    except OverflowError:
        return math.inf
    except CALL_ERRORS as error:
        raise ParameterError(f"{name} must give one real number for each |k|, but fails at {k:g}: {error}") from error


def function_rates(function: Callable[[Any], Any], k: Array, smooth_beyond: float) -> Array:
    """λ from a user's function. It has no terms to compare with, so 0 is told by its size a little further on."""
    rates = np.minimum(call("operator", function, k), _HUGE)
    if np.isinf(rates).any():
        raise ParameterError(f"operator is −∞ at |k| = {k[np.isinf(rates)][0]:g}. It must be finite.")
    if (suspect := (k > 0) & (k < smooth_beyond)).any():
        further_on = np.abs(call("operator", function, 1.25 * k[suspect]))
        rates[suspect] *= np.abs(rates[suspect]) > 4 * _ROUNDING * further_on
    return rates


def function_noise(function: Callable[[Any], Any], k: Array) -> Array:
    """q from a user's function."""
    noise = call("noise", function, k)
    if (wrong := (noise < 0) | np.isinf(noise)).any():
        raise ParameterError(
            f"noise gives q = {noise[wrong][0]:g} at |k| = {k[wrong][0]:g}. It is a variance, so it must be finite and "
            "at least 0. To leave a mode without noise, give it q = 0."
        )
    return noise


def fitted_tail(k: Array, values: Array) -> tuple[float, float]:
    """The size and the power in values ≈ size · k^power, from the last octaves of the probes."""
    (near, far), (at_near, at_far) = k[[-65, -1]], values[[-65, -1]]
    if not _TINY < at_far < _HUGE or not at_near > _TINY:
        return (0.0, -math.inf) if at_far <= _TINY else (1.0, math.inf)
    power = round(math.log(at_far / at_near) / math.log(far / near), 6)
    return float(at_far / far**power), power


def last_rough(k: Array, values: Array) -> float:
    """The wave number past which the probed `values` have no peak, kink or jump. It is 0 if they have none at all."""
    usable = (values > _TINY) & (values < _HUGE)
    logarithms = np.log(np.where(usable, values, np.nan))
    slopes = np.abs(np.diff(logarithms))[_ORDER - 1 :]
    # A comparison with NaN is false, so only stretches of usable values are judged.
    bends = np.flatnonzero(np.abs(np.diff(logarithms, _ORDER)) > _ROUGH * np.maximum(slopes, 1.0)) + _ORDER
    # A fall to zero is a jump, unless the values had all but left double precision before it.
    sizeable = values > 1e-100 * values.max()
    falls = np.flatnonzero(sizeable[:-1] & (values[1:] <= 0)) + 1
    rises = np.flatnonzero((values[:-1] <= 0) & sizeable[1:]) + 1
    rough = np.concatenate([bends, falls, rises])
    return float(k[rough.max()]) if rough.size else 0.0
