"""What a view shows, as plain data.

A page declares a view by running: its controls go in, and its equation, sentence, charts and Python come out. The app
draws each part as it is declared. `recording.Recorder` collects the same parts with no browser, for slides and tests.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Finding:
    """A sentence about a result, with the Python behind its numbers.

    Attributes:
        text: Markdown, which may hold **bold** words and $LaTeX$.
        numbers: Each number in the text, by the expression that gives it. The view's Python prints them.
        lines: What must run before those expressions.
        prompt: What to do with the controls. It comes first, and a slide leaves it out, since it may not have them.
    """

    text: str
    numbers: Mapping[str, float] = field(default_factory=dict)
    lines: str = ""
    prompt: str = ""


@dataclass(frozen=True)
class Question:
    """A prediction that the reader makes before seeing the answer.

    Attributes:
        name: Its parameter in the link.
        text: The question.
        answers: The label of each answer, by its value in the link.
        right: The value of the right one.
        explanation: Markdown, shown after any answer.
    """

    name: str
    text: str
    answers: Mapping[str, str]
    right: str
    explanation: str

    def reply(self, answer: str) -> str:
        """What the reader is told after an answer."""
        return f"**{'Yes' if answer == self.right else 'Not quite'}.** {self.explanation}"


@dataclass(frozen=True)
class Chart:
    """A figure in Plotly's JSON, with its caption and its share of the height."""

    figure: str
    caption: str
    share: float


@dataclass(frozen=True)
class Column:
    """The keys of some charts that stand one above the other, and their share of the width."""

    weight: float
    keys: list[str]


@dataclass
class View:
    """One run of a page.

    Attributes:
        link: Every setting, as text.
        frame: Its controls, tabs and presets, as static/frame.js is told of them.
        formula: The equation in LaTeX.
        sentence: The finding in Markdown.
        charts: By their keys.
        rows: How the charts are arranged, from top to bottom.
        python: The script that prints its numbers.
        question: The prediction that it asks for.
        text: All of its words, captions and tables included.
        refusal: Why the settings cannot be shown, if they cannot.
        complaints: A sentence for each value in the link that could not be used.
    """

    link: dict[str, str] = field(default_factory=dict)
    frame: dict[str, Any] = field(default_factory=dict)
    formula: str = ""
    sentence: str = ""
    charts: dict[str, Chart] = field(default_factory=dict)
    rows: list[list[Column]] = field(default_factory=list)
    python: str | None = None
    question: Question | None = None
    text: str = ""
    refusal: str = ""
    complaints: list[str] = field(default_factory=list)

    @property
    def sliders(self) -> dict[str, dict[str, Any]]:
        """The sliders that it shows, by their names."""
        return {control["name"]: control for control in self.frame["controls"] if control["kind"] == "slider"}
