"""The sentence of the Reactions page, which is read from the sample."""

import contextlib

import numpy as np

from spdecore.analysis.fronts import invaded_length
from spdecore.analysis.patterns import Pattern, peak_heights, settled_values, share_in_peaks
from spdecore.analysis.reactions import second_moment
from spdecore.core.errors import SpdeError
from spdecore.core.field import Field
from spdecore.models.reaction import ReactionDiffusionEquation
from spdecore.ui.case import Case
from spdecore.ui.text import number, percent
from spdecore.ui.view import Finding

_SETTLED = "settled = field.values[len(field.t) // 5 :, 1:-1]"


def finding(case: Case[ReactionDiffusionEquation], field: Field, pattern: Pattern, truncated: bool) -> Finding:
    """What the sample does, and how far the scheme can be trusted."""
    seen, trust = _seen(field, pattern), _trust(case, truncated)
    too_long = [note.partition(":")[0] for note in field.meta["notes"] if "step is too long" in note]
    warning = "".join(f" **{note}: raise Substeps or N.**" for note in too_long)
    return Finding(f"{seen.text} {trust.text}{warning}", {**seen.numbers, **trust.numbers}, seen.lines)


def _seen(field: Field, pattern: Pattern) -> Finding:
    if pattern.kind in ("runaway", "dies"):
        first, last = peak_heights(field)[[0, -1]].tolist()
        fate = "runs away" if pattern.kind == "runaway" else "dies out"
        text = f"**The field {fate}**: its largest size goes from {number(first)} to {number(last)}."
        return Finding(text, {"abs(field.values[0]).max()": first, "abs(field.values[-1]).max()": last})
    if pattern.kind == "front":
        first, last = invaded_length(field)[[0, -1]].tolist()
        text = f"**A front invades** the state X = 0: the length where |X| > ½ grows from {first:.2f} to {last:.2f}."
        lines = "invaded = np.trapezoid(1.0 * (abs(field.values) > 0.5), field.x)"
        return Finding(text, {"invaded[0]": first, "invaded[-1]": last}, lines)
    if pattern.kind in ("peaks", "spread"):
        share = share_in_peaks(field)
        verdict = "**A few peaks take over**" if pattern.kind == "peaks" else "**No few peaks have taken over**"
        text = f"{verdict}: at the end, the highest tenth of the sites hold {percent(share)} of the field."
        lines = "heights = np.sort(abs(field.values[-1]))[::-1]"
        return Finding(text, {"heights[: max(1, heights.size // 10)].sum() / (heights.sum() or 1)": share}, lines)
    return _among_states(field, pattern)


def _among_states(field: Field, pattern: Pattern) -> Finding:
    values = settled_values(field)
    if pattern.kind == "no states":
        mean, spread = float(values.mean()), float(values.std())
        pull = f"pulls towards X = {number(pattern.states[0])} alone" if pattern.states else "favours no two states"
        text = (
            f"The reaction {pull}, so it builds **no domains**. "
            f"The values have the mean {number(mean)} and the spread {number(spread)}."
        )
        return Finding(text, {"settled.mean()": mean, "settled.std()": spread}, _SETTLED)
    low, high = pattern.states[0], pattern.states[-1]
    middle = (low + high) / 2
    above = float(np.mean(values > middle))
    outcome = {
        "domains": "and **each holds domains**, whose walls the noise moves",
        "one state": "and in this run **one of them holds nearly all**",
        "mixed": "but this run **lies between them as often**, with no clear domains",
    }
    text = (
        f"The reaction favours X = {number(low)} and X = {number(high)}, {outcome[pattern.kind]}. "
        f"{percent(above)} of the values are nearer the upper one."
    )
    return Finding(text, {f"np.mean(settled > {middle!r})": above}, _SETTLED)


def _trust(case: Case[ReactionDiffusionEquation], truncated: bool) -> Finding:
    if case.model.noise == "additive":
        return Finding(
            "The noise is truncated, so its fastest modes are missing." if truncated else "The noise is drawn exactly."
        )
    with contextlib.suppress(SpdeError):  # it is known only for the Anderson model on a ring
        if case.start.initial is None:
            bias = second_moment(case.model, case.grid, case.scheme).bias
            text = f"This scheme is **not exact**: its E X² at the end is off by **{percent(bias, signed=True)}**."
            return Finding(text, {"sc.second_moment(model, grid, scheme).bias": bias})
    return Finding("This scheme is **not exact**.")
