"""A study of any length in a few numbers, beside its exact theory."""

import dataclasses
import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from spdecore.analysis.theory import Moments, theory_of
from spdecore.core.arrays import Array
from spdecore.gaussian.problem import Problem
from spdecore.gaussian.schemes.exact import Exact

#: Replications kept for a histogram. More would not change its look.
KEPT_REPS = 20_000


@dataclass(frozen=True, eq=False)
class Summary:
    """One variation under one scheme on one grid. `sd` is None for a single replication."""

    problem: Problem
    variation: str
    reps: int
    mean: float
    sd: float | None
    theory: Moments
    true_mean: float
    kept: Array

    @property
    def stderr(self) -> float | None:
        """The standard error of `mean`."""
        return None if self.sd is None else self.sd / math.sqrt(self.reps)


def summarise(problem: Problem, blocks: Iterable[Array]) -> list[Summary]:
    """Each variation, from blocks of shape (variations, replications), in memory that does not grow with them."""
    theory, truth = theory_of(problem), theory_of(dataclasses.replace(problem, scheme=Exact()))
    variations = list(problem.domain.variations)
    moments: list[Moments] = [getattr(theory, variation) for variation in variations]
    # Sums are taken about the exact mean, so that the variance is no difference of large numbers.
    centre = np.array([[each.mean] for each in moments])
    pieces = _evenly_cut(blocks, len(variations))
    kept = next(pieces)
    reps, sums, squares = 0, np.zeros(len(variations)), np.zeros(len(variations))
    for values in itertools.chain([kept], pieces):
        reps += values.shape[1]
        sums += (values - centre).sum(axis=1)
        squares += ((values - centre) ** 2).sum(axis=1)
    deviations = np.sqrt(np.maximum(squares - sums**2 / reps, 0) / max(reps - 1, 1))
    return [
        Summary(
            problem,
            variation,
            reps,
            moments[row].mean + float(sums[row]) / reps,
            float(deviations[row]) if reps > 1 else None,
            moments[row],
            getattr(truth, variation).mean,
            kept[row],
        )
        for row, variation in enumerate(variations)
    ]


def _evenly_cut(blocks: Iterable[Array], rows: int) -> Iterator[Array]:
    """Pieces of `KEPT_REPS`, so that not even the rounding of a sum depends on how the study was cut up."""
    rest = np.empty((rows, 0))
    for values in blocks:
        rest = np.concatenate([rest, values], axis=1)
        while rest.shape[1] > KEPT_REPS:
            yield rest[:, :KEPT_REPS].copy()
            rest = rest[:, KEPT_REPS:]
    yield rest
