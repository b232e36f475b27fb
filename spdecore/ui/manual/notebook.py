"""A lesson as a Jupyter notebook, made from its Markdown."""

import json
import re

from spdecore.ui.manual.topics import APP_ADDRESS, Addresses, Topic, prose_and_code, relinked
from spdecore.ui.manual.view import SOLUTION, address_in_app

_PICTURE = re.compile(r"^!\[.*\]\(.*\)$", re.MULTILINE)
_IN_A_NOTEBOOK = Addresses(
    topic=lambda topic, section: APP_ADDRESS + address_in_app(topic, section),
    picture=str,
    view=lambda link: APP_ADDRESS + link,
)


def notebook_of(lesson: Topic) -> str:
    """The notebook's JSON. Each exercise has an empty cell for the reader, and then its solution."""
    cells: list[tuple[str, str]] = []
    for place, part in enumerate(SOLUTION.split(relinked(lesson, _IN_A_NOTEBOOK))):
        if place % 2:
            cells += [("code", "# Your solution"), ("markdown", "**Solution**")]
        cells += _cells(part)
    listed: list[dict[str, object]] = [
        {"id": f"cell-{number}", "cell_type": kind, "metadata": {}, "source": source}
        | ({"execution_count": None, "outputs": []} if kind == "code" else {})
        for number, (kind, source) in enumerate(cells)
    ]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook = {"nbformat": 4, "nbformat_minor": 5, "metadata": {"kernelspec": kernel}, "cells": listed}
    return json.dumps(notebook, indent=1, ensure_ascii=False)


def _cells(text: str) -> list[tuple[str, str]]:
    """Where the page has a picture, the code before it shows its figure."""
    parts, cells = prose_and_code(text), []
    for place, part in enumerate(parts):
        if place % 2:
            code = part.partition("\n")[2].removesuffix("```").strip()
            cells.append(("code", f"{code}\nfigure" if _PICTURE.match(parts[place + 1].strip()) else code))
        elif prose := _PICTURE.sub("", part).strip():
            cells.append(("markdown", prose))
    return cells
