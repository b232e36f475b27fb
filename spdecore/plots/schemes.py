"""The name, the colour and the dash of each scheme, which are the same in every figure."""

import contextlib
import zlib
from typing import NamedTuple

from spdecore import catalogue
from spdecore.core.field import Field
from spdecore.core.settings import Scheme, arguments_of, description_of
from spdecore.gaussian.schemes.finite_difference import FiniteDifference
from spdecore.gaussian.schemes.theta import ThetaScheme
from spdecore.plots.style import BLUE, GREEN, ORANGE, PURPLE, SKY, VERMILION


class Look(NamedTuple):
    """How a scheme's curves are drawn. The dash tells them apart where the colour does not."""

    colour: str
    dash: str


_LOOKS = {
    "exact": Look(GREEN, "solid"),
    "replacement": Look(BLUE, "14px,4px"),
    "truncation": Look(VERMILION, "7px,3px"),
    "finite-element": Look("#7A68D8", "20px,6px"),
    "galerkin": Look("#C2417B", "2px,2px,2px,7px"),
    "method-of-lines": Look(ORANGE, "2px,3px"),
    "splitting": Look(GREEN, "solid"),
    "spectral": Look("#999933", "10px,3px,2px,3px,2px,3px"),
}
#: Finite differences are a different scheme for each Θ.
_BY_THETA = {0.0: Look(ORANGE, "2px,3px"), 0.5: Look(PURPLE, "10px,3px,2px,3px"), 1.0: Look(SKY, "4px,6px")}
_OTHER_THETA = Look("#A6761D", "18px,3px,5px,3px")
#: For the other schemes of the catalogue, in its order.
_SPARE = (
    Look("#44AA99", "8px,3px,8px,8px"),
    Look("#B08C7A", "3px,1px"),
    Look("#6C8EA4", "12px,8px"),
)


def look_of(scheme: Scheme) -> Look:
    """The colour and the dash of any scheme, in the catalogue or not."""
    if isinstance(scheme, FiniteDifference):
        return _BY_THETA.get(scheme.theta, _OTHER_THETA)
    name = catalogue.name_of("scheme", scheme)
    if name in _LOOKS:
        return _LOOKS[name]
    others = [each for each in catalogue.schemes_for("heat") if each not in (*_LOOKS, "finite-difference")]
    place = others.index(name) if name in others else zlib.crc32(type(scheme).__name__.encode())
    return _SPARE[place % len(_SPARE)]


def scheme_name(scheme: Scheme) -> str:
    """For example "Truncation (K = 6,000)" or "Finite differences (explicit, 50 substeps)"."""
    arguments, parts = arguments_of(scheme), []
    if isinstance(scheme, ThetaScheme):
        del arguments["theta"]
        parts.append(scheme.name)
    parts += [arguments.pop(name) for name in ("space", "stepping") if name in arguments]
    arguments.pop("allow_unstable", None)
    for name, words in (("substeps", "{:,} substeps"), ("refine", "a mesh {:,} times finer")):
        if isinstance(count := arguments.pop(name, None), int) and count > 1:
            parts.append(words.format(count))
    formats = {int: ",", float: ".6g"}
    parts += [f"{name} = {value:{formats.get(type(value), '')}}" for name, value in arguments.items()]
    label = description_of(type(scheme)).label
    return f"{label} ({', '.join(parts)})" if parts else label


def scheme_of(field: Field) -> Scheme | None:
    """The scheme that drew a field, if its `meta` names one in the catalogue."""
    recorded = field.meta.get("scheme")
    if not isinstance(recorded, dict):
        return None
    arguments = {name: value for name, value in recorded.items() if name != "name"}
    for entry in catalogue.SCHEMES.values():
        if entry.place.endswith(f":{recorded.get('name')}"):
            with contextlib.suppress(TypeError, ValueError):  # a file may hold anything there
                scheme: Scheme = entry.kind(**arguments)
                return scheme
    return None
