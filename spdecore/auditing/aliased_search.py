"""A search among the laws that put several modes in a class: Fourier series, and meshes finer than the output.

The exact score of such a law whitens all the samples. So the search is led by Whittle's approximation, which needs
only their spectra, in a table (a few classes, bins of frequency). The best few then get the exact score.
"""

import dataclasses
import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np
from scipy import fft

from spdecore.auditing.candidates import LARGEST, Candidate, readings
from spdecore.auditing.evidence import Evidence
from spdecore.auditing.likelihood import Fit, fits_of
from spdecore.auditing.residuals import law_of, residuals_of
from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import SpdeError
from spdecore.gaussian.autoregressive import AutoregressiveLaw
from spdecore.gaussian.law import GaussianScheme
from spdecore.gaussian.schemes.exact import Exact
from spdecore.gaussian.schemes.galerkin import Galerkin
from spdecore.gaussian.schemes.mesh import SPACES
from spdecore.gaussian.schemes.method_of_lines import MethodOfLines
from spdecore.gaussian.schemes.replacement import Replacement
from spdecore.gaussian.schemes.truncation import Truncation

_FREQUENCY_BINS, _MOST_CLASSES = 24, 48
#: So many families are searched by the approximate score, and so many of their best by the exact one.
_SEMIFINALISTS, _FINALISTS = 3, 2
#: So many of the first families, the plainest, are always searched.
_ALWAYS = 4
#: The work is bounded: exact scores of so many values in all, and approximate ones of laws of so many modes.
_EXACT_VALUES, _APPROXIMATE_MODES = 2.5e6, 3e6
#: No scheme that lists its modes one by one is tried with more than so many.
_MOST_LISTED = 200_000


class AliasedSearch:
    """The search on one evidence. It starts from the `true` fits, which are those of the equation's own law."""

    def __init__(self, evidence: Evidence, true: list[Fit], tick: Callable[[], None]) -> None:
        self._evidence, self._tick = evidence, tick
        self._exact = {true[0].candidate: true} if true else {}
        self._approximate: dict[Candidate, float] = {}
        self._settled = true[0].candidate.settled if true else evidence.start == "stationary"
        has_spectra = evidence.intervals.even and evidence.N >= 8 and evidence.model._hurst == 0.5
        self._spectra = _Spectra(evidence) if has_spectra else None
        self._exact_left = self._modes_left = 0.0

    def run(self, stepping: str, free_diffusivity: bool) -> list[Fit]:
        """The exact fits of all that came close. `stepping` is tried besides the commonest ones."""
        self._exact_left, self._modes_left = _EXACT_VALUES, _APPROXIMATE_MODES
        families = self._families(stepping)
        factor = self._rough_diffusivity(families[0][0]) if free_diffusivity else 1.0
        starts = [
            min((dataclasses.replace(each, diffusivity_factor=factor) for each in family), key=self._rough_score)
            for family in families
        ]
        self._modes_left = _APPROXIMATE_MODES
        starts = sorted(starts, key=self._rough_score)[:_SEMIFINALISTS] + starts[:_ALWAYS]
        found = [
            self._descend(each, self._rough_score, free_diffusivity, (2.0, 1.3, 1.1, 1.03, 1.01)) for each in starts
        ]
        self._exact_left = _EXACT_VALUES
        found = sorted(dict.fromkeys(found), key=self._rough_score)
        if self._spectra is not None:
            found = [each for each in found if self._rough_score(each) < self._spectra.hopeless]
        for candidate in sorted(found, key=self._exact_score)[:_FINALISTS]:
            self._descend(candidate, self._exact_score, free_diffusivity, (1.1, 1.02, 1.005))
        return [fit for fits in self._exact.values() for fit in fits]

    def _families(self, stepping: str) -> list[list[Candidate]]:
        """For each kind of scheme, a coarse set of its settings."""
        evidence = self._evidence
        limit, last_noisy = evidence.lattice.axis.period // 2, max(int(evidence.numbers[-1, evidence.noisy].max()), 1)
        cutoffs = [last_noisy, *(limit * times for times in (2, 4, 10, 30, 200))]
        kinds: list[list[GaussianScheme]] = [[Exact()], [Truncation(K) for K in cutoffs]]
        kinds.append([Replacement(L) for L in (1, 3)])
        if evidence.model._hurst == 0.5:
            for name in dict.fromkeys(["implicit", "exponential", stepping]):
                kinds.append([Galerkin(K, name, steps) for K in cutoffs[:4:] for steps in (1, 4, 30)])
            for space, name in itertools.product(
                SPACES, dict.fromkeys(["implicit", "explicit", "crank-nicolson", stepping])
            ):
                ladder = (1, 4, 16, 64, 300, 5000) if name == "explicit" else (1, 4, 30)
                kinds.append([MethodOfLines(space, name, steps, refine) for refine in (2, 4) for steps in ladder])
        return [
            [each for scheme in kind for each in readings(evidence, scheme) if each.settled == self._settled]
            for kind in kinds
        ]

    def _rough_diffusivity(self, true: Candidate) -> float:
        """The slowest modes decay alike under all schemes."""
        evidence = self._evidence
        fit, rates = evidence.regression, evidence.model._rate(evidence.k)
        slow = np.flatnonzero((rates > 0) & (fit.alpha[0] > 0.05) & (fit.alpha[0] < 1))[:4]
        measured = -np.log(fit.alpha[0, slow]) / evidence.intervals.lengths[0]
        guess = float(np.median(measured / rates[slow])) if slow.size else 1.0
        tried = [dataclasses.replace(true, diffusivity_factor=guess * 1.4**power) for power in range(-5, 4)]
        return min(tried, key=self._rough_score).diffusivity_factor

    def _listed(self, scheme: GaussianScheme) -> float:
        """About how many modes the law of a scheme lists."""
        per_class = getattr(scheme, "refine", 1)
        if hasattr(scheme, "K") and hasattr(scheme, "stepping"):
            per_class = max(1, 2 * scheme.K / self._evidence.lattice.axis.period)
        return float(self._evidence.k.size * per_class**self._evidence.lattice.dim)

    def _exact_score(self, candidate: Candidate) -> float:
        if candidate not in self._exact:
            if self._exact_left <= 0 or self._listed(candidate.scheme) > _MOST_LISTED:
                return math.inf
            self._tick()
            evidence = self._evidence
            self._exact_left -= 20_000 + evidence.classes.size + 500 * evidence.k.size
            self._exact_left -= 0 if evidence.intervals.even else 500 * evidence.N
            try:
                self._exact[candidate] = fits_of(evidence, candidate, residuals_of(evidence, candidate))
            except (SpdeError, np.linalg.LinAlgError):
                self._exact[candidate] = []  # it is unstable here, or beyond a limit
        return min((fit.score for fit in self._exact[candidate]), default=math.inf)

    def _rough_score(self, candidate: Candidate) -> float:
        if self._spectra is None:
            return self._exact_score(candidate)
        if candidate not in self._approximate:
            if self._modes_left <= 0 or (listed := self._listed(candidate.scheme)) > _MOST_LISTED:
                return math.inf
            self._tick()
            self._modes_left -= 3000 + listed
            self._approximate[candidate] = self._spectra.score(candidate)
        return self._approximate[candidate]

    def _descend(
        self, best: Candidate, score: Callable[[Candidate], float], free_diffusivity: bool, ratios: tuple[float, ...]
    ) -> Candidate:
        """A pattern search: multiply or divide one parameter by each of the `ratios`, for as long as that helps."""
        for ratio in ratios:
            while math.isfinite(score(best)):
                better = min(_neighbours(best, ratio, free_diffusivity), key=score, default=best)
                # A gain this small means nothing, and a flat direction would otherwise be followed to its end.
                if not score(better) < score(best) - 0.2:
                    break
                best = better
        return best


def _neighbours(candidate: Candidate, ratio: float, free_diffusivity: bool) -> Iterator[Candidate]:
    scheme, factor = candidate.scheme, candidate.diffusivity_factor
    for change in (ratio, 1 / ratio):
        if free_diffusivity and 1e-8 < factor * change < 1e8:
            yield dataclasses.replace(candidate, diffusivity_factor=factor * change)
        for name, most in LARGEST.items():
            if (value := getattr(scheme, name, None)) is None:
                continue
            moved = math.ceil(value * change) if change > 1 else math.floor(value * change)
            if not (2 if name == "refine" else 1) <= moved <= most:
                continue
            other = dataclasses.replace(scheme, **{name: moved})
            yield dataclasses.replace(candidate, scheme=other)
            if name == "refine":  # the same mesh ratio
                substeps = max(1, round(candidate.substeps * (moved / value) ** 2))
                yield dataclasses.replace(candidate, scheme=dataclasses.replace(other, **{"substeps": substeps}))


class _Spectra:
    """The spectra of what the regression leaves of a few classes. They are nearly flat, so coarse bins will do."""

    def __init__(self, evidence: Evidence) -> None:
        self._evidence, N = evidence, evidence.N
        noisy = np.flatnonzero(evidence.noisy)
        if evidence.sites.centred and evidence.lattice.axis.ends.held:
            noisy = noisy[evidence.numbers[-1, noisy] < evidence.sites.M]
        if noisy.size > _MOST_CLASSES:
            noisy = noisy[np.unique(np.round((noisy.size - 1) * np.linspace(0, 1, _MOST_CLASSES) ** 1.3).astype(int))]
        self._chosen, alpha = noisy, evidence.regression.alpha[0, noisy]
        edges = np.unique(np.round(N * np.sin(np.linspace(0, math.pi / 2, _FREQUENCY_BINS + 1)) ** 2).astype(int))
        # A profile decays differently under each scheme. Several samples show how.
        less_mean = evidence.start == "profile" and len(evidence.classes) > 1
        self._sizes = (len(evidence.classes) - less_mean) * np.diff(edges)
        self._power = np.empty((noisy.size, edges.size - 1))
        for row, column in enumerate(noisy):
            series = evidence.classes[..., column]
            steps = series[:, 1:] - alpha[row] * series[:, :-1]
            if less_mean:
                steps -= steps.mean(axis=0)
            # The sine transform diagonalises a moving average of two terms, which is nearly what is left.
            power = (fft.dst(steps, norm="ortho") ** 2).sum(axis=0)
            self._power[row] = np.add.reduceat(power, edges[:-1]) / self._sizes
        self._cosines = np.cos(math.pi * (edges[:-1] + edges[1:] + 1) / (2 * (N + 1)))
        self._gains = 1 + alpha[:, None] * (alpha[:, None] - 2 * self._cosines)

    @property
    def hopeless(self) -> float:
        """A score that is further from a perfect fit than chance and the approximation could put the right law."""
        size = len(self._power) * float(self._sizes.sum())
        perfect = float(np.sum(np.log(np.maximum(self._power, 1e-300)) @ self._sizes)) + size
        return perfect + 2 * self._power.size + 100 + size * max(0.01, 0.5 / self._evidence.N)

    def score(self, candidate: Candidate) -> float:
        """Whittle's score, with a free factor on the noise if that is worth its penalty."""
        try:
            law, places = law_of(self._evidence, candidate)
        except SpdeError:
            return math.inf
        assert isinstance(law, AutoregressiveLaw)
        spectrum = self._gains * _spectrum(law, places[self._chosen], self._cosines)
        if not spectrum.size or not spectrum.min() > 1e-200:
            return math.inf
        size = float(len(spectrum) * self._sizes.sum())
        mean_square = float(np.sum((self._power / spectrum) @ self._sizes)) / size
        penalty = math.log(size)
        misfit = min(size * mean_square, size * (1 + math.log(max(mean_square, 1e-300))) + penalty)
        return float(np.sum(np.log(spectrum) @ self._sizes)) + misfit + penalty * candidate.parameters


def _spectrum(law: AutoregressiveLaw, classes: Integers, cosines: Array) -> Array:
    """The spectral density of some classes (down) at the frequencies with these cosines (across)."""

    def of_terms(a: Array, innovations: Array) -> Array:
        return np.asarray(innovations[..., None] / (1 + a[..., None] * (a[..., None] - 2 * cosines)))

    spectrum = law.white[classes, None] + np.zeros(cosines.size)
    remembers = classes < law.correlated
    memory, rows = law.memory, classes[remembers]
    a = np.exp(-memory.rates[rows]) * (1 if memory.negative is None else 1 - 2 * memory.negative[rows])
    spectrum[remembers] += of_terms(a, memory.weights[rows] * -np.expm1(-2 * memory.rates[rows])).sum(axis=1)
    if (modes := law.unsettled) is not None:
        spectrum += (classes[:, None] == modes.classes) @ of_terms(modes.coefficients, modes.innovations)
    return np.asarray(spectrum)
