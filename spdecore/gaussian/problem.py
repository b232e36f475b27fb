"""A model, a grid, a scheme and a start, checked together: the key to a law and its sampler."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

from spdecore.core import checks
from spdecore.core.cache import cached
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.run import Run
from spdecore.core.settings import Model, Scheme
from spdecore.core.sites import field_on
from spdecore.core.start import Initial, Start
from spdecore.gaussian.classes import Law
from spdecore.gaussian.domains.box import Domain
from spdecore.gaussian.law import GaussianScheme
from spdecore.gaussian.normals import seeded_noise
from spdecore.gaussian.recursion import RecursiveSampler
from spdecore.gaussian.sampler import Sampler
from spdecore.gaussian.schemes.exact import Exact

#: Makes the domain of a model on a grid.
DomainOf: TypeAlias = Callable[[Any, Grid], Domain]


@dataclass(frozen=True)
class Problem:
    """What to simulate. It is small, so it serves as a cache key and travels to other processes."""

    domain_of: DomainOf
    model: Model
    grid: Grid
    scheme: GaussianScheme
    start: Start

    @classmethod
    def checked(
        cls, domain_of: DomainOf, model: Model, grid: Grid, scheme: Scheme | None, initial: Initial
    ) -> "Problem":
        """Check a scheme and a start as a user gives them, and fill in their defaults."""
        scheme = Exact() if scheme is None else scheme
        gaussian = checks.instance("scheme", scheme, GaussianScheme, "Exact() or Truncation(K=100)")  # type: ignore[type-abstract]
        domain = _domain(domain_of, model, grid)
        return cls(domain_of, model, grid, gaussian, domain.start(initial))

    @property
    def domain(self) -> Domain:
        """The classes of the model on the grid."""
        return _domain(self.domain_of, self.model, self.grid)

    @property
    def law(self) -> Law:
        """The law that the scheme gives them."""
        return _law(self)

    @property
    def sampler(self) -> Sampler | RecursiveSampler:
        """The sampler of that law."""
        return _sampler(self)

    def sample(self, run: Run) -> Field:
        """Draw one field."""
        lattice = self.domain.lattice
        values = self.sampler.field(lattice, seeded_noise(run.seed), run.workers, run.progress)
        meta = run.meta(self.model, self.scheme, self.start.kind)
        return field_on(lattice, self.grid.t, values, meta)


@cached
def _domain(domain_of: DomainOf, model: Model, grid: Grid) -> Domain:
    return domain_of(model, grid)


@cached
def _law(problem: Problem) -> Law:
    return problem.scheme._law(problem.domain, problem.start)


@cached
def _sampler(problem: Problem) -> Sampler | RecursiveSampler:
    return problem.domain.sampler(problem.law)
