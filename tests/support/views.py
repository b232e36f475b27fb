"""What must hold of every view: its charts show their data, its words read well, and its Python prints its numbers."""

import re

import numpy as np

from spdecore.ui.internals import from_json
from spdecore.ui.state import as_text
from tests.support.app import run_script

_NUMBER = re.compile(
    r"(?P<sign>[-−])?(?P<digits>\d[\d,]*(?:\.(?P<decimals>\d+))?)"
    r"(?:e(?P<e>[-+]?\d+)|·10(?P<raised>[⁻⁰¹²³⁴-⁹]+)|\\cdot 10\^\{(?P<latex>-?\d+)\})?(?P<percent>%)?"
)
_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
#: What no sentence may hold, by its name.
_UNREADABLE = {
    "too many digits": r"\d\.0*[1-9]\d{8,}",
    "a huge percentage": r"\d{1,3}(,\d{3}){2,}(\.\d+)?%",
    "a wrong plural": r"(?<![\d.,×] )(?<![\d.,])\b1 (jumps?|modes|samples|substeps|terms)\b",
    "no number": r"(?<!')\b(nan|inf)\b",
    "advice in Python": r"\b[a-z_]+=(True|False)\b",
}


def is_shown(value, text):
    """Whether a text holds a number that `value` rounds to, with two digits or more unless it is that number."""
    for found in _NUMBER.finditer(re.sub(r"(?<!cdot )10\^\{", r"1\\cdot 10^{", text)):
        power = int(found["e"] or found["latex"] or (found["raised"] or "0").translate(_LOWERED))
        unit = 10.0 ** min(power, 308) / (100 if found["percent"] else 1)
        written = float(found["digits"].replace(",", "")) * unit * (-1 if found["sign"] else 1)
        decimals = len(found["decimals"] or "")
        last_place = 0.5001 * 10.0**-decimals * unit
        precise = decimals >= 2 or (decimals and found["percent"])
        room = last_place if precise else max(min(last_place, 0.05 * abs(value)), 0.005 * abs(value))
        if abs(value - written) <= room:
            return True
    return False


def _is_inside(trace, layout):
    """Whether a trace is finite, and has a point that is inside all of its axes."""
    inside = []
    for letter in "x" if trace["type"] == "bar" else "xyz":  # a bar that is too tall still shows
        values = np.asarray(trace.get(letter, ()))
        if values.dtype.kind not in "fi" or not values.size:
            continue
        values = values.astype(float)
        if not np.isfinite(values).all():
            return False
        axis = layout.get(f"{letter}axis{trace.get(f'{letter}axis', letter)[1:]}", {})
        axis = layout[f"{letter}axis{axis['matches'][1:]}"] if "matches" in axis else axis
        if axis.get("type") == "log":
            with np.errstate(divide="ignore", invalid="ignore"):
                values = np.log10(values)
        low, high = sorted(axis.get("range", (-1e308, 1e308)))
        inside.append((values >= low) & (values <= high))
    if trace["type"] in ("heatmap", "surface"):
        return all(each.any() for each in inside)
    return bool(np.all(inside, axis=0).any())


def chart_faults(figure):
    """A figure must have data, points of each trace inside its axes, and no picture that is clipped flat."""
    layout = figure["layout"].get("scene", figure["layout"])
    drawn = [trace for trace in figure["data"] if trace.get("visible") is not False and np.size(trace.get("x", ()))]
    if not drawn:
        yield "it has no data"
    for trace in drawn:
        if not _is_inside(trace, layout):
            yield f"{trace.get('name', trace['type'])} lies outside its axes"
    note = figure["layout"].get("meta", {}).get("note", "")
    if clipped := re.search(r"That cuts ([\d,]+) of ([\d,]+)", note):
        cut, count = (int(each.replace(",", "")) for each in clipped.groups())
        if cut > count / 2:
            yield "most of it is clipped"


def faults(view, python=True):
    """All that is wrong with a recorded view."""
    names = [name for chart in view.charts.values() for name in re.findall(r'"(?:name|text)":"([^"]*)"', chart.figure)]
    words = "\n".join([re.sub(r"\]\([^)]*\)", "", view.text), *names])
    for name, pattern in _UNREADABLE.items():
        if found := re.search(pattern, words):
            yield f"{name}: {found[0]}"
    for key, chart in view.charts.items():
        yield from (f"{key}: {fault}" for fault in chart_faults(from_json(chart.figure)))
    if python and view.python is not None:
        for value in run_script(view.python)[1]:
            if not is_shown(value, view.text):
                yield f"its Python prints {value}, which it does not show"


def links_of(recorder, name, ends=True):
    """A link for each view and preset of a page, and in each view for each choice and both `ends` of each slider."""
    first = recorder.view(name, {}, dragging=True)
    tabs = first.frame["views"]
    yield from (values for _, values in first.frame["presets"] if values)
    for base in [{tabs["name"]: value} for value, _ in tabs["options"]] if tabs else [{}]:
        links, seen = [base], set()
        for link in links:
            yield link
            if not ends and link is not base:
                continue
            for change, is_choice in changes_of(recorder.view(name, link, dragging=True)):
                if tuple(change.items()) in seen:
                    continue
                seen.add(tuple(change.items()))
                if is_choice:  # it may reveal other controls
                    links.append(link | change)
                elif ends:
                    yield link | change


def changes_of(view):
    """What one move of one control makes, and whether that control is a choice."""
    if view.question is not None:
        yield {view.question.name: view.question.right}, True
    for control in view.frame["controls"]:
        name, kind = control["name"], control["kind"]
        if kind == "slider":
            for end in (control["steps"][0], control["steps"][-1]):
                yield {**(control["also"] or {}), name: as_text(end)}, False
        elif kind in ("choice", "buttons", "toggle"):
            values = ["0", "1"] if kind == "toggle" else dict(control["options"])
            yield from (({name: value}, True) for value in values if value != control["value"])
