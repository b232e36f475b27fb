"""Maximum likelihood for the damped wave equation, and the test of parabolic against hyperbolic."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from spdecore.analysis.bands import normal_interval
from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.field import Field
from spdecore.core.sites import ends_of
from spdecore.inference.coordinates import error_at, measurement_variance_at, model_at, modes_at
from spdecore.inference.domain import UNIT, Domain, find_domain, loose_ends, on_unit_interval, unit_factor
from spdecore.inference.estimates import Estimate, intervals_of
from spdecore.inference.goodness import REPORT, FitCheck, check_prediction, require_variation
from spdecore.inference.likelihood import log_density, predict_at
from spdecore.inference.observations import Observations, observe
from spdecore.inference.optimum import Optimum, hyperbolic_optimum, parabolic_optimum
from spdecore.inference.search import SEARCH, Profile
from spdecore.inference.uncertainty import HEAT_PARAMETERS, PARAMETERS, Uncertainty, heat_values, uncertainty
from spdecore.io.options import suggesting_options
from spdecore.models.wave import DampedWaveEquation

KINDS = ("parabolic", "hyperbolic")
MEANS = ("zero", "sites")
#: A smaller gain in log-likelihood is within the accuracy of the search.
_NO_GAIN = 1e-3
#: The share of the work that the parabolic fit takes when both are made.
_PARABOLIC_SHARE = 0.15


@dataclass(frozen=True, eq=False)
class Fit:
    """The model of one kind with the greatest likelihood.

    Attributes:
        kind: "parabolic" or "hyperbolic".
        estimates: Each parameter by name, in the units of the field's own positions. With η₂ = 0 they include the
            heat equation's "sigma2", "theta2", "theta1" and "theta0". `intervals` has their intervals alone.
        domain: The two positions at which the field is taken to be held at zero.
        model: The fitted equation, with the domain scaled to [0, 1]. `model.to_heat()` gives a parabolic one in the
            heat equation's terms.
        stderr: Standard errors by name, for the model's five parameters, "kappa" and any "measurement_variance".
            One that would mean nothing is left out.
        log_likelihood: The log-density of the field at all the estimates.
        warnings: Why any standard error is left out, and which option may help.
        check: The check of fit.
        heat_stderr: If η₂ is 0, the standard errors of the parameters of `model.to_heat()`.
        measurement_variance: The variance of the white error on each value. It is 0 unless it was estimated.
        means: The estimated mean at each position inside the domain, or None if the mean was held at zero.

    Examples:
        >>> import spdecore as sc
        >>> result = fit(sc.simulate(sc.HeatEquation(), sc.Grid(M=10, N=500, T=5.0), seed=1))
        >>> result.check.fits, sorted(result.stderr)
        (True, ['eta1', 'kappa', 'xi0', 'xi1', 'xi2'])
        >>> low, high = result.intervals["theta2"]
        >>> low < result.estimates["theta2"].value < high
        True
    """

    kind: str
    model: DampedWaveEquation
    stderr: dict[str, float]
    log_likelihood: float
    warnings: tuple[str, ...]
    check: FitCheck
    heat_stderr: dict[str, float] = dataclasses.field(default_factory=dict, kw_only=True)
    measurement_variance: float = dataclasses.field(default=0.0, kw_only=True)
    means: Array | None = dataclasses.field(default=None, kw_only=True)
    estimates: dict[str, Estimate] = dataclasses.field(default_factory=dict, kw_only=True)
    domain: Domain = dataclasses.field(default=UNIT, kw_only=True)

    @property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """The 95% intervals of those `estimates` that have one, by name."""
        return intervals_of(self.estimates)


@dataclass(frozen=True, eq=False)
class LikelihoodRatioTest:
    """The test of the heat equation against the damped wave equation.

    Attributes:
        statistic: Twice the gain in log-likelihood from the one fit to the other. With `mean="sites"` it is the
            gain in the restricted log-likelihood, which those fits maximise.
        p_value: Its p-value under η₂ = 0.
        parabolic: The fit with η₂ = 0.
        hyperbolic: The fit with η₂ ≥ 0.
        warnings: A sentence for each reason to distrust the p-value.

    Examples:
        >>> import spdecore as sc
        >>> test = likelihood_ratio_test(sc.simulate(sc.HeatEquation(), sc.Grid(M=5, N=100, T=2.0), seed=1))
        >>> test.parabolic.model.eta2, test.statistic >= 0
        (0.0, True)
    """

    statistic: float
    p_value: float
    parabolic: Fit
    hyperbolic: Fit
    warnings: tuple[str, ...]


@suggesting_options
def fit(
    field: Field,
    kind: str = "parabolic",
    *,
    mean: str = "zero",
    measurement_error: bool = False,
    domain: Domain | None = None,
    progress: Callable[[float], object] | None = None,
) -> Fit:
    """Fit a stationary `DampedWaveEquation` by maximum likelihood.

    Args:
        field: At least 20 evenly spaced times, at two or more positions strictly inside the domain.
            Columns at its ends are not fitted, and there are no intervals if they move.
        kind: "parabolic" holds η₂ at 0, which is the heat equation. "hyperbolic" frees it.
        mean: "zero", or "sites" to estimate a constant mean at each site, by restricted maximum likelihood.
        measurement_error: Whether each value has an independent normal error, of one variance that is estimated.
        domain: The two positions at which the field is held at zero, in the units of its own. By default 0 and 1,
            or the first and the last position if any lies outside [0, 1] or the field is zero at both.
        progress: Called often with the finished share of the work. It may raise, to give up.

    Returns:
        The fitted model, its check of fit, and those standard errors that hold.

    Examples:
        >>> import spdecore as sc
        >>> field = sc.simulate(sc.DampedWaveEquation(2.0, 0.2, xi2=0.5), sc.Grid(M=10, N=500, T=25.0), seed=1)
        >>> result = fit(field, "hyperbolic")
        >>> abs(result.model.eta2 - 0.2) < 4 * result.stderr["eta2"] < 0.05
        True
    """
    if checks.choice("kind", kind, KINDS) == "hyperbolic":
        return likelihood_ratio_test(
            field, mean=mean, measurement_error=measurement_error, domain=domain, progress=progress
        ).hyperbolic
    domain = find_domain(field, domain)
    data = _observe(on_unit_interval(field, domain), mean, measurement_error)
    report = checks.function("progress", progress) or (lambda _: None)
    result = _describe(data, parabolic_optimum(data, lambda share: report(0.9 * share)), "parabolic", field, domain)
    report(1.0)
    return result


@suggesting_options
def likelihood_ratio_test(
    field: Field,
    *,
    mean: str = "zero",
    measurement_error: bool = False,
    domain: Domain | None = None,
    progress: Callable[[float], object] | None = None,
) -> LikelihoodRatioTest:
    """Test η₂ = 0, the heat equation, against η₂ > 0.

    η₂ = 0 is an edge, so under it the statistic is 0 half of the time and otherwise χ² with one degree of freedom.

    Args:
        field: As for `fit`.
        mean: "zero", or "sites" to estimate a mean at each site in both fits.
        measurement_error: Whether both fits estimate a white error on the values.
        domain: As for `fit`.
        progress: Called often with the finished share of the work. It may raise, to give up.

    Returns:
        The statistic and its p-value, with both fits.

    Examples:
        >>> import spdecore as sc
        >>> field = sc.simulate(sc.DampedWaveEquation(2.0, 0.2, xi2=0.5), sc.Grid(M=6, N=200, T=10.0), seed=1)
        >>> likelihood_ratio_test(field).p_value < 0.001
        True
    """
    domain = find_domain(field, domain)
    data = _observe(on_unit_interval(field, domain), mean, measurement_error)
    report = checks.function("progress", progress) or (lambda _: None)
    heat = parabolic_optimum(data, lambda share: report(_PARABOLIC_SHARE * share))
    parabolic = _describe(data, heat, "parabolic", field, domain)
    wave = hyperbolic_optimum(data, heat, lambda share: report(_PARABOLIC_SHARE + (0.95 - _PARABOLIC_SHARE) * share))
    hyperbolic = _describe(data, wave, "hyperbolic", field, domain)
    gain = hyperbolic.log_likelihood - parabolic.log_likelihood
    if mean == "sites":
        restricted = Profile(data, max(heat.order, wave.order))
        if math.isfinite(difference := restricted(wave.maximum.point) - restricted(heat.maximum.point)):
            gain = difference
    if not hyperbolic.model.eta2 or gain < _NO_GAIN:
        edge = "The fit ended on the edge η₂ = 0, so it is the parabolic fit, and η₂ has no standard error."
        estimates = {name: parabolic.estimates.get(name, Estimate(0.0, None)) for name in PARAMETERS}
        hyperbolic = dataclasses.replace(
            parabolic,
            kind="hyperbolic",
            warnings=(edge, *parabolic.warnings),
            estimates=estimates | parabolic.estimates,
        )
        gain = 0.0
    warnings = []
    if not (parabolic.check.fits or hyperbolic.check.fits):
        warnings.append("Neither model fits. The test says only which is less wrong, and its p-value does not hold.")
    elif hyperbolic.check.suspects:
        warnings.append(f"{hyperbolic.check.verdict} The test's p-value may then not hold.")
    if loose_ends(field, domain):
        warnings.append("The field is not held at zero at the ends, so the test's p-value may not hold.")
    if not (heat.maximum.converged and wave.maximum.converged):
        warnings.append("A fit did not converge, so the statistic may be off.")
    report(1.0)
    p_value = float(chdtrc(1, 2 * gain)) / 2 if gain else 1.0
    return LikelihoodRatioTest(2 * gain, p_value, parabolic, hyperbolic, tuple(warnings))


def _observe(field: Field, mean: str, measurement_error: bool) -> Observations:
    site_means = checks.choice("mean", mean, MEANS) == "sites"
    checks.instance("measurement_error", measurement_error, bool, "True")
    data = observe(field, 2, site_means=site_means, error=measurement_error)
    require_variation(data.x, data.rows)
    return data


def _describe(data: Observations, optimum: Optimum, kind: str, field: Field, domain: Domain) -> Fit:
    """The model at an optimum, with all that can be said for and against it."""
    point = optimum.maximum.point
    try:
        prediction = predict_at(data, point, REPORT)
    except np.linalg.LinAlgError:
        prediction = predict_at(data, point, SEARCH, optimum.order)
    scale = float(np.sum(prediction.residuals**2)) / data.degrees_of_freedom
    model = model_at(data, point, scale)
    check = check_prediction(data, model, prediction, error_at(point))
    found = uncertainty(data, point, scale, optimum.order)
    if found.error_p_value is not None:
        check = dataclasses.replace(check, tests=check.tests | {"error": found.error_p_value})
    objections = _objections(data, optimum, check, field, domain)
    warnings = [*objections, *found.warnings]
    if not prediction.settled:
        warnings.append(
            f"To bound the time, each row was predicted from the {prediction.order:,} before it, though the model "
            "remembers more. The log-likelihood is approximate."
        )
    means = None
    if data.offsets is not None and prediction.means is not None:
        means = data.offsets + data.unit * data.at_sites(prediction.means) * np.exp(-model.kappa * data.x / 2)
    errors = {} if objections else found.stderr
    measurement_variance = measurement_variance_at(data, point, scale)
    values = {name: getattr(model, name) for name in PARAMETERS if name != "eta2" or kind == "hyperbolic"}
    if not model.eta2:
        values |= heat_values(model)
    if measurement_variance:
        values["measurement_variance"] = measurement_variance
    return Fit(
        kind,
        model,
        {name: error for name, error in errors.items() if name not in HEAT_PARAMETERS},
        log_density(data, model, prediction),
        tuple(warnings),
        check,
        heat_stderr={name: errors[name] for name in HEAT_PARAMETERS if name in errors},
        measurement_variance=measurement_variance,
        means=means,
        estimates={name: _estimate(name, value, errors.get(name), found, domain) for name, value in values.items()},
        domain=domain,
    )


def _estimate(name: str, value: float, stderr: float | None, found: Uncertainty, domain: Domain) -> Estimate:
    """One parameter in the units of the domain, from its value and its standard error on [0, 1]."""
    factor = unit_factor(name, domain)
    if stderr is None:
        return Estimate(factor * value, None)
    wider = None
    if name in found.with_error:
        # There may be no error after all, so the wider interval holds the plain one too.
        shift, wider_stderr = found.with_error[name]
        ends = [*normal_interval(value, stderr), *normal_interval(value + shift, wider_stderr)]
        wider = [factor * min(ends), factor * max(ends)]
    return Estimate(factor * value, factor * stderr, interval_with_error=wider)


def _objections(data: Observations, optimum: Optimum, check: FitCheck, field: Field, domain: Domain) -> list[str]:
    """The reasons to give no standard error at all."""
    objections = []
    if not check.fits or check.suspects:
        withheld = "Standard errors would mean nothing, so none are given."
        objections.append(" ".join([check.verdict, withheld, *check.suggestions]))
    if (ends := ends_of(field)) is not None and ends.joined:
        objections.append(
            'The model is held at zero at both ends, but the field has ends="periodic", so it gets no standard errors.'
        )
    elif loose := loose_ends(field, domain):
        objections.append(loose)
    if not optimum.maximum.converged:
        objections.append("The search did not converge. This is the best point that it found, without standard errors.")
    if optimum.rival is not None:
        speed = modes_at(optimum.rival).speed / data.step * (domain[1] - domain[0])
        other = f"with fronts of speed {speed:.3g}" if math.isfinite(speed) else "with η₂ = 0"
        objections.append(f"Another, distant optimum {other} fits about as well, so no standard errors are given.")
    return objections
