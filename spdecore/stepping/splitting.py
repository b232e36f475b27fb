"""The scheme for equations that are not linear."""

from dataclasses import dataclass

from spdecore.core import checks
from spdecore.core.limits import MAX_VALUES
from spdecore.core.settings import Description, Parameter, Scheme
from spdecore.gaussian.law import GaussianScheme
from spdecore.gaussian.schemes.exact import Exact

_EXACT = Exact()


@dataclass(frozen=True, repr=False)
class Splitting(Scheme):
    """Treat the noise and the linear part apart from the reaction. It is the scheme of the nonlinear equations.

    Under additive noise X = O + V, where O is a sample of the linear equation. All of the roughness is in O, so the
    quadratic variations are right on any grid. Only the smooth rest V is stepped, with an error of order ¾ to 1.
    Where the linear equation has no point values, O holds the modes of the mesh, and the field depends on the mesh.

    Under multiplicative noise each step multiplies X by independent log-normal factors and then diffuses it, which
    keeps a positive field positive. That is not exact, and `second_moment` gives its bias. `KPZEquation` is
    stepped in the same way, in the logarithm.

    Args:
        refine: The mesh is this many times finer than the grid. By default it is chosen for the model.
        substeps: The steps from one time of the grid to the next, also chosen by default. A sample records both
            in `meta["scheme"]`.
        linear: The scheme that draws O. With `Truncation(K)`, X gets the bias of the usual method.

    Examples:
        >>> import spdecore as sc
        >>> model = sc.ReactionDiffusionEquation(sc.HeatEquation(), reaction=(0, 1, 0, -1))
        >>> field = sc.simulate(model, sc.Grid(M=16, N=100), sc.Splitting(refine=4), seed=1)
        >>> field.meta["scheme"]["refine"], field.meta["scheme"]["substeps"]
        (4, 1)
    """

    refine: int | None = None
    substeps: int | None = None
    linear: Scheme = _EXACT

    _description = Description(
        "Splitting",
        "For --model reaction or kpz: the linear part drawn whole, and the reaction stepped.",
        {
            "refine": Parameter("Cells of the mesh in one interval of the grid.", "Refine", (1, 32)),
            "substeps": Parameter("Steps between two times of the grid.", "Substeps", (1, 1000)),
            "linear": Parameter("The scheme of the linear part, by its name.", family="scheme"),
        },
    )

    def __post_init__(self) -> None:
        checks.instance("linear", self.linear, GaussianScheme, "Exact() or Truncation(K=100)")  # type: ignore[type-abstract]
        for name in ("refine", "substeps"):
            if getattr(self, name) is not None:
                checks.store(self, **{name: checks.integer(name, getattr(self, name), 1, MAX_VALUES)})
