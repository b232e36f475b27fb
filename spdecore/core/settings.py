"""The base types `Model` and `Scheme`, and how their instances are described to people and to files."""

import abc
import dataclasses
import inspect
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

from numpy.typing import ArrayLike

from spdecore.core.arrays import Array
from spdecore.core.start import Initial


@dataclass(frozen=True)
class Parameter:
    """How the command line and the app offer one parameter.

    Attributes:
        help: One line on what it means.
        label: The name on its control. By default, the parameter's own.
        span: The ends of its slider. The stops are logarithmic unless `step` is given.
        step: The distance between the stops of a linear slider.
        start: Where its control starts, if the parameter has no default.
        choices: The words that it takes, if it is not a number.
        family: If it holds another setting, that setting's family in the catalogue.
        entry: If that is always one entry, its name. The entry's own options then stand in for this parameter.
        pairs: Whether it is a dictionary of numbers, which an option gives as KEY:VALUE,KEY:VALUE.
    """

    help: str
    label: str = ""
    span: tuple[float, float] | None = None
    step: float | None = None
    start: float | None = None
    choices: tuple[str, ...] = ()
    family: str = ""
    entry: str = ""
    pairs: bool = False


@dataclass(frozen=True)
class Description:
    """What menus and `--help` say of a model or a scheme: a short `label`, one line, and its `parameters`."""

    label: str
    summary: str
    parameters: Mapping[str, Parameter] = field(default_factory=dict)


class Setting:
    """A frozen dataclass that checks itself when it is made, and so can serve as a cache key."""

    __dataclass_fields__: ClassVar[dict[str, dataclasses.Field[Any]]]
    #: Optional: `description_of` falls back on the docstring and the fields.
    _description: ClassVar[Description]

    def __repr__(self) -> str:
        return signature_of(self)

    def _as_json(self) -> dict[str, Any]:
        """The parameters as a file records them."""
        return {name: as_json(value) for name, value in arguments_of(self).items()}


class Model(Setting):
    """The base type of every equation, such as `HeatEquation`.

    A model is a frozen dataclass of the equation's parameters. It refuses values for which there is no solution.

    Examples:
        >>> import spdecore as sc
        >>> isinstance(sc.HeatEquation(), sc.Model), isinstance(sc.Grid(M=10, N=100), sc.Model)
        (True, False)
    """

    #: Whether `Grid(observe="averages")` applies.
    _has_averages: ClassVar[bool] = False

    @property
    def _dim(self) -> int:
        """The number of space dimensions."""
        return 1

    def _plainest(self) -> "Model":
        """The simplest model with the same law. A wave with no inertia is a heat equation."""
        return self

    def _driven_part(self) -> "Model":
        """The equation whose Wiener path drives this one. For a reaction it is the linear part."""
        return self._plainest()

    def _facts(self) -> dict[str, Any]:
        """What a sample's `meta` must record of the model besides its parameters, with any `notes`."""
        return {}


class GaussianModel(Model, abc.ABC):
    """A model whose solution is a Gaussian field with a known covariance."""

    @abc.abstractmethod
    def covariance(self, t: ArrayLike, x: ArrayLike, s: ArrayLike, y: ArrayLike, initial: Initial = None) -> Array:
        """Cov(X(t, x), X(s, y)) of the true solution."""


class Scheme(Setting):
    """The base type of every way to simulate, such as `Exact` or `Truncation`.

    A scheme is a frozen dataclass of what can be tuned. It knows neither the model nor the grid.

    Examples:
        >>> import spdecore as sc
        >>> isinstance(sc.Truncation(K=100), sc.Scheme)
        True
    """

    @property
    def _phrase(self) -> str:
        """The scheme in words, as it would stand in a sentence."""
        return repr(self)

    @property
    def _knows_sites_only(self) -> bool:
        """Whether it sees no more of a starting profile than the values at the sites of the grid."""
        return False


def description_of(kind: type[Setting]) -> Description:
    """The description that a class gives itself, or else one made from its docstring and its fields."""
    if "_description" in vars(kind):
        return kind._description
    summary = (inspect.getdoc(kind) or "").partition("\n")[0]
    return Description(kind.__name__, summary, {each.name: Parameter("") for each in dataclasses.fields(kind)})


def defaults_of(kind: type[Setting]) -> dict[str, object]:
    """The parameters that have a default, with it."""
    defaults: dict[str, object] = {}
    for each in dataclasses.fields(kind):
        if each.default is not dataclasses.MISSING:
            defaults[each.name] = each.default
        elif each.default_factory is not dataclasses.MISSING:
            defaults[each.name] = each.default_factory()
    return defaults


def arguments_of(setting: Any) -> dict[str, Any]:
    """The parameters of a dataclass, without the keyword-only ones that are at their default.

    Parameters that join a released class are keyword-only. Leaving them out keeps its repr, its entry in a file
    and its key in a study folder what they were.
    """
    return {
        each.name: getattr(setting, each.name)
        for each in dataclasses.fields(setting)
        if not (each.kw_only and getattr(setting, each.name) == each.default)
    }


def signature_of(setting: Any) -> str:
    """For example "Truncation(K=100)". A setting inside another is written as `sc.` and its own signature."""
    arguments = (
        f"{name}=sc.{value!r}" if isinstance(value, Setting) else f"{name}={value!r}"
        for name, value in arguments_of(setting).items()
    )
    return f"{type(setting).__name__}({', '.join(arguments)})"


def as_json(setting: object) -> Any:
    """A model, grid or scheme in plain JSON types. A user's function is recorded by name only."""
    if isinstance(setting, Setting):
        return {"name": type(setting).__name__, **setting._as_json()}
    if dataclasses.is_dataclass(setting):
        parameters = {name: as_json(value) for name, value in arguments_of(setting).items()}
        return {"name": type(setting).__name__, **parameters}
    if isinstance(setting, tuple):
        return [as_json(part) for part in setting]
    if callable(setting):
        return f"function {getattr(setting, '__name__', type(setting).__name__)}"
    return setting
