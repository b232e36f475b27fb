"""The views of one sample of jump noise. Each works on the line and in the plane."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from spdecore.core.arrays import Array
from spdecore.core.errors import SpdeError
from spdecore.core.field import Field
from spdecore.core.run import Progress, stage
from spdecore.jumps.theory import jump_mean
from spdecore.plots.cuts import cut_figure, nearest
from spdecore.plots.jump_curves import WAY_COLOURS, kernel_in_time, profiles, with_mean
from spdecore.plots.jumps import LABEL, jump_animation, jump_heatmap, jump_surface
from spdecore.plots.spikes import after_largest_jump, jumps_of, readable_limits
from spdecore.plots.thinning import spaced
from spdecore.ui import background
from spdecore.ui.chart import chart
from spdecore.ui.controls import share_control
from spdecore.ui.jumps.case import JumpCase
from spdecore.ui.page import Page
from spdecore.ui.text import counted, number
from spdecore.ui.widgets import log_steps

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
#: Panels share a scale only if each fills this much of it.
_LEAST_FILL = 0.3


def sample_view(page: Page, view: str, case: JumpCase) -> tuple[str, dict[str, float]] | None:
    """Draw one of `SAMPLE_VIEWS`. Once it is current, return the public call that draws the same, and its numbers."""
    cases = [case.but(count=share * case.count) for share in _LEVELS] if view == "levels" else [case]
    cuts = _cut_controls(page, view, case.model.dim)

    def work(progress: Progress) -> list[Field]:
        return [each.simulate(stage(progress, i / len(cases), (i + 1) / len(cases))) for i, each in enumerate(cases)]

    def show(fields: list[Field]) -> tuple[str, dict[str, float]]:
        field, call = fields[-1], ""
        if view == "levels":
            _levels(cases, fields)
        elif view == "snapshots":
            _snapshots(case, field)
        elif view == "sections":
            _sections(case, field, cuts)
        elif view == "kernel":
            _kernel(case, field, cuts)
        else:
            call = _picture(view, field, cuts)
        mean = float(field.values[-1].mean())
        st.caption(f"At the last time, this sample has the mean {number(mean)} over the window.")
        return call, {"field.values[-1].mean()": mean}

    label = f"Summing about {counted(case.error().kept, 'jump')}"
    return background.draw(view, tuple(cases), label, work, show, quick=case.quick)


def _cut_controls(page: Page, view: str, dim: int) -> dict[str, float]:
    """The controls that this view has of its own, by their names."""
    cuts = {}
    if view in ("sections", "kernel"):
        cuts["at_x"] = share_control(page, "at_x", "Cut at position", 0.6)
        if dim == 2:
            cuts["at_x2"] = share_control(page, "at_x2", "Cut at position x₂", 0.5)
    if view == "sections" or (dim == 2 and view in ("surface", "heatmap")):
        cuts["at_t"] = share_control(page, "at_t", "Cut at time", 1.0)
    if view == "kernel":
        help = "How far from the position a jump lands."
        cuts["distance"] = page.slider("distance", "Distance to a jump", 0.002, log_steps(0.001, 1), help, bounded=True)
    return cuts


def _picture(view: str, field: Field, cuts: Mapping[str, float]) -> str:
    if view == "animation":
        chart(jump_animation(field), view, "Press Play. Each jump is a spike that melts into a bump.", share=0.96)
        return "jump_animation(field)"
    time = float(field.t[nearest(field.t, cuts["at_t"])]) if "at_t" in cuts else None
    picture = jump_surface if view == "surface" else jump_heatmap
    chart(picture(field, time=time), view, "Each jump is a spike that melts into a bump.", share=0.96)
    return f"jump_{view}(field{'' if time is None else f', time={time!r}'})"


def _levels(cases: list[JumpCase], fields: list[Field]) -> None:
    limits, scales = _scales([field.values if field.values.ndim == 2 else field.values[-1] for field in fields])
    figures = {
        f"{counted(case.count, 'jump')} asked for, {len(jumps_of(field)):,} here": jump_surface(field, limits=own)
        for case, field, own in zip(cases, fields, limits, strict=True)
    }
    _panels(figures, "level")
    st.caption(f"One realisation: each panel keeps every jump of the one before. {scales}")


def _snapshots(case: JumpCase, field: Field) -> None:
    rows = sorted({nearest(field.t, share) for share in _SNAPSHOTS})
    smooth = "At a fixed time the field is smooth in space, since no jump falls at exactly that time."
    if case.model.dim == 1:
        fresh = after_largest_jump(field)
        peak = "".join(f" The time t = {field.t[row]:.3g} is just after the window's largest jump." for row in fresh)
        chart(profiles(field, sorted({*rows, *fresh})), "snapshots", smooth + peak)
        return
    limits, scales = _scales([field.values[row] for row in rows])
    figures = {
        f"t = {t:.3g}": jump_surface(field, time=t, limits=own) for t, own in zip(field.t[rows], limits, strict=True)
    }
    _panels(figures, "snapshot")
    st.caption(f"{smooth} {scales}")


def _scales(pictures: list[Array]) -> tuple[list[tuple[float, float]], str]:
    """The limits of each picture, and a sentence on them. They are the same for all unless that would flatten one."""
    own = [readable_limits(values) for values in pictures]
    low, high = min(each[0] for each in own), max(each[1] for each in own)
    if all(top - bottom >= _LEAST_FILL * (high - low) for bottom, top in own):
        return [(low, high)] * len(own), "All share one scale."
    return own, "Each has its own scale, since one for all would flatten some."


def _sections(case: JumpCase, field: Field, cuts: Mapping[str, float]) -> None:
    cut, second = _on_a_line(field, cuts)
    in_time, in_space = st.columns(2)
    column, row = nearest(cut.x, cuts["at_x"]), nearest(cut.t, cuts["at_t"])
    times, positions = cut.t[spaced(cut.t.size, _MEAN_POINTS)], cut.x[spaced(cut.x.size, _MEAN_POINTS)]
    for place, along, index, axis, t, x, caption in (
        (in_time, "time", column, times, times, cut.x[column], "One position, through time."),
        (in_space, "space", row, positions, cut.t[row], positions, "The profile at one time."),
    ):
        figure = cut_figure(cut, {along: index}, colour=WAY_COLOURS[case.way], label=LABEL)
        try:
            points = x if second is None else np.stack(np.broadcast_arrays(x, second), axis=-1)
            with_mean(figure, axis, jump_mean(case.model, case.scheme, t, points))
        except SpdeError as unknown:
            caption += f" {unknown}" if along == "time" else ""
        with place:
            chart(figure, f"section-in-{along}", caption)


def _kernel(case: JumpCase, field: Field, cuts: Mapping[str, float]) -> None:
    cut, _ = _on_a_line(field, cuts)
    colour, dim = WAY_COLOURS[case.way], case.model.dim
    path, kernel = st.columns(2)
    with path:
        column = nearest(cut.x, cuts["at_x"])
        caption = "However steeply the path rises, it does not jump: no jump lands at exactly this position."
        chart(cut_figure(cut, {"time": column}, colour=colour, label=LABEL), "path", caption)
    with kernel:
        distance = cuts["distance"]
        delay = number(distance**2 / (2 * dim), 2)
        caption = f"The heat of one jump rises smoothly, peaks after a time of {delay}, and decays."
        chart(kernel_in_time(distance, case.grid.T, dim, colour), "kernel", caption)


def _on_a_line(field: Field, cuts: Mapping[str, float]) -> tuple[Field, float | None]:
    """The field itself, or in the plane its cut at a chosen x₂, and that x₂."""
    if field.values.ndim == 2:
        return Field(field.t, field.x, field.values), None
    index = nearest(field.x, cuts["at_x2"])
    st.caption(f"These cuts run along x = x₁, at x₂ = {field.x[index]:.4g}.")
    return Field(field.t, field.x, field.values[:, :, index]), float(field.x[index])


def _panels(figures: Mapping[str, go.Figure], key: str) -> None:
    """Small surfaces under their titles, down two columns. A presentation has the first and the last."""
    columns, last = st.columns(2), len(figures) - 1
    for place, (title, figure) in enumerate(figures.items()):
        figure.update_traces(showscale=False, selector=0)
        figure.update_layout(title={"text": title, "font": {"size": 15}, "x": 0.5, "y": 0.97})
        with columns[2 * place > last]:
            chart(figure, f"{key}-{place}", share=0.55, presented=0.95 if place in (0, last) else 0)
