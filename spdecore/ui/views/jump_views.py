"""The views of one sample of jump noise. Each works on the line and in the plane."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from spdecore.core.errors import SpdeError
from spdecore.core.field import Field
from spdecore.jumps.theory import jump_mean
from spdecore.plots.jump_curves import WAY_COLOURS, kernel_in_time, profiles, with_mean
from spdecore.plots.jumps import LABEL, jump_animation, jump_heatmap, jump_surface
from spdecore.plots.sections import nearest, section
from spdecore.plots.spikes import after_largest_jump, jumps_of, readable_limits
from spdecore.plots.thinning import spaced
from spdecore.ui.chart import chart
from spdecore.ui.page import Page
from spdecore.ui.views.jump_case import JumpCase
from spdecore.ui.widgets import linear_steps, log_steps

SAMPLE_VIEWS = {
    "surface": "Surface",
    "heatmap": "Heatmap",
    "animation": "Animation",
    "levels": "Adding jumps",
    "snapshots": "Snapshots",
    "sections": "Sections",
    "kernel": "One path",
}
#: The paper's 50, 100, 250 and 500 jumps.
_LEVELS = (0.1, 0.2, 0.5, 1.0)
_SNAPSHOTS = (0.25, 0.5, 0.75, 1.0)
_MEAN_POINTS = 51


def sample_view(page: Page, view: str, case: JumpCase, field: Field) -> str:
    """Draw one of `SAMPLE_VIEWS`. Return the public call that draws the same, if there is one."""
    if view == "animation":
        chart(jump_animation(field), view, "Press Play. Each jump is a spike that melts into a bump.")
        return "jump_animation(field)"
    if view in ("surface", "heatmap"):
        time = float(field.t[nearest(field.t, _share(page, "at_t", "Time", 1.0))]) if case.model.dim == 2 else None
        picture = jump_surface if view == "surface" else jump_heatmap
        chart(picture(field, time=time), view, "Each jump is a spike that melts into a bump.")
        return f"jump_{view}(field{'' if time is None else f', time={time!r}'})"
    {"levels": _levels, "snapshots": _snapshots, "sections": _sections, "kernel": _kernel}[view](page, case, field)
    return ""


def _levels(page: Page, case: JumpCase, field: Field) -> None:
    cases = [case.but(count=share * case.count) for share in _LEVELS]
    fields = [*(fewer.field() for fewer in cases[:-1]), field]
    st.caption("One realisation: each panel keeps every jump of the one before, and adds more. All share one scale.")
    limits = readable_limits(field.values if case.model.dim == 1 else field.values[-1])
    figures = {}
    for fewer, sample in zip(cases, fields, strict=True):
        if sample is None:
            return
        title = f"{fewer.count:,g} jumps asked for, {len(jumps_of(sample)):,} here"
        figures[title] = jump_surface(sample, limits=limits)
    _panels(figures, "level")


def _snapshots(page: Page, case: JumpCase, field: Field) -> None:
    rows = sorted({nearest(field.t, share) for share in _SNAPSHOTS})
    smooth = "At a fixed time the field is smooth in space, since no jump falls at exactly that time."
    if case.model.dim == 1:
        fresh = after_largest_jump(field)
        peak = "".join(f" The time t = {field.t[row]:.3g} is just after the window's largest jump." for row in fresh)
        chart(profiles(field, sorted({*rows, *fresh})), "snapshots", smooth + peak)
        return
    st.caption(f"{smooth} All panels share one scale.")
    limits = readable_limits(field.values[rows])
    _panels({f"t = {t:.3g}": jump_surface(field, time=t, limits=limits) for t in field.t[rows]}, "snapshot")


def _sections(page: Page, case: JumpCase, field: Field) -> None:
    cut, second = _on_a_line(page, field)
    in_time, in_space = st.columns(2)
    with in_time:
        column = nearest(cut.x, _share(page, "at_x", "Position", 0.6))
    with in_space:
        row = nearest(cut.t, _share(page, "at_t", "Time", 1.0))
    times, positions = cut.t[spaced(cut.t.size, _MEAN_POINTS)], cut.x[spaced(cut.x.size, _MEAN_POINTS)]
    for place, along, index, axis, t, x, caption in (
        (in_time, "time", column, times, times, cut.x[column], "One position, through time."),
        (in_space, "space", row, positions, cut.t[row], positions, "The profile at one time."),
    ):
        figure = section(cut, along, index, WAY_COLOURS[case.way], label=LABEL)
        try:
            points = x if second is None else np.stack(np.broadcast_arrays(x, second), axis=-1)
            with_mean(figure, axis, jump_mean(case.model, case.scheme, t, points))
        except SpdeError as unknown:
            caption += f" {unknown}" if along == "time" else ""
        with place:
            chart(figure, f"section-in-{along}", caption)


def _kernel(page: Page, case: JumpCase, field: Field) -> None:
    cut, _ = _on_a_line(page, field)
    colour, dim = WAY_COLOURS[case.way], case.model.dim
    path, kernel = st.columns(2)
    with path:
        column = nearest(cut.x, _share(page, "at_x", "Position", 0.6))
        caption = "The path seems to jump, and does not: no jump lands at exactly this position."
        chart(section(cut, "time", column, colour, label=LABEL), "path", caption)
    with kernel:
        help = "How far from the position a jump lands."
        distance = page.slider("distance", "Distance to a jump", 0.002, log_steps(0.001, 1), help, bounded=True)
        caption = (
            f"The heat of one jump rises smoothly, peaks after a time of {distance**2 / (2 * dim):.2g}, and decays."
        )
        chart(kernel_in_time(distance, case.grid.T, dim, colour), "kernel", caption)


def _on_a_line(page: Page, field: Field) -> tuple[Field, float | None]:
    """The field itself, or in the plane its cut at a chosen x₂, and that x₂."""
    if field.values.ndim == 2:
        return field, None
    index = nearest(field.x, _share(page, "at_x2", "Second position x₂", 0.5))
    st.caption(f"These cuts run along x = x₁, at x₂ = {field.x[index]:.4g}.")
    return Field(field.t, field.x, field.values[:, :, index]), float(field.x[index])


def _share(page: Page, name: str, what: str, default: float) -> float:
    label = f"{what}, as a share of {'T' if name == 'at_t' else 'the window'}"
    return page.slider(name, label, default, linear_steps(0, 1, 0.01), "Where to cut.", bounded=True)


def _panels(figures: Mapping[str, go.Figure], key: str) -> None:
    """Small surfaces under their titles, two to a row."""
    cells = [cell for _ in range(0, len(figures), 2) for cell in st.columns(2)]
    for number, (title, figure) in enumerate(figures.items()):
        figure.update_traces(showscale=False, selector=0)
        figure.update_layout(height=300, title={"text": title, "font": {"size": 15}, "x": 0.5, "y": 0.97})
        with cells[number]:
            chart(figure, f"{key}-{number}")
