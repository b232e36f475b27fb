"""The samples as the classes of their box, with all that is known of them before any law is assumed.

Everything stays in the user's units. `values` has the shape (samples, N + 1, sites[, sites]), and `classes` has the
shape (samples, N + 1, classes), with the classes in the order of their wave number.
"""

import dataclasses
import functools
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spdecore.auditing import layout
from spdecore.auditing.layout import Sites, Stack
from spdecore.auditing.regression import Intervals, Regression, blocks_of, quotient, regress
from spdecore.auditing.rounding import relative_precision
from spdecore.core import checks
from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import DataError, ParameterError
from spdecore.core.lattice import Lattice
from spdecore.core.settings import Model
from spdecore.core.start import Initial, evaluate, start_kind
from spdecore.models.heat import HeatEquation
from spdecore.models.on_box import BoxModel
from spdecore.models.periodic_heat import PeriodicHeatEquation

#: The fewest steps, over all samples, and the fewest values in all, that are worth a test.
FEWEST_STEPS, FEWEST_VALUES = 4, 50
#: Noise counts as none below so many last digits of the file, or below this share of the strongest mode's.
_DIGITS_OF_NOISE, _SHARE_OF_NOISE = 10, 1e-6


@dataclass(frozen=True, eq=False)
class Evidence:
    """What the measurement, the test and the diagnosis work on.

    Attributes:
        model: The equation that the samples should solve, on their own interval.
        sites: Where the user's columns lie.
        lattice: Those sites with their classes. A ring is counted from its first site.
        intervals: The times between the rows.
        values: The samples, from their start on.
        classes: The same, transformed.
        start: "zero", "profile", "stationary", or "unknown" if the first rows are taken as they come.
        profile: The start as a function, if the user gave one.
        faults: What cannot happen at all under the equation, in a sentence each.
        notes: What was assumed.
    """

    model: BoxModel
    sites: Sites
    lattice: Lattice
    intervals: Intervals
    values: NDArray[Any]
    classes: Array
    start: str
    profile: Callable[..., Any] | None
    faults: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def N(self) -> int:
        return self.intervals.which.size

    @property
    def steps(self) -> int:
        """The number of steps of one class, over all samples."""
        return len(self.classes) * self.N

    @functools.cached_property
    def k(self) -> Array:
        """The wave number of each class."""
        return self.lattice.wave_numbers

    @property
    def positions(self) -> Array:
        """The free sites along an axis, as the user's own positions."""
        axis = self.lattice.axis
        return self.sites.left + axis.x[axis.free] + axis.spacing / 2 * (self.sites.centred and not axis.centred)

    @functools.cached_property
    def numbers(self) -> Integers:
        """The mode numbers of each class along the axes, with the smaller first, in the shape (axes, classes)."""
        return np.sort([self.lattice.axis.numbers[index] for index in self.lattice.indices], axis=0)

    @functools.cached_property
    def regression(self) -> Regression:
        return regress(self.classes, self.intervals)

    @functools.cached_property
    def scatter(self) -> Array:
        """For each class, the root mean square of what its own regression leaves."""
        fit = self.regression
        freedom = (fit.counts - (fit.leverage > 0)).sum(axis=0)
        if 2 * freedom.min() < self.steps:  # nearly every interval has its own length, and one sample fits it exactly
            return np.asarray(np.sqrt(fit.squares(np.ones(1)).sum(axis=0) / self.steps))
        return np.sqrt(quotient(fit.unexplained.sum(axis=0), freedom))

    @functools.cached_property
    def rounding(self) -> float:
        """The last digit of the samples, as it shows in a class."""
        untilted = self.values
        if self.lattice.tilted:
            untilted = self.values[:, :: max(1, self.N // 20)] / functools.reduce(np.multiply.outer, self.lattice.tilts)
        largest = max(float(untilted.max()), -float(untilted.min()))
        return relative_precision(self.values) * largest * math.sqrt(self.sites.spacing**self.lattice.dim)

    @functools.cached_property
    def floor(self) -> float:
        """A class whose noise in a step is less than this is *silent*."""
        strongest = float(self.scatter.max())
        of_digits = min(_DIGITS_OF_NOISE * self.rounding, 0.1 * strongest)
        return max(of_digits, _SHARE_OF_NOISE * strongest, 1e-90)

    @property
    def tolerance(self) -> float:
        """A class that should be silent may miss its prediction by this much."""
        return max(5 * self.floor, 1e-4 * float(self.scatter.max()))

    @functools.cached_property
    def noisy(self) -> NDArray[np.bool_]:
        """Which classes are not silent in the samples."""
        return np.asarray(self.scatter > self.floor)

    @functools.cached_property
    def groups(self) -> Integers:
        """A number for each class. Those that every scheme treats alike share one, as a cosine and its sine do."""
        keys = self.numbers[0] * (self.sites.M + 1) + self.numbers[-1]
        return np.unique(2 * keys + self.noisy, return_inverse=True)[1]

    @property
    def undiffused_rate(self) -> float:
        """The part of every rate that a wrong diffusivity leaves as it is."""
        return -float(getattr(self.model, "theta0", 0.0))

    def model_with(self, diffusivity_factor: float) -> BoxModel:
        """The equation with so many times the claimed diffusivity, or for a `LinearEquation` the claimed operator."""
        model: Any = self.model
        if diffusivity_factor == 1:
            return self.model
        if isinstance(getattr(model, "operator", None), Mapping):
            changes: dict[str, Any] = {"operator": {p: diffusivity_factor * c for p, c in model.operator.items()}}
        elif isinstance(model, HeatEquation):
            # The transport follows, since κ has already been taken off the samples.
            changes = {"theta2": diffusivity_factor * model.theta2, "theta1": diffusivity_factor * model.theta1}
        else:
            raise ParameterError(f"The diffusivity of {model!r} cannot be changed.")
        changed: BoxModel = dataclasses.replace(model, **changes)
        return changed


def on_a_box(model: Model) -> tuple[BoxModel, float | None]:
    """The model as one on a box, and its length. A heat equation that was given none takes that of the samples."""
    plain = checks.instance("model", model, Model, "HeatEquation() or LinearEquation()")._plainest()
    if isinstance(plain, PeriodicHeatEquation):
        return HeatEquation(math.tau * plain.alpha**2, plain.nu, boundary=plain._box.boundary, length=math.tau), None
    if not isinstance(plain, BoxModel):
        raise ParameterError(
            f"The audit needs a linear equation on a box, such as HeatEquation or LinearEquation, and does not apply "
            f"to {model!r}. To audit a nonlinear solver, switch its nonlinear term off."
        )
    has_no_length = isinstance(plain, HeatEquation) and plain.length == 1
    return plain, None if has_no_length else plain._box.length


def evidence_of(stack: Stack, sites: Sites, model: BoxModel, initial: Initial, allow_offset: bool) -> Evidence:
    """Find the start, look at the ends, and transform the samples to their classes."""
    if isinstance(model, HeatEquation) and not math.isclose(sites.length, model.length, rel_tol=1e-6):
        model = dataclasses.replace(model, length=sites.length)
    ends, notes = model._box._ends, list[str]()
    lattice = Lattice(model._box, sites.M, sites.centred and not ends.joined, model._tilt)
    if initial is None:
        start, first_row = _evident_start(stack, notes)
    else:
        start = start_kind(initial, "zero")
        first_row = None if start == "stationary" else _first_row(initial, stack.x, lattice.dim)
    values, t = _from_the_start(stack, first_row)
    _check_size(values, sites, len(lattice))
    faults = _start_faults(values, start, first_row, lattice, sites.centred)
    if allow_offset and ends.held and not model._rate(np.zeros(1))[0] and (level := layout.level_of_ends(values)):
        notes.append(f"The ends are held at {level:.6g}, which is taken as an offset and subtracted.")
        values, initial = values - values.dtype.type(level), None
    faults += _end_faults(values, lattice, sites)
    values = _without_repeats(values, faults)
    if any(model._tilt):
        notes.append(
            "With transport, the model's noise is white under the weight exp(κx). Plain white noise differs from that, "
            "and shows as correlation between the modes."
        )
    if sites.kind == "interior sites":
        values = np.pad(values, [(0, 0), (0, 0), *[(1, 1)] * lattice.dim])
    classes = np.empty((*values.shape[:2], len(lattice)))
    for block in blocks_of(values.shape):
        classes[block] = lattice.analyze(values[block].astype(float, copy=False))
    profile = initial if callable(initial) else None
    intervals = Intervals.between(t)
    return Evidence(model, sites, lattice, intervals, values, classes, start, profile, tuple(faults), tuple(notes))


def _evident_start(stack: Stack, notes: list[str]) -> tuple[str, Array | None]:
    """The kind of start that the samples show, and the first row if they all share it."""
    first = stack.values[:, 0]
    if stack.t.size == 1:
        notes.append("There is one saved time, so the start is taken as zero at t = 0. Set initial= to change that.")
        return "zero", np.zeros(first.shape[1:])
    if not first.any():
        return "zero", np.zeros(first.shape[1:])
    if stack.start == "stationary":
        return "stationary", None
    if len(first) > 1 and (first == first[0]).all():
        notes.append("All samples have the same first row, which is taken as their start. Set initial= to change that.")
        return "profile", first[0].astype(float)
    notes.append("Each sample's first row is taken as its start, and is not tested. Set initial= to change that.")
    return "unknown", None


def _first_row(initial: Initial, x: Array, dim: int) -> Array:
    shape = (x.size,) * dim
    if isinstance(initial, str) or initial is None:
        return np.zeros(shape)
    given = evaluate(initial, *np.meshgrid(*[x] * dim, indexing="ij")) if callable(initial) else initial
    row = checks.array("initial", given, -1e30, 1e30)
    if row.shape != shape:
        raise ParameterError(f"initial must give one value for each of the {x.size} positions, not shape {row.shape}.")
    return row


def _from_the_start(stack: Stack, first_row: Array | None) -> tuple[NDArray[Any], Array]:
    """Many programs do not save their start, which is then put in front, at t = 0."""
    values, t = stack.values, stack.t
    is_late = t[0] > (layout.UNEVEN * (t[1] - t[0]) if t.size > 1 else 0)
    if first_row is None or not is_late or np.abs(values[:, 0] - first_row).max() <= layout.tolerance_of(values):
        if t.size == 1:
            raise DataError('One saved time needs a start before it. Give t > 0, and initial="zero" or a profile.')
        return values, t
    starts = np.broadcast_to(first_row.astype(values.dtype), (len(values), 1, *first_row.shape))
    return np.concatenate([starts, values], axis=1), np.append(0.0, t)


def _check_size(values: NDArray[Any], sites: Sites, classes: int) -> None:
    samples, N = len(values), values.shape[1] - 1
    if sites.M < 2 or samples * N < FEWEST_STEPS or samples * N * classes < FEWEST_VALUES:
        raise DataError(
            f"There are too few values to test: {samples} samples of {N} steps on {sites.M} cells. An audit needs "
            f"{FEWEST_STEPS} steps, 2 cells and {FEWEST_VALUES} values in all, and many more to see a small error."
        )


def _start_faults(
    values: NDArray[Any], start: str, first_row: Array | None, lattice: Lattice, centred: bool
) -> list[str]:
    first = values[:, 0]
    if start == "stationary" and (not first.any() or (len(first) > 1 and (first == first[0]).all())):
        return ["The start is not stationary: the first row is not random. Set initial= to what it is."]
    if first_row is None:
        return []
    # A profile's value is ignored at an end that is held at zero, or that repeats the other end.
    free = lattice.axis.free if first_row.shape == lattice.shape else slice(None)
    miss = np.abs(first - first_row)[(..., *[free] * lattice.dim)].max()
    # The mean of a profile over a cell differs from its value at the centre, by a 24th of its second difference.
    curvature = sum(np.abs(np.diff(first_row, 2, axis)).max(initial=0.0) for axis in range(lattice.dim))
    if miss > 10 * layout.tolerance_of(values[:, :2]) + centred * curvature / 12:
        return [f"The first row is not the given start: it is up to {miss:.3g} away. Check initial=, and the start."]
    return []


def _end_faults(values: NDArray[Any], lattice: Lattice, sites: Sites) -> list[str]:
    ends, later = lattice.axis.ends, values[:, 1:]
    at_zero = layout.level_of_ends(later) == 0
    if ends.held and sites.kind == "nodes" and not at_zero:
        return [
            f"The ends are not held at zero: they reach {np.abs(layout.edges_of(later)).max():.3g}. Keep the noise and "
            "the update off the two end nodes. If the ends are meant to be free, give the model that boundary; if the "
            "columns are not the end nodes, correct x."
        ]
    if not ends.held and at_zero and later.any():
        return [f"The ends are held at zero, but the model has boundary = {lattice.box.boundary!r}."]
    if ends.joined and values.shape[2] > sites.M and not layout.repeats_first_column(values):
        first, last = layout.edges_of(later)
        return [
            f"The ends of the ring are not joined: the first and the last column lie at the same point, but differ by "
            f"up to {np.abs(first - last).max():.3g}. The last was dropped. If it is a site of its own, the ring is "
            f"one step longer: {sites.length + sites.spacing:.6g}."
        ]
    return []


def _without_repeats(values: NDArray[Any], faults: list[str]) -> NDArray[Any]:
    """A repeated sample is a fault. It is left out, since it would make chance look like other faults."""
    last_rows = np.ascontiguousarray(values[:, -1]).reshape(len(values), -1)
    if not last_rows.any():
        return values
    _, distinct = np.unique(last_rows.view(f"V{last_rows[0].nbytes}"), return_index=True)
    if distinct.size == len(values):
        return values
    faults.append(
        f"Some samples repeat each other: only {distinct.size:,} of the {len(values):,} "
        f"{'is' if distinct.size == 1 else 'are'} distinct. Give each its own seed, "
        "seed only once, and give no file twice."
    )
    return values[np.sort(distinct)] if distinct.size * (values.shape[1] - 1) >= FEWEST_STEPS else values
