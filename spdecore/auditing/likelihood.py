"""How well a candidate explains the samples: as it is, and with a wrong factor and a few odd modes.

The *deviance* is −2 log-likelihood. The *score* adds log n for each number that was fitted, which is Schwarz's
criterion. Less is better. Classes that all schemes treat alike are summed into *groups*, and only the groups that
hold noise are scored. Tables have the shape (candidates, groups).
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from spdecore.auditing.candidates import Candidate
from spdecore.auditing.evidence import Evidence
from spdecore.auditing.residuals import Residuals
from spdecore.core.arrays import Array, Integers

#: At most so many groups, and a third of all, may be odd.
_MOST_ODD = 4


@dataclass(frozen=True)
class Fit:
    """A candidate with its score, the `factor` on its noise, and each `odd` group with its own further factor."""

    candidate: Candidate
    deviance: float
    score: float
    factor: float = 1.0
    odd: tuple[tuple[int, float], ...] = ()

    @property
    def is_faultless(self) -> bool:
        return self.candidate.is_faultless and self.factor == 1 and not self.odd

    @property
    def parameters(self) -> int:
        has_own_factor = self.factor != 1 and self.candidate.slip is None
        return self.candidate.parameters + has_own_factor + len(self.odd)


@dataclass(frozen=True, eq=False)
class Freed:
    """For some candidates, the best `factors` and `odd` groups. `costs` are the deviances with their penalties."""

    deviances: Array
    costs: Array
    factors: Array
    odd: NDArray[np.bool_]


class Scoring:
    """Scores on some groups of an evidence, which hold `counts` residuals each."""

    def __init__(self, evidence: Evidence, groups: Integers, counts: Array) -> None:
        self.groups, self.counts = groups, counts
        self.penalty = math.log(evidence.steps * evidence.k.size)
        # The mean and the shortest wave are often odd. To pick any other from so many costs more.
        numbers = evidence.numbers[:, first_classes(evidence)[groups]]
        is_real = (2 * numbers % evidence.lattice.axis.period == 0).all(axis=0)
        self._odd_penalties = self.penalty + np.where(is_real, 0.0, 2 * math.log(evidence.k.size))
        self._most_odd = min(_MOST_ODD, groups.size // 3)

    def plain(self, squares: Array, log_determinants: Array) -> Array:
        """The deviances with nothing freed, from the groups' sums of squared residuals."""
        return _or_infinite(log_determinants + squares.sum(axis=1))

    def freed(self, squares: Array, log_determinants: Array) -> Freed:
        """Free the factor and a few groups, wherever that is worth its penalty."""
        ratios = squares / self.counts
        factors = np.sort(ratios, axis=1)[:, self.groups.size // 2]
        for _ in range(2):
            usual = ~self._odd(ratios / factors[:, None])
            factors = np.where(usual, squares, 0.0).sum(axis=1) / (usual @ self.counts)
        one, free = (self._at(ratios, log_determinants, each) for each in (np.ones(len(ratios)), factors))
        helps = free.costs + self.penalty < one.costs
        return Freed(
            np.where(helps, free.deviances, one.deviances),
            np.where(helps, free.costs + self.penalty, one.costs),
            np.where(helps, factors, 1.0),
            np.where(helps[:, None], free.odd, one.odd),
        )

    def fits(self, candidate: Candidate, squares: Array, log_determinant: float) -> list[Fit]:
        """One candidate as it is, and freed if that helps."""
        table, logs = squares[None], np.array([log_determinant])
        with np.errstate(all="ignore"):
            plain, freed = float(self.plain(table, logs)[0]), self.freed(table, logs)
        return self.fits_of_row(candidate, squares, plain, freed, 0)

    def fits_of_row(self, candidate: Candidate, squares: Array, plain: float, freed: Freed, row: int) -> list[Fit]:
        """The same from a row of tables that are already scored."""
        penalty = self.penalty * candidate.parameters
        found = [Fit(candidate, plain, plain + penalty)]
        factor, places = float(freed.factors[row]), np.flatnonzero(freed.odd[row])
        if factor != 1 or places.size:
            ratios = squares[places] / (factor * self.counts[places])
            odd = tuple(zip(self.groups[places].tolist(), ratios.tolist(), strict=True))
            if candidate.slip is not None and candidate.slip.factor != 1 and factor != 1:
                is_own = abs(math.log(factor / candidate.slip.factor)) < 4 * math.sqrt(2 / self.counts.sum())
                penalty -= self.penalty * is_own  # a slip brings its own factor
            found.append(Fit(candidate, float(freed.deviances[row]), float(freed.costs[row]) + penalty, factor, odd))
        return [fit for fit in found if math.isfinite(fit.score)]

    def _odd(self, ratios: Array) -> NDArray[np.bool_]:
        gains = self.counts * (ratios - 1 - np.log(ratios)) - self._odd_penalties
        first_left_out = np.sort(gains, axis=1)[:, -1 - self._most_odd]
        return np.asarray(gains > np.maximum(first_left_out, 0.0)[:, None])

    def _at(self, ratios: Array, log_determinants: Array, factors: Array) -> Freed:
        relative = ratios / factors[:, None]
        odd = self._odd(relative)
        each = np.where(odd, 1 + np.log(relative), relative) + np.log(factors)[:, None]
        deviances = _or_infinite(log_determinants + each @ self.counts)
        return Freed(deviances, deviances + odd @ self._odd_penalties, factors, odd)


def _or_infinite(deviances: Array) -> Array:
    """A candidate that overflows explains nothing."""
    return np.where(np.isfinite(deviances), deviances, np.inf)


def first_classes(evidence: Evidence) -> Integers:
    """One class of each group."""
    return np.unique(evidence.groups, return_index=True)[1]


def fits_of(evidence: Evidence, candidate: Candidate, residuals: Residuals) -> list[Fit]:
    """The exact scores of any candidate, from its residuals."""
    if not evidence.noisy.any():
        return []
    # A class that the law does not describe is given its own regression, which favours no candidate.
    left_out = np.isnan(residuals.log_variances) & evidence.noisy
    scored = evidence.noisy & ~left_out
    with np.errstate(all="ignore"):
        squares = np.bincount(evidence.groups[scored], residuals.squares[scored]).astype(float)
    counts = evidence.steps * np.bincount(evidence.groups[scored])
    groups = np.flatnonzero(counts)
    if not groups.size:
        return []
    logs = residuals.log_variances[scored].sum() + (1 + 2 * np.log(evidence.scatter[left_out])).sum()
    return Scoring(evidence, groups, counts[groups].astype(float)).fits(
        candidate, squares[groups], evidence.steps * logs
    )
