"""What all the estimators make of one field: whether the models fit, and only the intervals that hold."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass

from spdecore.core.field import Field
from spdecore.inference.domain import Domain, find_domain, loose_ends
from spdecore.inference.estimates import Estimate, estimates_of, intervals_of
from spdecore.inference.fitting import Fit, LikelihoodRatioTest, likelihood_ratio_test
from spdecore.inference.goodness import p_text
from spdecore.inference.volatility import VolatilityEstimate, estimate_volatility

#: The level at which the test is said to prefer the wave equation.
_LEVEL = 0.05


@dataclass(frozen=True, eq=False)
class Findings:
    """The `volatility` of a field, and the `test` with both of its fits.

    `loose_ends` says so if the field moves where the models hold it at zero. `caveats` are what the intervals take
    for granted and the data cannot show. Each has its remedy, and both are part of the verdict.
    """

    volatility: VolatilityEstimate
    test: LikelihoodRatioTest
    loose_ends: str | None = dataclasses.field(default=None, kw_only=True)
    caveats: tuple[str, ...] = dataclasses.field(default=(), kw_only=True)

    @property
    def verdict(self) -> str:
        """Whether each equation fits, in plain words, and whatever undermines the intervals."""
        return " ".join([self.headline, *self.reservations])

    @property
    def reservations(self) -> tuple[str, ...]:
        """The sentences of the verdict after its `headline`."""
        if self.loose_ends is not None:
            return (self.loose_ends,)
        return self.caveats if any(self.intervals.values()) else ()

    @property
    def headline(self) -> str:
        """Whether the heat equation fits and whether the wave equation does."""
        heat, wave, p = self.test.parabolic.check.fits, self.test.hyperbolic.check.fits, p_text(self.test.p_value)
        if (heat or wave) and self.loose_ends is not None:
            return "These data do not show whether either equation fits, until their ends are known."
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
        if self.loose_ends is not None:
            doubts.append(self.loose_ends)
        return tuple(dict.fromkeys([*doubts, *self.volatility.warnings]))

    @property
    def p_value(self) -> float | None:
        """The test's, which holds only if one of the models fits."""
        one_fits = self.test.parabolic.check.fits or self.test.hyperbolic.check.fits
        return self.test.p_value if one_fits and self.loose_ends is None else None

    @property
    def estimates(self) -> dict[str, dict[str, Estimate]]:
        """By estimator ("volatility", "parabolic" or "hyperbolic"), then by parameter."""
        errors = {} if self.volatility_doubts else self.volatility.stderr
        return {
            "volatility": estimates_of(self.volatility, self.volatility.stderr, errors),
            **{fit.kind: dict(fit.estimates) for fit in (self.test.parabolic, self.test.hyperbolic)},
        }

    @property
    def intervals(self) -> dict[str, dict[str, tuple[float, float]]]:
        """The 95% intervals that hold, by estimator and then by parameter."""
        return {estimator: intervals_of(estimates) for estimator, estimates in self.estimates.items()}


def examine(
    field: Field,
    progress: Callable[[float], object] | None = None,
    *,
    mean: str = "zero",
    measurement_error: bool = False,
    domain: Domain | None = None,
) -> Findings:
    """Run the estimators. The other arguments are those of `fit`."""
    volatility = estimate_volatility(field, domain=domain)
    test = likelihood_ratio_test(
        field, mean=mean, measurement_error=measurement_error, domain=domain, progress=progress
    )
    return Findings(volatility, test, loose_ends=loose_ends(field, find_domain(field, domain)))
