"""A view's LaTeX and Markdown as HTML that needs no script and no font. Whatever they hold stays text."""

import html
import re
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element

#: An escaped character, $mathematics$, `code`, the mark of bold type, or a [link](address).
_TOKEN = re.compile(
    r"\\(?P<escaped>[^\w\s]|_)|\$(?P<maths>[^$]+)\$|`(?P<code>[^`]+)`|\*\*|\[(?P<label>[^]]+)]\([^)]*\)"
)


def formula_html(latex: str) -> str:
    """An equation in MathML. A long one may break where it has a wide space."""
    parts = [latex] if r"\begin" in latex else re.split(r"\\qquad(?![^{]*})", latex)
    return " ".join(mathml(part) for part in parts if part.strip())


def sentence_html(markdown: str) -> str:
    """A sentence with its bold words and its mathematics.

    >>> sentence_html("A bias of **0.4** at K < 8")
    'A bias of <b>0.4</b> at K &lt; 8'
    """
    written, end, bold = [], 0, False
    for token in _TOKEN.finditer(markdown):
        written.append(html.escape(markdown[end : token.start()]))
        end = token.end()
        if token["maths"]:
            written.append(mathml(token["maths"]))
        elif token[0] == "**":
            bold = not bold
            written.append("<b>" if bold else "</b>")
        else:
            written.append(html.escape(token["escaped"] or token["code"] or token["label"]))
    return "".join([*written, html.escape(markdown[end:]), "</b>" if bold else ""])


def mathml(latex: str, display: bool = False) -> str:
    """A formula, within a line or on `display` by itself."""
    tree = convert_to_element(latex, display="block" if display else "inline")
    for node in tree.iter():
        # The converter leaves entities in its text. Made characters, they are escaped once, with all the rest.
        node.text = node.text and html.unescape(node.text)
        for name in ("href", "style", "xmlns"):
            node.attrib.pop(name, None)
        if node.tag == "mo" and node.text in tuple("()[]|/") and not node.attrib.keys() & {"fence", "minsize"}:
            node.set("stretchy", "false")
    return ElementTree.tostring(tree, encoding="unicode")
