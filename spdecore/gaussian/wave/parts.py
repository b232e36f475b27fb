"""A wave that does not embed, as a sum of independent parts: the first modes stepped, and a tail for the rest.

From rest the tail is the stationary one times √(1 − e^(−2γt)). That is right only once its first mode has rung
many times. Before then it is itself split into stepped modes and a later tail, which is ready sooner, and so on
down to the first time step. Each such pair fades into the whole tail with the weights cos θ and sin θ, which keeps
the variance. The early parts last only a few steps, so every level costs about the same.

The constants keep each covariance within 0.1% of the stationary variance, and each mean squared increment within 1%.
"""

import math
from typing import TypeAlias

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.cache import cached
from spdecore.core.errors import LimitError
from spdecore.gaussian.decay import FORGOTTEN
from spdecore.gaussian.wave.classes import WaveClasses
from spdecore.gaussian.wave.stepping import SteppedModes
from spdecore.gaussian.wave.tail import Tail

Part: TypeAlias = SteppedModes | Tail

#: Modes times time steps in one sample: a few minutes' work.
MAX_MODE_STEPS = 10_000_000_000
#: A tail is ready once its first mode has turned so many half periods, or decayed by so many factors of e.
_READY_HALF_PERIODS, _READY_DECAY = 32, 16
#: Each level steps the modes up to this many times the last level's.
_GROWTH = 4
_FEWEST_STEPPED = 128


@cached
def parts_of(classes: WaveClasses, stationary: bool) -> list[Part]:
    """The parts of a wave under a scheme."""
    grid = classes.grid
    after, weights = _always_stepped(classes, stationary), np.ones(grid.N + 1)
    parts: list[Part] = [*_stepped(classes, 0, after, stationary, weights)]
    tails = []
    while not stationary and classes.last_remembered(after + 1) > after and (ready := _ready(classes, after)) > grid.dt:
        t = grid.dt * np.arange(weights.size)
        angle = math.pi / 2 * np.clip(t / ready - 1, 0, 1)
        if t[-1] > ready:
            tails.append((after, weights * np.sin(angle)))
        weights = (weights * np.cos(angle))[t < 2 * ready]
        last = classes.last_remembered(_GROWTH * after)
        parts += _stepped(classes, after, last, stationary, weights)
        after = last
    tails.append((after, weights))
    _check_work(classes, sum(part.work for part in parts))
    for after, weights in tails:
        if after != classes.kept:
            parts.append(
                Tail.of(classes, after, weights if stationary else weights * _filling(classes, after, weights))
            )
    return parts


def _stepped(classes: WaveClasses, after: int, last: int, stationary: bool, weights: Array) -> list[SteppedModes]:
    stretches = classes.stretches(after, last, (weights.size - 1) * classes.grid.dt)
    parts, work = [], 0
    for stretch in stretches:
        parts.append(SteppedModes(classes, stretch, stationary, weights))
        work += parts[-1].work
        _check_work(classes, work)
    return parts


def _always_stepped(classes: WaveClasses, stationary: bool) -> int:
    """The last mode that is stepped through the whole record. The modes after K hold the variance 1/(π²K)."""
    modes, grid = classes.modes, classes.grid
    if modes.damping * grid.dt >= FORGOTTEN:
        return classes.last_remembered(max(float(modes.slower_than(FORGOTTEN / grid.dt)), 1))
    gamma, reach = (
        modes.damping / modes.speed,
        modes.speed * grid.dt,
    )  # damping in a unit of length, and a step's length
    # The tail leaves out the term (γ/ω) sin ωτ, which must be small beside an increment.
    ringing = gamma + math.sqrt(abs(modes.Gamma))
    smooth = min(80 * gamma, (16 * gamma * math.sqrt(1 + gamma * reach) / reach**2) ** (1 / 3))
    # It also blurs the fronts that come back from an end. They matter most at the outermost sites, whose
    # variance is 1/M, and when so little damps them that the whole field nearly repeats itself.
    echoes = 10 + 30 * math.exp(-2 * gamma)
    if not stationary:
        echoes = max(echoes, min(math.sqrt(6400 * gamma / grid.M), 100))
    if modes.speed * grid.T > 1.9:
        echoes = max(echoes, min(3 / gamma, 1000))
    return classes.last_remembered(max(ringing, smooth, echoes * grid.M, _FEWEST_STEPPED))


def _ready(classes: WaveClasses, after: int) -> float:
    """The time from which the modes after this one may be drawn as a tail."""
    modes = classes.modes
    decayed = _READY_DECAY / float(modes.decay(np.array(after + 1)))
    rung = _READY_HALF_PERIODS / (modes.speed * after)
    return min(decayed, rung) if modes.speed * after > modes.damping else decayed


def _filling(classes: WaveClasses, after: int, weights: Array) -> Array:
    """The share of its stationary deviation that a tail has reached from rest, at the times of `weights`."""
    modes, t = classes.modes, classes.grid.dt * np.arange(weights.size)
    if after == classes.remembered:  # white noise for modes of any kind, which fills as a typical one of them does
        lacking = (modes.transition(np.array(2 * after + 1), t)[:, 0] ** 2).sum(axis=1)
        return np.asarray(np.sqrt(np.maximum(1 - lacking, 0.0)))
    return np.asarray(np.sqrt(-np.expm1(-2 * modes.decay(np.array(after + 1)) * t)))


def _check_work(classes: WaveClasses, work: int) -> None:
    if work > MAX_MODE_STEPS:
        raise LimitError(
            f"This wave takes over {work:,} steps of single modes on {classes.grid!r}, "
            f"above the limit of {MAX_MODE_STEPS:,}. Lower M or N, or use the stationary start with a longer T."
        )
