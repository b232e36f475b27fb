"""The manual and the sources: the files in docs/, which need no network."""

import re

import streamlit as st

import spdecore
from spdecore.ui.components import folder_url
from spdecore.ui.location import APP_FOLDER
from spdecore.ui.page import Page

DOCS = APP_FOLDER / "docs"
#: Such a line is filled in by MkDocs, and means nothing here.
DIRECTIVE = re.compile(r"^(:::|--8<--)", re.MULTILINE)

page = Page("manual")

texts = {path.stem: path.read_text(encoding="utf-8") for path in sorted(DOCS.glob("*.md"))}
texts = {topic: text for topic, text in texts.items() if text.startswith("# ") and not DIRECTIVE.search(text)}
# The topics come in the order in which the index links to them.
linked_first = dict.fromkeys(["index", *re.findall(r"\(([\w-]+)\.md", texts["index"]), *texts])
titles = {name: texts[name].partition("\n")[0].removeprefix("# ") for name in linked_first if name in texts}
topic = page.choice("topic", "Topic", titles, "A page of the manual.", "pages", buttons=True)


def relink(link: re.Match[str]) -> str:
    """Point a link between the files at this page, and a picture at this server. Any other file is only named."""
    mark, label, target = link.groups()
    name = target.partition("#")[0].removesuffix(".md")
    if mark:
        return f"![{label}]({folder_url(DOCS, spdecore.__version__)}/{target})"
    return f"[{label}](manual?topic={name})" if name in texts else label


with page.results(), st.container(key="manual"):
    # Code is left alone: it is every second part.
    parts = re.split(r"(^```.*?^```)", texts[topic], flags=re.MULTILINE | re.DOTALL)
    for i in range(0, len(parts), 2):
        linked = re.sub(r"(!?)\[((?:[^\[\]]|\[[^\[\]]*\])+)\]\((?!https?:|#)([^)\s]+)\)", relink, parts[i])
        parts[i] = re.sub(r"^(#+ )", r"#\1", linked, flags=re.MULTILINE)  # the page has its own title
    st.markdown("".join(parts))
