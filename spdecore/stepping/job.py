"""A nonlinear equation with its scheme and its start: its mesh, its steps, and the fields they give."""

import dataclasses
import reprlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.box import Box
from spdecore.core.cache import cached
from spdecore.core.errors import ParameterError
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.lattice import Lattice
from spdecore.core.limits import check_values
from spdecore.core.parallel import checkpoint
from spdecore.core.run import Progress, Run, no_progress
from spdecore.core.settings import Scheme
from spdecore.core.sites import field_on
from spdecore.core.start import Initial, start_kind
from spdecore.gaussian.law import GaussianScheme
from spdecore.gaussian.schemes.exact import Exact
from spdecore.models.kpz import KPZEquation
from spdecore.models.reaction import ReactionDiffusionEquation, unit_heat
from spdecore.stepping.additive import additive_stretches, mesh_reaction
from spdecore.stepping.defaults import SMALL_BIAS, check_growth_is_resolved, default_mesh, moment_bias
from spdecore.stepping.kpz import kpz_mesh, kpz_notes, kpz_stretches
from spdecore.stepping.linear_part import linear_part, linear_problem
from spdecore.stepping.mesh import Mesh, Stretches
from spdecore.stepping.multiplicative import multiplicative_stretches
from spdecore.stepping.splitting import Splitting
from spdecore.stepping.stiffness import reaction_rate, slopes

Nonlinear: TypeAlias = ReactionDiffusionEquation | KPZEquation

#: The sites of all the samples that are stepped together.
_BATCH_SITES = 2**12


@dataclass(frozen=True, eq=False)
class Outcome:
    """A field, and the step times the fastest rate that its reaction reached. Above 1, the step was too long."""

    field: Field
    strain: float


@dataclass(frozen=True, eq=False)
class Job:
    """An equation with its scheme, its start, and the mesh that it is stepped on."""

    model: Nonlinear
    scheme: Splitting
    initial: Initial
    mesh: Mesh

    @classmethod
    def checked(cls, model: Nonlinear, grid: Grid, scheme: Scheme | None, initial: Initial) -> "Job":
        """Check the arguments as a user gives them, and choose what they leave open."""
        splitting = splitting_of(model, scheme)
        check_values(grid._values(model._dim), f"A grid with M = {grid.M:,} and N = {grid.N:,}")
        if grid._centred and _is_multiplicative(model):
            raise ParameterError('Multiplicative noise is sampled at points only. Use a grid with observe="points".')
        return cls(model, splitting, initial, mesh_of(model, grid, splitting, initial))

    @property
    def may_cut(self) -> bool:
        """Whether the step is ours to shorten, and a reaction could make that necessary."""
        return self.scheme.substeps is None and self._has_reaction

    @property
    def is_linear(self) -> bool:
        """Whether there is nothing to step: the sample is the linear equation's own."""
        if _is_multiplicative(self.model) or self._has_reaction:
            return False
        return self.mesh.refine == self.mesh.substeps == 1 or start_kind(self.initial, "zero") == "stationary"

    @property
    def batch_size(self) -> int:
        """How many samples to step together. Under fractional noise each holds its whole linear part."""
        if isinstance(self.model, ReactionDiffusionEquation) and self.model.linear._hurst != 0.5:
            return 1
        return max(1, _BATCH_SITES // int(self.mesh.cells**self.model._dim))

    def linear_sample(self, run: Run) -> Field:
        """The sample of a job that `is_linear`."""
        assert isinstance(self.model, ReactionDiffusionEquation)
        values = linear_problem(self.model.linear, self.mesh.grid, self.scheme.linear, self.initial).sample(run).values
        return self._outcomes([run.seed], values[None], np.zeros((2, 1)))[0].field

    def stretches(self, seeds: Sequence[int]) -> Stretches:
        """The steps of a batch of samples."""
        model, mesh = self.model, self.mesh
        mesh.check_work(model._dim)
        if isinstance(model, KPZEquation):
            return kpz_stretches(model, mesh, self.initial, seeds)
        if model.noise == "multiplicative":
            return multiplicative_stretches(model, mesh, _start_values(model, mesh, self.initial), seeds)
        check_growth_is_resolved(model, mesh)
        linear, start = linear_part(model.linear, mesh, self.scheme.linear, self.initial, seeds)
        return additive_stretches(model, mesh, linear, np.tile(start, (len(seeds), 1)))

    def run(self, seeds: Sequence[int], progress: Progress = no_progress) -> list[Outcome]:
        """Take all the steps of a batch of samples."""
        *_, outcomes = self.growing(seeds, self.stretches(seeds), progress)
        return outcomes()

    def growing(
        self, seeds: Sequence[int], stretches: Stretches, progress: Progress
    ) -> Iterator[Callable[[], list[Outcome]]]:
        """Each time that the `stretches` reach further times of the grid, what makes the outcomes so far."""
        grid = self.mesh.grid
        values = np.empty((len(seeds), grid.N + 1, *[grid._side] * self.model._dim))
        visited, filled = np.array([[np.inf], [-np.inf]]).repeat(len(seeds), axis=1), 0

        def outcomes() -> list[Outcome]:
            return self._outcomes(seeds, values[:, :filled], visited)

        for stretch in stretches:
            values[:, filled : filled + len(stretch.rows)] = stretch.rows.swapaxes(0, 1)
            filled += len(stretch.rows)
            visited = np.array([np.minimum(visited[0], stretch.low), np.maximum(visited[1], stretch.high)])
            checkpoint()
            progress(stretch.done)
            if len(stretch.rows):
                yield outcomes

    def refusal(self, time: float) -> ParameterError:
        """The error for a blow-up."""
        cure = "Use a smaller T."
        if isinstance(self.model, KPZEquation):
            cure = "The surface is too steep for the mesh: raise refine."
        elif self._has_reaction:
            cure = (
                f"If the reaction holds the field back, the step of {self.mesh.step:.3g} is too long for it: "
                "raise substeps. If not, use a smaller T."
            )
        return ParameterError(f"The solution blows up at t = {time:.4g}. {cure}")

    @property
    def _has_reaction(self) -> bool:
        return isinstance(self.model, ReactionDiffusionEquation) and self.model.reaction is not None

    def _outcomes(self, seeds: Sequence[int], values: Array, visited: Array) -> list[Outcome]:
        """From the values [sample, time, site, …], and the least and the greatest that each sample `visited`."""
        model, mesh, grid = self.model, self.mesh, self.mesh.grid
        lattice, t = Lattice(_box(model), grid.M, grid._centred), grid.t[: values.shape[1]]
        used = dataclasses.replace(self.scheme, refine=mesh.refine, substeps=mesh.substeps)
        starts_at_one = (
            self.initial is None and isinstance(model, ReactionDiffusionEquation) and _is_multiplicative(model)
        )
        meta = Run(0).meta(model, used, "profile" if starts_at_one else start_kind(self.initial, "zero"))
        notes, outcomes = [*meta.get("notes", []), *self._notes()], []
        for seed, own, strain in zip(seeds, values, self._strains(visited), strict=True):
            warnings = [] if strain <= 1 else [_TOO_LONG.format(strain)]
            own_meta = meta | {"seed": seed, "notes": warnings + notes}
            outcomes.append(
                Outcome(field_on(lattice, t.copy(), own if len(seeds) == 1 else own.copy(), own_meta), strain)
            )
        return outcomes

    def _strains(self, visited: Array) -> list[float]:
        model = self.model
        if not isinstance(model, ReactionDiffusionEquation) or model.reaction is None:
            return [0.0] * visited.shape[1]
        lattice = self.mesh.lattice(model.linear._box)
        steepest = slopes(mesh_reaction(model, lattice), np.linspace(visited[0], visited[1], 17)).max(axis=0)
        return [self.mesh.step * reaction_rate(model, lattice, slope) for slope in steepest.tolist()]

    def _notes(self) -> list[str]:
        model = self.model
        if isinstance(model, KPZEquation):
            return kpz_notes(model, self.mesh)
        if model.noise == "multiplicative":
            bias = moment_bias(unit_heat(model.linear, "Multiplicative noise"), self.mesh)
            note = "Multiplicative noise has no exact sampler, so this sample is approximate."
            if bias is not None:
                size = f"{bias:+.2%} off" if bias < 9 else f"{bias + 1:.2g} times too high"
                note += f" With periodic ends and no reaction, E X² at the last time is {size}."
                if abs(bias) > SMALL_BIAS:
                    note += f" Raise {'substeps' if bias > 0 else 'refine'} to bring that under {SMALL_BIAS:.0%}."
            return [note]
        if not model.linear._has_values(averages=False) and self.scheme.linear == Exact():
            return [
                "The linear equation has no point values, so this field holds the modes of its mesh, and depends on it."
            ]
        return []


_TOO_LONG = (
    "The step is too long for the reaction: h times its fastest rate reaches {:.3g}, and should stay below 1. "
    "Raise substeps."
)


def splitting_of(model: Nonlinear, scheme: Scheme | None) -> Splitting:
    """Check a scheme. A scheme of the linear equation stands for the splitting that uses it."""
    if isinstance(scheme, GaussianScheme) and scheme != Exact():
        scheme = Splitting(linear=scheme)
    if scheme is not None and not isinstance(scheme, Splitting):
        raise ParameterError(
            f"{type(model).__name__} has no exact sampler: its scheme is Splitting(), not {reprlib.repr(scheme)}."
        )
    if scheme is not None and _is_multiplicative(model) and scheme.linear != Exact():
        what = "KPZEquation" if isinstance(model, KPZEquation) else "Multiplicative noise"
        raise ParameterError(f"{what} has no linear part to draw, so leave out {scheme.linear!r}.")
    return scheme or Splitting()


def mesh_of(model: Nonlinear, grid: Grid, scheme: Splitting, initial: Initial = None) -> Mesh:
    """The scheme's mesh and step, with what it leaves open chosen for the model."""
    if isinstance(model, KPZEquation):
        return kpz_mesh(model, grid, scheme)
    if start_kind(initial, "zero") == "stationary" and (model.reaction is not None or model.noise != "additive"):
        raise ParameterError(
            "The stationary law of a ReactionDiffusionEquation cannot be drawn directly. Start from zero or a profile, "
            "and leave out the first stretch of the sample."
        )
    if scheme.refine is not None and scheme.substeps is not None:
        return Mesh(grid, scheme.refine, scheme.substeps)
    start = _start_values(model, Mesh(grid, max(1, 32 // grid.M), 1), initial)
    # A user's function may not be hashable, and may change.
    choose = default_mesh if callable(model.reaction) else _cached_default_mesh
    return choose(model, grid, scheme, (float(start.min()), float(start.max())))


_cached_default_mesh = cached(default_mesh)


def _start_values(model: ReactionDiffusionEquation, mesh: Mesh, initial: Initial) -> Array:
    """The start at the sites of a mesh, or along one of its axes if it is constant."""
    if initial is None or isinstance(initial, str):
        return np.full(mesh.cells + 1, float(initial is None and model.noise == "multiplicative"))
    return mesh.profile(model.linear._box, initial)


def _is_multiplicative(model: Nonlinear) -> bool:
    return isinstance(model, KPZEquation) or model.noise == "multiplicative"


def _box(model: Nonlinear) -> Box:
    return model._box if isinstance(model, KPZEquation) else model.linear._box
