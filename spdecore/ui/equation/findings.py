"""The sentence of Your equation: its exponents, and how far the scheme's width is from the true one."""

import math

from spdecore.analysis.scaling import exponents_of
from spdecore.analysis.stability import StepLength, step_length
from spdecore.analysis.width import expected_width
from spdecore.core.errors import LimitError, ParameterError
from spdecore.gaussian.schemes.exact import Exact
from spdecore.gaussian.schemes.method_of_lines import MethodOfLines
from spdecore.models.linear import LinearEquation
from spdecore.ui.case import Case
from spdecore.ui.text import number, percent
from spdecore.ui.view import Finding

_TRUE, _OWN = (f"sc.expected_width(model, grid, {scheme}, initial)[-1]" for scheme in ("sc.Exact()", "scheme"))


def finding(case: Case[LinearEquation]) -> Finding:
    """What the equation does, or else that the scheme is unstable, and then the widths at the last time."""
    if not case.model._has_values(averages=True):
        raise ParameterError(
            "This noise is too rough for these terms: the solution has neither point values nor cell averages. "
            "Choose a smoother noise, or raise Diffusivity θ₂ or Bending θ₄ above 0."
        )
    if case.start.initial == "stationary":
        try:
            case.model._check_stationary()
        except ParameterError as error:
            raise ParameterError("Some waves grow, so the field never settles. Set Start to Zero.") from error
    step = step_length(case.model, case.grid, case.scheme) if isinstance(case.scheme, MethodOfLines) else None
    unstable = _past_the_limit(step) if step is not None and step.unstable else ""
    true = _last_width(case, exact=True)
    try:
        own = _last_width(case, exact=False)
    except (LimitError, ParameterError) as error:
        if not unstable:
            raise
        cure = "They would overflow before T. Raise Substeps, or choose implicit steps."
        raise LimitError(f"{unstable.replace('*', '')} {cure}") from error
    text, numbers = f"At T the true width is **{number(true)}**", {_TRUE: true}
    if case.scheme != Exact():
        gap = f" ({percent(own / true - 1, signed=True)})" if 0 < own < 3 * true else ""
        text, numbers = f"{text}, and the scheme's **{number(own)}**{gap}", numbers | {_OWN: own}
    return Finding(f"{unstable or _exponents(case.model)} {text}.", numbers)


def _last_width(case: Case[LinearEquation], *, exact: bool) -> float:
    return float(expected_width(case.model, case.grid, Exact() if exact else case.scheme, case.start.initial)[-1])


def _past_the_limit(step: StepLength) -> str:
    return (
        f"**The step of {number(step.step, 4)} is past its limit of {number(step.longest, 4)}**, "
        "so the shortest waves grow, and the scheme is unstable."
    )


def _exponents(model: LinearEquation) -> str:
    exponents = exponents_of(model)
    z = f"the dynamic exponent **z = {number(exponents.z)}**"
    if math.isinf(exponents.alpha):
        return f"The field is **smooth**, and short waves have {z}."
    both = f"Short waves have the roughness **α = {number(exponents.alpha)}** and {z}"
    if exponents.alpha <= 0:
        return f"{both}. So the field has no point values, and these are cell averages."
    if exponents.beta is None:
        return f"{both}."
    return f"{both}, so the growth exponent **β = α/z = {number(exponents.beta)}**."
