"""What the systems of the Reactions page share: a sample that is shown while it grows, and its plain views."""

from collections.abc import Callable, Iterator

import plotly.graph_objects as go

from spdecore import plots
from spdecore.core.field import Field
from spdecore.models.reaction import ReactionDiffusionEquation
from spdecore.plots.cuts import nearest
from spdecore.plots.films import Film
from spdecore.plots.plane import along_first_axis
from spdecore.stepping.sampler import sample_in_parts
from spdecore.ui import background
from spdecore.ui.case import Case
from spdecore.ui.chart import chart
from spdecore.ui.field_views import FIELD_VIEWS
from spdecore.ui.page import Page
from spdecore.ui.view import Finding

VIEWS = {"lesson": "Lesson"} | FIELD_VIEWS
Reacting = Case[ReactionDiffusionEquation]
#: The first picture waits for so many times of the grid, which give its curves something to show.
_FIRST_TIMES = 3


def film_of(case: Reacting, field: Field) -> Film:
    """How to play a case's sample, of which `field` is the part so far."""
    return Film(f"{case.model}{case.grid}{case.scheme}{case.start.code}{case.seed}", _still_to_reach(case, field))


def _still_to_reach(case: Reacting, field: Field) -> int | None:
    return case.grid.N + 1 if field.t.size <= case.grid.N else None


def draw_run(
    page: Page, view: str, case: Reacting, say: Callable[[Field], Finding], lesson: Callable[[Field], None]
) -> None:
    """Draw a sample in two dimensions as it grows, under what `say` finds in it, and offer it for export."""

    def parts() -> Iterator[tuple[float, Field]]:
        for field in sample_in_parts(case.model, case.grid, case.scheme, case.start.initial, case.seed):
            if field.t.size >= _FIRST_TIMES:
                yield field.t.size / (case.grid.N + 1), field

    def show(field: Field) -> None:
        found = say(field)
        too_long = any("step is too long" in note for note in field.meta["notes"])
        text = found.text + (" **The step is too long for the reaction: raise Substeps.**" if too_long else "")
        # The Python draws the whole sample, so it does not print the numbers of a part.
        page.finding(Finding(text, {} if _still_to_reach(case, field) else found.numbers, found.lines))
        if view == "lesson":
            lesson(field)
        else:
            plain_view(view, field)

    background.draw_growing(view, ("growing", case.key), "Stepping", parts, show)
    case.export(page)


def plain_view(view: str, field: Field) -> None:
    """One of `FIELD_VIEWS` of a field in one or two dimensions."""
    if view != "sections":
        pictures: dict[str, Callable[[Field], go.Figure]] = {
            "surface": plots.surface,
            "heatmap": plots.heatmap,
            "animation": plots.animation,
        }
        chart(pictures[view](field), view, share=0.95)
    elif field.values.ndim == 2:
        chart(plots.sections(field), view)
    else:
        column = nearest(field.x, 0.5)
        caption = f"On the line x₂ = {field.x[column]:.3g}, where x stands for x₁."
        chart(plots.sections(along_first_axis(field, column)), view, caption)
