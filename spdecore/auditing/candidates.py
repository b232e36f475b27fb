"""The schemes that the diagnosis knows, and a search among them for the greatest likelihood."""

import dataclasses
import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

from spdecore.auditing.evidence import Evidence
from spdecore.core.settings import arguments_of
from spdecore.gaussian.law import GaussianScheme
from spdecore.gaussian.schemes.exact import Exact
from spdecore.gaussian.schemes.finite_difference import FiniteDifference
from spdecore.gaussian.schemes.finite_element import FiniteElement
from spdecore.gaussian.schemes.galerkin import Galerkin
from spdecore.gaussian.schemes.replacement import Replacement
from spdecore.gaussian.schemes.spectral import Spectral
from spdecore.gaussian.schemes.truncation import Truncation

#: The whole-number parameters that are searched, each with its largest value.
_LARGEST = {"K": 10**7, "L": 1000, "substeps": 10**7, "refine": 64}
#: Galerkin's modes are listed one by one, and beyond so many in each class they hold nothing that could be seen.
_GALERKIN_MODES_A_CLASS = 100
_SUBSTEPS, _REFINEMENTS = (1, 2, 4, 10, 30, 100, 1000, 10**5), (1, 2, 4, 8)


@dataclass(frozen=True)
class Candidate:
    """A scheme, run with so many times the claimed diffusivity."""

    scheme: GaussianScheme
    diffusivity_factor: float = 1.0

    @property
    def parameters(self) -> int:
        """How many numbers were chosen to fit the data. A parameter that is 1 was not chosen."""
        values = [
            self.diffusivity_factor,
            *(value for name, value in arguments_of(self.scheme).items() if name in _LARGEST),
        ]
        return sum(value != 1 for value in values)


#: Less is better. It is infinite for a candidate that cannot run on the grid.
Score: TypeAlias = Callable[[Candidate], float]


def families(evidence: Evidence, K: int | None) -> list[list[GaussianScheme]]:
    """For each kind of scheme, a coarse set of its settings. `K` is the cut-off if the samples show it."""
    M = evidence.grid.M
    cutoffs = [M * times for times in (1, 2, 4, 10, 30, 100, 1000)] + ([] if K is None else [K])
    found: list[list[GaussianScheme]] = [[Exact()], [Truncation(cutoff) for cutoff in cutoffs]]
    found.append([Replacement(L) for L in (1, 3, 10)])
    if evidence.model.hurst != 0.5:
        return found
    for stepping in ("implicit", "exponential"):
        listed = [cutoff for cutoff in cutoffs if cutoff <= 30 * M]
        found.append([Galerkin(cutoff, stepping, steps) for cutoff, steps in itertools.product(listed, _SUBSTEPS[:5])])
    for kind, theta in itertools.product((FiniteDifference, FiniteElement), (0.0, 0.5, 1.0)):
        found.append(
            [kind(theta, steps, refine=refine) for steps, refine in itertools.product(_SUBSTEPS, _REFINEMENTS)]
        )
    if evidence.model.boundary == "periodic":
        found.append([Spectral()])
    return found


def descend(start: Candidate, score: Score, M: int, free_diffusivity: bool, ratios: tuple[float, ...]) -> Candidate:
    """A pattern search: multiply or divide one parameter by each of the `ratios` in turn, for as long as that helps."""
    best = start
    for ratio in ratios:
        while True:
            better = min(_neighbours(best, ratio, M, free_diffusivity), key=score, default=best)
            # A gain this small means nothing, and a flat direction would otherwise be followed to its end.
            if not score(better) < score(best) - 0.2:
                break
            best = better
    return best


def _neighbours(candidate: Candidate, ratio: float, M: int, free_diffusivity: bool) -> Iterator[Candidate]:
    scheme, factor = candidate.scheme, candidate.diffusivity_factor
    largest = _LARGEST | ({"K": _GALERKIN_MODES_A_CLASS * M} if isinstance(scheme, Galerkin) else {})
    for change in (ratio, 1 / ratio):
        if free_diffusivity and 1e-8 < factor * change < 1e8:
            yield Candidate(scheme, factor * change)
        for name, most in largest.items():
            if (value := getattr(scheme, name, None)) is None:
                continue
            moved = math.ceil(value * change) if change > 1 else math.floor(value * change)
            if 1 <= moved <= most:
                other = dataclasses.replace(scheme, **{name: moved})
                yield Candidate(other, factor)
                if name == "substeps" and free_diffusivity:
                    yield Candidate(other, factor * moved / value)  # the same mesh ratio
