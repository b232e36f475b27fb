"""The views of the Noise page. Each ends with its own export."""

import functools

import numpy as np
import streamlit as st

from spdecore.core.arrays import Array
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.noise.fractional import bifractional_covariance, bifractional_motion, fractional_motion
from spdecore.noise.karhunen_loeve import karhunen_loeve_motion, karhunen_loeve_sheet, variance_share
from spdecore.noise.white import INTERPOLATIONS, white_noise, white_noise_covariance
from spdecore.plots.fields import POSITION, TIME, heatmap
from spdecore.plots.noise import curves
from spdecore.ui.chart import chart
from spdecore.ui.export import export, python_code
from spdecore.ui.field_views import field_extent
from spdecore.ui.page import Page
from spdecore.ui.text import number

_ANGLES = 2049
_STEPS = 500
#: So many terms stand in for the whole series.
_ALL_TERMS, _ALL_SHEET_TERMS = 100_000, 300
_SHEET = Grid(M=150, N=150)


def white(page: Page, n: int, interpolation: str, offset: float, seed: int) -> None:
    """One sample under each interpolation, and the covariance of one of them as n grows."""
    x = np.linspace(0, 2 * np.pi, _ANGLES)
    samples = {name: white_noise(n, x, name, seed=seed) for name in INTERPOLATIONS}
    y = np.pi + offset * 2 * np.pi / n
    sizes = (n, 2 * n, 4 * n)
    near = y + np.linspace(-1, 1, _ANGLES) * min(np.pi, 6 * np.pi / n)
    covariances = {f"n = {size}": white_noise_covariance(size, near, y, interpolation) for size in sizes}
    variance = float(white_noise_covariance(n, y, y, interpolation))
    page.headline(
        r"\dot W(2\pi j/n) = \sqrt{n}\,\xi_j, \qquad "
        r"\operatorname{Cov}(\dot W(x), \dot W(y)) \longrightarrow 2\pi\,\delta(x-y)",
        f"With n = {n} points and {interpolation} interpolation the variance at y is **{variance:.4g}**. "
        "It grows with n while the area under the covariance stays 2π, so white noise has no value at a point.",
    )
    left, right = st.columns(2)
    with left:
        caption = f"The same {n} independent values, joined in three ways."
        chart(curves(x, samples, POSITION, "noise Ẇ"), "white", caption)
    with right:
        caption = f"The {interpolation} covariance near y = {y:.3g}. Twice the points halve its width."
        chart(curves(near, covariances, POSITION, "covariance with Ẇ(y)"), "delta", caption)
    lines = (
        f"x = np.linspace(0, 2 * np.pi, {_ANGLES})\n"
        f'noise = sc.white_noise(n, x, "{interpolation}", seed={seed})\n'
        f'covariance = sc.white_noise_covariance(n, x, y, "{interpolation}")'
    )
    numbers = {f'sc.white_noise_covariance(n, y, y, "{interpolation}")': variance}
    export(
        page, python_code({"n": n, "y": y}, lines, numbers), lambda: Field(np.zeros(1), x, samples[interpolation][None])
    )


def fractional(page: Page, H: float, K: float, seed: int) -> None:
    """A path of each motion, and their covariances."""
    t = np.linspace(0, 1, _STEPS + 1)
    paths = {
        "fractional": fractional_motion(H, _STEPS, seed=seed),
        "bifractional": bifractional_motion(H, K, _STEPS, seed=seed),
    }
    covariances = {name: bifractional_covariance(H, k, t, 0.5) for name, k in zip(paths, (1.0, K), strict=True)}
    ends = " and ".join(number(path[-1]) for path in paths.values())
    steps = "are independent" if H == 0.5 else "tend to carry on" if H > 0.5 else "tend to turn back"
    page.headline(
        r"\operatorname{Cov}(B_t, B_s) = 2^{-K}\left((t^{2H} + s^{2H})^K - |t-s|^{2HK}\right)",
        f"The fractional motion (K = 1) has the Hölder exponent **H = {H:.3g}**, and its steps {steps}. "
        f"The bifractional one has **HK = {H * K:.3g}**.",
    )
    left, right = st.columns(2)
    with left:
        chart(
            curves(t, paths, TIME, "B"),
            "motions",
            f"One path of each, exact at {_STEPS + 1} times. They end at {ends}.",
        )
    with right:
        brownian = {"Brownian": bifractional_covariance(0.5, 1.0, t, 0.5)}
        caption = "The sharper the peak at t = ½, the rougher the path."
        chart(curves(t, covariances, TIME, "covariance with B(½)", behind=brownian), "memory", caption)
    lines = (
        f"fractional = sc.fractional_motion(H, N={_STEPS}, seed={seed})\n"
        f"bifractional = sc.bifractional_motion(H, K, N={_STEPS}, seed={seed})"
    )
    code = python_code({"H": H, "K": K}, lines, {f"{name}[-1]": path[-1] for name, path in paths.items()})
    export(page, code, lambda: _columns(t, paths))


def motion(page: Page, terms: int, seed: int) -> None:
    """A partial sum of Brownian motion, on the path that it tends to."""
    N = 4 * _STEPS
    t = np.linspace(0, 1, N + 1)
    partial, whole = ({f"to k = {k:,}": karhunen_loeve_motion(k, N, seed=seed)} for k in (terms, _ALL_TERMS))
    page.headline(
        rf"B_t \approx \sum_{{k=1}}^{{{terms}}} \xi_k\,\frac{{\sqrt{{2}}\,\sin \omega_k t}}{{\omega_k}},"
        r"\qquad \omega_k = (k - \tfrac12)\,\pi",
        f"Summed to k = {terms}, the series holds **{variance_share(terms):.2%} of the variance** and none of the "
        "roughness: every partial sum is smooth.",
    )
    figure = curves(t, partial, TIME, "B", behind=whole)
    (path,) = partial.values()
    caption = f"This sum ends at {number(path[-1])}. More terms keep the earlier ones, so it closes in on one path."
    chart(figure, "partial-sum", caption)
    lines = f"path = sc.karhunen_loeve_motion(terms, N={N}, seed={seed})"
    export(page, python_code({"terms": terms}, lines, {"path[-1]": path[-1]}), lambda: _columns(t, partial | whole))


def sheet(page: Page, terms: int, seed: int) -> None:
    """A partial sum of the Brownian sheet, beside the sheet that it tends to."""
    sample = functools.partial(karhunen_loeve_sheet, terms, _SHEET, seed=seed)
    partial, whole = sample(), karhunen_loeve_sheet(_ALL_SHEET_TERMS, _SHEET, seed=seed)
    page.headline(
        rf"W(t,x) \approx \sum_{{j,k=1}}^{{{terms}}} \xi_{{jk}}\,"
        r"\frac{2 \sin \omega_j t\,\sin \omega_k x}{\omega_j\,\omega_k}, \qquad \omega_k = (k - \tfrac12)\,\pi",
        f"With {terms} × {terms} terms the series holds **{variance_share(terms, 2):.2%} of the variance**. "
        "The whole sheet's increments over cells are the space-time white noise that drives the equations.",
    )
    extent = field_extent(partial)
    reach = max(float(np.abs(field.values).max()) for field in (partial, whole))
    left, right = st.columns(2)
    with left:
        chart(heatmap(partial, label="W", limits=(-reach, reach)), "sheet", f"{terms} × {terms} terms. {extent.text}")
    with right:
        caption = f"The same sheet with {_ALL_SHEET_TERMS} × {_ALL_SHEET_TERMS} terms."
        chart(heatmap(whole, label="W", limits=(-reach, reach)), "whole-sheet", caption)
    lines = f"field = sc.karhunen_loeve_sheet(terms, grid, seed={seed})\nfigure = plots.heatmap(field)"
    export(page, python_code({"terms": terms, "grid": _SHEET}, lines, extent.numbers), sample)


def _columns(t: Array, paths: dict[str, Array]) -> Field:
    """Paths as a field to download, in columns numbered from 1."""
    return Field(t, np.arange(1.0, len(paths) + 1), np.column_stack([*paths.values()]), meta={"columns": list(paths)})
