"""`audit`, from a user's samples to the report: hold them to one law, and if they fail, look for another."""

import functools
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from spdecore.auditing import diagnosis, findings
from spdecore.auditing.candidates import Candidate, readings
from spdecore.auditing.checks import Outcome, examine
from spdecore.auditing.diagnosis import Account
from spdecore.auditing.evidence import Evidence, evidence_of, on_a_box
from spdecore.auditing.explanation import Explainer, Explanation
from spdecore.auditing.layout import Samples, sites_of, stack_of
from spdecore.auditing.likelihood import Fit, fits_of
from spdecore.auditing.measured import measure
from spdecore.auditing.report import AuditReport
from spdecore.auditing.residuals import domain_of, measured_residuals, residuals_of
from spdecore.auditing.variations import variation_ratios
from spdecore.core import checks
from spdecore.core.errors import DataError, ParameterError, SpdeError
from spdecore.core.limits import MAX_REPS
from spdecore.core.run import Progress, no_progress, stage
from spdecore.core.settings import Model, Scheme
from spdecore.core.start import Initial
from spdecore.gaussian.law import GaussianScheme
from spdecore.gaussian.schemes.exact import Exact
from spdecore.gaussian.schemes.method_of_lines import MethodOfLines

#: Where the equation has no values at the sites, this stands in for it in the fingerprint.
_MODES_OF_THE_GRID = MethodOfLines("spectral", "exact")


@dataclass(frozen=True, eq=False)
class _Trial:
    """The samples under one scheme: its likeliest reading, the `fits` of that, and the `outcome` of the test."""

    candidate: Candidate
    fits: list[Fit]
    outcome: Outcome


@dataclass(frozen=True, eq=False)
class _Judgement:
    """The parts of a report that depend on the diagnosis. `candidate` is the one that it names."""

    p_value: float
    conclusion: str
    account: Account
    findings: list[str]
    candidate: Candidate | None


def audit(
    samples: Samples,
    model: Model,
    t: ArrayLike | None = None,
    x: ArrayLike | None = None,
    initial: Initial = None,
    level: float = 0.01,
    *,
    scheme: Scheme | str | None = None,
    interval: tuple[float, float] | None = None,
    transpose: bool | None = None,
    reps: int = 10,
    diagnose: bool = True,
    progress: Progress | None = None,
) -> AuditReport:
    """Say whether a simulator is right: whether it has the equation's law, is a correct scheme, or has a fault.

    Args:
        samples: Independent samples on one grid: an array (samples, times, sites) or (samples, sites, times), one
            such matrix, a `Field`, a list of those, or a function that takes a seed and returns one of them. In two
            dimensions there are two axes of sites, last.
        model: The linear equation that they should solve, in the units of `t` and `x`. A `HeatEquation` that is given
            no length, and a `PeriodicHeatEquation`, take that of the samples.
        t: The times, which may be uneven, or a single one. A `Field` brings its own.
        x: The evenly spaced positions: nodes, cell centres or interior sites. A ring may start anywhere, and its last
            column may repeat the first.
        initial: "zero", "stationary", a function of x, or a value for each position. By default each sample starts
            from its first row.
        level: The share of right simulators that may fail.
        scheme: What passes. None asks for the equation's own law, which no code that takes steps has. A scheme, such
            as `MethodOfLines("differences", "explicit")`, asks for that scheme's law. "any" asks for that of any
            known scheme, with nothing wrong.
        interval: The two ends, if the model has no length and the left one is not 0.
        transpose: True if the times run across, and False if down. It is needed only where the shape allows both.
        reps: How often to call a function, with the seeds 0, 1, 2, …
        diagnose: Whether to look for the cause of a failure, which takes a second or two. "any" always does.
        progress: Called with the finished share of the work. It may raise, to give up.

    Returns:
        The report, with `passed`, `headline`, `findings`, `diagnosis`, `measured` and `trusted_below`.

    Examples:
        >>> import spdecore as sc
        >>> model, grid = sc.HeatEquation(), sc.Grid(M=12, N=100)
        >>> report = sc.audit(lambda seed: sc.simulate(model, grid, sc.FiniteDifference(), seed=seed), model)
        >>> report.passed, report.conclusion, report.diagnosis.scheme
        (False, 'correct', FiniteDifference(theta=0.5, substeps=1))
    """
    claimed, length = on_a_box(model)
    if not 0 < checks.real("level", level) < 1:
        raise ParameterError(f"level must lie strictly between 0 and 1, such as 0.01, not {level}.")
    if not (scheme is None or isinstance(scheme, GaussianScheme) or (isinstance(scheme, str) and scheme == "any")):
        raise ParameterError(f'scheme must be None, "any", or a linear scheme such as MethodOfLines(), not {scheme!r}.')
    if transpose is not None:
        checks.instance("transpose", transpose, bool, "True or False")
    checks.instance("diagnose", diagnose, bool, "True or False")
    progress = checks.function("progress", progress) or no_progress
    stack = stack_of(samples, t, x, transpose, checks.integer("reps", reps, 1, MAX_REPS), claimed._box)
    sites = sites_of(stack, claimed._box._ends, length, None if interval is None else checks.pair("interval", interval))
    evidence = evidence_of(stack, sites, claimed, initial, allow_offset=scheme is not None)

    if isinstance(scheme, GaussianScheme) and scheme != Exact():
        held_to = scheme
    else:
        held_to = Exact() if _has_values(evidence) else _MODES_OF_THE_GRID
    trial = _trial(evidence, held_to)
    if not math.isfinite(trial.outcome.variance_ratio):
        under = f" under {scheme!r}, which may be unstable here" if held_to is scheme else ""
        raise DataError(f"The samples are too far from {model!r} for double precision{under}. Check t and x.")
    judged = _judge(evidence, trial, scheme, float(level), diagnose, stage(progress, 0.1, 1.0))

    notes = evidence.notes
    if held_to is _MODES_OF_THE_GRID:
        notes += (
            "The equation has no values at these sites. Its modes up to the grid's limit stand in as the true law.",
        )
    report = AuditReport(
        p_value=judged.p_value,
        level=float(level),
        variance_ratio=trial.outcome.variance_ratio,
        variation_ratios=variation_ratios(evidence, trial.candidate),
        detectable=trial.outcome.detectable(level),
        fingerprint=trial.outcome.fingerprint,
        findings=tuple(judged.findings),
        diagnosis=judged.account.diagnosis,
        checks=trial.outcome.p_values,
        data=_data_sentence(evidence),
        notes=notes,
        conclusion=judged.conclusion,
        measured=measure(evidence, judged.candidate),
        trusted_below=0.0 if evidence.faults else judged.account.trusted_below,
        scheme=scheme,
    )
    progress(1.0)
    return report


def _has_values(evidence: Evidence) -> bool:
    """Whether the true solution has values at the sites, as points or as means over cells."""
    return any(evidence.model._has_values(each.averaged) for each in readings(evidence, Exact()))


def _trial(evidence: Evidence, scheme: GaussianScheme) -> _Trial:
    """Test the samples under the likeliest reading of a scheme. A scheme that allows none is refused."""
    best: _Trial | None = None
    refusals = []
    for candidate in readings(evidence, scheme):
        try:
            if (on_mesh := candidate.on_own_mesh) is not None:
                on_mesh._check(domain_of(evidence, candidate))
            residuals = residuals_of(evidence, candidate)
        except SpdeError as refusal:
            refusals.append(refusal)
            continue
        fits = fits_of(evidence, candidate, residuals)
        if best is None or _best_score(fits) < _best_score(best.fits):
            best = _Trial(candidate, fits, examine(evidence, residuals))
        del residuals
    if best is None:
        raise refusals[0]
    return best


def _best_score(fits: list[Fit]) -> float:
    return min((fit.score for fit in fits), default=math.inf)


def _judge(
    evidence: Evidence, trial: _Trial, asked: Scheme | str | None, level: float, diagnose: bool, progress: Progress
) -> _Judgement:
    """Come to one of the three conclusions, from the trial of the law that the samples were held to."""
    faults, is_true_law = list(evidence.faults), trial.candidate.scheme == Exact()
    is_declared, is_any = trial.candidate.scheme is asked and not is_true_law, asked == "any"
    # A stand-in for the true law is one more known scheme, and is left to the search.
    p_value = trial.outcome.p_value if is_true_law or is_declared else 0.0
    if p_value >= level:
        conclusion = "wrong" if faults else "exact" if is_true_law else "correct"
        account = diagnosis.of_scheme(evidence, trial.candidate, apart_from_faults=bool(faults))
        return _Judgement(0.0 if faults else p_value, conclusion, account, faults, trial.candidate)

    @functools.cache
    def measured() -> Outcome | None:
        residuals = measured_residuals(evidence)
        return None if residuals is None else examine(evidence, residuals)

    @functools.cache
    def true_fits() -> list[Fit]:
        return trial.fits if is_true_law else _trial(evidence, Exact()).fits if _has_values(evidence) else []

    if evidence.steps >= 30 and evidence.scatter.max() <= evidence.rounding:
        faults.insert(
            0, "The samples have no noise beyond their last digit. Is it added, and saved with enough digits?"
        )
    p_value = 0.0 if faults else p_value
    expected = "the declared scheme's" if is_declared else "the true one"
    differences = findings.of_the_law(evidence, trial.outcome, level, expected)
    if not (diagnose or is_any):
        found = faults + findings.of_the_rest(evidence, trial.outcome, measured(), level) + differences
        return _Judgement(p_value, "wrong" if faults else "undiagnosed", diagnosis.not_sought(), found, None)

    explainer = Explainer(evidence, level, progress)
    explanation = explainer.explain(
        true_fits, trial.fits if is_declared else [], lambda: findings.has_local_fault(measured())
    )
    if is_any and not faults:
        # Even a failure is no more surprising than it is under the best scheme with nothing wrong.
        p_value = max(
            [p_value, *(each.p_value for each in explainer.tested if each.is_faultless and each.p_value < level)]
        )
    if explanation is None:
        closest = explainer.closest if explainer.tested else None
        account = diagnosis.unexplained(evidence, closest, findings.has_local_fault(measured()))
        rest = findings.of_the_rest(evidence, (closest or trial).outcome, measured(), level)
        rest = rest or findings.of_the_rest(evidence, trial.outcome, measured(), level)
        found = (faults + rest or [account.diagnosis.summary]) + differences
        return _Judgement(p_value, "wrong", account, found, trial.candidate if is_declared else None)

    if asked is None and explanation.is_faultless:
        explanation = explainer.with_factor_alone(explanation, true_fits())
    account, candidate = diagnosis.of_explanation(evidence, explanation), explanation.fit.candidate
    faults += _faults_of(evidence, explanation, account, level, trial.candidate.scheme if is_declared else None)
    if is_any and not (evidence.faults or account.faults):
        p_value = max(p_value, explanation.p_value)
    found = faults if is_any else faults + differences
    return _Judgement(p_value, "wrong" if faults else "correct", account, found, candidate)


def _faults_of(
    evidence: Evidence, explanation: Explanation, account: Account, level: float, declared: Scheme | None
) -> list[str]:
    """Why samples that a known law explains are wrong all the same, if they are."""
    if account.faults:
        return [account.diagnosis.summary]
    if explanation.p_value < level:
        closest = explanation.fit.candidate.scheme._phrase
        doubt = (
            f"The closest known scheme is {closest}, but the samples fit it badly (p = {explanation.p_value:.2g}). "
            "That may be chance: try other seeds, or more samples."
        )
        return [doubt, *findings.of_the_rest(evidence, explanation.outcome, None, level)]
    return [] if declared is None else [f"The samples do not have the law of the declared scheme, {declared._phrase}."]


def _data_sentence(evidence: Evidence) -> str:
    sites, count, lengths = evidence.sites, len(evidence.classes), evidence.intervals.lengths
    starts = {"zero": "zero", "stationary": "the stationary law", "profile": "a profile", "unknown": "their first rows"}
    step = " to ".join(f"{length:.4g}" for length in np.unique(lengths[[0, -1]]))
    steps = "1 step" if evidence.N == 1 else f"{evidence.N:,} steps"
    cells = " × ".join([f"{sites.M:,}"] * evidence.lattice.dim)
    return (
        f"{count:,} sample{'' if count == 1 else 's'} of {steps} of {step}, "
        f"from {starts[evidence.start]}, on the {sites.kind} of {cells} cells in "
        f"[{sites.left:.4g}, {sites.left + sites.length:.4g}], against {evidence.model!r}."
    )
