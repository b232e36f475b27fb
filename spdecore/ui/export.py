"""Taking a page away: its link, its field, and the Python that reproduces it."""

from collections.abc import Callable, Mapping
from urllib.parse import urlencode

import streamlit as st

from spdecore.core.field import Field
from spdecore.core.settings import Model, Scheme
from spdecore.io.writing import file_contents
from spdecore.ui.page import Page


def python_code(settings: Mapping[str, object], lines: str, numbers: Mapping[str, float]) -> str:
    """A script that assigns `settings`, runs `lines`, and prints each expression in `numbers` beside the page's value.

    A setting that is a string is taken as code. Any other is one of our dataclasses, or a number.
    """
    assignments = [f"{name} = {_source(value)}" for name, value in settings.items()]
    prints = [f"print({expression})  # {value:.10g}" for expression, value in numbers.items()]
    body = "\n".join([*assignments, *lines.strip().splitlines(), *prints])
    imports = ["import numpy as np"] if "np." in body else []
    imports += ["import spdecore as sc"] if "sc." in body else []
    imports += ["from spdecore import plots"] if "plots." in body else []
    return "\n".join([*imports, "", body, ""])


def simulation_code(
    model: Model,
    grid: object,
    scheme: Scheme,
    initial: str,
    seed: int,
    field: Field,
    view: str,
    numbers: Mapping[str, float] | None = None,
) -> str:
    """The script for a page that shows one sample. `initial` is code, such as '"zero"'."""
    lines = f"field = sc.simulate(model, grid, scheme, initial={initial}, seed={seed})\n"
    if view in ("surface", "heatmap", "animation"):
        lines += f"figure = plots.{view}(field)  # figure.show() opens it"
    settings = {"model": model, "grid": grid, "scheme": scheme}
    return python_code(settings, lines, {"field.values[-1].std()": float(field.values[-1].std()), **(numbers or {})})


def samples_code(arguments: str, reps: int, seed: int) -> str:
    """The lines that draw `reps` fields in turn from one generator. `arguments` are the first of `simulate`."""
    return f"rng = np.random.default_rng({seed})\nfields = (sc.simulate({arguments}, seed=rng) for _ in range({reps}))"


def export(
    page: Page,
    code: str,
    field: Callable[[], Field] | None = None,
    command: str | None = None,
    *,
    csv: bool = True,
    texts: Mapping[str, Callable[[], str]] | None = None,
) -> None:
    """Offer downloads, the code, a shell `command` and the link. Call it after the last control.

    `field` makes the sample again when a download is clicked, so that no session holds on to one.
    `texts` makes further files, by their names.
    """
    with st.container(horizontal=True):
        if field is not None:
            if csv:
                _download(page, "CSV", field, "A table with times down and positions across.")
            _download(page, "NPZ", field, "NumPy arrays, with the model, the scheme and the seed.")
        for name, text in (texts or {}).items():
            st.download_button(f"Download {name}", text, name, on_click="ignore")
        with st.popover("Python", help="The lines that reproduce this view."):
            st.code(code, language="python")
            st.download_button("Download script", code, f"{page.name}.py", "text/x-python", on_click="ignore")
        if command is not None:
            with st.popover("Command line", help="The same from a terminal."):
                st.code(command, language="bash", wrap_lines=True)
        with st.popover("Share link", help="An address that opens this page with these settings."):
            st.code(f"{st.context.url or ''}?{urlencode(page.settings.used)}", language=None, wrap_lines=True)


def _download(page: Page, kind: str, field: Callable[[], Field], help: str) -> None:
    suffix = f".{kind.lower()}"

    def contents() -> bytes:
        return file_contents(field(), suffix)

    mime = "text/csv" if kind == "CSV" else "application/octet-stream"
    st.download_button(f"Download {kind}", contents, page.name + suffix, mime, help=help, on_click="ignore")


def _source(value: object) -> str:
    if isinstance(value, str):
        return value
    return repr(value) if isinstance(value, int | float) else f"sc.{value!r}"
