"""An explanation in words: the scheme, what is wrong with it, and what to change."""

import dataclasses
import math
from dataclasses import dataclass, field

import numpy as np

from spdecore.auditing import causes
from spdecore.auditing.candidates import Candidate, mesh_modes, step_counts, with_diffusivity
from spdecore.auditing.evidence import Evidence
from spdecore.auditing.explanation import Explanation
from spdecore.auditing.names import named
from spdecore.auditing.trust import Trust, trust_in
from spdecore.core.settings import Scheme
from spdecore.gaussian.schemes.exact import Exact


@dataclass(frozen=True)
class Diagnosis:
    """What explains the samples of an audit.

    Attributes:
        scheme: The known scheme with their law, or None if there is none. It is `Exact()` if they have the equation's
            own law, and if only a factor is wrong. K and `substeps` are the least that the samples allow.
        factor: The noise intensity σ² that was found, over the claimed one. It is 1 if nothing is wrong with it.
        diffusivity_factor: The same for θ₂, or for the whole operator of a `LinearEquation`.
        summary: All of that in words.
        advice: The usual causes, and what to change.
        alternatives: Other schemes that explain the samples about as well.
        odd_modes: For each of the few wave numbers |k| that do not fit, its noise over that of the diagnosis. That is
            infinite for a mode that should get none.
        cut_off: The last wave number that gets noise, if the later ones get none although they should.
    """

    scheme: Scheme | None
    factor: float = 1.0
    diffusivity_factor: float = 1.0
    summary: str = ""
    advice: tuple[str, ...] = ()
    alternatives: tuple[Scheme, ...] = ()
    odd_modes: dict[float, float] = field(default_factory=dict, kw_only=True, hash=False)
    cut_off: float | None = field(default=None, kw_only=True)


@dataclass(frozen=True)
class Account:
    """A `diagnosis`, with a phrase for each of its `faults`, and the wave number below which it can be trusted."""

    diagnosis: Diagnosis
    faults: tuple[str, ...] = ()
    trusted_below: float = 0.0


def not_sought() -> Account:
    return Account(Diagnosis(None, summary="No diagnosis was asked for."))


def unexplained(evidence: Evidence, closest: Explanation | None, has_local_fault: bool) -> Account:
    """No known law passed. Beside a fault in one place, the `closest` still says what the rest of the code does."""
    summary = "No known scheme explains these samples, with or without a wrong factor."
    if closest is not None and has_local_fault and closest.fit.candidate.is_faultless and closest.fit.factor == 1:
        summary += f" They come closest to {named(evidence, closest.fit.candidate.scheme)._phrase}."
    return Account(Diagnosis(None, summary=summary))


def of_scheme(evidence: Evidence, candidate: Candidate, apart_from_faults: bool) -> Account:
    """The samples have the law that they were held to."""
    if apart_from_faults:
        summary = f"Apart from that, the samples look like {_in_words(candidate.scheme, candidate)}."
        return Account(Diagnosis(candidate.scheme, summary=summary))
    trust = trust_in(evidence, candidate)
    if candidate.scheme == Exact():
        return Account(Diagnosis(Exact(), summary="Nothing needs explaining."), trusted_below=trust.below)
    summary = f"The samples have the law of {_in_words(candidate.scheme, candidate)}."
    return Account(Diagnosis(candidate.scheme, summary=summary, advice=(trust.cure,)), trusted_below=trust.below)


def of_explanation(evidence: Evidence, found: Explanation) -> Account:
    """The scheme that was found, with whatever is wrong with it."""
    fit, candidate = found.fit, found.fit.candidate
    faults, advice = _factors_in_words(evidence, found)
    if (slip := candidate.slip) is not None:
        faults.append(slip.measured)
        advice.append(slip.cause)
    if _is_unstable(evidence, candidate):
        faults.append("a step so long that the shortest waves grow")
        advice.append("The scheme is unstable here. Take shorter steps, or implicit ones.")
    trust = _least_trust(evidence, found)
    trusted_below = 0.0 if faults else trust.below

    last_mode, cut_off, odd_modes = _silent_modes(evidence, found)
    for group, ratio in fit.odd:
        member = int(np.argmax(evidence.groups == group))
        odd_modes[float(evidence.k[member])] = math.inf if found.leaking[member] else ratio
    odd_modes = dict(sorted(odd_modes.items()))
    if odd_modes:
        faults.append(_odd_modes_in_words(evidence, odd_modes))
        advice += _odd_mode_advice(evidence, odd_modes)
    if cut_off is not None:
        faults.append(f"no noise above the wave number {cut_off:.4g} (mode {cut_off / evidence.lattice.axis.step:.4g})")
        advice.append(
            "The noise is cut off there. Give every mode of the mesh its noise. If the cut is meant, state it in the "
            "model, as in LinearEquation(noise=lambda k: ...)."
        )
    trusted_below = min(trusted_below, *odd_modes, float(evidence.k[found.missing].min(initial=math.inf)))
    if not faults and trust.cure:
        advice.append(trust.cure)

    scheme = named(evidence, candidate.scheme, last_mode)
    others = dict.fromkeys(named(evidence, each, last_mode) for each in found.alternatives)
    alternatives = tuple(each for each in others if each != scheme)
    summary = f"The samples look like {_in_words(scheme, candidate)}"
    summary += f", but with {', and '.join(faults)}." if faults else "."
    diagnosis = Diagnosis(
        scheme,
        fit.factor,
        candidate.diffusivity_factor,
        summary,
        tuple(advice),
        alternatives,
        odd_modes=odd_modes,
        cut_off=cut_off,
    )
    return Account(diagnosis, tuple(faults), trusted_below)


def _least_trust(evidence: Evidence, found: Explanation) -> Trust:
    """Very short steps do not show how derivatives are taken. Then only what the worst way gives can be trusted."""
    candidate = found.fit.candidate
    own_space = getattr(candidate.scheme, "space", None)
    by_space = {getattr(each, "space", own_space): each for each in found.alternatives} | {own_space: candidate.scheme}
    schemes = [candidate.scheme, *(each for space, each in by_space.items() if own_space not in (space, None))]
    trusts = [trust_in(evidence, dataclasses.replace(candidate, scheme=each)) for each in schemes]
    return min(trusts, key=lambda trust: trust.below)


def _in_words(scheme: Scheme, candidate: Candidate) -> str:
    return (
        scheme._phrase.replace("for each output", "in the shortest interval") if candidate.same_step else scheme._phrase
    )


def _factors_in_words(evidence: Evidence, found: Explanation) -> tuple[list[str], list[str]]:
    """A phrase and a piece of advice for each wrong factor."""
    candidate, factor, diffusivity = found.fit.candidate, found.fit.factor, found.fit.candidate.diffusivity_factor
    faults, advice = [], []
    # Some five standard errors, and more where the two factors can trade against each other.
    error = max(0.03, 5 * math.sqrt(2 / found.outcome.size)) * (1 if diffusivity == 1 else 2)
    if factor != 1:
        faults.append(f"{factor:.3g} times the claimed noise intensity σ²")
        if candidate.slip is None or abs(math.log(factor / candidate.slip.factor)) > error:
            usual = causes.possibly(causes.noise_causes(evidence, candidate, factor, error))
            advice.append(f"The noise's amplitude is {math.sqrt(factor):.3g} times what it should be. {usual}")
    if diffusivity != 1:
        what = "operator" if evidence.model._diffusivity is None else "diffusivity"
        faults.append(f"{diffusivity:.3g} times the claimed {what}")
        usual = causes.possibly(causes.diffusivity_causes(evidence, diffusivity, error))
        advice.append(f"Divide the {what} by {diffusivity:.3g}. {usual}")
    return faults, advice


def _is_unstable(evidence: Evidence, candidate: Candidate) -> bool:
    if (scheme := candidate.on_own_mesh) is None:
        return False
    rates = with_diffusivity(evidence, mesh_modes(evidence, scheme._space)[0], candidate.diffusivity_factor)
    lengths = evidence.intervals.lengths
    h = (lengths / step_counts(lengths, candidate.substeps, candidate.same_step)[:, 0]).max()
    slack = 1e-5 if candidate.diffusivity_factor == 1 else 0.02
    return bool(rates.max() * h > scheme._stepping.limit * (1 + slack))


def _silent_modes(evidence: Evidence, found: Explanation) -> tuple[int | None, float | None, dict[float, float]]:
    """The modes that lack their noise: as a cut-off, by mode number and by wave number, and as odd modes."""
    missing, noisy, k = found.missing, evidence.noisy, evidence.k
    last_mode = max(int(evidence.numbers[-1, noisy].max()), 1)
    beyond_square = missing & (evidence.numbers[-1] > last_mode)
    beyond_circle = missing & (k > k[noisy].max())
    is_square = not (beyond_circle & ~beyond_square).any()
    beyond = beyond_square if is_square else beyond_circle
    if np.unique(evidence.numbers[-1, beyond]).size < 2:  # the shortest wave alone is an odd mode
        return None, None, dict.fromkeys(k[missing].tolist(), 0.0)
    odd = dict.fromkeys(k[missing & ~beyond].tolist(), 0.0)
    return (last_mode, last_mode * evidence.lattice.axis.step, odd) if is_square else (None, float(k[noisy].max()), odd)


def _odd_modes_in_words(evidence: Evidence, odd_modes: dict[float, float]) -> str:
    def place(k: float) -> str:
        is_shortest = k == evidence.k[-1] and evidence.lattice.axis.ends.joined and evidence.sites.M % 2 == 0
        return "the mean" if k == 0 else "the Nyquist mode" if is_shortest else f"the mode with |k| = {k:.4g}"

    def amount(ratio: float) -> str:
        return {0.0: "no noise", math.inf: "noise where there should be none,"}.get(
            ratio, f"{ratio:.2g} times the others' noise"
        )

    phrases = [f"{amount(ratio)} in {place(k)}" for k, ratio in odd_modes.items()]
    return " and ".join(phrases[:4]) + (f", and {len(phrases) - 4} more odd modes" if len(phrases) > 4 else "")


def _odd_mode_advice(evidence: Evidence, odd_modes: dict[float, float]) -> list[str]:
    is_real = (2 * evidence.numbers % evidence.lattice.axis.period == 0).all(axis=0)
    of_real = [ratio for k, ratio in odd_modes.items() if k in evidence.k[is_real]]
    advice = []
    if any(1.6 < ratio < 2.5 or 0.4 < ratio < 0.625 for ratio in of_real):
        advice.append(
            "The mean and the shortest wave are real, and have no partner. A factor of 2 or ½ there usually means "
            "that they were scaled like the complex modes."
        )
    if odd_modes.get(0.0) == 0:
        advice.append("If the mean is meant to get no noise, state that in the model, as PowerNoise(sigma2, 0) does.")
    if odd_modes.get(0.0) == math.inf:
        advice.append("The mean should be conserved. Add the noise as the difference of fluxes between cells.")
    return advice
