"""The roughness of a field, as the pages that measure it say and draw it."""

from spdecore.analysis.roughness import FITTED_STEPS, Roughness, roughness
from spdecore.core.field import Field
from spdecore.plots.roughness import roughness_curve
from spdecore.ui.chart import chart
from spdecore.ui.view import Finding


def exponents_finding(exponents: tuple[float, float]) -> Finding:
    """A model's Hölder exponents in time and in space."""
    in_time, in_space = exponents
    text = (
        f"On the finest scales the field has the Hölder exponents **{in_time:.3g} in time** and "
        f"**{in_space:.3g} in space**, where a smooth curve has 1."
    )
    return Finding(text, {"model.holder_exponents[0]": in_time, "model.holder_exponents[1]": in_space})


def roughness_chart(
    field: Field, along: str, theory: Roughness | None, limit: float, *, key: str, share: float
) -> dict[str, float]:
    """Draw a sample's slope beside the `theory` on its grid and the Hölder exponent. Return it, by its expression."""
    measured = roughness(field, along)
    on_grid = "" if theory is None else f"{theory.exponent:z.3f} on this grid, and "
    caption = (
        f"In {along} this sample has the slope {measured.exponent:z.3f} over lags of up to {FITTED_STEPS} "
        f"steps, in the later half of the run. The true solution has {on_grid}{limit:.3g} in the limit."
    )
    chart(roughness_curve(measured, theory, limit), key, caption, share=share)
    return {f'sc.roughness(field, "{along}").exponent': measured.exponent}
