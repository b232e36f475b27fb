"""Times of day and durations, such as 13:30, 1:30:05 PM and "2 days 01:00:00". They are kept as seconds."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.errors import DataError
from spdecore.io.wording import quoted

DAY = 86_400
_CLOCK = re.compile(
    r"""(?:(?P<days>\d{1,6})\ days?,?\ )? (?P<first>\d{1,6}):(?P<second>[0-5]\d) (?::(?P<third>[0-5]\d))?
    (?:[.,](?P<fraction>\d{1,12}))? \s*(?P<half>[ap]m)?""",
    re.VERBOSE | re.ASCII | re.IGNORECASE,
)


def is_clock(text: str) -> bool:
    """Whether the text is a time of day or a duration, with no date."""
    return _CLOCK.fullmatch(text) is not None


def read_clocks(texts: Sequence[str], place: Callable[[int], str]) -> Array:
    """The seconds in each text. 12:30 is hours and minutes, and 12:30.5 is minutes and seconds."""
    seconds = np.empty(len(texts))
    for i, text in enumerate(texts):
        if (found := _CLOCK.fullmatch(text)) is None:
            raise DataError(f"The cell in {place(i)} holds {quoted(text)}, where a time of day should be. Mend it.")
        parts = [int(part) for part in found.group("first", "second", "third") if part]
        if len(parts) == 2:
            parts = [0, *parts] if found["fraction"] else [*parts, 0]
        hour, minute, second = parts
        if found["half"]:
            hour = hour % 12 + (12 if found["half"].lower() == "pm" else 0)
        whole = DAY * int(found["days"] or 0) + 3600 * hour + 60 * minute + second
        seconds[i] = whole + float(f"0.{found['fraction'] or 0}")
    return seconds


def past_midnight(seconds: Array, notes: list[str]) -> Array:
    """The seconds, counted on where a clock that runs forwards passes midnight."""
    steps = np.diff(seconds)
    restarts = steps < -DAY / 2
    if not restarts.any() or (steps[~restarts] < 0).any() or seconds.max() > DAY:
        return seconds
    notes.append("The clock passes midnight, and is counted on into the next day.")
    return np.asarray(seconds + DAY * np.concatenate([[0], np.cumsum(restarts)]))
