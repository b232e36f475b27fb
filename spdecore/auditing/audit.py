"""`audit`, from a user's samples to the report."""

import numpy as np
from numpy.typing import ArrayLike

from spdecore.auditing import diagnosis
from spdecore.auditing.checks import Outcome, examine
from spdecore.auditing.evidence import Evidence, as_heat, evidence_of
from spdecore.auditing.layout import Samples, sites_of, stack_of
from spdecore.auditing.report import CLEAR, AuditReport, modes_label, period_label
from spdecore.auditing.whitening import whiten
from spdecore.core import checks
from spdecore.core.errors import DataError, ParameterError
from spdecore.core.limits import MAX_REPS
from spdecore.core.run import Progress, no_progress, stage
from spdecore.core.settings import Model
from spdecore.core.start import Initial
from spdecore.gaussian.domains.heat import heat_domain
from spdecore.gaussian.law import Law
from spdecore.gaussian.schemes.exact import Exact

_FINDINGS = {
    "start": "The first row does not have the stationary law. If it is a fixed start, set initial= to it.",
    "mean": "The mean is not what the start gives. Look for a source term, a drift, or noise whose mean is not zero.",
    "modes": "Modes that should be independent are correlated. That comes of wrong ends, of noise that is stronger in "
    "one place, or of a wrong transport.",
    "samples": "Some samples repeat each other, or share their noise. Give each its own seed, and seed only once.",
}
#: Beside a wrong variance, another fault is reported only below this p-value, since the first can feign the second.
_BEYOND_DOUBT = 1e-8


def audit(
    samples: Samples,
    model: Model,
    t: ArrayLike | None = None,
    x: ArrayLike | None = None,
    initial: Initial = None,
    level: float = 0.01,
    *,
    interval: tuple[float, float] | None = None,
    transpose: bool | None = None,
    reps: int = 10,
    diagnose: bool = True,
    progress: Progress | None = None,
) -> AuditReport:
    """Test whether samples from any simulator have the law of an equation, and if not, name what is wrong.

    Args:
        samples: Independent samples on one grid: an array (samples, times, sites) or (samples, sites, times), one
            such matrix, a `Field`, a list of those, or a function that takes a seed and returns one of them.
        model: The `HeatEquation` or `PeriodicHeatEquation` that they should solve. Its coefficients are in the
            units of `t` and `x`, on an interval of any length.
        t: The evenly spaced times. A `Field` brings its own.
        x: The evenly spaced positions. They start at 0 for nodes, at half a step for cell centres and at one step
            for interior sites, which also gives the length. With periodic ends the last column may repeat the first.
        initial: "zero", "stationary", a function of x, or a value for each position. By default the first rows
            show which, and where they do not, the error asks.
        level: The share of right simulators that may fail.
        interval: The two ends, if the left one is not 0.
        transpose: True if the times run across, and False if down. It is needed only where the shape allows both.
        reps: How often to call a function, with the seeds 0, 1, 2, …
        diagnose: Whether to look for the cause of a failure, which takes a second or two.
        progress: Called with the finished share of the work. It may raise, to give up.

    Returns:
        The report, with `passed`, `p_value`, `findings`, `fingerprint` and `diagnosis`.

    Examples:
        >>> import spdecore as sc
        >>> model, grid = sc.HeatEquation(), sc.Grid(M=12, N=100)
        >>> report = sc.audit(lambda seed: sc.simulate(model, grid, sc.Truncation(K=8), seed=seed), model)
        >>> report.passed, report.diagnosis.scheme
        (False, Truncation(K=8))
    """
    claimed = as_heat(model)
    if not 0 < checks.real("level", level) < 1:
        raise ParameterError(f"level must lie strictly between 0 and 1, such as 0.01, not {level}.")
    if transpose is not None:
        checks.instance("transpose", transpose, bool, "True or False")
    checks.instance("diagnose", diagnose, bool, "True or False")
    progress = checks.function("progress", progress) or no_progress
    stack = stack_of(samples, t, x, transpose, checks.integer("reps", reps, 1, MAX_REPS), claimed.boundary)
    sites = sites_of(stack, claimed.boundary, None if interval is None else checks.pair("interval", interval))
    evidence = evidence_of(stack, sites, claimed, initial)

    truth = evidence.law(Exact())
    with np.errstate(all="ignore"):
        outcome = examine(whiten(evidence.classes, truth), evidence.wave_numbers)
    if not np.isfinite([*outcome.p_values.values(), outcome.variance_ratio]).all():
        raise DataError(f"The samples are too far from {model!r} for double precision. Check the units of t and x.")
    p_value = 0.0 if evidence.faults else outcome.p_value
    if p_value >= level:
        found = diagnosis.NOTHING_WRONG
    else:
        found = diagnosis.diagnose(evidence, stage(progress, 0.1, 1.0)) if diagnose else diagnosis.NOT_SOUGHT
    progress(1.0)
    return AuditReport(
        p_value=p_value,
        level=float(level),
        variance_ratio=outcome.variance_ratio,
        variation_ratios=_variation_ratios(evidence, truth),
        detectable=outcome.detectable(level),
        fingerprint=outcome.fingerprint,
        findings=(*evidence.faults, *_findings(outcome, level, explained=found.scheme is not None)),
        diagnosis=found,
        checks=outcome.p_values,
        data=_data_sentence(evidence),
        notes=evidence.notes,
    )


def _variation_ratios(evidence: Evidence, truth: Law) -> dict[str, float]:
    """Of the noise alone: the decay of a starting profile is taken off."""
    classes, count = evidence.classes, evidence.classes.shape[1]
    if truth.mean is not None:
        classes = classes - truth.mean[:count].remaining(truth.N + 1)
    variations, ratios = heat_domain(evidence.model, evidence.grid).variations, {}
    for name, series, true in zip(variations, (np.diff(classes), classes[..., :-1]), truth.mean_squares(), strict=True):
        weights = variations[name].weights[:count]
        ratios[name] = float(
            np.einsum("rci,rci->c", series, series) @ weights / (len(classes) * true[:count] @ weights)
        )
    return ratios


def _findings(outcome: Outcome, level: float, explained: bool) -> list[str]:
    failed = {name for name, p in outcome.adjusted.items() if p < level}
    findings = []
    if "scale" in failed:
        findings.append(f"Over all scales, the variance is {outcome.variance_ratio:.3g} times the true one.")
    if "pattern" in failed:
        findings.append(_pattern_sentence(outcome))
    if findings:
        failed = set() if explained else {name for name in failed if outcome.p_values[name] < _BEYOND_DOUBT}
    return [*(sentence for name, sentence in _FINDINGS.items() if name in failed), *findings]


def _pattern_sentence(outcome: Outcome) -> str:
    """Names the two extremes among the bands that are clearly off, or else the least likely band."""
    found = outcome.fingerprint
    clear = np.abs(found.z) >= min(CLEAR, np.abs(found.z).max())
    extremes = (np.where(clear, found.ratios, np.inf).argmin(), np.where(clear, found.ratios, -np.inf).argmax())
    places = []
    for row, column in (divmod(int(band), found.ratios.shape[1]) for band in dict.fromkeys(extremes)):
        where = f"{modes_label(found.modes[row])} at periods of {period_label(found.periods[column])} steps"
        places.append(f"{found.ratios[row, column]:.3g} times the true one in {where}")
    return f"The error depends on the scale. The variance is {', and '.join(places)}."


def _data_sentence(evidence: Evidence) -> str:
    sites, grid, count = evidence.sites, evidence.grid, len(evidence.classes)
    start = {"zero": "from zero", "stationary": "from the stationary law", "profile": "from a profile"}
    return (
        f"{count:,} sample{'' if count == 1 else 's'} of {grid.N:,} steps of {grid.dt:.4g}, "
        f"{start[evidence.start.kind]}, on the {sites.kind} of {sites.M:,} cells in "
        f"[{sites.left:.4g}, {sites.left + sites.length:.4g}], against {evidence.claimed!r}."
    )
