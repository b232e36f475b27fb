"""Saying how good a Gaussian scheme is. Each finding comes with the Python of its numbers."""

from spdecore.analysis.assessment import SMALL_BIAS, SMALL_DISTANCE, Offset, offset_of, sufficient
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
from spdecore.ui.text import percent, rounded
from spdecore.ui.view import Finding

#: For any picture of two schemes from one seed. Only on one Wiener path is their gap the error.
NOT_THE_ERROR = "One seed makes them alike, but their gap is not the error."

#: It does not depend on the scheme, so a drag of K or L finds it ready.
_sufficient = cached(sufficient)


def cutoff_text(K: int | None) -> str:
    """The least sufficient K, which may be beyond the limit."""
    return f"K > {MAX_CUTOFF:,}" if K is None else f"K ≥ {K:,}"


def theory_lines(scheme: str = "scheme") -> str:
    """The Python that `offset_numbers` builds on, for the scheme with this code."""
    return f"ours, true = (sc.qv_theory(model, grid, each, initial) for each in ({scheme}, sc.Exact()))"


def offset_numbers(offset: Offset, variation: str, *, bias: bool = True) -> dict[str, float]:
    """A variation over the true one, and its `bias`, by their expressions. Those that divide by zero are left out."""
    ours, true = f"ours.{variation}", f"true.{variation}"
    numbers = {f"{ours}.mean / {true}.mean": offset.ratio} if offset.exact.mean else {}
    if bias and offset.exact.variance:
        numbers[f"({ours}.mean - {true}.mean) / {true}.variance**0.5"] = offset.bias
    return numbers


def both_biases(model: Model, grid: Grid, scheme: Scheme, initial: Initial) -> Finding:
    """One sentence on both variations, for a scheme that has no cut-off to raise."""
    temporal, spatial = (offset_of(model, grid, scheme, initial, variation) for variation in VARIATIONS)
    text = (
        f"With **{scheme_name(scheme)}** the temporal variation is {percent(temporal.ratio)} of the true one and the "
        f"spatial one {percent(spatial.ratio)}: biases of **{rounded(temporal.bias, signed=True)}** and "
        f"**{rounded(spatial.bias, signed=True)} standard deviations**."
    )
    return Finding(text, offset_numbers(temporal, "temporal") | offset_numbers(spatial, "spatial"), theory_lines())


def verdict(model: Model, grid: Grid, scheme: Scheme, initial: Initial) -> Finding:
    """One sentence on how far a scheme is from the truth on this grid, and which K or L would do."""
    if not isinstance(scheme, Exact | Replacement | Truncation):
        return both_biases(model, grid, scheme, initial)
    K, L, least_K, least_L = _enough(model, grid, initial)
    needs = f"truncation needs {cutoff_text(K)} and replacement L ≥ {L:,}"
    if scheme == Exact():
        return Finding(f"**Exact has no bias**; to come close on this grid, {needs}.", least_K | least_L)
    offsets = {variation: offset_of(model, grid, scheme, initial, variation) for variation in VARIATIONS}
    variation, worst = max(offsets.items(), key=lambda item: abs(item[1].bias))
    text = (
        f"**{scheme_name(scheme)}** gives {percent(worst.ratio)} of the true {variation} variation, "
        f"a bias of **{rounded(worst.bias, signed=True)} standard deviations**"
    )
    numbers = offset_numbers(worst, variation)
    if isinstance(scheme, Replacement):
        distance = tv_bound(model, grid, scheme.L, initial)
        cure = f"L ≥ {L:,} keeps that under {SMALL_DISTANCE:g}"
        text = f"{text}, and its distance from the true law is at most {distance:.2g}; {cure}."
        return Finding(text, numbers | least_L, theory_lines())
    return Finding(f"{text}; to stay under {SMALL_BIAS:g}, {needs}.", numbers | least_K | least_L, theory_lines())


def invitation(model: Model, grid: Grid, initial: Initial) -> Finding:
    """What a newcomer reads first about an exact sample. It uses no term that it does not explain."""
    K, _, least_K, _ = _enough(model, grid, initial)
    prompt = "**Drag K** to draw this rod's temperature X from only K sine waves, as most programs do."
    text = f"Now no wave is left out. With K of them, the fine wiggles come out right only for **{cutoff_text(K)}**."
    return Finding(text, least_K, prompt=prompt)


def loss(model: Model, grid: Grid, truncation: Truncation, initial: Initial) -> Finding:
    """The end of a sentence on what a truncation loses: "loses 12% of the temporal variation"."""
    offset = offset_of(model, grid, truncation, initial, "temporal")
    numbers = {f"1 - {ratio}": 1 - value for ratio, value in offset_numbers(offset, "temporal", bias=False).items()}
    text = f"**loses {percent(1 - offset.ratio)}** of the temporal variation"
    return Finding(text, numbers, theory_lines(f"sc.{truncation!r}"))


def _enough(model: Model, grid: Grid, initial: Initial) -> tuple[int | None, int, dict[str, float], dict[str, float]]:
    """The least K and L that will do, and then each by its expression."""
    start = "zero" if callable(initial) else initial  # a profile has the noise of zero
    K, L = _sufficient(model, grid, start)
    least_K = f"max(sc.choose_K(model, grid, each, initial={start!r}) for each in {tuple(VARIATIONS)})"
    return K, L, {} if K is None else {least_K: K}, {f"sc.choose_L(model, grid, initial={start!r})": L}
