"""The samples as alias classes on [0, 1], and the law that any scheme would give those classes."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from spdecore.auditing.layout import ROUNDING, Sites, Stack, even_step, has_zero_ends
from spdecore.core import checks
from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import DataError, ParameterError
from spdecore.core.grid import Grid
from spdecore.core.lattice import Lattice
from spdecore.core.settings import Model
from spdecore.core.start import Initial, Start, evaluate, resolve_start, start_kind
from spdecore.gaussian.decay import Decay
from spdecore.gaussian.domains.heat import heat_domain
from spdecore.gaussian.law import GaussianScheme, Law
from spdecore.models.heat import HeatEquation
from spdecore.models.periodic_heat import PeriodicHeatEquation
from spdecore.models.wave import DampedWaveEquation

#: The fewest time steps, and the fewest increments in all, that are worth a test.
FEWEST_STEPS, FEWEST_VALUES = 4, 50


@dataclass(frozen=True, eq=False)
class Evidence:
    """What the test and the diagnosis work on.

    Attributes:
        claimed: The equation that the samples should solve, in the user's units.
        model: The same equation on [0, 1].
        grid: The grid on [0, 1].
        sites: Where the user's columns lie.
        classes: The samples, in the shape (samples, classes, N + 1).
        start: The start as the user gives it.
        start_on_grid: The same, for a scheme that knows it at the sites only.
        faults: What cannot happen at all under the true law, in a sentence each.
        notes: What was assumed.
    """

    claimed: HeatEquation
    model: HeatEquation
    grid: Grid
    sites: Sites
    classes: Array
    start: Start
    start_on_grid: Start
    faults: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def wave_numbers(self) -> Integers:
        """The slowest mode of each class."""
        return heat_domain(self.model, self.grid).lattice.axis.numbers[: self.classes.shape[1]]

    def law(self, scheme: GaussianScheme, diffusivity_factor: float = 1.0, with_mean: bool = True) -> Law:
        """The law of the classes under a scheme, if the simulator's diffusivity is so many times the claimed one."""
        model = self.model
        if diffusivity_factor != 1:
            # The transport follows, since κ has already been taken off the samples.
            theta2 = model.theta2 * diffusivity_factor
            model = dataclasses.replace(model, theta2=theta2, theta1=model.kappa * theta2)
        start = self.start_on_grid if scheme._knows_sites_only else self.start
        if not with_mean and not start.stationary:
            start = Start("zero")
        law = scheme._law(heat_domain(model, self.grid), start)
        if law.mean is not None and self.sites.kind == "cell centres":
            # Half a cell off the nodes, a mode near 2Mj looks like (−1)^j times what it does on them.
            signs = (-1.0) ** ((np.arange(law.mean.weights.shape[1]) + 1) // 2)
            law.mean = Decay(law.mean.weights * signs, law.mean.rates, law.mean.negative)
        return law


def as_heat(model: Model) -> HeatEquation:
    """The models that can be audited, as a `HeatEquation` whose coefficients are in the user's units."""
    if isinstance(model, PeriodicHeatEquation):
        return HeatEquation(math.tau * model.alpha**2, model.nu, boundary="periodic")
    if isinstance(model, DampedWaveEquation) and not model.eta2:
        return model.to_heat()
    if not isinstance(model, HeatEquation):
        raise ParameterError(
            f"The audit needs a HeatEquation or a PeriodicHeatEquation, and does not apply to {model!r}."
        )
    return model


def evidence_of(stack: Stack, sites: Sites, claimed: HeatEquation, initial: Initial) -> Evidence:
    """Scale the samples to [0, 1], and transform them to their classes."""
    length, step = sites.length, even_step("times", stack.t)
    model = dataclasses.replace(
        claimed,
        sigma2=claimed.sigma2 / length,
        theta2=claimed.theta2 / length**2,
        theta1=claimed.theta1 / length,
        length=1.0,
    )
    notes: list[str] = []
    if initial is None:
        initial = _evident_start(stack, step, notes)
    kind = start_kind(initial, "zero")
    first_row = None if kind == "stationary" else _first_row(initial, stack.x)
    values = stack.values if first_row is None else _from_time_zero(stack, step, first_row)
    N = values.shape[1] - 1
    if sites.M < 2 or N < FEWEST_STEPS or len(values) * N * (sites.M - 1) < FEWEST_VALUES:
        raise DataError(
            f"There are too few values to test: {len(values)} samples of {N} steps on {sites.M} cells. An audit needs "
            f"{FEWEST_STEPS} steps, 2 cells and {FEWEST_VALUES} values in all, and many more to see a small error."
        )
    grid = Grid(sites.M, N, N * step)
    start = start_on_grid = Start(kind)
    if kind == "profile" and first_row is not None:
        start = start_on_grid = _start_through(_to_classes(first_row[None, None], model, sites)[0, :, 0], model, grid)
    if callable(initial):
        start = resolve_start(initial, kind, grid.M, (sites.left, sites.left + length))
        if model.boundary == "periodic" and sites.left:
            start = _wrapped_start(initial, sites, grid)
    if claimed.theta1:
        notes.append(
            "With transport, the model's noise is white under the weight exp(κx). Plain white noise differs from that, "
            "and shows as correlation between the modes."
        )
    faults = (*_end_faults(values, model.boundary, sites), *_start_faults(values, first_row, model.boundary, sites))
    classes = _to_classes(values, model, sites)
    return Evidence(claimed, model, grid, sites, classes, start, start_on_grid, faults, tuple(notes))


def _evident_start(stack: Stack, step: float, notes: list[str]) -> Initial:
    first = stack.values[:, 0]
    if not first.any():
        return "zero"
    if stack.start == "stationary":
        return "stationary"
    if len(first) > 1 and (first == first[0]).all() and abs(stack.t[0]) < step / 2:
        notes.append("All samples have the same first row, which is taken as their start. Set initial= to change that.")
        return np.asarray(first[0])
    if len(first) > 1 and round(stack.t[0] / step) != 1:
        notes.append("The first rows differ, so the start is taken as stationary. Set initial= to change that.")
        return "stationary"
    raise ParameterError(
        "The samples do not show how they were started. Set initial= to 'zero', 'stationary', or the starting profile."
    )


def _first_row(initial: Initial, x: Array) -> Array:
    if isinstance(initial, str) or initial is None:
        return np.zeros(x.size)
    row = checks.array("initial", evaluate(initial, x) if callable(initial) else initial, -1e30, 1e30)
    if row.shape != x.shape:
        raise ParameterError(f"initial must give one value for each of the {x.size} positions, not shape {row.shape}.")
    return row


def _from_time_zero(stack: Stack, step: float, first_row: Array) -> Array:
    """Many programs do not save their start, which is then put in front."""
    steps = stack.t[0] / step
    if abs(steps) < 0.02:
        return stack.values
    if abs(steps - 1) < 0.02:
        return np.concatenate(
            [np.broadcast_to(first_row, (len(stack.values), 1, first_row.size)), stack.values], axis=1
        )
    raise DataError(
        f"From a given start the times must begin at 0 or one step later, not at {stack.t[0]:g}. After a long "
        'burn-in, set initial="stationary".'
    )


def _wrapped_start(profile: Callable[..., Any], sites: Sites, grid: Grid) -> Start:
    """The circle is counted from its first site, so its far part lies before that site in the user's own positions."""
    step = sites.length / sites.M
    origin = 0.0 if 0 < sites.left < 1.02 * step else sites.left

    def wrapped(x: Array) -> ArrayLike:
        return evaluate(profile, origin + (x - origin) % sites.length)

    return resolve_start(wrapped, "profile", grid.M, (sites.left, sites.left + sites.length))


def _start_through(coefficients: Array, model: HeatEquation, grid: Grid) -> Start:
    """The start whose classes have these values, in their first modes."""
    lattice = heat_domain(model, grid).lattice
    return Start(
        "profile", lattice.field_of(np.pad(coefficients, (0, len(lattice) - coefficients.size))[None]).tobytes()
    )


def _to_classes(values: Array, model: HeatEquation, sites: Sites) -> Array:
    """The inverse of the domain's transform. On cell centres the class M is left out."""
    ends = model._box._ends
    lattice = Lattice(model._box, sites.M, sites.kind == "cell centres" and not ends.joined, model._tilt)
    if ends.held and sites.kind not in ("nodes", "cell centres"):
        values = np.pad(values, ((0, 0), (0, 0), (1, 1)))
    classes = lattice.analyze(values)[..., : sites.M - 1 if ends.held else None]
    return np.ascontiguousarray(classes.transpose(0, 2, 1))


def _end_faults(values: Array, boundary: str, sites: Sites) -> list[str]:
    if boundary == "dirichlet" and sites.kind == "nodes" and not has_zero_ends(values[:, 1:]):
        return [
            f"The ends are not held at zero: they reach {np.abs(values[:, 1:, [0, -1]]).max():.3g}. Keep the noise and "
            "the update off the two end nodes. If the ends are meant to be free, give the model that boundary; if the "
            "columns are not the end nodes, correct x."
        ]
    if boundary != "dirichlet" and has_zero_ends(values) and values.any():
        return [f"The ends are held at zero, but the model has boundary = {boundary!r}."]
    return []


def _start_faults(values: Array, first_row: Array | None, boundary: str, sites: Sites) -> list[str]:
    first = values[:, 0]
    if first_row is None:
        if not first.any() or (len(first) > 1 and (first == first[0]).all()):
            return ["The start is not stationary: the first row is not random. Set initial= to what it is."]
        return []
    # A profile's value is ignored at an end that is held at zero, or that repeats the other end.
    inside = slice(1, -1) if boundary == "dirichlet" and sites.kind == "nodes" else slice(None)
    if boundary == "periodic":
        inside = slice(sites.M)
    if (miss := np.abs(first - first_row)[:, inside].max()) > 10 * ROUNDING * np.abs(values[:, :2]).max():
        return [f"The first row is not the given start: it is up to {miss:.3g} away. Check initial=, and the start."]
    return []
