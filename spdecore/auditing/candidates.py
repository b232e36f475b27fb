"""What the samples might be: a known scheme, perhaps with a wrong diffusivity or a known slip in its noise.

On its own mesh, a one-step scheme makes each class AR(1): U′ = αU + s·N(0, 1). `transitions` gives that α and s².
Its tables end in the axes (lengths of interval, classes), and any axis before those runs over candidates.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from spdecore.auditing.evidence import Evidence
from spdecore.core.arrays import Array
from spdecore.core.settings import arguments_of
from spdecore.gaussian.law import GaussianScheme
from spdecore.gaussian.schemes.mesh import MeshScheme, Space
from spdecore.gaussian.steppings import Stepper, Stepping

#: The whole-number parameters of the schemes, each with the largest value that is searched.
LARGEST = {"K": 10**7, "L": 1000, "substeps": 10**7, "refine": 64}


@dataclass(frozen=True)
class Slip:
    """A mistake that changes the noise by more than one factor.

    Attributes:
        measured: What the samples then show.
        cause: The mistake, and its cure.
        space: The name of the only space in which it can be made, if there is one.
        stepping: The same for the stepping.
        factor: The factor on the noise of the longest waves.
        gain: The factor on b², over `factor`, as a function of z = λh.
        centred: Whether conserved noise takes a centred difference in place of a compact one.
    """

    measured: str
    cause: str
    space: str | None = None
    stepping: str | None = None
    factor: float = 1.0
    gain: Callable[[Array], Array] | None = None
    centred: bool = False


def _fresh_in_each_stage(weights: Callable[[Array], list[Array]], z: Array) -> Array:
    """Noise that is held for the step is multiplied by the sum of the stages' weights. Fresh noise adds squares."""
    at_zero = sum(weight**2 for weight in weights(np.zeros(1)))
    return np.asarray(sum(weight**2 for weight in weights(z)) / (at_zero * sum(weights(z)) ** 2))


def _rk4_weights(z: Array) -> list[Array]:
    return [(1 - z + z**2 / 2 - z**3 / 4) / 6, (2 - z + z**2 / 2) / 6, (2 - z) / 6, np.full(z.shape, 1 / 6)]


def _heun_weights(z: Array) -> list[Array]:
    return [(1 - z) / 2, np.full(z.shape, 1 / 2)]


SLIPS = (
    Slip(
        "noise that goes as sin²(kδ), so that short waves get too little",
        "That is what a centred divergence does beside a compact Laplacian. Put the random flux on the faces between "
        "the cells, and take the difference of neighbouring faces.",
        space="differences",
        centred=True,
    ),
    Slip(
        "the noise of four independent stages",
        "That is what fresh noise at each stage of RK4 does. Draw it once a step, and hold it.",
        stepping="rk4",
        factor=10 / 36,
        gain=functools.partial(_fresh_in_each_stage, _rk4_weights),
    ),
    Slip(
        "the noise of two independent stages",
        "That is what fresh noise in the predictor and the corrector does. Draw it once a step, and hold it.",
        stepping="heun",
        factor=0.5,
        gain=functools.partial(_fresh_in_each_stage, _heun_weights),
    ),
)


@dataclass(frozen=True)
class Candidate:
    """A scheme, and how to read the samples under it.

    Attributes:
        scheme: The scheme.
        diffusivity_factor: It runs with so many times the claimed diffusivity.
        slip: A mistake in its noise.
        same_step: At uneven times, `substeps` counts the steps in the shortest interval, and the others take more of
            the same length. Otherwise every interval has that many.
        averaged: The values are means over cells, and not values at points.
        settled: At the start, the modes that the grid cannot see are in their stationary law. Otherwise they are 0.
    """

    scheme: GaussianScheme
    diffusivity_factor: float = 1.0
    slip: Slip | None = None
    same_step: bool = False
    averaged: bool = False
    settled: bool = False

    @property
    def on_own_mesh(self) -> MeshScheme | None:
        """The scheme, if its mesh is the samples' own, so that each class is one AR(1) series."""
        return self.scheme if isinstance(self.scheme, MeshScheme) and self.scheme._knows_sites_only else None

    @property
    def substeps(self) -> int:
        return getattr(self.scheme, "substeps", 1)

    @property
    def is_faultless(self) -> bool:
        return self.diffusivity_factor == 1 and self.slip is None

    @property
    def parameters(self) -> int:
        """How many numbers were chosen to fit the data. A parameter that is 1 was not chosen."""
        settings = [value for name, value in arguments_of(self.scheme).items() if name in LARGEST]
        return sum(value != 1 for value in [self.diffusivity_factor, *settings]) + (self.slip is not None)


def readings(evidence: Evidence, scheme: GaussianScheme) -> list[Candidate]:
    """The ways in which the samples could have come from a scheme. Their layout does not always say which."""
    if Candidate(scheme).on_own_mesh:
        return [Candidate(scheme, same_step=each) for each in ((False,) if evidence.intervals.even else (True, False))]
    model = evidence.model
    may_be_averaged = evidence.sites.centred or (evidence.lattice.axis.ends.joined and not model._has_values(False))
    starts = {"stationary": (True,), "unknown": (True, False)}.get(evidence.start, (False,))
    return [
        Candidate(scheme, averaged=averaged, settled=settled)
        for averaged in ((False, True) if may_be_averaged else (False,))
        for settled in starts
    ]


def has_conserved_noise(evidence: Evidence) -> bool:
    """Whether the claimed noise goes as k²."""
    k = evidence.k[evidence.k > 0]
    intensities = evidence.model._noise(k) / k**2
    return bool(intensities[0] > 0 and np.allclose(intensities, intensities[0], rtol=1e-9, atol=0))


def mesh_modes(evidence: Evidence, space: Space, slip: Slip | None = None) -> tuple[Array, Array]:
    """The rate and the noise that the samples' own mesh gives each class."""
    lattice, width = evidence.lattice, evidence.lattice.axis.spacing
    along_axis = lattice.axis.step * lattice.axis.numbers[:, None]
    rates, noise, _ = space.modes(evidence.model, lattice, along_axis, width)
    if slip is not None and slip.centred:
        noise = evidence.model._noise(lattice.magnitudes(np.sin(along_axis * width) / width))
    return rates[:, 0], noise[:, 0]


def with_diffusivity(evidence: Evidence, rates: Array, factor: Array | float) -> Array:
    """Some rates under so many times the claimed diffusivity."""
    return np.asarray(rates + (factor - 1) * (rates - evidence.undiffused_rate))


def step_counts(lengths: Array, substeps: Array | float, same_step: bool) -> Array:
    """The steps in each length of interval, as a column."""
    multiples = lengths / lengths[0] if same_step else np.ones(lengths.size)
    return np.round(multiples[:, None] * substeps)


def transitions(
    stepping: Stepping, rates: Array, noise: Array, lengths: Array, counts: Array, slip: Slip | None = None
) -> tuple[Array, Array]:
    """α and s² over intervals of some `lengths`, which are crossed in `counts` steps. An overflow gives infinity."""
    h = lengths[:, None] / counts
    z = rates * h
    step = Stepper(stepping, 1.0).step(z)
    with np.errstate(all="ignore"):
        alpha = np.exp(-counts * step.rates)
        if step.negative is not None:
            alpha = np.where(step.negative & (counts % 2 == 1), -alpha, alpha)
        gathered = counts * exprel(-2 * counts * step.rates) / exprel(-2 * step.rates)  # 1 + a² + a⁴ + …
        variance = noise * h * step.b**2 * gathered
        if slip is not None and slip.gain is not None:
            variance *= slip.gain(z)
    return alpha, variance


def transitions_of(evidence: Evidence, candidate: Candidate, scheme: MeshScheme) -> tuple[Array, Array]:
    """α and s² of every class, for a candidate on the samples' own mesh."""
    rates, noise = mesh_modes(evidence, scheme._space, candidate.slip)
    rates = with_diffusivity(evidence, rates, candidate.diffusivity_factor)
    lengths = evidence.intervals.lengths
    counts = step_counts(lengths, candidate.substeps, candidate.same_step)
    return transitions(scheme._stepping, rates, noise, lengths, counts, candidate.slip)
