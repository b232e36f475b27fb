"""Taking a page away: its link, its field, and the Python that reproduces it."""

import dataclasses
from collections.abc import Callable, Mapping
from urllib.parse import urlencode

import streamlit as st

import spdecore
from spdecore.core.field import Field
from spdecore.io.writing import file_contents
from spdecore.ui.commands import by_shell
from spdecore.ui.page import Page
from spdecore.ui.session import Session


def python_code(settings: Mapping[str, object], lines: str, numbers: Mapping[str, float]) -> str:
    """A script that assigns `settings`, runs `lines`, and prints each expression in `numbers` beside the page's value.

    A setting that is a string is taken as code. Any other is a number, one of our dataclasses, or a list of those.
    """
    assignments = [f"{name} = {_source(value)}" for name, value in settings.items()]
    prints = [f"print({expression})  # {value:.10g}" for expression, value in numbers.items()]
    body = "\n".join([*assignments, *lines.strip().splitlines(), *prints])
    imports = ["import numpy as np"] if "np." in body else []
    imports += ["import spdecore as sc"] if "sc." in body else []
    imports += ["from spdecore import plots"] if "plots." in body else []
    for value in settings.values():
        for part in value if isinstance(value, list) else [value]:
            if dataclasses.is_dataclass(part) and not _is_public(part):
                imports.append(f"from {type(part).__module__} import {type(part).__name__}")
    return "\n".join([*dict.fromkeys(imports), "", body, ""])


def samples_code(arguments: str, reps: int, seed: int) -> str:
    """The lines that draw `reps` fields in turn from one generator. `arguments` are the first of `simulate`."""
    return f"rng = np.random.default_rng({seed})\nfields = (sc.simulate({arguments}, seed=rng) for _ in range({reps}))"


def export(
    page: Page,
    code: str | None,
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
    session = Session.current()
    if session.recording is not None:
        session.recording.python = code
    row = st.container(horizontal=True, key="export")
    if session.dragging or session.recording is not None:
        row.space()  # keeps the row's place
        return
    with row:
        if field is not None:
            if csv:
                _download(page, "CSV", field, "A table with times down and positions across.")
            _download(page, "NPZ", field, "NumPy arrays, with the model, the scheme and the seed.")
        for name, text in (texts or {}).items():
            st.download_button(f"Download {name}", text, name, on_click="ignore")
        if code is not None:
            with st.popover("Python", help="The lines that reproduce this view."):
                st.code(code, language="python")
                st.download_button("Download script", code, f"{page.name}.py", "text/x-python", on_click="ignore")
        if command is not None:
            with st.popover("Command line", help="The same from a terminal."):
                for shells, spelt in by_shell(command).items():
                    st.caption(f"For {shells}:")
                    st.code(spelt, language="bash", wrap_lines=True)
        with st.popover("Share link", help="An address that opens this page with these settings."):
            st.code(f"{st.context.url or ''}?{urlencode(page.settings.link)}", language=None, wrap_lines=True)


def _download(page: Page, kind: str, field: Callable[[], Field], help: str) -> None:
    suffix = f".{kind.lower()}"

    def contents() -> bytes:
        return file_contents(field(), suffix)

    mime = "text/csv" if kind == "CSV" else "application/octet-stream"
    st.download_button(f"Download {kind}", contents, page.name + suffix, mime, help=help, on_click="ignore")


def _source(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, list):
        return f"[{', '.join(map(_source, value))}]"
    return f"sc.{value!r}" if _is_public(value) else repr(value)


def _is_public(setting: object) -> bool:
    return getattr(spdecore, type(setting).__name__, None) is type(setting)
