"""What all schemes on a mesh share.

The box's modes diagonalise a step on an even mesh, so each mode that the mesh holds is one AR(1) series. The mesh
takes its wave number k for another, k̃, and a stepping does the rest. A mesh that is `refine` times finer than the
grid has `refine` modes along an axis in each of the grid's classes.
"""

import abc
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.errors import LimitError, ParameterError
from spdecore.core.lattice import Lattice
from spdecore.core.limits import MAX_SLOW_MODES, MAX_VALUES
from spdecore.core.settings import Parameter
from spdecore.core.start import Start
from spdecore.gaussian.coupling import Intake, OnMesh
from spdecore.gaussian.law import Domain, GaussianScheme, Law
from spdecore.gaussian.schemes.stability import check_stable, least, steps_in_words
from spdecore.gaussian.steppings import Stepper, Stepping
from spdecore.models.on_box import BoxModel

REFINE = Parameter("Cells of the mesh in one interval of the grid.", "Refine", (1, 100))


@dataclass(frozen=True)
class Space:
    """A way to take derivatives on a mesh of the width δ.

    Attributes:
        name: What it is called in a sentence.
        stiffness: What its second derivative multiplies a mode by, times −δ², as a function of the angle kδ.
        white_intake: How it takes white noise from a Wiener path.
        mass: What its mass matrix multiplies a mode by, if it has one.
    """

    name: str
    stiffness: Callable[[Array], Array]
    white_intake: Intake
    mass: Callable[[Array], Array] = np.ones_like

    def wave_numbers(self, k: Array, width: float) -> Array:
        """k̃ along one axis."""
        return np.asarray(np.sqrt(self.stiffness(k * width) / self.mass(k * width)) / width)

    def modes(self, model: BoxModel, lattice: Lattice, along_axis: Array, width: float) -> tuple[Array, Array, Array]:
        """The rate, the noise and the mass that a mesh gives these wave numbers, in tables [class, mode]."""
        k, mesh_k = lattice.magnitudes(along_axis), lattice.magnitudes(self.wave_numbers(along_axis, width))
        mass = lattice.combine(self.mass(along_axis * width), np.multiply)
        return model._rate(mesh_k), model._noise_on_mesh(k, mesh_k) / mass, mass


def _second_difference(angle: Array) -> Array:
    return np.asarray(4 * np.sin(angle / 2) ** 2)


def _consistent_mass(angle: Array) -> Array:
    return np.asarray((2 + np.cos(angle)) / 3)


SPACES = {
    "spectral": Space("pseudo-spectral derivatives", np.square, Intake.BROWNIAN),
    "differences": Space("finite differences", _second_difference, Intake.CELLS),
    "elements": Space("finite elements", _second_difference, Intake.HATS, _consistent_mass),
}


class MeshScheme(GaussianScheme):
    """A `Space` and a `Stepping`, on a mesh of the width δ/refine with steps of the length Δ/substeps."""

    @property
    @abc.abstractmethod
    def _space(self) -> Space:
        """How it takes derivatives."""

    @property
    @abc.abstractmethod
    def _stepping(self) -> Stepping:
        """How it takes a step."""

    @property
    def _refine(self) -> int:
        return getattr(self, "refine", 1)

    @property
    def _substeps(self) -> int:
        return getattr(self, "substeps", 1)

    @property
    def _other_cure(self) -> str | None:
        """What makes it stable, besides a shorter step. None if it may be unstable."""
        return 'or stepping="implicit"'

    @property
    def _knows_sites_only(self) -> bool:
        return self._refine == 1

    @property
    def _phrase(self) -> str:
        mesh = f", on a mesh {self._refine} times finer than the output" if self._refine > 1 else ""
        return f"{self._stepping.name} {self._space.name} with {steps_in_words(self._substeps)}{mesh}"

    def _law(self, domain: Domain, start: Start) -> Law:
        self._check(domain)
        lattice, refine = domain.lattice, self._refine
        rates, noise = self._modes(domain)
        if lattice.axis.centred and refine > 1:
            noise = noise * lattice.combine(lattice.axis.gains(refine, refine) ** 2, np.multiply)
        terms = self._stepper(domain, start, rates).terms(rates, noise)
        profile = domain.profile_on_mesh(start, refine)
        mean = None if profile is None else terms.decay_of(profile)
        return domain.law_of(terms, np.zeros(len(lattice)), start, mean)

    def _coupling(self, domain: Domain, start: Start) -> OnMesh:
        self._check(domain)
        lattice = Lattice(domain.lattice.box, self._refine * domain.grid.M)
        rates, noise, mass = (table[:, 0] for table in self._tables(domain.model, lattice, 1))
        stepper, intake = self._stepper(domain, start, rates), Intake.BROWNIAN
        if self._space is SPACES["spectral"] and stepper.is_exact:
            intake = Intake.RESPONSE
        elif domain.model._noise_is_white:
            intake = self._space.white_intake
        return OnMesh(intake, stepper, lattice, rates, noise, mass)

    def _modes(self, domain: Domain) -> tuple[Array, Array]:
        """The rate and the noise that the mesh gives each of its modes, in tables [class of the grid, mode]."""
        return self._tables(domain.model, domain.lattice, self._refine)[:2]

    def _tables(self, model: BoxModel, lattice: Lattice, refine: int) -> tuple[Array, Array, Array]:
        """The same for a mesh that is so many times finer than a lattice, and then what the mass matrix gives."""
        axis = lattice.axis
        along_axis, width = axis.step * np.abs(axis.aliases(refine)), axis.spacing / refine
        return self._space.modes(model, lattice, along_axis, width)

    def _stepper(self, domain: Domain, start: Start, rates: Array) -> Stepper:
        """Its steps on a grid, which must be stable for the `rates` of the mesh."""
        stepper, diffusivity = Stepper(self._stepping, domain.grid.dt, self._substeps), domain.model._diffusivity
        if diffusivity is not None and domain.lattice.axis.ends.held and rates.min() <= 0:
            raise self._growth_error(domain)
        if self._other_cure is not None and math.isfinite(stepper.stepping.limit):
            width = domain.lattice.axis.spacing / self._refine
            ratio = None if diffusivity is None else diffusivity * stepper.h / width**2
            check_stable(stepper, float(rates.max()), domain.grid, start, self._other_cure, ratio)
        return stepper

    def _check(self, domain: Domain) -> None:
        """Refuse a domain that this scheme does not apply to."""
        domain.check_white_in_time(type(self).__name__)
        cells = (self._refine * domain.grid.M) ** domain.lattice.dim
        if self._refine > 1 and cells > MAX_SLOW_MODES:
            size = "refine × M" if domain.lattice.dim == 1 else "(refine × M)²"
            raise LimitError(
                f"A mesh of {size} = {cells:,} cells is above the limit of {MAX_SLOW_MODES:,}. Lower refine or M."
            )

    def _growth_error(self, domain: Domain) -> ParameterError:
        """Differences damp less than the derivative does, so a growth that a heat equation holds may escape them."""
        model, box = domain.model, domain.lattice.box

        def decays(M: int) -> bool:
            k = self._space.wave_numbers(np.array([box._step]), box.length / (self._refine * M))
            return bool(model._rate(k * math.sqrt(box.dim))[0] > 0)

        M = least(decays, MAX_VALUES // (domain.grid.N + 1) - 1)
        Gamma = float(model._rate(np.zeros(1))[0]) / model._power_law.stiffness
        return ParameterError(
            f"{self._space.name.capitalize()} are unstable at M = {domain.grid.M:,} with any step: their slowest "
            f"mode grows at Γ = {Gamma:.6g}. Use {f'M ≥ {M:,} or ' if M else ''}a smaller theta0."
        )
