"""Handing the browser our scripts in static/, the chart library and the manual's pictures, all from this server."""

import functools
import hashlib
from collections.abc import Callable, Hashable, Mapping
from pathlib import Path
from typing import Any

from streamlit.components import v1, v2

from spdecore.ui.internals import registry

STATIC = Path(__file__).parent / "static"

#: Streamlit sends a component's script with every run, so this one only loads the real one, which browsers keep.
_LOADER = """export default function (component) {
  import(new URL(component.data.script, document.baseURI)).then((script) => script.default(component));
}"""


def folder_url(folder: Path, version: str) -> str:
    """Serve a folder, and return its address from any page. Browsers keep its files until the `version` changes."""
    return _served(folder, version, registry("component_registry"))


def static_url(name: str) -> str:
    """The address of a file in static/."""
    return f"{folder_url(STATIC, _static_version())}/{name}"


def mount(script: str, key: str, data: Mapping[str, object]) -> None:
    """Run a script from static/ on an element of its own. What it sends back is `st.session_state[key]["message"]`."""
    component = _component(registry("bidi_component_registry"))
    component(key=key, data={**data, "script": static_url(script)}, on_message_change=lambda: None)


# Declaring is slow, so these two do it once for each registry. A server has one, and a test run has many.


@functools.lru_cache(maxsize=8)
def _served(folder: Path, version: str, server: Hashable) -> str:
    return f"component/{v1.declare_component(f'{folder.name}-{version}', path=folder).name}"


@functools.lru_cache(maxsize=1)
def _component(server: Hashable) -> Callable[..., Any]:
    return v2.component("spdecore", js=_LOADER, isolate_styles=False)


@functools.cache
def _static_version() -> str:
    contents = (path.read_bytes() for path in sorted(STATIC.rglob("*")) if path.is_file())
    return hashlib.sha256(b"".join(contents)).hexdigest()[:12]
