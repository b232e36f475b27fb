"""A deck as compressed data for static/slide.js, within a limit on its size."""

import base64
import gzip
import json
import re
from dataclasses import asdict
from typing import Any

import numpy as np

from spdecore.core.errors import LimitError
from spdecore.plots.thinning import LINE_POINTS, spaced
from spdecore.ui.internals import from_json, to_json
from spdecore.ui.slides.deck import Deck
from spdecore.ui.slides.markup import formula_html, sentence_html
from spdecore.ui.state import as_text
from spdecore.ui.view import View

_STRIDES = (1, 2, 3, 4, 6, 8, 12)
_ARRAY = re.compile(r'(?<="bdata":")[^"]+')


def compressed(text: str) -> str:
    """Text as gzip in base64, which a browser unpacks by itself."""
    return base64.b64encode(gzip.compress(text.encode(), compresslevel=6, mtime=0)).decode()


def packed(deck: Deck, most_bytes: int) -> str:
    """The deck's data. If it is too large, the pictures are thinned until it fits, and their captions say so."""
    for stride in _STRIDES:
        data = compressed(json.dumps(_contents(deck, stride), separators=(",", ":")))
        if len(data) <= most_bytes:
            return data
    raise LimitError(f"This view's pictures take more than a slide's {most_bytes:,} bytes. Use a smaller grid.")


def _contents(deck: Deck, stride: int) -> dict[str, Any]:
    """Each distinct array is stored once, and a figure holds its number."""
    arrays: dict[str, int] = {}

    def frame(view: View) -> dict[str, Any]:
        charts = {}
        for key, chart in view.charts.items():
            figure, note = _thinned(chart.figure, stride)
            figure = _ARRAY.sub(lambda array: str(arrays.setdefault(array[0], len(arrays))), figure)
            charts[key] = {"figure": figure, "caption": f"{chart.caption} {note}".strip(), "share": chart.share}
        return {
            "formula": formula_html(view.formula),
            "sentence": sentence_html(view.sentence),
            "rows": [[asdict(column) for column in row] for row in view.rows],
            "charts": charts,
        }

    contents: dict[str, Any] = {
        "values": [as_text(value) for value in deck.views],
        "start": list(deck.views).index(deck.start),
        "frames": [frame(view) for view in deck.views.values()],
    }
    if deck.unanswered is not None and (question := deck.unanswered.question) is not None:
        contents["unanswered"] = frame(deck.unanswered)
        contents["question"] = {
            "label": question.text,
            "answers": list(question.answers.items()),
            "replies": {answer: sentence_html(question.reply(answer)) for answer in question.answers},
        }
    return {**contents, "arrays": list(arrays)}


def _thinned(text: str, stride: int) -> tuple[str, str]:
    """A figure with one in `stride` of a movie's times, or of the points of a large picture, and a note on that."""
    if stride == 1:
        return text, ""
    figure = from_json(text)
    if "frames" in figure:
        slider = figure["layout"]["sliders"][0]
        kept = _every(len(figure["frames"]), stride)
        figure["frames"], slider["steps"] = ([each[i] for i in kept] for each in (figure["frames"], slider["steps"]))
        slider["active"] = slider.get("active", 0) // stride
        return to_json(figure), f"The slide keeps one in {stride} of these times."
    thinned = [_thin_trace(trace, stride) for trace in figure["data"]]
    return to_json(figure), f"The slide keeps one in {stride} of these points along each axis." if any(thinned) else ""


def _thin_trace(trace: dict[str, Any], stride: int) -> bool:
    """Thin a large picture or a long curve in place, and say whether it was one."""
    if np.ndim(trace.get("z", ())) == 2 and np.size(trace["z"]) > LINE_POINTS:
        rows, columns = (_every(size, stride) for size in np.shape(trace["z"]))
        trace["z"] = np.asarray(trace["z"])[np.ix_(rows, columns)]
        trace["x"], trace["y"] = np.asarray(trace["x"])[columns], np.asarray(trace["y"])[rows]
        return True
    if trace.get("mode") == "lines" and "z" not in trace and len(trace["x"]) > LINE_POINTS // 2:
        kept = _every(len(trace["x"]), stride)
        trace["x"], trace["y"] = np.asarray(trace["x"])[kept], np.asarray(trace["y"])[kept]
        return True
    return False


def _every(count: int, stride: int) -> list[int]:
    return [int(index) for index in spaced(count, -(-(count - 1) // stride) + 1)] if count > 2 else list(range(count))
