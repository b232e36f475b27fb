"""What usually lies behind a diagnosis, and what to change."""

import math
from collections.abc import Iterable

from spdecore.auditing.evidence import Evidence
from spdecore.core.settings import Scheme, description_of
from spdecore.gaussian.schemes.exact import Exact
from spdecore.gaussian.schemes.galerkin import Galerkin
from spdecore.gaussian.schemes.replacement import Replacement
from spdecore.gaussian.schemes.theta import ThetaScheme
from spdecore.gaussian.schemes.truncation import Truncation

_EXACT = "or sample the linear equation exactly, as spdecore.simulate does"


def in_words(scheme: Scheme) -> str:
    """For example "explicit finite differences with one step for each output"."""
    steps = getattr(scheme, "substeps", 1)
    stepping = f"{'one step' if steps == 1 else f'about {steps:,} steps'} for each output"
    if isinstance(scheme, ThetaScheme):
        mesh = f", on a mesh {scheme.refine} times finer than the output" if scheme.refine > 1 else ""
        return f"{scheme.name} {description_of(type(scheme)).label.lower()} with {stepping}{mesh}"
    if isinstance(scheme, Galerkin):
        return f"about {scheme.K:,} Fourier modes, moved by {scheme.stepping} Euler with {stepping}"
    if isinstance(scheme, Truncation):
        return f"a Fourier series cut off after about {scheme.K:,} modes"
    if isinstance(scheme, Replacement):
        return f"the replacement method with L = {scheme.L}"
    return "the true law" if isinstance(scheme, Exact) else "noise on the grid, interpolated by sines and cosines"


def scheme_advice(scheme: Scheme) -> list[str]:
    """What would remove the bias of a scheme."""
    if isinstance(scheme, ThetaScheme):
        return [
            "A finer grid does not remove this scheme's bias at the scale of its own mesh and step. Compute on a much "
            f"finer mesh and step than you keep, {_EXACT}."
        ]
    if isinstance(scheme, Galerkin):
        return [
            "Euler steps damp the fast modes. Give each mode its exact transition, with the noise variance "
            f"σ²(1 − exp(−2λh))/(2λ), and keep as many modes as choose_K says; {_EXACT}."
        ]
    if isinstance(scheme, Replacement):
        return ["Raise L to what choose_L says."]
    return [] if isinstance(scheme, Exact) else [f"Keep as many modes as choose_K says, {_EXACT}."]


def noise_causes(evidence: Evidence, scheme: Scheme, factor: float, error: float) -> list[str]:
    """The usual mistakes that give this factor on σ², to within a relative `error`."""
    sigma2, sites = evidence.claimed.sigma2, evidence.sites
    cell = sites.length / (sites.M * getattr(scheme, "refine", 1))
    step = evidence.grid.dt / getattr(scheme, "substeps", 1)
    mistakes = [
        (cell, "the noise is not divided by √δ, the root of the cell size"),
        (1 / cell, "the noise is divided by δ in place of √δ, the root of the cell size"),
        (cell**2, "the noise is multiplied by √δ, the root of the cell size, in place of divided by it"),
        (step, "the noise is multiplied by the time step h in place of √h"),
        (1 / step, "the noise is not multiplied by √h, the root of the time step"),
        (step * cell, "the noise is multiplied by the time step h in place of √(h/δ)"),
        (cell / step, "the noise lacks its factor √(h/δ), of the time step over the cell size"),
        (sigma2, "σ² is used as the amplitude of the noise, in place of σ"),
        (sigma2**-0.5, "σ is used as the variance of the noise, in place of σ²"),
        (0.5, "the sine or cosine basis lacks its factor √2"),
        (2.0, "the noise has a factor √2 too many, as in a Langevin equation"),
        (sites.length, "the cell size or the basis is that of an interval of length 1"),
    ]
    return _matching(mistakes, factor, error)


def diffusivity_causes(evidence: Evidence, factor: float, error: float) -> list[str]:
    """The usual mistakes that give this factor on θ₂, to within a relative `error`."""
    sites = evidence.sites
    mistakes = [
        (0.5, "the Laplacian has a factor ½ too many, as when ½Δ is meant and the ½ is applied twice"),
        (2.0, "the Laplacian lacks a factor ½, or is counted twice, as in a Crank-Nicolson step without its halves"),
        (0.25, "periodic wave numbers are πk in place of 2πk"),
        (4.0, "the wave numbers are 2πk in place of πk"),
        (1 / evidence.claimed.theta2, "the diffusivity is left out"),
        (sites.length**2, "the mesh or the wave numbers are those of an interval of length 1"),
        ((sites.length / sites.M) ** 2, "the second difference is not divided by δ²"),
        (math.pi**-2, "the wave numbers lack their π"),
    ]
    return _matching(mistakes, factor, error)


def _matching(mistakes: Iterable[tuple[float, str]], factor: float, error: float) -> list[str]:
    """Those that the factor is near, and that are further than that from no mistake at all."""
    return [cause for value, cause in mistakes if abs(math.log(factor / value)) < error < abs(math.log(value))]
