"""Hooks for MkDocs: the reference's entries, mathematics that needs no script, and a notebook of each lesson."""

import html
import importlib
import re
from pathlib import Path
from typing import Any

from spdecore.ui.manual.notebook import notebook_of
from spdecore.ui.manual.topics import topics
from spdecore.ui.slides.markup import mathml

#: What the extension `arithmatex` makes of a formula.
_FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)


def on_page_markdown(markdown: str, page: Any, **_: object) -> str:
    """A line "::: module" becomes an entry for each public name of that module, and a lesson links to its notebook."""
    topic = topics()[page.file.src_uri.removesuffix(".md")]
    if topic.is_lesson:
        markdown = markdown.replace(
            "\n", f'\n\n<a href="{topic.name}.ipynb" download>This lesson as a notebook</a>\n', 1
        )
    return re.sub(r"^::: (\S+)$", lambda line: _entries(line[1]), markdown, flags=re.MULTILINE)


def on_page_content(content: str, **_: object) -> str:
    """Each formula becomes MathML."""
    return _FORMULA.sub(lambda found: mathml(html.unescape(found[2]), display=found[1] == "div"), content)


def on_post_build(config: Any) -> None:
    """Write the notebooks."""
    for topic in topics().values():
        if topic.is_lesson:
            Path(config.site_dir, f"{topic.path}.ipynb").write_text(notebook_of(topic), encoding="utf-8")


def _entries(module_name: str) -> str:
    module = importlib.import_module(module_name)
    return "\n\n".join(f"::: {module_name}.{name}" for name in sorted(module.__all__, key=str.lower))
