"""A topic in the app."""

import re

import streamlit as st

import spdecore
from spdecore.ui.components import folder_url, mount
from spdecore.ui.manual.topics import DOCS, Addresses, Topic, outside_code, relinked, sections
from spdecore.ui.state import Settings

#: A worked solution. On GitHub and on a site it folds away by itself, and here it becomes an expander.
SOLUTION = re.compile(r'<details markdown="1"><summary>Solution</summary>(.*?)</details>', re.DOTALL)


def address_in_app(topic: Topic, section: str) -> str:
    """The link to a topic, and to one of its sections if that is not empty."""
    address = f"course?lesson={topic.name}" if topic.in_course else f"manual?topic={topic.name}"
    return f"{address}&section={topic.name}.{section}" if section else address


def show(topic: Topic, settings: Settings) -> None:
    """Draw a topic, and take the reader to its top or to the section that the link names."""
    addresses = Addresses(
        topic=address_in_app,
        picture=lambda path: f"{folder_url(DOCS, spdecore.__version__)}/{path}",
        view=lambda link: f"./{link}" if link[:1] in ("", "?") else link,
    )
    text = relinked(topic, addresses)
    anchors, section = sections(text), _section(topic, settings)
    text = outside_code(
        text, lambda prose: re.sub(r"^(#+ )", r"#\1", prose, flags=re.MULTILINE)
    )  # below the page's title
    with st.container(key="manual"), st.container(key=f"topic-{topic.name}"):
        for place, part in enumerate(SOLUTION.split(text)):
            (st.expander("Solution") if place % 2 else st).markdown(part)
    mount("section.js", "section", {"topic": topic.name, "section": section, "anchors": anchors})


def _section(topic: Topic, settings: Settings) -> str:
    """A section belongs to one topic, and is forgotten when the reader goes to another."""

    def parse(text: str) -> str:
        return text if text.startswith(f"{topic.name}.") else ""

    return settings.get("section", "", parse).partition(".")[2]
