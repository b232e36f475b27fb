"""The simplest known law that explains the samples, and what had to be allowed wrong for it to do so.

The searches propose candidates, and each is then held to the same test as a declared scheme would be. A scheme with
nothing wrong comes first. Only if none passes may the noise, and then the diffusivity, be wrong.
"""

import dataclasses
import functools
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from spdecore.auditing.aliased_search import AliasedSearch
from spdecore.auditing.candidates import Candidate
from spdecore.auditing.checks import Outcome, examine
from spdecore.auditing.evidence import Evidence
from spdecore.auditing.likelihood import Fit, fits_of
from spdecore.auditing.mesh_search import MeshSearch
from spdecore.auditing.names import lacks_released_name
from spdecore.auditing.residuals import residuals_of
from spdecore.core.run import Progress
from spdecore.gaussian.law import GaussianScheme
from spdecore.gaussian.schemes.exact import Exact

#: A candidate is named only if the test under it gives a larger p-value.
NAMING_LEVEL = 1e-3
#: A candidate whose score is within this of the best one's cannot be told from it.
CLOSE = 5.0
#: So many candidates of one search are tested, before the search counts as failed.
_TRIES = 2
#: A factor beyond this, either way, is glaring in more than so many values.
_GLARING, _MANY_VALUES = 1.4, 15_000
#: A mesh that passes with less than this p-value, on at most so many values, is compared with the other laws too.
_DOUBTFUL, _FEW_VALUES = 0.1, 200_000


@dataclass(frozen=True, eq=False)
class Explanation:
    """A fit that has been tested.

    Attributes:
        fit: The candidate, with its factor and its odd modes.
        outcome: The test of the samples under it.
        p_value: That of the test, or less if a fit with a fault is far likelier.
        missing: The classes that it gives noise, and that have none in the samples.
        leaking: The mean, if that is odd because it should get no noise.
        alternatives: Other schemes that fit about as well.
    """

    fit: Fit
    outcome: Outcome
    p_value: float
    missing: NDArray[np.bool_]
    leaking: NDArray[np.bool_]
    alternatives: tuple[GaussianScheme, ...] = ()

    @property
    def is_faultless(self) -> bool:
        return self.fit.is_faultless and not self.missing.any()


class Explainer:
    """Runs the searches on one evidence, and keeps all that has been `tested`."""

    def __init__(self, evidence: Evidence, level: float, progress: Progress) -> None:
        self._evidence, self._level, self._progress = evidence, level, progress
        self._share = 0.0
        self.tested: list[Explanation] = []

    def explain(
        self, true: Callable[[], list[Fit]], declared: list[Fit], in_place: Callable[[], bool]
    ) -> Explanation | None:
        """The explanation, or None if there is none.

        Args:
            true: Gives the fits of the equation's own law.
            declared: The fits of a scheme that the user declared, which have already failed.
            in_place: Says whether something is wrong in one place, which no known law can explain.
        """
        evidence = self._evidence
        if not evidence.noisy.any():
            return None
        if declared and (found := self._try(declared[-1:])) and found.p_value >= self._level:
            return found
        if evidence.model._hurst == 0.5:
            mesh = MeshSearch(evidence)
            if found := self._try_faultless(mesh.faultless()):
                return found if declared else self._or_aliased(found, true)
            self._advance(0.15)
            if not (self._try(mesh.with_wrong_noise()) and declared):
                self._advance(0.3)
                self._try([fit for fit in mesh.with_wrong_diffusivity() if fit.candidate.diffusivity_factor != 1])
            found = self._best()
            if found is None and in_place():
                return None
            if found and declared:
                return found
            if found and self._is_glaring(found):
                self._try([fit for fit in true() if not fit.is_faultless and fit.score < found.fit.score + CLOSE])
                return self._best()
        return self._among_aliased(true)

    def _is_glaring(self, found: Explanation) -> bool:
        """Whether a fault is so large, in so many values, that no correct scheme could have feigned it."""
        fit = found.fit
        largest = max(abs(math.log(factor)) for factor in (fit.factor, fit.candidate.diffusivity_factor))
        return largest > math.log(_GLARING) and found.outcome.size > _MANY_VALUES and self._evidence.N > 1

    def _among_aliased(self, true: Callable[[], list[Fit]]) -> Explanation | None:
        """The same steps among the laws with several modes in a class."""
        evidence = self._evidence
        stepping = getattr(self.closest.fit.candidate.scheme, "stepping", "implicit") if self.tested else "implicit"
        self._advance(0.5)
        aliased = AliasedSearch(evidence, true(), functools.partial(self._advance, None))
        fits = aliased.run(stepping, free_diffusivity=False)
        if found := self._try_faultless(fits, [each.fit for each in self.tested]):
            return found
        self._try([fit for fit in fits if not fit.is_faultless])
        if self._best() is None and evidence.model._hurst == 0.5:
            self._advance(0.8)
            self._try([fit for fit in aliased.run(stepping, True) if fit.candidate.diffusivity_factor != 1])
        return self._best()

    @property
    def closest(self) -> Explanation:
        """The tested fit with the best score, whether or not it passed."""
        return min(self.tested, key=lambda each: each.fit.score)

    def with_factor_alone(self, found: Explanation, true: list[Fit]) -> Explanation:
        """The equation's own law with a wrong factor, if the samples cannot tell that from the scheme `found`."""
        rivals = [fit for fit in true if fit.factor != 1 and not fit.odd and fit.score < found.fit.score + CLOSE]
        if found.fit.candidate.on_own_mesh or not (rival := self._try(rivals)):
            return found
        return dataclasses.replace(rival, alternatives=(found.fit.candidate.scheme,))

    def _or_aliased(self, found: Explanation, true: Callable[[], list[Fit]]) -> Explanation:
        """With few samples, a mesh whose substeps were fitted can pass for a Fourier series or for a finer mesh."""
        is_doubtful = found.fit.parameters or found.p_value < _DOUBTFUL
        if not is_doubtful or self._evidence.classes.size > _FEW_VALUES:
            return found
        fits = AliasedSearch(self._evidence, true(), functools.partial(self._advance, None)).run("implicit", False)
        return self._try_faultless([fit for fit in fits if fit.score < found.fit.score - CLOSE]) or found

    def _advance(self, share: float | None) -> None:
        self._share = self._share if share is None else share
        self._progress(self._share)

    def _best(self) -> Explanation | None:
        """The simplest of those that pass, and that are about as likely as any."""
        passed = [each for each in self.tested if each.p_value >= min(NAMING_LEVEL, self._level)]
        fits = self._by_simplicity([each.fit for each in passed])
        return next((each for each in passed if each.fit is fits[0]), None) if fits else None

    def _try_faultless(self, fits: list[Fit], others: Iterable[Fit] = ()) -> Explanation | None:
        """A scheme with nothing wrong that passes at the level, and that no fit with a fault beats by far."""
        rival = min((fit.score for fit in [*fits, *others] if not fit.is_faultless), default=math.inf)
        faultless = [fit for fit in fits if fit.is_faultless and fit.candidate.scheme != Exact()]
        for fit in self._worth_testing(faultless):
            # A scheme's own settings are no faults, so they pay one penalty between them.
            score = fit.deviance + (fit.score - fit.deviance) / max(fit.parameters, 1)
            odds = math.exp(min(rival - score, 0.0) / 2)
            if odds < 1e-12:
                break
            found = self._test(fit, faultless, odds)
            if found and found.is_faultless and found.p_value >= self._level:
                return found
        return None

    def _try(self, fits: list[Fit]) -> Explanation | None:
        for fit in self._worth_testing(fits):
            found = self._test(fit, fits)
            if found and found.p_value >= NAMING_LEVEL:
                return found
            if found and found.p_value < 1e-12:
                break
        return None

    def _worth_testing(self, fits: list[Fit]) -> list[Fit]:
        """The simplest of the close fits, the likeliest, and the next simplest."""
        simple = self._by_simplicity(fits)
        likeliest = sorted(fits, key=lambda fit: fit.deviance)[:1]
        chosen = list(dict.fromkeys([*simple[:1], *likeliest, *simple[1:]]))[:_TRIES]
        return [fit for fit in chosen if all(fit != each.fit for each in self.tested)]

    def _by_simplicity(self, fits: list[Fit]) -> list[Fit]:
        """Those near the best score: the fewest parameters first, then the fewest substeps, then the likeliest."""
        best = min((fit.score for fit in fits), default=math.inf)
        is_heat = self._evidence.model._diffusivity is not None

        def is_newer(fit: Fit) -> bool:
            return lacks_released_name(self._evidence, fit.candidate.scheme)

        def complexity(fit: Fit) -> tuple[float, ...]:
            scheme = fit.candidate.scheme
            # Fourier modes with exact steps are a plainer story than the same modes with any others.
            steps_modes = (
                getattr(scheme, "space", "spectral") == "spectral" and getattr(scheme, "stepping", "exact") != "exact"
            )
            settings = getattr(scheme, "refine", 1), fit.candidate.substeps, steps_modes and is_heat
            return fit.parameters, scheme != Exact(), is_newer(fit), *settings, fit.score

        close = sorted((fit for fit in fits if fit.score < best + CLOSE), key=complexity)
        if close and is_newer(close[0]):
            # A heat equation's scheme keeps the name that it has always had, if one with more substeps fits as well.
            first = close[0]
            as_good = [fit for fit in fits if fit.deviance < first.deviance + CLOSE / 2 and not is_newer(fit)]
            as_good = [fit for fit in as_good if _faults(fit) == _faults(first) and fit.candidate.on_own_mesh]
            return sorted(as_good, key=complexity)[:1] + close
        return close

    def _test(self, fit: Fit, among: list[Fit], odds: float = 1.0) -> Explanation | None:
        """Score a fit on all the samples, and test them under it."""
        evidence = self._evidence
        self._advance(None)
        residuals = residuals_of(evidence, fit.candidate, fit.factor)
        exact = fits_of(evidence, fit.candidate, residuals)
        if not exact:
            return None
        alternatives = _alternatives(fit, among)
        fit = exact[0] if fit.factor == 1 and not fit.odd else exact[-1]

        variances, odd = np.full(evidence.k.size, fit.factor), np.full(evidence.k.size, False)
        for group, ratio in fit.odd:
            members = evidence.groups == group
            variances[members] *= ratio
            odd |= members
        is_loud = residuals.log_variances + math.log(fit.factor) > 2 * math.log(3 * evidence.floor)
        missing, leaking = residuals.tested & is_loud & ~evidence.noisy, residuals.astray & odd & (evidence.k == 0)
        variances[missing] = 0.0
        outcome = examine(evidence, dataclasses.replace(residuals, astray=residuals.astray & ~leaking), variances)
        found = Explanation(fit, outcome, min(outcome.p_value, odds), missing, leaking, alternatives)
        self.tested.append(found)
        return found


def _faults(fit: Fit) -> tuple[object, ...]:
    """What is wrong with a fit, apart from how much."""
    candidate = fit.candidate
    return fit.factor != 1, candidate.diffusivity_factor != 1, candidate.slip, [group for group, _ in fit.odd]


def _alternatives(chosen: Fit, fits: list[Fit]) -> tuple[GaussianScheme, ...]:
    """The schemes that are about as likely, with the same faults.

    Each other kind is given with the fewest substeps that will do, and the chosen kind with the most.
    """

    def kind(candidate: Candidate) -> tuple[object, ...]:
        return type(candidate.scheme), *(getattr(candidate.scheme, name, None) for name in ("space", "stepping"))

    close = [fit for fit in fits if fit.deviance < chosen.deviance + CLOSE and _faults(fit) == _faults(chosen)]
    by_kind: dict[tuple[object, ...], Candidate] = {}
    for fit in sorted(close, key=lambda fit: (fit.candidate.substeps, fit.deviance)):
        if kind(fit.candidate) not in by_kind or kind(fit.candidate) == kind(chosen.candidate):
            by_kind[kind(fit.candidate)] = fit.candidate
    others = by_kind.values()
    return tuple(
        each.scheme
        for each in others
        if (kind(each), each.substeps) != (kind(chosen.candidate), chosen.candidate.substeps)
    )
