"""What all the estimators make of one field: whether the models fit, and only the intervals that hold."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from spdecore.analysis.bands import normal_interval
from spdecore.core.field import Field
from spdecore.inference.fitting import Fit, LikelihoodRatioTest, likelihood_ratio_test
from spdecore.inference.goodness import p_text
from spdecore.inference.uncertainty import PARAMETERS
from spdecore.inference.volatility import VolatilityEstimate, estimate_volatility

#: The level at which the test is said to prefer the wave equation.
_LEVEL = 0.05


@dataclass(frozen=True)
class Estimate:
    """One parameter in a report.

    Attributes:
        value: Its estimate.
        stderr: The standard error, or None if it would mean nothing.

    Examples:
        >>> [round(end, 2) for end in Estimate(1.0, 0.1).interval], Estimate(1.0, None).interval
        ([0.8, 1.2], None)
    """

    value: float
    stderr: float | None

    @property
    def interval(self) -> list[float] | None:
        """The ends of the 95% interval."""
        return None if self.stderr is None else list(normal_interval(self.value, self.stderr))


@dataclass(frozen=True, eq=False)
class Findings:
    """The `volatility` of a field, and the `test` with both of its fits."""

    volatility: VolatilityEstimate
    test: LikelihoodRatioTest

    @property
    def verdict(self) -> str:
        """Whether the heat equation fits and whether the wave equation does, in plain words."""
        heat, wave, p = self.test.parabolic.check.fits, self.test.hyperbolic.check.fits, p_text(self.test.p_value)
        if (heat or wave) and self._better.check.suspects:
            name = "heat" if self._better.kind == "parabolic" else "wave"
            return f"The {name} equation comes closest. {self._better.check.verdict}"
        if heat and self.test.p_value >= _LEVEL:
            return f"The heat equation fits these data, and the wave equation fits no better ({p})."
        if heat and wave:
            return f"Both equations pass the check of fit, but the test prefers the wave equation ({p})."
        if heat:
            return "The heat equation fits these data. The wave equation does not."
        if wave:
            return "The heat equation does not fit these data. The wave equation does."
        return (
            "The heat equation does not fit these data, and the wave equation does not fit either. "
            "The estimates only locate the best of poor fits, and have no intervals."
        )

    @property
    def suggestions(self) -> tuple[str, ...]:
        """The options, or the other steps, that the checks point to: those of the better fit, if one fits."""
        heat, wave = self.test.parabolic.check, self.test.hyperbolic.check
        if heat.fits or wave.fits:
            return self._better.check.suggestions
        return tuple(dict.fromkeys([*heat.suggestions, *wave.suggestions]))

    @property
    def _better(self) -> Fit:
        heat, wave = self.test.parabolic, self.test.hyperbolic
        return heat if self.test.p_value >= _LEVEL or (heat.check.fits and not wave.check.fits) else wave

    @property
    def evidence(self) -> tuple[str, ...]:
        """What the verdict rests on."""
        heat, wave = self.test.parabolic.check, self.test.hyperbolic.check
        sentences = [
            f"Successive changes have the correlation {heat.observed[0]:z.2f}. The fitted heat equation gives "
            f"{heat.fitted[0]:z.2f}, and the fitted wave equation {wave.fitted[0]:z.2f}.",
            f"The wave equation's log-likelihood is {self.test.statistic / 2:,.1f} above the heat equation's.",
        ]
        if not wave.fits and self.test.statistic > 0:
            sentences.append(
                "The wave equation's likelihood has several local maxima. This is the highest that the search reached "
                "from its starts, and other starts may end elsewhere."
            )
        return (*sentences, *self.test.warnings, *self.suggestions)

    @property
    def volatility_doubts(self) -> tuple[str, ...]:
        """Why σ₀² and κ from the squared increments get no intervals. Empty if they get them."""
        heat, doubts = self.test.parabolic, []
        if not heat.check.fits:
            doubts.append("They are parameters of the heat equation, which does not fit.")
        if "measurement_variance" in heat.stderr or "error" in heat.check.suspects:
            doubts.append("The values have a measurement error, which adds to their squared increments.")
        return (*doubts, *self.volatility.warnings)

    @property
    def p_value(self) -> float | None:
        """The test's, which holds only if one of the models fits."""
        return self.test.p_value if self.test.parabolic.check.fits or self.test.hyperbolic.check.fits else None

    @property
    def estimates(self) -> dict[str, dict[str, Estimate]]:
        """By estimator ("volatility", "parabolic" or "hyperbolic"), then by parameter."""
        errors = {} if self.volatility_doubts else self.volatility.stderr
        return {
            "volatility": estimates_of(self.volatility, self.volatility.stderr, errors),
            **{fit.kind: fit_estimates(fit) for fit in (self.test.parabolic, self.test.hyperbolic)},
        }


def examine(
    field: Field,
    progress: Callable[[float], object] | None = None,
    *,
    mean: str = "zero",
    measurement_error: bool = False,
) -> Findings:
    """Run the estimators. The other arguments are those of `fit`."""
    volatility = estimate_volatility(field)
    test = likelihood_ratio_test(field, mean=mean, measurement_error=measurement_error, progress=progress)
    return Findings(volatility, test)


def fit_estimates(fit: Fit) -> dict[str, Estimate]:
    """The free parameters of a fit, with the variance of a measurement error if it found one."""
    names = [name for name in PARAMETERS if name != "eta2" or fit.kind == "hyperbolic"]
    estimates = estimates_of(fit.model, names, fit.stderr)
    if fit.measurement_variance:
        estimates |= estimates_of(fit, ["measurement_variance"], fit.stderr)
    return estimates


def estimates_of(source: object, names: Iterable[str], errors: Mapping[str, float]) -> dict[str, Estimate]:
    """Some attributes of an object, each with its error if there is one."""
    return {name: Estimate(float(getattr(source, name)), errors.get(name)) for name in names}
