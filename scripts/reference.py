"""A hook for MkDocs: a line "::: module" becomes an entry for each public name of that module."""

import importlib
import re


def on_page_markdown(markdown: str, **_: object) -> str:
    """MkDocs calls this with the text of each page."""
    return re.sub(r"^::: (\S+)$", lambda line: _entries(line[1]), markdown, flags=re.MULTILINE)


def _entries(module_name: str) -> str:
    module = importlib.import_module(module_name)
    return "\n\n".join(f"::: {module_name}.{name}" for name in sorted(module.__all__, key=str.lower))
