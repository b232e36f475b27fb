"""The report on a file as plain text."""

import textwrap
from collections.abc import Sequence
from typing import Any

from spdecore.inference.goodness import p_text
from spdecore.inference.report.summary import shape_sentence
from spdecore.io.wording import listed

_WIDTH = 100
_FITS = {"parabolic": "Heat equation (parabolic fit)", "hyperbolic": "Wave equation (hyperbolic fit)"}


def as_text(report: dict[str, Any]) -> str:
    """The text of `FileReport.to_dict()`."""
    data, test = report["data"], report["test"]
    sections = {
        f"Read {data['file']}": [*_wrapped(shape_sentence(data)), *_aligned(data["preview"]), *_bullets(data["notes"])],
        "Verdict": [*_wrapped(report["verdict"]), *_bullets(report["evidence"])],
        "From the squared increments": _estimates(report["volatility"]),
    }
    for kind, title in _FITS.items():
        fit = report[kind]
        # A check that objects is among the warnings already.
        verdict = fit["check"]["verdict"]
        check = [] if any(verdict in warning for warning in fit["warnings"]) else _wrapped(verdict)
        if fit.get("means"):
            check += _wrapped(f"Means at the sites: {listed([f'{mean:.4g}' for mean in fit['means']], 15)}.")
        sections[title] = [f"Log-likelihood {fit['log_likelihood']:,.1f}.", *check, *_estimates(fit)]
    sections["Test of heat against wave"] = [f"Statistic {test['statistic']:,.2f}, {p_text(test['p_value'])}."]
    return "\n\n".join("\n  ".join([title, *lines]) for title, lines in sections.items())


def _estimates(part: dict[str, Any]) -> list[str]:
    rows = [["", "estimate", "std. error", "95% interval", "with a measurement error"]]
    for name, entry in part["estimates"].items():
        if entry["stderr"] is None:
            rows.append([name, f"{entry['value']:.3g}", "none", "none", ""])
        else:
            spans = [_span(entry["interval"]), _span(entry["interval_with_error"])]
            rows.append([name, f"{entry['value']:.4g}", f"{entry['stderr']:.2g}", *spans])
    if not any(row[-1] for row in rows[1:]):
        rows = [row[:-1] for row in rows]
    return [*map(str.rstrip, _aligned(rows)), *_bullets(part["warnings"])]


def _span(ends: list[float] | None) -> str:
    return "" if ends is None else f"{ends[0]:.4g} to {ends[1]:.4g}"


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return ["  ".join([row[0].ljust(first), *map(str.rjust, row[1:], widths)]) for row in rows]


def _bullets(sentences: Sequence[str]) -> list[str]:
    return [line for sentence in sentences for line in _wrapped(f"- {sentence}", "  ")]


def _wrapped(text: str, indent: str = "") -> list[str]:
    return textwrap.wrap(text, _WIDTH, subsequent_indent=indent, break_on_hyphens=False)
