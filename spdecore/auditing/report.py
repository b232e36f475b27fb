"""The result of an audit, as an object, as text, as HTML and as JSON."""

import html
import json
import textwrap
from dataclasses import dataclass
from typing import Any

from spdecore.auditing.checks import Fingerprint
from spdecore.auditing.diagnosis import Diagnosis
from spdecore.core.arrays import Array, Integers
from spdecore.core.settings import as_json

FORMAT_VERSION = 1
_WIDTH = 100
#: A band of the fingerprint is marked, and spoken of, from this score on.
CLEAR = 3.5


@dataclass(frozen=True, eq=False, repr=False)
class AuditReport:
    """The result of `audit`. Print it for the whole report.

    Attributes:
        p_value: The chance that a right simulator would fail at least as badly.
        level: The p-value below which the samples fail.
        variance_ratio: Their variance over the true one, averaged over all scales.
        variation_ratios: Their "temporal" and "spatial" quadratic variation over the true mean.
        detectable: The least excess of variance, as a share and at all scales alike, that so many values would show
            nine times in ten. A pass says nothing of smaller errors.
        fingerprint: The variance ratio by scale in space and time.
        findings: A sentence for each thing that is wrong.
        diagnosis: The scheme and the factors that explain it.
        checks: The p-value of each check by itself.
        data: What was audited, in a sentence.
        notes: What was assumed.
    """

    p_value: float
    level: float
    variance_ratio: float
    variation_ratios: dict[str, float]
    detectable: float
    fingerprint: Fingerprint
    findings: tuple[str, ...]
    diagnosis: Diagnosis
    checks: dict[str, float]
    data: str
    notes: tuple[str, ...]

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
        temporal, spatial = (_percent(self.variation_ratios[name]) for name in ("temporal", "spatial"))
        return f"Fail ({p}). The quadratic variation is {temporal} of the true one in time, and {spatial} in space."

    def to_dict(self) -> dict[str, Any]:
        """The report in plain JSON types.

        Returns:
            Every attribute by its name, with `passed`, `verdict` and a `format_version`.

        Examples:
            >>> import spdecore as sc
            >>> field = sc.simulate(sc.HeatEquation(), sc.Grid(M=10, N=100), seed=1)
            >>> sc.audit(field, sc.HeatEquation()).to_dict()["diagnosis"]["scheme"]
            {'name': 'Exact'}
        """
        plain = {name: as_json(value) for name, value in vars(self).items() if name not in ("fingerprint", "diagnosis")}
        return {
            "format_version": FORMAT_VERSION,
            "passed": self.passed,
            "verdict": self.verdict,
            **plain,
            "fingerprint": {name: array.tolist() for name, array in vars(self.fingerprint).items()},
            "diagnosis": {name: as_json(value) for name, value in vars(self.diagnosis).items()},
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
        lines = [self.verdict]
        for title, sentences in self._sections().items():
            lines += [
                "",
                title,
                *(textwrap.fill(each, _WIDTH, initial_indent="  - ", subsequent_indent="    ") for each in sentences),
            ]
        lines += ["", _TABLE_TITLE, *("  " + "".join(cell.rjust(13) for cell in row).rstrip() for row in self._table())]
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<AuditReport: {self.verdict}>"

    def _repr_html_(self) -> str:
        parts = [f"<p><strong>{html.escape(self.verdict)}</strong></p>"]
        for title, sentences in self._sections().items():
            parts.append(f"<p>{title}</p><ul>{''.join(f'<li>{html.escape(each)}</li>' for each in sentences)}</ul>")
        rows = ("".join(f"<td>{html.escape(cell)}</td>" for cell in row) for row in self._table())
        return "".join([*parts, f"<p>{_TABLE_TITLE}</p><table>", *(f"<tr>{row}</tr>" for row in rows), "</table>"])

    def _sections(self) -> dict[str, tuple[str, ...]]:
        diagnosis, sections = self.diagnosis, {}
        if not self.passed:
            others = ", ".join(map(repr, diagnosis.alternatives))
            explained: tuple[str, ...] = (
                (diagnosis.summary, f"These fit about as well: {others}.") if others else (diagnosis.summary,)
            )
            sections = {"Findings": self.findings, "Diagnosis": explained, "What to change": diagnosis.advice}
        seen = () if self.passed else (f"So many values show an error of {self.detectable:.1%} in the variance.",)
        sections["Audited"] = (self.data, *seen, *self.notes)
        return {title: sentences for title, sentences in sections.items() if sentences}

    def _table(self) -> list[list[str]]:
        found = self.fingerprint
        rows = [["period:", *(f"{period_label(each)} " for each in found.periods)]]
        for modes, ratios, scores in zip(found.modes, found.ratios, found.z, strict=True):
            cells = (f"{ratio:.3g}{'*' if abs(z) > CLEAR else ' '}" for ratio, z in zip(ratios, scores, strict=True))
            rows.append([modes_label(modes), *cells])
        return rows


_TABLE_TITLE = "Variance over the true one, by mode and by period in time steps (* is beyond chance)"


def modes_label(modes: Integers) -> str:
    """For example "modes 3-8"."""
    first, last = modes.tolist()
    return f"mode {first}" if first == last else f"modes {first}-{last}"


def period_label(periods: Array) -> str:
    """For example "12-5.6", in time steps."""
    return "-".join(f"{period:.0f}" if period >= 10 else f"{period:.2g}" for period in periods.tolist())


def _percent(ratio: float) -> str:
    return f"{ratio:,.1%}" if ratio >= 0.01 else f"{100 * ratio:.2g}%"
