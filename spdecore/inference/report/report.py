"""The report on a file: what was read, and what the estimators found in it."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from spdecore.core.field import Field
from spdecore.inference.findings import Estimate, Findings, examine
from spdecore.inference.fitting import Fit
from spdecore.inference.report.preparation import Prepared, prepare
from spdecore.inference.report.report_text import as_text
from spdecore.inference.report.summary import summary
from spdecore.io.options import Options
from spdecore.io.parsing.loading import reading_file
from spdecore.io.reading import read_path

FORMAT_VERSION = 1


@dataclass(frozen=True, eq=False, repr=False)
class FileReport(Findings):
    """The `volatility` and the `test`, with both fits, of the `field` in a file. Print it for the whole report."""

    data: Prepared

    @property
    def field(self) -> Field:
        """The field that the estimates come from, after any preparation."""
        return self.data.field

    def to_dict(self) -> dict[str, Any]:
        """The report in plain JSON types. A standard error or an interval that would mean nothing is None."""
        test, estimates = self.test, self.estimates
        return {
            "format_version": FORMAT_VERSION,
            "data": summary(self.data),
            "verdict": self.verdict,
            "evidence": list(self.evidence),
            "volatility": {"estimates": _plain(estimates["volatility"]), "warnings": list(self.volatility_doubts)},
            "parabolic": _fit(test.parabolic, estimates["parabolic"]),
            "hyperbolic": _fit(test.hyperbolic, estimates["hyperbolic"]),
            "test": {"statistic": test.statistic, "p_value": self.p_value},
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
        found = examine(data.field, progress)
    return FileReport(found.volatility, found.test, data)


def _fit(fit: Fit, estimates: dict[str, Estimate]) -> dict[str, Any]:
    check = fit.check
    return {
        "fits": check.fits,
        "estimates": _plain(estimates),
        "log_likelihood": fit.log_likelihood,
        "check": {"p_value": check.p_value, "tests": check.tests, "verdict": check.verdict},
        "warnings": list(fit.warnings),
    }


def _plain(estimates: dict[str, Estimate]) -> dict[str, Any]:
    return {name: {**vars(estimate), "interval": estimate.interval} for name, estimate in estimates.items()}
