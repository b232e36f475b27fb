"""Every private part of Streamlit and Plotly that we lean on, and what happens without it.

pyproject.toml has a ceiling on both. Before raising one, run tests/app/test_internals.py and
tests/browser/test_internals.py, which check that each part is still there and that each fallback works.

| part | used in | for | without it |
|---|---|---|---|
| `ScriptRunContext._enqueue` | `sent_together` | one layout for each frame of a drag | elements go one by one |
| `Runtime`'s component registries | `registry` | declaring a component once | it is declared in every run |
| `net_util.get_external_ip` | `stay_offline` | asking no outside host | nothing is patched |
| `Runtime.state` | `wait_for_server` | importing while the browser loads | the imports start at once |
| `Figure._data`, `_layout`, `_props` | `figure_json` | JSON in a tenth of the time | `to_json` |
| plotly's package_data folder | `plotly_folder` | serving plotly.js | a copy of `get_plotlyjs()` |
| `_validate` | plots/style.py | skipping Plotly's checks | figures are checked |
| `_fullLayout`, `_fullData`, SVG classes | static/sketch.js | quick frames | `Plotly.react` draws each frame |
| Streamlit's `pushState` and `popstate` | static/history.js | one entry for each change | Streamlit writes the link |
| `data-testid` and `st-key-` names | page.css, static/frame.js | the layout | Streamlit's own spacing |
"""

import atexit
import base64
import functools
import json
import shutil
import tempfile
import time
from collections.abc import Hashable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, cast

import numpy as np
import plotly
import plotly.graph_objects as go


@contextmanager
def sent_together() -> Iterator[None]:
    """Hold back what is drawn until the end, so that the browser lays a frame out once and not after each element."""
    context = _run_context()
    if not hasattr(context, "_enqueue"):
        yield
        return
    held: list[object] = []
    send, context._enqueue = context._enqueue, held.append
    try:
        yield
    finally:
        context._enqueue = send
        for message in held:
            send(message)


def _run_context() -> Any:
    try:
        from streamlit.runtime.scriptrunner import get_script_run_ctx
    except ImportError:
        return None
    return get_script_run_ctx()


def registry(name: str) -> Hashable:
    """A key that lasts as long as the components in one of the server's registries do."""
    try:
        from streamlit.runtime import Runtime

        return cast(Hashable, getattr(Runtime.instance(), name))
    except (ImportError, AttributeError):
        return object()


def stay_offline() -> None:
    """Before it refuses an unknown Origin, Streamlit would ask an outside service, and stall every session."""
    with suppress(ImportError):
        from streamlit import net_util

        if hasattr(net_util, "get_external_ip"):
            net_util.get_external_ip = lambda: None  # type: ignore[assignment]


def wait_for_server() -> None:
    """Return once the server has started."""
    with suppress(ImportError, AttributeError):
        from streamlit.runtime import Runtime, RuntimeState

        while not Runtime.exists() or Runtime.instance().state is RuntimeState.INITIAL:
            time.sleep(0.05)


@functools.cache
def plotly_folder() -> Path:
    """A folder that holds plotly.min.js."""
    folder = Path(plotly.__file__).parent / "package_data"
    if not (folder / "plotly.min.js").exists():
        from plotly.offline import get_plotlyjs

        folder = Path(tempfile.mkdtemp(prefix="plotly"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        (folder / "plotly.min.js").write_text(get_plotlyjs(), encoding="utf-8")
    return folder


def figure_json(figure: go.Figure) -> str:
    """What `figure.to_json()` gives, in a tenth of the time: that copies the figure and searches it for data frames."""
    try:
        parts = {"data": figure._data, "layout": figure._layout}
        if figure.frames:
            parts["frames"] = [frame._props for frame in figure.frames]
    except AttributeError:
        return str(figure.to_json())
    return to_json(parts)


def to_json(parts: object) -> str:
    """Plain data and NumPy arrays, as plotly.js reads them."""
    return json.dumps(parts, default=_encoded, separators=(",", ":"), allow_nan=False)


def from_json(text: str) -> Any:
    """The reverse of `to_json`."""
    return json.loads(text, object_hook=_decoded)


def _encoded(value: np.ndarray | np.generic) -> object:
    """An array of floats or of bytes as Plotly's typed array, and any other NumPy value as plain numbers."""
    if not isinstance(value, np.ndarray) or (value.dtype.kind != "f" and value.dtype != np.int8) or not value.size:
        return value.tolist()
    typed = {"dtype": value.dtype.str[1:], "bdata": base64.b64encode(value.tobytes()).decode()}
    return typed if value.ndim == 1 else {**typed, "shape": ",".join(map(str, value.shape))}


def _decoded(entry: dict[str, Any]) -> object:
    if "bdata" not in entry:
        return entry
    values = np.frombuffer(base64.b64decode(entry["bdata"]), entry["dtype"])
    return values.reshape([int(n) for n in entry["shape"].split(",")]) if "shape" in entry else values
