"""A model, a grid, a scheme and a start, checked together: the key to a law and its sampler."""

from dataclasses import dataclass

from spdecore.core import checks
from spdecore.core.cache import cached
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.simulation import provenance
from spdecore.core.start import Initial, Start, resolve_start
from spdecore.gaussian.domain import Domain, domain_of
from spdecore.gaussian.law import GaussianScheme, Law
from spdecore.gaussian.sampler import Sampler, seeded_noise
from spdecore.gaussian.schemes.exact import Exact


@dataclass(frozen=True)
class Problem:
    """What to simulate. It is small, so it serves as a cache key and travels to other processes."""

    model: object
    grid: Grid
    scheme: GaussianScheme
    start: Start

    @property
    def domain(self) -> Domain:
        return _domain(self.model, self.grid)

    @property
    def law(self) -> Law:
        return _law(self)

    @property
    def sampler(self) -> Sampler:
        return _sampler(self)


def pose(model: object, grid: Grid, scheme: object = None, initial: Initial = None) -> Problem:
    """Check the arguments that the public functions share, and fill in their defaults."""
    checks.instance("grid", grid, Grid, "Grid(M=10, N=100)")
    scheme = Exact() if scheme is None else scheme
    checked = checks.instance("scheme", scheme, GaussianScheme, "Exact() or Truncation(K=100)")  # type: ignore[type-abstract]
    # A model without a domain need not be hashable, so it is refused before it meets the cache.
    domain = _domain(model, grid) if type(model) in domain_of.registry else domain_of(model, grid)
    start = resolve_start(initial, domain.default_start, grid.M, (domain.x[0], domain.x[-1]))
    return Problem(model, grid, checked, start)


def draw_modal(model: object, grid: Grid, scheme: object, initial: Initial, seed: int, workers: int) -> Field:
    """`simulate` for any model that has a domain."""
    problem = pose(model, grid, scheme, initial)
    domain = problem.domain
    values = problem.sampler.field(domain, seeded_noise(seed), workers)
    return Field(grid.t, domain.x.copy(), values, meta=provenance(model, problem.scheme, problem.start.kind, seed))


@cached
def _domain(model: object, grid: Grid) -> Domain:
    return domain_of(model, grid)


@cached
def _law(problem: Problem) -> Law:
    return problem.scheme._law(problem.domain, problem.start)


@cached
def _sampler(problem: Problem) -> Sampler:
    return Sampler(problem.law, problem.grid.N)
