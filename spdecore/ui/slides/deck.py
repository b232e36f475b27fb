"""Recording a view at many values of one slider."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl, urlsplit

import numpy as np

from spdecore.core import checks
from spdecore.core.errors import ParameterError
from spdecore.core.run import Progress, no_progress
from spdecore.ui.navigation import HOME, PAGES, TITLES
from spdecore.ui.recording import Recorder
from spdecore.ui.state import as_text
from spdecore.ui.view import View

#: A slide aims for so many values, and has at least the second number if the slider and the page allow it.
VALUES, LEAST_VALUES = 36, 30


@dataclass(frozen=True)
class Deck:
    """One view at each value of a slider.

    Attributes:
        page: The name of its page.
        slider: The control, as `View.sliders` has it.
        views: The view at each value, in rising order.
        start: The value that it opens on.
        unanswered: The view before its question is answered, if it waits for that.
        span: The part of the slider that was asked for, if not all of it.
    """

    page: str
    slider: Mapping[str, Any]
    views: Mapping[float, View]
    start: float
    unanswered: View | None = None
    span: tuple[float, float] | None = None


def parse_link(text: str) -> tuple[str, dict[str, str]]:
    """The page and the settings of a link, which may be a whole address.

    >>> parse_link("http://localhost:8501/?K=8")
    ('explore', {'K': '8'})
    """
    try:
        address = urlsplit(text.strip())
    except ValueError as error:
        raise ParameterError(f"{text!r} is not a link such as 'explore?K=8': {error}.") from error
    name = address.path.rstrip("/").rpartition("/")[2]
    page = checks.choice("The page", HOME if name in ("", ".") else name, TITLES)
    return page, dict(parse_qsl(address.query, keep_blank_values=True))


def record(
    recorder: Recorder,
    page: str,
    link: Mapping[str, str],
    slider: str | None = None,
    span: tuple[float, float] | None = None,
    progress: Progress = no_progress,
) -> Deck:
    """Record a view along a `slider`, by default its main one. Values that the page refuses are left out."""
    link = {name: text for name, text in link.items() if name != "present"}
    opening, unanswered = recorder.view(page, link), None
    if opening.complaints:
        raise ParameterError(" ".join(each.rpartition(" Using ")[0] for each in opening.complaints))
    if opening.question is not None and opening.link[opening.question.name] == "none":
        link[opening.question.name] = opening.question.right
        unanswered, opening = opening, recorder.view(page, link)
    if not opening.sliders:
        raise ParameterError(opening.refusal or f"This view of {PAGES[page].title} has no slider. Choose another.")
    control = opening.sliders[checks.choice("slider", slider or opening.frame["main"], opening.sliders)]
    current = type(control["steps"][-1])(float(control["value"]))
    steps = _within(control, span)

    tried: dict[float, View] = {}
    wanted = _spread(steps, VALUES) | ({current} if span is None or steps[0] <= current <= steps[-1] else set())
    while wanted:
        for done, value in enumerate(sorted(wanted)):
            progress(len(tried) / (len(tried) + len(wanted) - done))
            tried[value] = recorder.view(page, {**link, **(control["also"] or {}), control["name"]: as_text(value)})
        views = {value: tried[value] for value in sorted(tried) if _is_shown(tried[value])}
        missing = LEAST_VALUES - len(views) if len(tried) < 4 * VALUES else 0
        wanted = _spread(_between(list(views), steps, tried), missing)
    if len(views) < 2:
        refusals = (each.refusal for each in (opening, *tried.values()) if each.refusal)
        raise ParameterError(next(refusals, f"This view has nothing to draw as {control['name']} moves."))
    return Deck(page, control, views, min(views, key=lambda value: abs(value - current)), unanswered, span)


def _is_shown(view: View) -> bool:
    return bool(view.charts) and not view.refusal and not view.complaints


def _within(control: Mapping[str, Any], span: tuple[float, float] | None) -> list[float]:
    """The slider's steps, or those in a span together with its ends."""
    steps: list[float] = control["steps"]
    if span is None:
        return steps
    if not steps[0] <= span[0] < span[1] <= steps[-1]:
        raise ParameterError(
            f"The range must rise, and lie between {steps[0]:g} and {steps[-1]:g}, not {span[0]:g} to {span[1]:g}."
        )
    low, high = map(type(steps[-1]), span)
    return [low, *(step for step in steps if low < step < high), high]


def _spread(values: Sequence[float], count: int) -> set[float]:
    """At most `count` of some values, evenly spread from the first to the last."""
    places = np.linspace(0, len(values) - 1, max(0, min(count, len(values))))
    return {values[round(place)] for place in places}


def _between(shown: Sequence[float], steps: Sequence[float], tried: Mapping[float, View]) -> list[float]:
    """New values among those that could be shown: the slider's own steps if any are left, or else midpoints."""
    if own := [step for step in steps if shown and shown[0] < step < shown[-1] and step not in tried]:
        return own
    middles = []
    for low, high in itertools.pairwise(shown):
        digits = 1 - math.floor(math.log10(high - low))
        middles.append((low + high) // 2 if isinstance(high, int) else round((low + high) / 2, digits))
    return [middle for middle in middles if middle not in tried]
