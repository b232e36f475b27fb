"""A sentence for each thing that a failed test has found.

A wrong variance upsets every other check, and would pass for a source term or for shared noise. So once the variance
has failed, the other checks are read under the *measured* law, in which each mode has its own α and s.
"""

import numpy as np

from spdecore.auditing.checks import CLEAR, Outcome, modes_label, period_label
from spdecore.auditing.evidence import Evidence
from spdecore.auditing.regression import quotient
from spdecore.core.arrays import Array

_OF_THE_LAW = {"scale", "pattern", "mode_variance", "mode_memory", "silent"}
_OF_A_PLACE = {"site_variance", "site_memory", "seam", "modes"}
#: The measured law is itself fitted, so under it a fault is reported only below this p-value.
_BEYOND_DOUBT = 1e-6
#: Under that law two samples share their noise only if their correlation is above this.
_ALIKE = 0.8
#: A source is reported beyond so many standard errors, and more from a profile, whose decay may feign one.
_SOURCE, _SOURCE_FROM_PROFILE = 7.0, 20.0

_SENTENCES = {
    "start": "The first row does not have the stationary law. If it is a fixed start, set initial= to it.",
    "mean": "The mean is not what the start gives. Look for a source term, a drift, or noise whose mean is not zero.",
    "modes": "Modes that should be independent are correlated. That comes of wrong ends, of noise that is stronger in "
    "one place, or of a wrong transport.",
    "samples": "Some samples share their noise. Give each its own seed, and seed only once.",
}


def beyond_doubt(measured: Outcome | None) -> set[str]:
    """The checks that fail even under the measured law."""
    if measured is None:
        return set()
    failed = {name for name, p in measured.p_values.items() if p < _BEYOND_DOUBT and name not in _OF_THE_LAW}
    if measured.likeness < _ALIKE:  # noise that is the same in many places makes any two samples a little alike
        failed.discard("samples")
    return {"samples"} if "samples" in failed else failed  # shared noise makes chance look like any other fault


def has_local_fault(measured: Outcome | None) -> bool:
    """Whether something is wrong in one place, so that no law of independent modes can be right."""
    return bool(beyond_doubt(measured) & _OF_A_PLACE)


def of_the_law(evidence: Evidence, outcome: Outcome, level: float, expected: str) -> list[str]:
    """How the variances and the rates differ from the `expected` ones, such as "the true one"."""
    failed, found = _failed(outcome, level), []
    if "scale" in failed:
        found.append(f"Over all scales, the variance is {outcome.variance_ratio:.3g} times {expected}.")
    if "pattern" in failed:
        found.append(_pattern_sentence(outcome, expected))
    elif "mode_variance" in failed:
        worst = _most_extreme(outcome.mode_ratios)
        found.append(
            f"The mode with |k| = {evidence.k[worst]:.4g} has {outcome.mode_ratios[worst]:.3g} times its share of the "
            "variance."
        )
    if "mode_memory" in failed and "pattern" not in failed:
        found.append("Some modes decay at another rate than they should.")
    if "silent" in failed:
        found.append(
            f"Modes that should get no noise do not follow their decay: {int(outcome.astray.sum()):,} of them, from "
            f"|k| = {evidence.k[outcome.astray].min():.4g}."
        )
    return found


def of_the_rest(evidence: Evidence, outcome: Outcome, measured: Outcome | None, level: float) -> list[str]:
    """What is wrong at the sites, with the mean, or between the samples."""
    failed = _failed(outcome, level)
    if failed & _OF_THE_LAW and "samples" not in beyond_doubt(measured) and _has_source(evidence):
        return [_SENTENCES["mean"]]
    if failed & _OF_THE_LAW and measured is not None:
        outcome, failed = measured, beyond_doubt(measured)
        if evidence.start != "zero" and failed & _OF_A_PLACE:
            failed.discard("mean")  # wrong ends also make a start decay wrongly
    elif failed & _OF_THE_LAW:
        failed = set()
    if "samples" in failed:
        return [_SENTENCES["samples"]]
    found = []
    if "seam" in failed:
        found.append(
            "The ends of the ring are not joined, or are reset: they do not act on each other as neighbours do."
        )
    if "site_variance" in failed:
        worst = _most_extreme(outcome.site_ratios)
        ratio = outcome.site_ratios[worst]
        what = (
            f"a step's noise has {ratio:.2g} times its share of the variance" if ratio > 1e-3 else "there is no noise"
        )
        found.append(f"At {_place(evidence, worst)} {what}. {_at_a_site(evidence, worst, outcome.site_ratios)}")
    elif "site_memory" in failed and outcome.site_memory is not None:
        worst = int(np.nanargmax(np.abs(outcome.site_memory)))
        what = f"a step keeps {'less' if outcome.site_memory[worst] < 0 else 'more'} of the old value than it should"
        found.append(f"At {_place(evidence, worst)} {what}. {_at_a_site(evidence, worst, None)}")
    return found + [sentence for name, sentence in _SENTENCES.items() if name in failed]


def _has_source(evidence: Evidence) -> bool:
    """Whether some mode's regression needs a constant. Without one, α takes up a source and hides it."""
    fit, count = evidence.regression, evidence.steps
    if not evidence.intervals.even or count < 30:
        return False
    before, after = evidence.classes[:, :-1].sum(axis=(0, 1)), evidence.classes[:, 1:].sum(axis=(0, 1))
    residuals = after - fit.alpha[0] * before
    unforeseen = count - quotient(before**2, fit.leverage[0])  # the part of a constant that U does not hold
    explained = quotient(residuals**2, unforeseen * (unforeseen > 1e-6 * count))
    squared_scores = count * quotient(explained, np.maximum(fit.unexplained[0] - explained, 0.0))
    least = _SOURCE if evidence.start in ("zero", "stationary") else _SOURCE_FROM_PROFILE
    return bool((squared_scores[evidence.noisy] > least**2).any())


def _failed(outcome: Outcome, level: float) -> set[str]:
    return {name for name, p in outcome.adjusted.items() if not p >= level}


def _most_extreme(ratios: Array) -> int:
    return int(np.nanargmax(np.abs(np.log(np.maximum(ratios, 1e-300)))))


def _indices(evidence: Evidence, site: int) -> tuple[int, ...]:
    """A free site's place along each axis."""
    side = len(evidence.lattice.axis)
    return (site,) if evidence.lattice.dim == 1 else divmod(site, side)


def _place(evidence: Evidence, site: int) -> str:
    positions = ", ".join(f"{evidence.positions[index]:.4g}" for index in _indices(evidence, site))
    return f"x = {positions}" if evidence.lattice.dim == 1 else f"x = ({positions})"


def _at_a_site(evidence: Evidence, site: int, ratios: Array | None) -> str:
    """What may be wrong there. `ratios` are those of each site's noise, if the noise is what is wrong."""
    ratio = None if ratios is None else float(ratios[site])
    axis = evidence.lattice.axis
    from_an_end = min(min(index, len(axis) - 1 - index) for index in _indices(evidence, site))
    if ratios is not None and np.mean((errors := np.abs(np.log(np.maximum(ratios, 1e-9)))) > errors[site] / 3) > 0.3:
        return "Many other sites are off too: the noise or the coefficients vary in space."
    if from_an_end > max(1, len(axis) // 16):
        return "The code treats that site unlike the others, or its coefficients vary in space."
    if axis.ends.joined:
        return "That is at the seam of the ring. Its ends are probably not joined, or are reset in each step."
    if axis.ends.insulated and not axis.centred and ratio is not None and 0.35 < ratio < 0.8:
        return "An insulated end node owns half a cell, so its noise needs twice the variance of the others'."
    return f"That is at an end. Check the code's boundary, which should be {evidence.lattice.box.boundary}, and x."


def _pattern_sentence(outcome: Outcome, expected: str) -> str:
    """Names the two extremes among the bands that are clearly off, or else the least likely band."""
    found = outcome.fingerprint
    clear = np.abs(found.z) >= min(CLEAR, np.abs(found.z).max())
    extremes = (np.where(clear, found.ratios, np.inf).argmin(), np.where(clear, found.ratios, -np.inf).argmax())
    places = []
    for row, column in (divmod(int(band), found.ratios.shape[1]) for band in dict.fromkeys(extremes)):
        where = f"{modes_label(found.modes[row])} at periods of {period_label(found.periods[column])} steps"
        places.append(f"{found.ratios[row, column]:.3g} times {expected} in {where}")
    return f"The difference depends on the scale. The variance is {', and '.join(places)}."
