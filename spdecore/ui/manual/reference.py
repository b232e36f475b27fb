"""The reference as Markdown, from the docstrings of the public names."""

import functools
import importlib
import inspect
import re
import textwrap
from typing import Any

_PART = re.compile(r"^(Args|Attributes|Returns|Raises|Examples):\n", re.MULTILINE)
_TITLES = {"Args": "Arguments", "Examples": "Example"}


def with_entries(text: str) -> str:
    """Put an entry for each public name of a module in place of the line "::: module"."""
    return re.sub(r"^::: (\S+)$", lambda line: _entries(line[1]), text, flags=re.MULTILINE)


@functools.cache
def _entries(module_name: str) -> str:
    module = importlib.import_module(module_name)
    names = sorted(module.__all__, key=str.lower)
    contents = " · ".join(f"[{name}](#{name.lower()})" for name in names)
    return "\n\n".join([contents, *(_entry(name, getattr(module, name)) for name in names)])


def _entry(name: str, thing: Any) -> str:
    parts = [f"### {name}", _call(name, thing), _markdown(inspect.getdoc(thing) or "")]
    if inspect.isclass(thing) and not issubclass(thing, Exception):
        for member_name, member in inspect.getmembers(thing):
            if member_name.startswith("_"):
                continue
            if isinstance(member, property):
                parts.append(f"**`.{member_name}`** {inspect.getdoc(member)}")
            elif inspect.isroutine(member):
                parts += [_call(f"{name}.{member_name}", member), _markdown(inspect.getdoc(member) or "")]
    return "\n\n".join(part for part in parts if part)


def _call(name: str, thing: Any) -> str:
    """How to call something, without the types. A result is not made by hand, and so has none."""
    if inspect.isclass(thing) and "Args:" not in (thing.__doc__ or ""):
        return ""
    parameters = inspect.signature(thing).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    call = f"{name}{inspect.Signature(bare)}".replace("<factory>", "...")
    return f"```py\n{textwrap.fill(call, 100, subsequent_indent='    ')}\n```"


def _markdown(docstring: str) -> str:
    """A docstring in Google's style. Its parts that list names become lists, and its examples code."""
    opening, *rest = _PART.split(docstring)
    parts = [opening.strip()]
    for title, indented in zip(rest[::2], rest[1::2], strict=True):
        body = textwrap.dedent(indented).strip()
        if title == "Examples":
            body = f"```py\n{body}\n```"
        elif title != "Returns":
            body = re.sub(r"^(\**\w+):", r"- `\1`:", body, flags=re.MULTILINE)
        parts.append(f"*{_TITLES.get(title, title)}*\n\n{body}")
    return "\n\n".join(parts)
