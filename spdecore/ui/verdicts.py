"""Saying how good a Gaussian scheme is."""

from spdecore.analysis.assessment import SMALL_BIAS, SMALL_DISTANCE, offset_of, sufficient
from spdecore.analysis.distance import tv_bound
from spdecore.analysis.variations import VARIATIONS
from spdecore.core.cache import cached
from spdecore.core.grid import Grid
from spdecore.core.limits import MAX_CUTOFF
from spdecore.core.settings import Model, Scheme
from spdecore.core.start import Initial
from spdecore.gaussian.schemes.exact import Exact
from spdecore.gaussian.schemes.replacement import Replacement
from spdecore.gaussian.schemes.truncation import Truncation
from spdecore.plots.schemes import scheme_name
from spdecore.ui.case import Case
from spdecore.ui.page import Page
from spdecore.ui.text import rounded

#: It does not depend on the scheme, so a drag of K or L finds it ready.
_sufficient = cached(sufficient)


def cutoff_text(K: int | None) -> str:
    """The least sufficient K, which may be beyond the limit."""
    return f"K > {MAX_CUTOFF:,}" if K is None else f"K ≥ {K:,}"


def both_biases(model: Model, grid: Grid, scheme: Scheme, initial: Initial) -> str:
    """One sentence on both variations, for a scheme that has no cut-off to raise."""
    temporal, spatial = (offset_of(model, grid, scheme, initial, variation) for variation in VARIATIONS)
    return (
        f"With **{scheme_name(scheme)}** the temporal variation is {temporal.ratio:,.1%} of the true one and the "
        f"spatial one {spatial.ratio:,.1%}: biases of **{rounded(temporal.bias, signed=True)}** and "
        f"**{rounded(spatial.bias, signed=True)} standard deviations**."
    )


def verdict(model: Model, grid: Grid, scheme: Scheme, initial: Initial) -> str:
    """One sentence on how far a scheme is from the truth on this grid, and which K or L would do."""
    if not isinstance(scheme, Exact | Replacement | Truncation):
        return both_biases(model, grid, scheme, initial)
    K, L = _sufficient(model, grid, "zero" if callable(initial) else initial)  # a profile has the noise of zero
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


def export_loss(page: Page, case: Case[Model], truncation: Truncation, lost: float) -> None:
    """Export a case, with the lines that give the share of its temporal variation that a truncation keeps."""
    theory = f"sc.qv_theory(model, grid, each, {case.start.code}).temporal"
    lines = f"true, truncated = ({theory} for each in (sc.Exact(), sc.{truncation!r}))"
    case.export(page, lines, {"truncated.mean / true.mean": 1 - lost})
