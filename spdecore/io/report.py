"""The report on a file: what was read, whether the models fit, and only the intervals that hold."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from spdecore.core.field import Field
from spdecore.inference.fitting import Fit, LikelihoodRatioTest, likelihood_ratio_test
from spdecore.inference.goodness import p_text
from spdecore.inference.volatility import VolatilityEstimate, estimate_volatility
from spdecore.io.loading import reading_file
from spdecore.io.options import Options
from spdecore.io.preparation import Prepared, prepare
from spdecore.io.reading import read_path
from spdecore.io.report_text import as_text
from spdecore.io.summary import summary

FORMAT_VERSION = 1
#: The level at which the test is said to prefer the wave equation.
_LEVEL = 0.05
_Z95 = 1.959963984540054
_PARAMETERS = ("eta1", "eta2", "xi0", "xi1", "xi2", "kappa")


@dataclass(frozen=True, eq=False, repr=False)
class FileReport:
    """The `volatility` and the `test`, with both fits, of the `field` in a file. Print it for the whole report."""

    data: Prepared
    volatility: VolatilityEstimate
    test: LikelihoodRatioTest

    @property
    def field(self) -> Field:
        """The field that the estimates come from, after any preparation."""
        return self.data.field

    @property
    def verdict(self) -> str:
        """Whether the heat equation fits and whether the wave equation does, in plain words."""
        heat, wave, p = self.test.parabolic.check.fits, self.test.hyperbolic.check.fits, p_text(self.test.p_value)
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
            "The numbers below only locate the best of poor fits, and have no intervals."
        )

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
                "The wave equation's likelihood has several summits. This is the highest that the search reached "
                "from its starts, and other starts may end elsewhere."
            )
        return (*sentences, *self.test.warnings)

    @property
    def volatility_doubts(self) -> tuple[str, ...]:
        """Why σ₀² and κ from the squared increments get no intervals. Empty if they get them."""
        misfit = ["They are parameters of the heat equation, which does not fit."]
        return (*misfit * (not self.test.parabolic.check.fits), *self.volatility.warnings)

    def to_dict(self) -> dict[str, Any]:
        """The report in plain JSON types. A standard error or an interval that would mean nothing is None."""
        test, volatility = self.test, self.volatility
        errors = {} if self.volatility_doubts else volatility.stderr
        neither = not (test.parabolic.check.fits or test.hyperbolic.check.fits)
        return {
            "format_version": FORMAT_VERSION,
            "data": summary(self.data),
            "verdict": self.verdict,
            "evidence": list(self.evidence),
            "volatility": {
                "estimates": _estimates(volatility, ("sigma0_sq", "kappa"), errors),
                "warnings": list(self.volatility_doubts),
            },
            "parabolic": _fit(test.parabolic),
            "hyperbolic": _fit(test.hyperbolic),
            "test": {"statistic": test.statistic, "p_value": None if neither else test.p_value},
        }

    def __str__(self) -> str:
        return as_text(self.to_dict())

    def __repr__(self) -> str:
        return f"<FileReport: {self.verdict}>"


def estimate_file(
    path: str | os.PathLike[str], *, yield_curve: bool | None = None, centre: bool = False, **options: Any
) -> FileReport:
    """Read a file, fit the heat and the wave equation to it, and check both fits.

    - `yield_curve`: apply `prepare_yields`. By default, if the headers are maturities.
    - `centre`: take each column's mean over time off it.
    - `options`: those of `read_field`.
    """
    return report_on(prepare(read_path(path, Options(**options)), yield_curve, centre))


def report_on(data: Prepared, progress: Callable[[float], object] | None = None) -> FileReport:
    """Run the estimators. `progress` is called with the finished share of the work."""
    with reading_file(data.reading.name, "estimate from"):
        return FileReport(data, estimate_volatility(data.field), likelihood_ratio_test(data.field, progress=progress))


def _fit(fit: Fit) -> dict[str, Any]:
    names = tuple(name for name in _PARAMETERS if name != "eta2" or fit.kind == "hyperbolic")
    check = fit.check
    return {
        "fits": check.fits,
        "estimates": _estimates(fit.model, names, fit.stderr),
        "log_likelihood": fit.log_likelihood,
        "check": {"p_value": check.p_value, "tests": check.tests, "verdict": check.verdict},
        "warnings": list(fit.warnings),
    }


def _estimates(source: object, names: tuple[str, ...], errors: dict[str, float]) -> dict[str, Any]:
    def entry(value: float, error: float | None) -> dict[str, Any]:
        interval = None if error is None else [value - _Z95 * error, value + _Z95 * error]
        return {"value": value, "stderr": error, "interval": interval}

    return {name: entry(float(getattr(source, name)), errors.get(name)) for name in names}
