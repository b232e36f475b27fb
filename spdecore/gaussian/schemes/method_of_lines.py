"""Any derivative in space with any stepping in time."""

from dataclasses import dataclass, field

from spdecore.core import checks
from spdecore.core.limits import MAX_SLOW_MODES, MAX_SUBSTEPS
from spdecore.core.settings import Description, Parameter
from spdecore.gaussian.schemes.mesh import REFINE, SPACES, MeshScheme, Space
from spdecore.gaussian.schemes.stability import STEPPING, SUBSTEPS, steps_in_words
from spdecore.gaussian.steppings import STEPPINGS, Stepping


@dataclass(frozen=True, repr=False)
class MethodOfLines(MeshScheme):
    """The solvers that people write: put the equation on a mesh, and step it in time.

    The sample has the law of those steps, at a cost that does not grow with `substeps`. Its stationary start is the
    scheme's own. Under `Grid(observe="averages")` the mesh's sites are the cell centres.

    For a mode with the rate λ and z = λh, a step of the length h is u ← a·u + b·(the noise of that step):

    | stepping | a | b |
    |---|---|---|
    | "explicit" | 1 − z | 1 |
    | "crank-nicolson" | (1 − z/2)/(1 + z/2) | 1/(1 + z/2) |
    | "implicit" | 1/(1 + z) | 1/(1 + z) |
    | "implicit-then-noise" | 1/(1 + z) | 1 |
    | "heun", "rk3", "rk4" | e^(−z) to order 2, 3 or 4 | (1 − a)/z |
    | "exponential" | e^(−z) | e^(−z) |
    | "etd" | e^(−z) | (1 − e^(−z))/z |
    | "strang" | e^(−z) | e^(−z/2) |
    | "exact" | e^(−z) | √((1 − e^(−2z))/(2z)) |

    Args:
        space: "differences" for second differences, "elements" for linear elements with the consistent mass matrix,
            or "spectral" for exact derivatives of the modes that the mesh holds.
        stepping: One of the table.
        substeps: The steps from one time of the grid to the next.
        refine: The mesh is this many times finer than the grid. The grid sees every `refine`-th node, or the mean
            of the mesh's cells in each of its own.
        allow_unstable: Take a step that is too long, and let the shortest waves grow. Otherwise that is refused.

    Examples:
        >>> import spdecore as sc
        >>> model = sc.LinearEquation(sc.Box(64, "periodic"), {2: 1.0})
        >>> grid, scheme = sc.Grid(M=64, N=100, T=40), sc.MethodOfLines("differences", "explicit")
        >>> round(float(sc.expected_width(model, grid, scheme)[-1] / sc.expected_width(model, grid)[-1]), 2)
        1.06
    """

    space: str = "differences"
    stepping: str = "implicit"
    substeps: int = 1
    refine: int = 1
    allow_unstable: bool = field(default=False, kw_only=True)

    _description = Description(
        "Method of lines",
        "Any derivative on a mesh, with any stepping in time.",
        {
            "space": Parameter("Derivatives: spectral, differences or elements.", "Space", choices=tuple(SPACES)),
            "stepping": STEPPING,
            "substeps": SUBSTEPS,
            "refine": REFINE,
            "allow_unstable": Parameter("true takes a step that is too long, in place of refusing it."),
        },
    )

    def __post_init__(self) -> None:
        checks.choice("space", self.space, SPACES)
        checks.choice("stepping", self.stepping, STEPPINGS)
        checks.instance("allow_unstable", self.allow_unstable, bool, "True or False")
        checks.store(
            self,
            substeps=checks.integer("substeps", self.substeps, 1, MAX_SUBSTEPS),
            refine=checks.integer("refine", self.refine, 1, MAX_SLOW_MODES),
        )

    @property
    def _space(self) -> Space:
        return SPACES[self.space]

    @property
    def _stepping(self) -> Stepping:
        return STEPPINGS[self.stepping]

    @property
    def _other_cure(self) -> str | None:
        return None if self.allow_unstable else 'stepping="implicit", or allow_unstable=True to watch it grow'

    @property
    def _phrase(self) -> str:
        mesh = f", on a mesh {self.refine} times finer than the output" if self.refine > 1 else ""
        return f"{self._space.name} and {self._stepping.name} steps, {steps_in_words(self.substeps)}{mesh}"
