"""What was read from a file, in a form that the page and the command line both show."""

from typing import Any

from spdecore.core.field import time_step
from spdecore.inference.report.preparation import Prepared
from spdecore.io.reading import Reading
from spdecore.io.wording import listed, printable

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 6, 14


def summary(data: Prepared) -> dict[str, Any]:
    """The shape, the time step, the sites, a preview and the notes, in plain JSON types."""
    reading, field = data.reading, data.field
    return {
        "file": printable(reading.name, 80),
        "shape": list(field.values.shape),
        "first": data.times.label(0),
        "last": data.times.label(-1),
        "time_step": time_step(field),
        "columns": [reading.sites.label(k) for k in range(len(reading.sites))],
        "sites": field.x.tolist(),
        "domain": list(data.domain),
        "preview": preview(reading),
        "notes": list(data.notes),
    }


def shape_sentence(summary: dict[str, Any]) -> str:
    """The shape, the time step and the sites of a `summary`."""
    (times, positions), (left, right) = summary["shape"], summary["domain"]
    sites = [left + (right - left) * share for share in summary["sites"]]
    return (
        f"{times:,} times × {positions:,} positions, from {summary['first']} to {summary['last']} with a time step of "
        f"{summary['time_step']:.6g}. Sites: {listed([f'{x:.3g}' for x in sites[:15]], 15, len(sites))}."
    )


def preview(reading: Reading) -> list[list[str]]:
    """The corners of a reading in one space dimension as text, under a row of headers."""
    columns = _ends(len(reading.sites), _PREVIEW_COLUMNS)

    def cell(i: int | None, k: int | None) -> str:
        return "…" if i is None or k is None else f"{reading.field.values[i, k]:.4g}"

    header = ["", *("…" if k is None else reading.sites.label(k) for k in columns)]
    rows = _ends(len(reading.times), _PREVIEW_ROWS)
    return [header, *(["…" if i is None else reading.times.label(i), *(cell(i, k) for k in columns)] for i in rows)]


def _ends(count: int, most: int) -> list[int | None]:
    """The first and the last few indices, with None for those between."""
    if count <= most:
        return list(range(count))
    return [*range(most // 2), None, *range(count - most // 2 + 1, count)]
