"""Which scales of a correct scheme can be trusted, and the mesh and the step that would give twice as many.

Once the scheme is known, so is its bias. A mode is *biased* if its rate, or its variance at the last time from a start
at zero, is over 5% from the equation's. Arrays have one entry for each mode that is looked at.
"""

import itertools
import math
from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from spdecore.auditing.candidates import Candidate, step_counts, transitions
from spdecore.auditing.evidence import Evidence
from spdecore.core.lattice import Lattice
from spdecore.gaussian.schemes.mesh import SPACES, Space
from spdecore.gaussian.steppings import Stepping

TOLERATED_BIAS = 0.05
#: The modes are looked at up to this number, in one and in two dimensions.
_MOST_MODES = {1: 2**15, 2: 400}
_FINER, _SHORTER = (1, 2, 3, 4, 8), (1, 2, 3, 4, 8, 16, 32, 64, 256, 1024, 4096)


@dataclass(frozen=True)
class _Solver:
    """A space on a mesh of some `width`, which holds the modes up to the number `last`, and steps of the length h."""

    space: Space
    stepping: Stepping
    width: float
    last: int
    h: float


@dataclass(frozen=True)
class Trust:
    """The first biased wave number, and what to change to double it, in a sentence."""

    below: float
    cure: str = ""


def trust_in(evidence: Evidence, candidate: Candidate) -> Trust:
    """Of a scheme with nothing wrong."""
    scheme, axis, lengths = candidate.scheme, evidence.lattice.axis, evidence.intervals.lengths
    h = float((lengths / step_counts(lengths, candidate.substeps, candidate.same_step)[:, 0]).max())
    stepping = getattr(scheme, "_stepping", None)
    if stepping is None:
        # Its modes are exact, as far as it keeps or remembers them.
        if K := getattr(scheme, "K", None):
            return Trust((K + 1) * axis.step, f"K = {2 * K + 1:,} modes would halve that length.")
        if L := getattr(scheme, "L", None):
            return Trust(-(-L * axis.period // 2) * axis.step, f"L = {2 * L:,} would halve that length.")
        return Trust(float(evidence.k[-1]) + axis.step)

    refine = getattr(scheme, "refine", 1)
    last = getattr(scheme, "K", (axis.period * refine) // 2 - (axis.numbers[-1] < axis.period // 2))
    solver = _Solver(getattr(scheme, "_space", SPACES["spectral"]), stepping, axis.spacing / refine, int(last), h)
    below = _first_biased(evidence, solver, math.inf)
    by_cost = sorted(itertools.product(_FINER, _SHORTER), key=lambda pair: pair[0] ** evidence.lattice.dim * pair[1])
    for finer, shorter in by_cost[1:]:
        more = finer * (solver.last + 1) - 1
        better = _Solver(solver.space, stepping, solver.width / finer, more, h / shorter)
        if _is_stable(evidence, better) and _first_biased(evidence, better, 2 * below) >= 2 * below * (1 - 1e-9):
            if hasattr(scheme, "K"):
                mesh = f"K = {more:,} modes"
            else:
                mesh = "The same mesh" if finer == 1 else f"A mesh of {better.width:.3g} ({finer} times finer)"
            step = "the same step" if shorter == 1 else f"a step of {better.h:.3g} ({shorter} times shorter)"
            return Trust(below, f"{mesh} and {step} would halve that length.")
    return Trust(
        below,
        f"Even a mesh {_FINER[-1]} times finer and a step {_SHORTER[-1]:,} times shorter would not halve that length.",
    )


def _is_stable(evidence: Evidence, solver: _Solver) -> bool:
    shortest = solver.space.wave_numbers(np.array([solver.last * evidence.lattice.axis.step]), solver.width)
    fastest = evidence.model._rate(shortest * math.sqrt(evidence.lattice.dim))[0]
    return bool(fastest * solver.h <= solver.stepping.limit)


def _first_biased(evidence: Evidence, solver: _Solver, up_to: float) -> float:
    """The first wave number that is biased, or that the solver lacks. Those beyond `up_to` need not be looked at."""
    box, model = evidence.lattice.box, evidence.model
    last = int(min(solver.last, _MOST_MODES[box.dim], up_to / box._step + 1))
    lattice = Lattice(box, 2 * (last + 1) // box._ends.repeat + 33)
    along_axis = box._step * np.minimum(lattice.axis.numbers, last)[:, None]
    k = lattice.magnitudes(along_axis)[:, 0]
    mesh_rates, mesh_noise, _ = (table[:, 0] for table in solver.space.modes(model, lattice, along_axis, solver.width))

    T = float(evidence.intervals.steps.sum())
    steps = np.array([[max(1.0, round(T / solver.h))]])
    alpha, _ = transitions(solver.stepping, mesh_rates, mesh_noise, np.array([solver.h]), np.ones((1, 1)))
    _, variance = transitions(solver.stepping, mesh_rates, mesh_noise, np.array([T]), steps)
    rates, noise = model._rate(k), model._noise(k)
    with np.errstate(all="ignore"):
        step_rates = solver.stepping.step(mesh_rates * solver.h).rates / solver.h
        has_rate = (rates == 0) | ((alpha[0] >= 0) & (np.abs(step_rates / rates - 1) <= TOLERATED_BIAS))
        true_variance = noise * T * exprel(-2 * rates * T)
        has_variance = np.abs(variance[0] - true_variance) <= TOLERATED_BIAS * true_variance
    return float(k[~(has_rate & has_variance)].min(initial=(last + 1) * box._step))
