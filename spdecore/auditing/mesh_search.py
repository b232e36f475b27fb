"""A search among the schemes whose mesh is the samples' own: every space, with every stepping and any substeps.

Their likelihood needs only the sums of the regression, so it costs the same however many samples there are. A
*family* is a space and a stepping. All families are first scored on a few groups of classes. The best are then
scored on all, around their best number of substeps. Tables have the shape (candidates, lengths of interval, groups).
"""

import functools
import itertools
from dataclasses import dataclass

import numpy as np

from spdecore.auditing import candidates
from spdecore.auditing.candidates import SLIPS, Candidate, Slip
from spdecore.auditing.evidence import Evidence
from spdecore.auditing.likelihood import Fit, Scoring, first_classes
from spdecore.core.arrays import Array, Integers
from spdecore.gaussian.schemes.mesh import SPACES
from spdecore.gaussian.schemes.method_of_lines import MethodOfLines
from spdecore.gaussian.steppings import STEPPINGS

#: The substeps that every family is tried with, and the fewer for a free diffusivity.
_LADDER = np.unique(np.round(np.append(np.arange(1, 11), 10 * 1.5 ** np.arange(24))))
_SHORT_LADDER = np.array([1.0, 2, 3, 5, 10, 30, 100, 1000, 30_000])
#: The first look is at so many groups and lengths of interval, and the second at so many groups.
_FIRST_GROUPS, _FIRST_LENGTHS, _SECOND_GROUPS, _SECOND_ENTRIES = 64, 12, 600, 4000
#: So many families get the second look, and a candidate is kept if its score is within this of their best.
_FINALISTS, _KEPT = 11, 25.0
_COMMON = ("explicit", "crank-nicolson", "implicit", "exact")


@dataclass(frozen=True)
class Family:
    """The names of a space and a stepping, with the `slip` and the `same_step` of a `Candidate`."""

    space: str
    stepping: str
    slip: Slip | None
    same_step: bool

    def candidate(self, substeps: float, diffusivity_factor: float) -> Candidate:
        scheme = MethodOfLines(self.space, self.stepping, int(substeps))
        return Candidate(scheme, float(diffusivity_factor), self.slip, self.same_step)


class _Look:
    """The regression on at most so many groups of classes and lengths of interval, and scores on it."""

    def __init__(self, evidence: Evidence, most_groups: int, most_lengths: int) -> None:
        self._evidence, firsts = evidence, first_classes(evidence)
        by_k = np.argsort(evidence.k[firsts], kind="stable")
        is_noisy = evidence.noisy[firsts[by_k]]
        noisy, silent = _thinned(by_k[is_noisy], most_groups), _thinned(by_k[~is_noisy], 8)
        rows = _thinned(np.arange(evidence.intervals.lengths.size), most_lengths)
        groups = np.append(noisy, silent)
        self._fit = evidence.regression[rows, :].pooled(evidence.groups)[:, groups]
        self._lengths, self._classes, self._noisy = evidence.intervals.lengths[rows], firsts[groups], noisy.size
        self.scoring = Scoring(evidence, noisy, self._fit.counts[:, : noisy.size].sum(axis=0))
        self._modes = functools.cache(self._modes_of)

    def _modes_of(self, space: str, slip: Slip | None) -> tuple[Array, Array]:
        rates, noise = candidates.mesh_modes(self._evidence, SPACES[space], slip)
        return rates[self._classes], noise[self._classes]

    def sums(self, family: Family, substeps: Array, diffusivities: Array) -> tuple[Array, Array]:
        """For each pair of these: the squared residuals of each group, and the log-determinant."""
        rates, noise = self._modes(family.space, family.slip)
        rates = candidates.with_diffusivity(self._evidence, rates, diffusivities[:, None, None])
        counts = candidates.step_counts(self._lengths, substeps[:, None, None], family.same_step)
        stepping = STEPPINGS[family.stepping]
        alpha, variance = candidates.transitions(stepping, rates, noise, self._lengths, counts, family.slip)
        noisy, silent, fit = slice(self._noisy), slice(self._noisy, None), self._fit
        variance = np.maximum(variance[..., noisy], 1e-30 * self._evidence.floor**2)
        squares = fit.squares(alpha)
        logs = np.einsum("blg,lg->b", np.log(variance), fit.counts[:, noisy])
        # A mode that the equation gives no noise still decays, and shows its α to many digits.
        misses = (squares - fit.unexplained)[..., silent][..., noise[silent] == 0].sum(axis=(1, 2))
        return (squares[..., noisy] / variance).sum(axis=1), logs + misses / self._evidence.tolerance**2

    def costs(self, family: Family, substeps: Array, diffusivities: Array, faults: bool) -> Array:
        """The scores, but for the penalties that all of them share."""
        sums = self.sums(family, substeps, diffusivities)
        costs = self.scoring.freed(*sums).costs if faults else self.scoring.plain(*sums)
        return np.asarray(costs + self.scoring.penalty * (substeps > 1))

    def zoom(self, family: Family, substeps: Array, guesses: Array, reach: float, rounds: int) -> tuple[Array, Array]:
        """For each of the substeps, the best diffusivity near its guess, and its cost."""
        for _ in range(rounds):
            tried = guesses[:, None] * reach ** np.linspace(-1, 1, 5)
            costs = self.costs(family, substeps.repeat(5), tried.ravel(), True).reshape(tried.shape)
            guesses = tried[np.arange(len(tried)), costs.argmin(axis=1)]
            reach **= 1 / 3
        return guesses, costs.min(axis=1)

    def fits(self, family: Family, substeps: Array, diffusivities: Array) -> list[Fit]:
        """The candidates that are near the best of these, with or without faults."""
        squares, logs = self.sums(family, substeps, diffusivities)
        plain, freed = self.scoring.plain(squares, logs), self.scoring.freed(squares, logs)
        rows = np.flatnonzero((plain < plain.min() + _KEPT) | (freed.costs < freed.costs.min() + _KEPT))
        found = []
        for row in rows.tolist():
            candidate = family.candidate(substeps[row], diffusivities[row])
            found += self.scoring.fits_of_row(candidate, squares[row], float(plain[row]), freed, row)
        return found


class MeshSearch:
    """The search on one evidence. Its scores may leave out some classes, so they compare only with each other."""

    def __init__(self, evidence: Evidence) -> None:
        self._evidence = evidence
        self._first = _Look(evidence, _FIRST_GROUPS, _FIRST_LENGTHS)
        lengths = _SECOND_ENTRIES // min(_SECOND_GROUPS, int(evidence.groups.max()) + 1)
        self._second = _Look(evidence, _SECOND_GROUPS, lengths)

    def faultless(self) -> list[Fit]:
        """The best schemes as they are. Each also comes with a factor and odd modes, if those help."""
        return self._with_claimed_diffusivity(self._families([None]), faults=False)

    def with_wrong_noise(self) -> list[Fit]:
        """The best schemes with a factor, odd modes or a slip."""
        slips = [slip for slip in SLIPS if not slip.centred or candidates.has_conserved_noise(self._evidence)]
        return self._with_claimed_diffusivity(self._families([None, *slips]), faults=True)

    def with_wrong_diffusivity(self) -> list[Fit]:
        """The best schemes with another diffusivity, whose noise may be wrong too."""
        found, ranked = [], []
        with np.errstate(all="ignore"):
            guesses = np.full(_SHORT_LADDER.size, self._rough_diffusivity())
            for family in self._families([None]):
                ladder = _ladder_of(family, _SHORT_LADDER)
                factors, costs = self._first.zoom(family, ladder, guesses[: ladder.size], 2.0, 4)
                ranked.append((costs.min(), family, ladder[costs.argmin()], factors[costs.argmin()]))
            for _, family, best, factor in sorted(ranked, key=lambda entry: entry[0])[: _FINALISTS // 2]:
                substeps = _ladder_of(family, np.append(_around(best, 2.0, 11), 1.0))
                factors, _ = self._second.zoom(family, substeps, np.full(substeps.size, factor), 1.1, 5)
                found += self._second.fits(family, substeps, factors)
        return found

    def _families(self, slips: list[Slip | None]) -> list[Family]:
        same_steps = (False,) if self._evidence.intervals.even else (True, False)
        return [
            Family(space, stepping, slip, same_step)
            for slip, space, stepping, same_step in itertools.product(slips, SPACES, STEPPINGS, same_steps)
            if slip is None or (slip.space in (None, space) and slip.stepping in (None, stepping))
        ]

    def _with_claimed_diffusivity(self, families: list[Family], faults: bool) -> list[Fit]:
        found, ranked = [], []
        with np.errstate(all="ignore"):
            for family in families:
                ladder = _ladder_of(family, _LADDER)
                costs = self._first.costs(family, ladder, np.ones(ladder.size), faults)
                ranked.append((costs.min(), family, ladder[costs.argmin()]))
            ranked.sort(key=lambda entry: entry[0])
            # The Θ methods and exact steps are the commonest, and always get a second look in the best space.
            common = [entry for entry in ranked[_FINALISTS:] if _is_common(entry[1], ranked[0][1].space)]
            for _, family, best in ranked[:_FINALISTS] + common:
                substeps = _ladder_of(family, np.append(_around(best, 1.5, 19), _LADDER[:4]))
                if best > 15:
                    best = substeps[self._second.costs(family, substeps, np.ones(substeps.size), faults).argmin()]
                    substeps = np.union1d(substeps, _around(best, 1.04, 11))
                found += self._second.fits(family, substeps, np.ones(substeps.size))
        return found

    def _rough_diffusivity(self) -> float:
        """The best of a wide scan, under a few schemes that differ much."""
        factors = 2.0 ** (np.arange(-60, 41) / 2)
        families = [
            Family(*names, None, False) for names in itertools.product(SPACES, ("implicit", "exact", "explicit"))
        ]
        costs = [self._first.costs(family, np.ones(factors.size), factors, True) for family in families]
        return float(factors[np.min(costs, axis=0).argmin()])


def _is_common(family: Family, space: str) -> bool:
    return family.space == space and family.stepping in _COMMON and not family.slip


def _ladder_of(family: Family, substeps: Array) -> Array:
    """Exact steps have one law, however many there are."""
    return np.ones(1) if family.stepping == "exact" else np.unique(substeps)


def _around(substeps: float, reach: float, count: int) -> Array:
    """At most `count` whole numbers within a factor `reach` of these substeps."""
    return np.unique(np.maximum(np.round(substeps * reach ** np.linspace(-1, 1, count)), 1))


def _thinned(items: Integers, most: int) -> Integers:
    """At most so many items, with the first and the last, and more of the early ones."""
    if items.size <= most:
        return items
    return items[np.unique(np.round((items.size - 1) * np.linspace(0, 1, most) ** 1.5).astype(np.int64))]
