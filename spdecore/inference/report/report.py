"""The report on a file: what was read, and what the estimators found in it."""

import dataclasses
import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from spdecore.core.field import Field
from spdecore.inference.domain import Domain
from spdecore.inference.estimates import Estimate
from spdecore.inference.findings import Findings, examine
from spdecore.inference.fitting import Fit
from spdecore.inference.report.preparation import Prepared, prepare
from spdecore.inference.report.report_text import as_text
from spdecore.inference.report.summary import summary
from spdecore.io.options import OPTION_NAMES, Options, check_option_names
from spdecore.io.parsing.loading import reading_file
from spdecore.io.reading import read_path

FORMAT_VERSION = 1


@dataclass(frozen=True, eq=False, repr=False)
class FileReport(Findings):
    """The result of `estimate_file`. Print it for the whole report.

    It also has the `verdict`, its `evidence`, the `suggestions` that the checks point to, the `estimates` in the
    file's own units, and those `intervals` that hold.

    Attributes:
        volatility: σ₀² and κ from the squared increments.
        test: The test of heat against wave, with both fits.
        loose_ends: The verdict's sentences on it, if the field moves at an end where the models hold it at zero.
        caveats: The verdict's sentences on what the intervals take for granted, each with its remedy.
        data: What was read and how it was prepared. `field` is the result.

    Examples:
        >>> import pathlib, tempfile, spdecore as sc
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "run.npz")
        ...     sc.write_field(sc.simulate(sc.HeatEquation(), sc.Grid(M=5, N=100, T=2.0), seed=1), path)
        ...     report = estimate_file(path)
        >>> list(report.estimates), report.to_dict()["data"]["shape"]
        (['volatility', 'parabolic', 'hyperbolic'], [101, 6])
    """

    data: Prepared

    @property
    def field(self) -> Field:
        """The field that the estimates come from, after any preparation, with its domain scaled to [0, 1]."""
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
    path: str | os.PathLike[str],
    *,
    yield_curve: bool | None = None,
    centre: bool = False,
    mean: str = "zero",
    measurement_error: bool = False,
    domain: Domain | None = None,
    **options: Any,
) -> FileReport:
    """Read a file, fit the heat and the wave equation to it, and check both fits.

    Args:
        path: Any file that `read_field` reads.
        yield_curve: Whether to apply `prepare_yields`. By default, if the headers are maturities.
        centre: Whether to take each column's mean over time off it. The intervals do not allow for that, so
            prefer `mean="sites"`.
        mean: "zero", or "sites" to estimate a mean at each site.
        measurement_error: Whether to estimate a white error on the values.
        domain: The two positions at which the field is held at zero, in the units of its own. By default 0 and 1,
            or the first and the last position if any lies outside [0, 1] or the field is zero at both.
        **options: Those of `read_field`.

    Returns:
        What was read, whether the models fit, and the estimates.

    Examples:
        >>> import pathlib, tempfile, spdecore as sc
        >>> field = sc.simulate(sc.HeatEquation(), sc.Grid(M=5, N=100, T=2.0), seed=1)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "run.csv")
        ...     sc.write_field(sc.Field(field.t, field.x, field.values + 20), path)
        ...     report = estimate_file(path, mean="sites")
        >>> report.test.parabolic.means.round().tolist()
        [20.0, 20.0, 20.0, 20.0]
    """
    own_options = ("yield_curve", "centre", "mean", "measurement_error", "domain")
    check_option_names("estimate_file", options, (*own_options, *OPTION_NAMES))
    data = prepare(read_path(path, Options(**options)), yield_curve, centre, domain)
    return report_on(data, mean=mean, measurement_error=measurement_error)


def report_on(
    data: Prepared,
    progress: Callable[[float], object] | None = None,
    *,
    mean: str = "zero",
    measurement_error: bool = False,
) -> FileReport:
    """Run the estimators on prepared data. The other arguments are those of `fit`."""
    with reading_file(data.reading.name, "estimate from"):
        found = examine(data.in_own_units, progress, mean=mean, measurement_error=measurement_error, domain=data.domain)
    caveats = data.caveats
    if mean == "sites":
        caveats = tuple(caveat for caveat in caveats if 'mean="sites"' not in caveat)
        data = dataclasses.replace(data, notes=(*data.notes, "As asked, the fits estimate a mean at each site."))
    if measurement_error:
        data = dataclasses.replace(data, notes=(*data.notes, "As asked, the fits allow for a measurement error."))
    return FileReport(found.volatility, found.test, data, loose_ends=found.loose_ends, caveats=caveats)


def _fit(fit: Fit, estimates: dict[str, Estimate]) -> dict[str, Any]:
    check = fit.check
    return {
        "fits": check.fits,
        "estimates": _plain(estimates),
        "means": None if fit.means is None else fit.means.tolist(),
        "log_likelihood": fit.log_likelihood,
        "check": {"p_value": check.p_value, "tests": check.tests, "verdict": check.verdict},
        "warnings": list(fit.warnings),
    }


def _plain(estimates: dict[str, Estimate]) -> dict[str, Any]:
    return {name: {**vars(estimate), "interval": estimate.interval} for name, estimate in estimates.items()}
