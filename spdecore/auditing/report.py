"""The result of an audit, as an object, as text, as HTML and as JSON."""

import html
import json
import math
import textwrap
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from spdecore.auditing.checks import CLEAR, Fingerprint, modes_label, period_label
from spdecore.auditing.diagnosis import Diagnosis
from spdecore.auditing.measured import NOTHING_MEASURED, Measured
from spdecore.core.settings import Scheme, as_json
from spdecore.gaussian.schemes.exact import Exact

FORMAT_VERSION = 1
_WIDTH = 100
#: So many of the other schemes that fit are put into words.
_LISTED = 3


@dataclass(frozen=True, eq=False, repr=False)
class AuditReport:
    """The result of `audit`. Print it for the whole report.

    Attributes:
        p_value: The chance that a right simulator would fail at least as badly.
        level: The p-value below which the samples fail.
        variance_ratio: Their variance over the true one, averaged over all scales. If you declared a scheme, it is
            over that scheme's, as are `fingerprint` and `checks`.
        variation_ratios: Their "temporal" and "spatial" quadratic variation over the true mean. Each is None where
            the equation has none, as at uneven times, or in space in two dimensions.
        detectable: The least excess of variance, as a share and at all scales alike, that so many values would show
            nine times in ten. A pass says nothing of smaller errors.
        fingerprint: The variance ratio by scale in space and time.
        findings: A sentence for each thing that is wrong.
        diagnosis: The scheme and the factors that explain it.
        checks: The p-value of each check by itself.
        data: What was audited, in a sentence.
        notes: What was assumed.
        conclusion: "exact" if the samples have the equation's own law, "correct" if they come from a known scheme
            with nothing wrong, and "wrong" if something is. It is "undiagnosed" after a failure with `diagnose=False`.
        measured: Each mode's rate and noise.
        trusted_below: The first wave number whose rate or variance is over 5% from the equation's. For their own
            law it is the first beyond the grid, and it is 0 if no scale can be vouched for.
        scheme: The `scheme` that `audit` was given.
    """

    p_value: float
    level: float
    variance_ratio: float
    variation_ratios: dict[str, float | None]
    detectable: float
    fingerprint: Fingerprint
    findings: tuple[str, ...]
    diagnosis: Diagnosis
    checks: dict[str, float]
    data: str
    notes: tuple[str, ...]
    conclusion: str = field(default="undiagnosed", kw_only=True)
    measured: Measured = field(default=NOTHING_MEASURED, kw_only=True)
    trusted_below: float = field(default=0.0, kw_only=True)
    scheme: Scheme | str | None = field(default=None, kw_only=True)

    @property
    def passed(self) -> bool:
        """Whether the p-value is at least the level."""
        return self.p_value >= self.level

    @property
    def verdict(self) -> str:
        """Pass or fail, with the p-value and how large an error is or could be."""
        p = "p < 1e-12" if self.p_value < 1e-12 else f"p = {self.p_value:.2g}"
        if self.passed:
            return f"Pass ({p}). No error is visible. One of {self.detectable:.1%} in the variance would have been."
        verdict = f"Fail ({p})" + (" as an exact sampler." if self.conclusion == "correct" else ".")
        temporal, spatial = self.variation_ratios["temporal"], self.variation_ratios["spatial"]
        if self.scheme is not None or temporal is None:
            return verdict
        in_space = "" if spatial is None else f", and {_percent(spatial)} in space"
        return f"{verdict} The quadratic variation is {_percent(temporal)} of the true one in time{in_space}."

    @property
    def headline(self) -> str:
        """The `conclusion` in words: whether the code is right, and which scales to trust."""
        scheme = self.diagnosis.scheme
        if self.conclusion == "exact":
            return "The samples have the equation's own law."
        if self.conclusion == "undiagnosed":
            return "The samples do not have the law that they were held to."
        if self.conclusion == "correct" and scheme is not None:
            same = ", or of a scheme that these samples cannot tell from it" if self.diagnosis.alternatives else ""
            return f"The code is a correct implementation of {scheme._phrase}{same}. {self._trusted_scales}"
        return " ".join(["Something is wrong.", *self.findings[:1]])

    @property
    def _trusted_scales(self) -> str:
        k = self.measured.k
        if self.trusted_below <= k[k > 0][0]:
            return "Trust none of its scales: even the longest wave is over 5% off."
        length = math.tau / self.trusted_below
        return f"Trust it at wavelengths above {length:.3g} (wave numbers below {self.trusted_below:.3g})."

    @property
    def _equivalents(self) -> str:
        """The other schemes that fit, in a sentence. The likeliest guesses come first."""
        others = sorted(self.diagnosis.alternatives, key=lambda scheme: "explicit" not in scheme._phrase)
        more = f"; and {len(others) - _LISTED} more" if len(others) > _LISTED else ""
        return (
            f"These fit about as well: {'; '.join(each._phrase for each in others[:_LISTED])}{more}." if others else ""
        )

    def to_dict(self) -> dict[str, Any]:
        """The report in plain JSON types.

        Returns:
            Every attribute by its name, with `passed`, `verdict`, `headline` and a `format_version`. A number that
            is masked or infinite is None.

        Examples:
            >>> import spdecore as sc
            >>> field = sc.simulate(sc.HeatEquation(), sc.Grid(M=10, N=100), seed=1)
            >>> sc.audit(field, sc.HeatEquation()).to_dict()["diagnosis"]["scheme"]
            {'name': 'Exact'}
        """
        return {
            "format_version": FORMAT_VERSION,
            "passed": self.passed,
            "verdict": self.verdict,
            "headline": self.headline,
            **_plain(vars(self)),
        }

    def to_json(self) -> str:
        """The report as JSON.

        Returns:
            The text of `to_dict`.

        Examples:
            >>> import json, spdecore as sc
            >>> field = sc.simulate(sc.HeatEquation(), sc.Grid(M=10, N=100), seed=1)
            >>> json.loads(sc.audit(field, sc.HeatEquation()).to_json())["passed"]
            True
        """
        return json.dumps(self.to_dict(), indent=2, allow_nan=False)

    def __str__(self) -> str:
        lines = [self.verdict, textwrap.fill(self.headline, _WIDTH)]
        for title, sentences in self._sections().items():
            lines += [
                "",
                title,
                *(textwrap.fill(each, _WIDTH, initial_indent="  - ", subsequent_indent="    ") for each in sentences),
            ]
        lines += [
            "",
            self._table_title,
            *("  " + "".join(cell.rjust(13) for cell in row).rstrip() for row in self._table()),
        ]
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<AuditReport: {self.verdict}>"

    def _repr_html_(self) -> str:
        parts = [f"<p><strong>{html.escape(self.verdict)}</strong></p><p>{html.escape(self.headline)}</p>"]
        for title, sentences in self._sections().items():
            parts.append(f"<p>{title}</p><ul>{''.join(f'<li>{html.escape(each)}</li>' for each in sentences)}</ul>")
        rows = ("".join(f"<td>{html.escape(cell)}</td>" for cell in row) for row in self._table())
        return "".join(
            [
                *parts,
                f"<p>{html.escape(self._table_title)}</p><table>",
                *(f"<tr>{row}</tr>" for row in rows),
                "</table>",
            ]
        )

    def _sections(self) -> dict[str, tuple[str, ...]]:
        diagnosis, sections = self.diagnosis, {}
        if self.conclusion != "exact":
            explained = [] if diagnosis.summary in self.findings else [diagnosis.summary]
            if self._equivalents:
                explained.append(self._equivalents)
            is_wrong = self.conclusion == "wrong"
            sections = {
                "Findings" if is_wrong else "How it differs from the equation": self.findings[is_wrong:],
                "Diagnosis": tuple(explained),
                "What to change": diagnosis.advice,
            }
        seen = () if self.passed else (f"So many values show an error of {self.detectable:.1%} in the variance.",)
        sections["Audited"] = (self.data, *seen, *self.notes)
        return {title: sentences for title, sentences in sections.items() if sentences}

    @property
    def _table_title(self) -> str:
        expected = "the true one" if self.scheme in (None, "any", Exact()) else "the declared scheme's"
        return f"Variance over {expected}, by mode and by period in time steps (* is beyond chance)"

    def _table(self) -> list[list[str]]:
        found = self.fingerprint
        rows = [["period:", *(f"{period_label(each)} " for each in found.periods)]]
        for modes, ratios, scores in zip(found.modes, found.ratios, found.z, strict=True):
            cells = (f"{ratio:.3g}{'*' if abs(z) > CLEAR else ' '}" for ratio, z in zip(ratios, scores, strict=True))
            rows.append([modes_label(modes), *cells])
        return rows


def _plain(value: Any) -> Any:
    """Any part of a report in JSON's types. JSON has no infinity, and only text for keys."""
    if isinstance(value, Fingerprint | Diagnosis | Measured):
        return _plain(vars(value))
    if isinstance(value, dict):
        return {str(key): _plain(each) for key, each in value.items()}
    if isinstance(value, np.ndarray):
        return np.ma.masked_invalid(value).tolist()
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return as_json(value)


def _percent(ratio: float) -> str:
    return f"{ratio:,.1%}" if ratio >= 0.01 else f"{100 * ratio:.2g}%"
