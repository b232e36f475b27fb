"""Wording messages: a file's own text at a bounded length, and options as each interface spells them."""

import re
from collections.abc import Callable, Sequence

_OPTION = re.compile(
    r"\b(layout|transpose|dt|interval|columns|start|end|date_order|decimal|sheet|max_bytes|centre"
    r"|time_column|header_row|positions|missing|variable|mean|measurement_error|sites|initial|domain|skip_columns)"
    r'=("\w+"|-?\d[\d.e+]*\d|-?\w*)|"[^"]*"'
)


def quoted(text: str, most: int = 40) -> str:
    """The text in quotes on one line, with no control characters to act on a terminal."""
    return f'"{printable(text, most)}"'


def printable(text: str, most: int = 40) -> str:
    """The start of the text on one line, with no control characters to act on a terminal."""
    line = " ".join(text.split())
    return "".join(c if c.isprintable() else "?" for c in line[:most]) + "…" * (len(line) > most)


def listed(items: Sequence[str], most: int = 6, total: int | None = None) -> str:
    """The first few items, and how many more there are of the `total`."""
    shown = items[:most]
    more = (len(items) if total is None else total) - len(shown)
    return ", ".join(shown) + (f" and {more:,} more" if more else "")


def counted(count: int, noun: str) -> str:
    """For example "1 row" or "1,200 rows"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def reworded(message: str, spell: Callable[[str, str], str]) -> str:
    """A message in which each option, such as `decimal="comma"`, is spelled as `spell(name, value)` has it."""
    # Whatever else is in quotes is the file's own text, and stays.
    return _OPTION.sub(lambda found: spell(found[1], found[2].strip('"')) if found[1] else found[0], message)
