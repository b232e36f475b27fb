"""Choosing a Gaussian scheme, naming it, and saying how good it is."""

import dataclasses
import functools
from collections.abc import Callable, Sequence

from spdecore.analysis.assessment import SMALL_BIAS, SMALL_DISTANCE, offset_of, sufficient
from spdecore.analysis.distance import tv_bound
from spdecore.analysis.variations import VARIATIONS
from spdecore.core.grid import Grid
from spdecore.core.limits import MAX_CUTOFF
from spdecore.core.settings import Model
from spdecore.core.start import Initial
from spdecore.gaussian.law import GaussianScheme
from spdecore.gaussian.schemes.exact import Exact
from spdecore.gaussian.schemes.finite_difference import FiniteDifference
from spdecore.gaussian.schemes.replacement import Replacement
from spdecore.gaussian.schemes.spectral import Spectral
from spdecore.gaussian.schemes.truncation import Truncation
from spdecore.ui.page import Page
from spdecore.ui.text import rounded
from spdecore.ui.widgets import linear_steps, whole_steps


def replacement_control(page: Page, L: int = 1) -> Callable[[], Replacement]:
    """The slider for L."""
    help = (
        "Of the modes that look alike on the grid, the first L keep their dynamics. "
        "The rest become white noise of the same variance."
    )
    return functools.partial(Replacement, page.slider("L", "Replacement: L", L, whole_steps(1, 1000), help))


def truncation_control(page: Page, K: int = 30) -> Callable[[], Truncation]:
    """The slider for K."""
    help = "The first K Fourier modes are kept. The rest are dropped."
    return functools.partial(Truncation, page.slider("K", "Truncation: modes K", K, whole_steps(1, 10**9), help))


def theta_control(page: Page, theta: float = 0.5) -> float:
    """The slider for Θ."""
    help = "The weight of the new time in each step: 0 is explicit, 0.5 Crank-Nicolson and 1 implicit."
    return page.slider("theta", "Finite differences: Θ", theta, linear_steps(0, 1, 0.05), help)


def difference_controls(page: Page) -> Callable[[], FiniteDifference]:
    """The sliders for Θ and the substeps."""
    theta = theta_control(page)
    help = "Steps that the scheme takes from one time of the grid to the next. They cost nothing here."
    substeps = page.slider("substeps", "Finite differences: substeps", 1, whole_steps(1, 10**6), help)
    return functools.partial(FiniteDifference, theta, substeps)


#: Each scheme's name in a link, its label, and the controls for its parameters.
_SCHEMES: dict[str, tuple[str, Callable[[Page], Callable[[], GaussianScheme]]]] = {
    "exact": ("Exact", lambda page: Exact),
    "replacement": ("Replacement", replacement_control),
    "truncation": ("Truncation", truncation_control),
    "finite-difference": ("Finite differences", difference_controls),
    "spectral": ("Spectral", lambda page: Spectral),
}
WAVE_SCHEMES = ("exact", "replacement", "truncation")
CIRCLE_SCHEMES = tuple(_SCHEMES)
INTERVAL_SCHEMES = tuple(name for name in _SCHEMES if name != "spectral")


def scheme_controls(page: Page, names: Sequence[str] = INTERVAL_SCHEMES) -> Callable[[], GaussianScheme]:
    """A menu of schemes, and the parameters of the chosen one."""
    help = "How the sample is drawn. Exact has no bias. The others approximate it, from the same noise."
    name = page.choice("scheme", "Scheme", {name: _SCHEMES[name][0] for name in names}, help)
    return _SCHEMES[name][1](page)


def scheme_name(scheme: GaussianScheme) -> str:
    """For example "Truncation (K = 6,000)"."""
    if isinstance(scheme, FiniteDifference):
        substeps = f", {scheme.substeps:,} substeps" if scheme.substeps > 1 else ""
        return f"Finite differences ({scheme.name}{substeps})"
    assert dataclasses.is_dataclass(scheme)
    parameters = ", ".join(f"{name} = {value:,}" for name, value in dataclasses.asdict(scheme).items())
    return type(scheme).__name__ + (f" ({parameters})" if parameters else "")


def cutoff_text(K: int | None) -> str:
    """The least sufficient K, which may be beyond the limit."""
    return f"K > {MAX_CUTOFF:,}" if K is None else f"K ≥ {K:,}"


def both_biases(model: Model, grid: Grid, scheme: GaussianScheme, initial: Initial) -> str:
    """One sentence on both variations, for a scheme that has no cut-off to raise."""
    temporal, spatial = (offset_of(model, grid, scheme, initial, variation) for variation in VARIATIONS)
    return (
        f"With **{scheme_name(scheme)}** the temporal variation is {temporal.ratio:,.1%} of the true one and the "
        f"spatial one {spatial.ratio:,.1%}: biases of **{rounded(temporal.bias, signed=True)}** and "
        f"**{rounded(spatial.bias, signed=True)} standard deviations**."
    )


def verdict(model: Model, grid: Grid, scheme: GaussianScheme, initial: Initial) -> str:
    """One sentence on how far a scheme is from the truth on this grid, and which K or L would do."""
    if isinstance(scheme, FiniteDifference | Spectral):
        return both_biases(model, grid, scheme, initial)
    K, L = sufficient(model, grid, initial)
    needs = f"truncation needs {cutoff_text(K)} and replacement L ≥ {L:,}"
    if scheme == Exact():
        return f"**Exact has no bias**; to come close on this grid, {needs}."
    offsets = {variation: offset_of(model, grid, scheme, initial, variation) for variation in VARIATIONS}
    variation, worst = max(offsets.items(), key=lambda item: abs(item[1].bias))
    finding = (
        f"**{scheme_name(scheme)}** gives {worst.ratio:.1%} of the true {variation} variation, "
        f"a bias of **{rounded(worst.bias, signed=True)} standard deviations**"
    )
    if isinstance(scheme, Replacement):
        distance = tv_bound(model, grid, scheme.L, initial)
        cure = f"L ≥ {L:,} keeps that under {SMALL_DISTANCE:g}"
        return f"{finding}, and its distance from the true law is at most {distance:.2g}; {cure}."
    return f"{finding}; to stay under {SMALL_BIAS:g}, {needs}."
