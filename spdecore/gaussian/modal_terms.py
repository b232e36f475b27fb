"""From the modes of an equation to a few AR(1) terms and a white variance for each class.

Along each axis the modes fall into a *head* and a *tail*. The head holds every mode that remembers the last time
step, and everything up to where the equation's spectrum is smooth. Its modes become terms, one by one if they are
few and by the nodes of a quadrature rule if not. The tail is white in time, so only its total variance matters.
"""

import math
from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np

from spdecore.core.arrays import Array, Integers, blocks
from spdecore.core.errors import LimitError
from spdecore.core.lattice import Lattice
from spdecore.core.limits import MAX_SLOW_MODES
from spdecore.gaussian.class_sums import Nodes, Progressions
from spdecore.gaussian.decay import FORGOTTEN
from spdecore.gaussian.steppings import Stepper
from spdecore.gaussian.terms import Terms, joined
from spdecore.models.on_box import BoxModel

#: A function of the size of a wave vector, or of a vector of mode numbers.
Spectrum: TypeAlias = Callable[[Array], Array]

#: Beyond so many periods of slow modes, a quadrature rule has fewer nodes than there are modes.
_MOST_LISTED_PERIODS = 100
#: Multiples of the least wave number at which the modes' memory is looked up: 16 in each octave, up to 10¹⁵.
_PROBES = 2 ** (np.arange(801) / 16)
#: Modes that hold this share of the variance that a step adds may as well be white.
_NEGLIGIBLE = 1e-12
#: Terms of all classes together, before the white ones are taken out.
_MOST_TERMS = 4 * MAX_SLOW_MODES


def modal_terms(
    model: BoxModel, lattice: Lattice, stepper: Stepper, remembered: int | None, kept: int | None
) -> tuple[Terms, Array]:
    """The slow terms of each class, and its white variance. The cut-offs apply to the mode number along each axis."""
    axis = lattice.axis
    progressions = Progressions.along(axis)

    def terms_at(numbers: Array, weights: Array | float = 1.0) -> Terms:
        k = axis.step * numbers
        return stepper.terms(model._rate(k), weights * model._noise(k))

    dynamic = min(
        last for last in (last_slow_mode(model, lattice, stepper, kept), remembered, kept) if last is not None
    )
    head, end = head_of(model, lattice, progressions, dynamic, kept)
    is_remembered = head.numbers <= (math.inf if remembered is None else remembered)

    parts = []
    for rows, numbers, weights in _in_blocks(head, lattice.dim):
        has_dynamics = is_remembered[rows] if lattice.dim == 1 else _pairs(is_remembered, rows, np.logical_and)
        parts.append(terms_at(numbers, weights).slow_first(has_dynamics))
    terms, white = joined([terms for terms, _ in parts]), np.concatenate([white for _, white in parts])

    if kept is None or end < kept:
        white += tail_sums(lambda numbers: terms_at(numbers).variances, lattice, progressions, head, end, kept)
    of_class = class_rows(lattice, progressions)
    return terms[of_class], white[of_class]


def class_sums(model: BoxModel, lattice: Lattice, g: Spectrum) -> Array:
    """Σ g(|k|) over all modes of each class, for a g that is smooth wherever the model's λ and q are."""
    progressions = Progressions.along(lattice.axis)
    head, end = head_of(model, lattice, progressions, 0, None)

    def of_numbers(numbers: Array) -> Array:
        return g(lattice.axis.step * numbers)

    sums = np.concatenate(
        [(weights * of_numbers(numbers)).sum(axis=1) for _, numbers, weights in _in_blocks(head, lattice.dim)]
    )
    sums += tail_sums(of_numbers, lattice, progressions, head, end, None)
    return np.asarray(sums[class_rows(lattice, progressions)])


def stretch_sums(model: BoxModel, lattice: Lattice, g: Spectrum, after: int, last: int | None) -> Array:
    """The same in one dimension, over the modes with after < n ≤ last only."""
    progressions, step = Progressions.along(lattice.axis), lattice.axis.step
    end = max(after, smooth_from(model, lattice))
    if last is not None:
        end = last - max(last - end, 0) // progressions.period * progressions.period
    if end - after > MAX_SLOW_MODES:
        raise LimitError(f"This sum takes {end - after:,} modes one by one, above the limit of {MAX_SLOW_MODES:,}.")
    head = progressions.listed(after, end)
    sums = (head.weights * g(step * head.numbers)).sum(axis=1)
    if last is None or end < last:
        sums += progressions.tail(end, last).sums(lambda numbers: g(step * numbers))
    return np.asarray(sums[class_rows(lattice, progressions)])


def tail_sums(
    g: Spectrum, lattice: Lattice, progressions: Progressions, head: Nodes, end: int, kept: int | None
) -> Array:
    """Σ g(|n|) over the modes that the head leaves out, for each row of the progressions or each pair of rows."""
    tail = progressions.tail(end, kept)
    sums = tail.sums(g) if lattice.dim == 1 else tail.sums_in_plane(g, head).ravel()
    return np.maximum(sums, 0.0)  # a sum that all but vanishes may be interpolated to just below zero


def class_rows(lattice: Lattice, progressions: Progressions) -> Integers:
    """The row of the progressions, or the pair of rows, that each class of the lattice has."""
    rows = [lattice.axis.numbers[index] - progressions.first[0] for index in lattice.indices]
    return np.asarray(np.ravel_multi_index(rows, (progressions.first.size,) * lattice.dim))


def _in_blocks(head: Nodes, dim: int) -> Iterator[tuple[slice, Array, Array]]:
    """Some rows of the head at a time, with the |n| and the weight of each node, or of each pair of nodes."""
    count, columns = head.numbers.shape
    for rows in blocks(count, columns if dim == 1 else count * columns**2):
        if dim == 1:
            yield rows, head.numbers[rows], head.weights[rows]
        else:
            yield rows, np.sqrt(_pairs(head.numbers**2, rows, np.add)), _pairs(head.weights, rows, np.multiply)


def _pairs(table: np.ndarray, rows: slice, how: np.ufunc) -> np.ndarray:
    """Some rows of a table [class, mode] along the first axis, against all of it along the second."""
    paired = how(table[rows, None, :, None], table[None, :, None, :])
    return np.asarray(paired.reshape(-1, table.shape[1] ** 2))


def head_of(
    model: BoxModel, lattice: Lattice, progressions: Progressions, dynamic: int, kept: int | None
) -> tuple[Nodes, int]:
    """Nodes for the modes up to `dynamic` and as many more as the tail needs, and the last mode number among those."""
    period = progressions.period
    smooth = smooth_from(model, lattice)
    end = max(smooth, dynamic)
    if kept is not None:
        end = kept - max(kept - end, 0) // period * period  # leave the tail a whole number of periods
    periods = (dynamic - smooth) // period
    condense = periods > _MOST_LISTED_PERIODS
    listed = end - periods * period if condense else end
    columns = 2 * math.ceil((listed + 1) / period) + (72 + 24 * math.log(periods) if condense else 0)
    if columns > 6 and len(lattice) * columns**lattice.dim > _MOST_TERMS:
        cause = "outlive a time step" if dynamic > smooth else "come before the spectrum's last peak or jump"
        raise LimitError(
            f"On this grid {end:,} modes along an axis {cause}. That makes {len(lattice) * columns**lattice.dim:,.0f} "
            f"terms, above the limit of {_MOST_TERMS:,}. Use a longer time step or a shorter box, or a MethodOfLines."
        )
    if not condense:
        return progressions.listed(-1, end), end
    begin = dynamic - periods * period
    parts = [progressions.listed(-1, begin), progressions.condensed(begin, dynamic), progressions.listed(dynamic, end)]
    numbers, weights, sides = (
        np.hstack([getattr(part, name) for part in parts]) for name in ("numbers", "weights", "sides")
    )
    return Nodes(numbers, weights, sides), end


def smooth_from(model: BoxModel, lattice: Lattice) -> int:
    """The mode number after which the rules may be used. They need a spectrum that is smooth from a little before."""
    period = lattice.axis.period
    return max(2 * period - 1, math.ceil(1.25 * model._smooth_beyond / lattice.axis.step + 1.5 * period))


def last_slow_mode(model: BoxModel, lattice: Lattice, stepper: Stepper, kept: int | None) -> int:
    """A mode number after which the modes are white in time, or hold nothing that double precision could show."""
    axis, box = lattice.axis, lattice.box
    k = box._lowest * _PROBES
    if kept is not None:
        corner = axis.step * kept * math.sqrt(box.dim)
        k = np.append(k[k < corner], corner)
    terms = stepper.terms(model._rate(k), model._noise(k))
    # What the modes around a probe add to the variance at a site, but for a constant factor.
    periods = k / (axis.step * axis.period)
    density = np.minimum(periods**box.dim, 1 / periods) if axis.centred else periods**box.dim
    with np.errstate(over="ignore", invalid="ignore"):
        memory = terms.variances * np.exp(-np.maximum(terms.rates, 0.0)) * density
        from_here_on = np.cumsum(memory[::-1])[::-1]
        # Up to the grid's own scale, since finer ones may add ever more.
        of_a_step = (terms.innovations * density)[(periods < 1) & (terms.rates > 0)].max(initial=0.0)
    matters = from_here_on > _NEGLIGIBLE * of_a_step
    slow = np.flatnonzero((terms.rates <= FORGOTTEN) & (matters | (terms.rates <= 0)))
    if not slow.size:
        return 0
    if slow[-1] + 1 < k.size:
        return math.ceil(float(k[slow[-1] + 1]) / axis.step)
    if kept is None:
        raise LimitError(
            f"Modes beyond the number {_PROBES[-1]:.0e} outlive a time step of {stepper.dt:.3g}, since the operator "
            "grows so slowly. Use a longer time step, a smoother noise, or Truncation."
        )
    return kept
