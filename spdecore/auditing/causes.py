"""What may lie behind a wrong factor. One number seldom singles out its cause, so all that match are listed."""

import math
from collections.abc import Iterable

from spdecore.auditing.candidates import Candidate
from spdecore.auditing.evidence import Evidence


def noise_causes(evidence: Evidence, candidate: Candidate, factor: float, error: float) -> list[str]:
    """The usual mistakes that give this factor on σ², to within a relative `error`."""
    sites, dim, model = evidence.sites, evidence.lattice.dim, evidence.model
    width = sites.spacing / getattr(candidate.scheme, "refine", 1)
    cell, root = width**dim, "√δ, the root of the cell size" if dim == 1 else "δ, the root of the cell's area"
    step = float(evidence.intervals.lengths[0]) / candidate.substeps
    sigma2 = float(getattr(getattr(model, "noise", model), "sigma2", 1.0))
    mistakes = [
        (cell, f"the noise is not divided by {root}"),
        (1 / cell, f"the noise is divided twice by {root}"),
        (cell**2, f"the noise is multiplied by {root}, in place of divided by it"),
        (step, "the noise is multiplied by the time step h in place of √h"),
        (1 / step, "the noise is not multiplied by √h, the root of the time step"),
        (step * cell, f"the noise is multiplied by the time step h in place of √h, and not divided by {root}"),
        (cell / step, f"the noise is neither multiplied by √h nor divided by {root}"),
        (sigma2, "σ² is used as the amplitude of the noise, in place of σ"),
        (sigma2**-0.5, "σ is used as the variance of the noise, in place of σ²"),
        (0.5**dim, "the sine or cosine basis lacks its factor √2"),
        (0.5, "the noise lacks the √2 of a Langevin equation, or only the real part of a complex noise is kept"),
        (2.0, "the noise has a factor √2 too many, as in a Langevin equation"),
        (10 / 36, "fresh noise is drawn at each stage of RK4"),
        (0.5, "fresh noise is drawn at each of two stages of a step"),
        (sites.length**dim, "the cell size or the basis is that of a box of length 1"),
    ]
    if dim == 2:
        mistakes.append((width, "the noise is divided by √δ, as in one dimension, in place of δ"))
    if candidate.on_own_mesh and 2 <= round(factor) <= 16:
        whole = round(factor)
        mistakes.append((whole, f"there are {whole} times as many noise modes as sites, folded onto the mesh"))
        mistakes.append((whole, "a complex noise has the full variance in both its parts" if whole == 2 else ""))
    return _matching(mistakes, factor, error)


def diffusivity_causes(evidence: Evidence, factor: float, error: float) -> list[str]:
    """The usual mistakes that give this factor on the operator, to within a relative `error`."""
    sites, law = evidence.sites, evidence.model._power_law
    mistakes = [
        (0.5, "the operator has a factor ½ too many, as when ½Δ is meant and the ½ is applied twice"),
        (2.0, "the operator lacks a factor ½, or is counted twice, as in a Crank-Nicolson step without its halves"),
        (0.5**law.order, "periodic wave numbers are πk in place of 2πk"),
        (2.0**law.order, "the wave numbers are 2πk in place of πk"),
        (1 / law.stiffness, "its coefficient is left out"),
        (sites.length**law.order, "the mesh or the wave numbers are those of a box of length 1"),
        (sites.spacing**law.order, "the differences are not divided by their power of δ"),
        (math.pi**-law.order, "the wave numbers lack their π"),
        (math.tau**-law.order, "the wave numbers lack their 2π"),
    ]
    return _matching(mistakes, factor, error)


def possibly(causes: list[str]) -> str:
    """A sentence that offers some causes."""
    if not causes:
        return "None of the usual mistakes gives that number."
    if len(causes) == 1:
        return f"A likely cause: {causes[0]}."
    return f"The number alone does not say why. It may be that {'; or that '.join(causes)}."


def _matching(mistakes: Iterable[tuple[float, str]], factor: float, error: float) -> list[str]:
    """Those that the factor is near, and that are further than that from no mistake at all."""
    return [
        cause for value, cause in mistakes if cause and abs(math.log(factor / value)) < error < abs(math.log(value))
    ]
