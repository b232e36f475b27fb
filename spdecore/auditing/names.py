"""One law can have several names. The heat equations' schemes get the class that is made for them."""

from spdecore.auditing.evidence import Evidence
from spdecore.gaussian.law import GaussianScheme
from spdecore.gaussian.schemes.finite_difference import FiniteDifference
from spdecore.gaussian.schemes.finite_element import FiniteElement
from spdecore.gaussian.schemes.galerkin import Galerkin
from spdecore.gaussian.schemes.method_of_lines import MethodOfLines
from spdecore.gaussian.schemes.spectral import Spectral
from spdecore.gaussian.schemes.truncation import Truncation

_THETAS = {"explicit": 0.0, "crank-nicolson": 0.5, "implicit": 1.0}
_THETA_SCHEMES = {"differences": FiniteDifference, "elements": FiniteElement}


def named(evidence: Evidence, scheme: GaussianScheme, last_mode: int | None = None) -> GaussianScheme:
    """A scheme by its usual name. `last_mode` is the number above which the samples have no noise, if there is one."""
    if not isinstance(scheme, MethodOfLines) or evidence.model._diffusivity is None:
        return scheme
    if scheme.space in _THETA_SCHEMES:
        if scheme.stepping not in _THETAS:
            return scheme
        renamed: GaussianScheme = _THETA_SCHEMES[scheme.space](
            _THETAS[scheme.stepping], scheme.substeps, refine=scheme.refine
        )
        return renamed
    axis = evidence.lattice.axis
    # A mesh's modes are those of a Fourier series, unless the last of them is its own mirror image.
    top = int(axis.numbers[-1])
    if last_mode is None and scheme.refine == 1 and 2 * top % axis.period:
        last_mode = top
    if last_mode is None:
        is_ewalds = axis.ends.joined and scheme == MethodOfLines("spectral", "exact") and evidence.lattice.dim == 1
        return Spectral() if is_ewalds else scheme
    if scheme.stepping == "exact":
        return Truncation(last_mode)
    is_eulers = scheme.stepping in ("implicit", "exponential")
    return Galerkin(last_mode, scheme.stepping, scheme.substeps) if is_eulers else scheme


def lacks_released_name(evidence: Evidence, scheme: GaussianScheme) -> bool:
    """Whether this is a heat equation, and the scheme one that only `MethodOfLines` can state."""
    return evidence.model._diffusivity is not None and isinstance(named(evidence, scheme), MethodOfLines)
