"""The one list of models and schemes. `simulate`, the command line and the app's menus all read it.

An entry gives the name that options and links use, and where the class is, as "module:name". A module is
imported only when its entry is used, so that a program pays only for the equations that it runs.
"""

import pkgutil
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from spdecore.core.settings import Description, defaults_of, description_of


@dataclass(frozen=True)
class Entry:
    """A class of settings by its place in the package."""

    place: str

    @property
    def kind(self) -> type[Any]:
        """The class."""
        return resolve(self.place)  # type: ignore[no-any-return]

    @property
    def description(self) -> Description:
        """What the class says of itself."""
        return description_of(self.kind)

    @property
    def defaults(self) -> dict[str, object]:
        """The parameters that have a default, with it."""
        return defaults_of(self.kind)

    def names(self, kind: type) -> bool:
        """Whether this is the entry of a class. It imports nothing."""
        return f"{kind.__module__}:{kind.__qualname__}" == f"spdecore.{self.place}"


@dataclass(frozen=True)
class ModelEntry(Entry):
    """A model, with either a `domain` or a `sampler` of its own.

    A domain, called with the model and a grid, gives it every Gaussian scheme, the exact theory and studies.
    A sampler is called with the model, the grid, the scheme or None, the start and a `Run`, and returns a field.
    `batches` is a quicker way to many samples: it takes a list of seeds in place of the `Run`, and yields the fields.
    `on_path` takes a Wiener path and a `Progress` in place of the start and the `Run`.
    """

    domain: str = ""
    sampler: str = ""
    batches: str = ""
    on_path: str = ""


@dataclass(frozen=True)
class SchemeEntry(Entry):
    """A scheme, and the `models` whose menus offer it."""

    models: tuple[str, ...] = ("heat", "linear", "circle")


MODELS = {
    "heat": ModelEntry("models.heat:HeatEquation", domain="gaussian.domains.heat:heat_domain"),
    "linear": ModelEntry("models.linear:LinearEquation", domain="gaussian.domains.box:Domain"),
    "circle": ModelEntry("models.periodic_heat:PeriodicHeatEquation", domain="gaussian.domains.heat:heat_domain"),
    "square": ModelEntry("models.square:SquareHeatEquation", domain="gaussian.domains.square:square_domain"),
    "line": ModelEntry("models.line:LineHeatEquation", sampler="gaussian.domains.line:sample"),
    "wave": ModelEntry("models.wave:DampedWaveEquation", sampler="gaussian.wave.sampler:sample"),
    "reaction": ModelEntry(
        "models.reaction:ReactionDiffusionEquation",
        sampler="stepping.sampler:sample",
        batches="stepping.sampler:sample_many",
        on_path="stepping.on_path:sample",
    ),
    "kpz": ModelEntry(
        "models.kpz:KPZEquation", sampler="stepping.sampler:sample", batches="stepping.sampler:sample_many"
    ),
    "levy": ModelEntry("models.levy_heat:LevyHeatEquation", sampler="jumps.sampler:sample"),
}

_MODAL = ("heat", "linear", "circle", "square", "wave")
SCHEMES = {
    "exact": SchemeEntry("gaussian.schemes.exact:Exact", (*_MODAL, "line")),
    "replacement": SchemeEntry("gaussian.schemes.replacement:Replacement", _MODAL),
    "truncation": SchemeEntry("gaussian.schemes.truncation:Truncation", _MODAL),
    "finite-difference": SchemeEntry("gaussian.schemes.finite_difference:FiniteDifference"),
    "finite-element": SchemeEntry("gaussian.schemes.finite_element:FiniteElement"),
    "galerkin": SchemeEntry("gaussian.schemes.galerkin:Galerkin"),
    "method-of-lines": SchemeEntry("gaussian.schemes.method_of_lines:MethodOfLines", ("linear",)),
    "spectral": SchemeEntry("gaussian.schemes.spectral:Spectral", ("circle",)),
    "splitting": SchemeEntry("stepping.splitting:Splitting", ("reaction", "kpz")),
    "jump-series": SchemeEntry("jumps.schemes:JumpSeries", ("levy",)),
    "jump-cutoff": SchemeEntry("jumps.schemes:JumpCutoff", ("levy",)),
}

MEASURES = {
    "gamma": Entry("models.levy_measures:GammaMeasure"),
    "tempered-stable": Entry("models.levy_measures:TemperedStableMeasure"),
    "compound-poisson": Entry("models.levy_measures:CompoundPoissonMeasure"),
}

SIGMAS = {"linear": Entry("models.sigmas:LinearSigma"), "bounded": Entry("models.sigmas:BoundedSigma")}

NOISES = {
    "white": Entry("models.noises:WhiteNoise"),
    "conserved": Entry("models.noises:ConservedNoise"),
    "matern": Entry("models.noises:MaternNoise"),
    "power": Entry("models.noises:PowerNoise"),
    "smooth": Entry("models.noises:SmoothNoise"),
}

FAMILIES: Mapping[str, Mapping[str, Entry]] = {
    "model": MODELS,
    "box": {"box": Entry("core.box:Box")},
    "noise": NOISES,
    "measure": MEASURES,
    "sigma": SIGMAS,
    "scheme": SCHEMES,
}


def resolve(place: str) -> Any:
    """The class or the function at a place in the package."""
    return pkgutil.resolve_name(f"spdecore.{place}")


def name_of(family: str, setting: object) -> str | None:
    """What a model or a scheme is called, if it has an entry."""
    return next((name for name, entry in FAMILIES[family].items() if entry.names(type(setting))), None)


def entry_of(model: object) -> ModelEntry | None:
    """The entry of a model, or of the model that it is derived from."""
    return next((entry for kind in type(model).__mro__ for entry in MODELS.values() if entry.names(kind)), None)


def schemes_for(model: str) -> dict[str, SchemeEntry]:
    """The schemes on the menu of the model with this name."""
    return {name: entry for name, entry in SCHEMES.items() if model in entry.models}
