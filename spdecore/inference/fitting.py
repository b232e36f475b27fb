"""Maximum likelihood for the damped wave equation, and the test of parabolic against hyperbolic."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from spdecore.core import checks
from spdecore.core.field import Field
from spdecore.inference.coordinates import KAPPA, model_at, modes_at
from spdecore.inference.goodness import REPORT, FitCheck, check_prediction, observe_enough
from spdecore.inference.likelihood import log_density, predict
from spdecore.inference.observations import Observations
from spdecore.inference.optimum import Optimum, hyperbolic_optimum, parabolic_optimum
from spdecore.inference.search import SEARCH
from spdecore.inference.uncertainty import HEAT_PARAMETERS, standard_errors
from spdecore.models.wave import DampedWaveEquation

KINDS = ("parabolic", "hyperbolic")
#: A smaller gain in log-likelihood is within the accuracy of the search.
_NO_GAIN = 1e-3
#: The share of the work that the parabolic fit takes when both are made.
_PARABOLIC_SHARE = 0.15


@dataclass(frozen=True, eq=False)
class Fit:
    """The `model` of a `kind` with the greatest likelihood, and its `check` of fit.

    `stderr` holds standard errors by name, for the model's five parameters and "kappa". One that
    would mean nothing is left out, and a sentence in `warnings` says why. If η₂ is 0, `heat_stderr`
    holds those of the parameters of `model.to_heat()`.
    """

    kind: str
    model: DampedWaveEquation
    stderr: dict[str, float]
    log_likelihood: float
    warnings: tuple[str, ...]
    check: FitCheck
    heat_stderr: dict[str, float] = dataclasses.field(default_factory=dict, kw_only=True)


@dataclass(frozen=True, eq=False)
class LikelihoodRatioTest:
    """Twice the gain in log-likelihood from the `parabolic` to the `hyperbolic` fit, and its p-value under η₂ = 0."""

    statistic: float
    p_value: float
    parabolic: Fit
    hyperbolic: Fit
    warnings: tuple[str, ...]


def fit(field: Field, kind: str = "parabolic", *, progress: Callable[[float], object] | None = None) -> Fit:
    """Fit a stationary `DampedWaveEquation` by maximum likelihood.

    Args:
        field: At least 20 evenly spaced times, at two or more positions strictly inside (0, 1).
            Columns at 0 and 1 are ignored, and nothing is centred.
        kind: "parabolic" holds η₂ at 0, which is the heat equation. "hyperbolic" frees it.
        progress: Called often with the finished share of the work. It may raise, to give up.

    >>> import spdecore as sc
    >>> field = sc.simulate(sc.DampedWaveEquation(2.0, 0.2, xi2=0.5), sc.Grid(M=10, N=500, T=25.0), seed=1)
    >>> result = fit(field, "hyperbolic")
    >>> abs(result.model.eta2 - 0.2) < 4 * result.stderr["eta2"] < 0.05
    True
    """
    if checks.choice("kind", kind, KINDS) == "hyperbolic":
        return likelihood_ratio_test(field, progress=progress).hyperbolic
    data, report = observe_enough(field, 2), progress or (lambda _: None)
    result = _describe(data, parabolic_optimum(data, lambda share: report(0.9 * share)), "parabolic")
    report(1.0)
    return result


def likelihood_ratio_test(field: Field, *, progress: Callable[[float], object] | None = None) -> LikelihoodRatioTest:
    """Test η₂ = 0, the heat equation, against η₂ > 0. The arguments are those of `fit`.

    η₂ = 0 is an edge, so under it the statistic is 0 half of the time and otherwise χ² with one degree of freedom.
    """
    data, report = observe_enough(field, 2), progress or (lambda _: None)
    flat = parabolic_optimum(data, lambda share: report(_PARABOLIC_SHARE * share))
    parabolic = _describe(data, flat, "parabolic")
    wave = hyperbolic_optimum(data, flat, lambda share: report(_PARABOLIC_SHARE + (0.95 - _PARABOLIC_SHARE) * share))
    hyperbolic = _describe(data, wave, "hyperbolic")
    if not hyperbolic.model.eta2 or hyperbolic.log_likelihood < parabolic.log_likelihood + _NO_GAIN:
        edge = "The fit ended on the edge η₂ = 0, so it is the parabolic fit, and η₂ has no standard error."
        hyperbolic = dataclasses.replace(parabolic, kind="hyperbolic", warnings=(edge, *parabolic.warnings))
    statistic = 2 * (hyperbolic.log_likelihood - parabolic.log_likelihood)
    warnings = []
    if not (parabolic.check.fits or hyperbolic.check.fits):
        warnings.append("Neither model fits. The test says only which is less wrong, and its p-value does not hold.")
    if not (flat.summit.converged and wave.summit.converged):
        warnings.append("A fit did not converge, so the statistic may be off.")
    report(1.0)
    p_value = float(chdtrc(1, statistic)) / 2 if statistic > 0 else 1.0
    return LikelihoodRatioTest(statistic, p_value, parabolic, hyperbolic, tuple(warnings))


def _describe(data: Observations, optimum: Optimum, kind: str) -> Fit:
    """The model at an optimum, with all that can be said for and against it."""
    point = optimum.summit.point
    try:
        prediction = predict(data, modes_at(point), point[KAPPA], REPORT)
    except np.linalg.LinAlgError:
        prediction = predict(data, modes_at(point), point[KAPPA], SEARCH, optimum.order)
    scale = float(np.mean(prediction.residuals**2))
    model = model_at(data, point, scale)
    check = check_prediction(data, model, prediction)
    stderr, warnings = standard_errors(data, point, scale, optimum.order)
    fatal = []
    if not check.fits:
        fatal.append(f"{check.verdict} Standard errors would mean nothing, so none are given.")
    if not optimum.summit.converged:
        fatal.append("The search did not converge. This is the best point that it found, without standard errors.")
    if optimum.rival is not None:
        speed = modes_at(optimum.rival).speed / data.step
        other = f"with fronts of speed {speed:.3g}" if math.isfinite(speed) else "with η₂ = 0"
        fatal.append(f"Another, distant optimum {other} fits about as well, so no standard errors are given.")
    if not prediction.settled:
        warnings.append(
            f"To bound the time, each row was predicted from the {prediction.order:,} before it, though the model "
            "remembers more. The log-likelihood is approximate."
        )
    stderr = {} if fatal else stderr
    heat_stderr = {name: stderr.pop(name) for name in HEAT_PARAMETERS if name in stderr}
    log_likelihood = log_density(data, model, prediction)
    return Fit(kind, model, stderr, log_likelihood, (*fatal, *warnings), check, heat_stderr=heat_stderr)
