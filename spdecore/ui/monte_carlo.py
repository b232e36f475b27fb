"""Studies of the quadratic variations behind a progress bar."""

from collections.abc import Sequence

import streamlit as st

from spdecore import plots
from spdecore.core import cache
from spdecore.core.grid import Grid
from spdecore.core.run import Progress
from spdecore.core.settings import Model, Scheme
from spdecore.core.start import StartChoice
from spdecore.studies.variations import QVStudy, qv_study
from spdecore.ui import background
from spdecore.ui.case import Case
from spdecore.ui.chart import chart

#: Field values in the Monte Carlo of one scheme: about half a minute.
_MOST_STUDY_VALUES = 2_000_000_000
#: A side histogram has so many samples, or as many as these field values allow. With fewer than the least, it has none.
_MOST_REPS, _LEAST_REPS, _MOST_HISTOGRAM_VALUES = 300, 20, 20_000_000


def affordable(grid: Grid, reps: int, most: int = _MOST_STUDY_VALUES) -> bool:
    """Whether the app will draw so many samples. If not, it says what it would draw."""
    if reps * grid.size <= most:
        return True
    st.warning(
        f"{reps:,} samples of this grid hold more than the app's limit of {most:,} values. "
        f"Use at most {most // grid.size:,} replications, or a smaller grid."
    )
    return False


def monte_carlo(
    model: Model, grid: Grid, schemes: Sequence[Scheme], start: StartChoice, reps: int, seed: int
) -> list[QVStudy] | None:
    """One study for each scheme, or None while they run or if they are too large."""
    if not affordable(grid, reps):
        return None

    def work(progress: Progress) -> list[QVStudy]:
        def study(i: int) -> QVStudy:
            def report(done: int) -> None:
                progress((i + done / reps) / len(schemes))

            # Each is kept by itself too, so that a move of K does not simulate the other schemes again.
            own = (qv_study, model, grid, schemes[i], start.code, reps, seed)
            if isinstance(known := cache.recall(own), QVStudy):
                return known
            return cache.remember(own, qv_study(model, grid, schemes[i], reps, start.initial, seed, progress=report))

        return [study(i) for i in range(len(schemes))]

    key = ("studies", model, grid, tuple(schemes), start.code, reps, seed)
    return background.compute(key, f"Simulating {reps:,} samples", work)


def variation_histogram(case: Case[Model], variation: str, share: float, presented: float | None = None) -> None:
    """A case's variation against the true one: the exact curves at once, and the bars when they are there."""
    reps = min(_MOST_REPS, _MOST_HISTOGRAM_VALUES // case.size)
    studies = None
    if reps >= _LEAST_REPS:
        studies = monte_carlo(case.model, case.grid, [case.scheme], case.start, reps, case.seed)
    figure = plots.qv_histograms(
        case.model, case.grid, case.scheme, variation, case.start.initial, studies=studies, reference="exact"
    )
    steps = "in time" if variation == "temporal" else "in space"
    bars = "" if studies is None else f" Bars: {reps} samples."
    caption = f"The variation adds up the squared steps {steps}.{bars}"
    chart(figure, "histogram", caption, share=share, presented=presented)
