"""Naming what is wrong: the known scheme, and the factors on σ² and θ₂, that explain the samples."""

import math
from dataclasses import dataclass

import numpy as np

from spdecore.auditing import causes
from spdecore.auditing.candidates import Candidate, descend, families
from spdecore.auditing.checks import examine
from spdecore.auditing.evidence import Evidence
from spdecore.auditing.likelihood import EMPTY, Likelihoods
from spdecore.core.run import Progress, stage
from spdecore.core.settings import Scheme
from spdecore.gaussian.schemes.exact import Exact
from spdecore.gaussian.schemes.truncation import Truncation

#: The best candidate is named only if the test under it gives a larger p-value.
LEVEL = 1e-3
#: So many of the best families are searched by the exact score, and so many are given that score at all.
_FINALISTS, _SEMIFINALISTS = 2, 8
#: A candidate whose exact score is within this of the best one's cannot be told from it.
_CLOSE = 6.0


@dataclass(frozen=True)
class Diagnosis:
    """What explains the samples of an audit.

    Attributes:
        scheme: The known scheme with their law, or None if there is none. It is `Exact()` if they pass, and if only
            a factor is wrong. K and `substeps` are estimates, and rough ones where they matter little.
        factor: The noise intensity σ² that was found, over the claimed one. It is 1 if nothing is wrong with it.
        diffusivity_factor: The same for θ₂.
        summary: All of that in words.
        advice: The usual causes, and what to change.
        alternatives: Other schemes that explain the samples about as well.
    """

    scheme: Scheme | None
    factor: float = 1.0
    diffusivity_factor: float = 1.0
    summary: str = ""
    advice: tuple[str, ...] = ()
    alternatives: tuple[Scheme, ...] = ()


NOTHING_WRONG = Diagnosis(Exact(), summary="Nothing needs explaining.")
UNEXPLAINED = Diagnosis(None, summary="No known scheme explains these samples, with or without a wrong factor.")
NOT_SOUGHT = Diagnosis(None, summary="No diagnosis was asked for.")


def diagnose(evidence: Evidence, progress: Progress) -> Diagnosis:
    """Find the candidate with the best score, and name it if the samples pass the test under its law."""
    wave_numbers, count = evidence.wave_numbers, _filled_classes(evidence)
    if not count:
        return UNEXPLAINED
    likelihoods = Likelihoods(evidence, count)
    K = max(int(wave_numbers[count - 1]), 1) if count < wave_numbers.size else None
    rough = _best_of_each_family(evidence, likelihoods, K, stage(progress, 0.0, 0.5))
    ranked = _polished(evidence, likelihoods, rough, stage(progress, 0.5, 1.0))
    best = ranked[0]
    # A wrong factor alone is the simpler story, if the samples cannot tell a scheme from the truth.
    plain = Candidate(Exact(), best.diffusivity_factor)
    has_factor = plain.diffusivity_factor != 1 or likelihoods.exact(plain).factor != 1
    if has_factor and likelihoods.exact(plain).score < likelihoods.exact(best).score + _CLOSE:
        best = plain
    fitted = likelihoods.exact(best)
    whitened = likelihoods.whitened(best)
    if whitened is None or not math.isfinite(fitted.score):
        return UNEXPLAINED
    if not examine(whitened, wave_numbers[:count], fitted.factor).p_value >= LEVEL:
        return UNEXPLAINED
    if best == Candidate(Exact()) and fitted.factor == 1:
        return Diagnosis(None, summary="No known scheme explains these samples better than the true law does.")
    close = [each.scheme for each in ranked if likelihoods.exact(each).score < fitted.score + _CLOSE]
    alternatives = tuple(scheme for scheme in dict.fromkeys(close) if scheme != best.scheme)
    return _described(evidence, best, fitted.factor, whitened.size, alternatives)


def _filled_classes(evidence: Evidence) -> int:
    """How many leading classes hold more than rounding error. A cut-off below M leaves the others empty."""
    truth = evidence.law(Exact(), with_mean=False)
    shares = np.mean(np.diff(evidence.classes) ** 2, axis=(0, 2)) / truth.mean_squares()[0]
    return int(np.flatnonzero(shares > EMPTY * shares.max()).max(initial=-1)) + 1


def _best_of_each_family(
    evidence: Evidence, likelihoods: Likelihoods, K: int | None, progress: Progress
) -> list[Candidate]:
    """By the approximate score, with the claimed diffusivity and with a free one."""
    score, M = likelihoods.approximate, evidence.grid.M
    searches = [(family, 1.0, False) for family in families(evidence, K)]
    guess = 1.0
    if evidence.model.hurst == 0.5:
        slow = Exact() if K is None else Truncation(K)
        guess = min(
            (2.0 ** (step / 2) for step in range(-24, 17)), key=lambda d: likelihoods.of_slow_scales(Candidate(slow, d))
        )
    searches += [(family, guess, True) for family, _, _ in searches]
    found = []
    for done, (family, factor, free) in enumerate(searches):
        progress(done / len(searches))
        start = min((Candidate(scheme, factor) for scheme in family), key=score)
        if math.isfinite(score(start)):
            found.append(descend(start, score, M, free, (1.5, 1.15, 1.04, 1.01)))
    return sorted(dict.fromkeys(found), key=score) or [Candidate(Exact())]


def _polished(
    evidence: Evidence, likelihoods: Likelihoods, rough: list[Candidate], progress: Progress
) -> list[Candidate]:
    """The best few, by the exact score and after a last search under it. The best comes first."""

    def score(candidate: Candidate) -> float:
        progress(share)
        return likelihoods.exact(candidate).score

    share = 0.0
    # The approximate score can mistake its own error for a small change of diffusivity, so each is also tried without.
    entrants = [each for found in rough[:_SEMIFINALISTS] for each in (found, Candidate(found.scheme))]
    ranked = sorted(dict.fromkeys([*entrants, Candidate(Exact())]), key=score)
    finalists = []
    for candidate in ranked[:_FINALISTS]:
        share += 1 / (_FINALISTS + 1)
        finalists.append(
            descend(candidate, score, evidence.grid.M, candidate.diffusivity_factor != 1, (1.03, 1.01, 1.003))
        )
    # What the search has moved is no alternative to where it ended.
    return sorted([*finalists, *ranked[_FINALISTS:]], key=score)


def _described(
    evidence: Evidence, best: Candidate, factor: float, size: int, alternatives: tuple[Scheme, ...]
) -> Diagnosis:
    scheme, diffusivity = best.scheme, best.diffusivity_factor
    wrong, advice = [], []
    # Some five standard errors, and more where the two factors can trade against each other.
    error = max(0.03, 5 * math.sqrt(2 / size)) * (1 if diffusivity == 1 else 2)
    if factor != 1:
        wrong.append(f"{factor:.3g} times the claimed noise intensity σ²")
        advice.append(
            _cure(f"Divide the noise by {math.sqrt(factor):.3g}.", causes.noise_causes(evidence, scheme, factor, error))
        )
    if diffusivity != 1:
        wrong.append(f"{diffusivity:.3g} times the claimed diffusivity θ₂")
        usual = causes.diffusivity_causes(evidence, diffusivity, error)
        advice.append(_cure(f"Divide the diffusivity by {diffusivity:.3g}.", usual))
    summary = f"The samples look like {causes.in_words(scheme)}" + (f", with {' and '.join(wrong)}." if wrong else ".")
    return Diagnosis(scheme, factor, diffusivity, summary, (*advice, *causes.scheme_advice(scheme)), alternatives)


def _cure(change: str, usual: list[str]) -> str:
    return f"{change} The usual cause: {'; or '.join(usual)}." if usual else change
