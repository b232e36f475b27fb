"""What a user can say about a file."""

import dataclasses
import datetime
import difflib
import functools
import inspect
import reprlib
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import ParamSpec, TypeAlias, TypeVar

import numpy as np

from spdecore.core import checks
from spdecore.core.errors import ParameterError
from spdecore.core.limits import MAX_FILE_BYTES

LAYOUTS = ("wide", "long", "matrix")
DATE_ORDERS = ("dmy", "mdy", "ymd")
DECIMALS = ("point", "comma")

P = ParamSpec("P")
R = TypeVar("R")
Moment: TypeAlias = str | float | datetime.date
#: A column's header, or its number counted from 1.
Column: TypeAlias = str | int


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of `read_field`, which describes them. None leaves a choice to the file."""

    layout: str | None = None
    transpose: bool = False
    date_order: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    max_bytes: int = MAX_FILE_BYTES
    dt: float | None = None
    interval: tuple[float, float] | None = None
    columns: Sequence[str | float] | None = None
    start: Moment | None = None
    end: Moment | None = None
    time_column: Column | Sequence[Column] | None = None
    header_row: int | None = None
    positions: Column | Sequence[float] | None = None
    missing: Sequence[str | float] | None = None
    variable: Column | None = None
    skip_columns: Sequence[Column] = ()

    def __post_init__(self) -> None:
        for name, words in (("layout", LAYOUTS), ("date_order", DATE_ORDERS), ("decimal", DECIMALS)):
            if getattr(self, name) is not None:
                checks.choice(name, getattr(self, name), words)
        checks.instance("transpose", self.transpose, bool, "True")
        checks.store(self, max_bytes=checks.integer("max_bytes", self.max_bytes, 1))
        if self.sheet is not None:
            checks.instance("sheet", self.sheet, str, '"Sheet1"')
        if self.dt is not None:
            checks.store(self, dt=checks.positive("dt", self.dt))
        if self.interval is not None:
            ends = checks.array("interval", self.interval, -1e30, 1e30)
            if ends.shape != (2,) or ends[0] >= ends[1]:
                raise ParameterError(f"interval must be two increasing numbers, not {reprlib.repr(self.interval)}.")
            checks.store(self, interval=tuple(ends.tolist()))
        if self.columns is not None:
            if not isinstance(self.columns, list | tuple) or not self.columns:
                raise ParameterError(f"columns must list at least one header, not {reprlib.repr(self.columns)}.")
            checks.store(self, columns=tuple(self.columns))
        checks.store(
            self,
            time_column=_time_column(self.time_column),
            header_row=None if self.header_row is None else checks.integer("header_row", self.header_row, 0),
            positions=_positions(self.positions),
            missing=_marks(self.missing),
            variable=None if self.variable is None else _column("variable", self.variable),
            skip_columns=_skipped(self.skip_columns),
        )

    @property
    def listed_positions(self) -> tuple[float, ...] | None:
        """`positions`, if it lists them and does not name a column."""
        return self.positions if isinstance(self.positions, tuple) else None


OPTION_NAMES = tuple(option.name for option in dataclasses.fields(Options))


def typed_column(text: str) -> Column:
    """A column or an array as a user types it: by its number, or else by its name."""
    return int(text) if text.isascii() and text.isdigit() else text


def check_option_names(function: str, given: Iterable[str], known: Collection[str]) -> None:
    """Refuse an option that `function` does not have, and suggest the nearest one that it has."""
    for name in given:
        if name not in known:
            nearest = difflib.get_close_matches(name.lower(), known, n=1)
            advice = f"Did you mean {nearest[0]}?" if nearest else f"Its options are {', '.join(known)}."
            raise ParameterError(f"{function} has no option {name!r}. {advice}")


def suggesting_options(function: Callable[P, R]) -> Callable[P, R]:
    """Make a function refuse a keyword that it does not have as `check_option_names` does."""
    known = list(inspect.signature(function).parameters)

    @functools.wraps(function)
    def checked(*args: P.args, **kwargs: P.kwargs) -> R:
        check_option_names(function.__name__, kwargs, known)
        return function(*args, **kwargs)

    return checked


def _column(name: str, given: object, lowest: int = 1) -> Column:
    if isinstance(given, str) and given.strip():
        return given.strip()
    if isinstance(given, bool) or not isinstance(given, int | np.integer) or given < lowest:
        raise ParameterError(f"{name} must be a name, or a column's number from 1, not {reprlib.repr(given)}.")
    return int(given)


def _time_column(given: object) -> Column | tuple[Column, ...] | None:
    if isinstance(given, list | tuple) and given:
        return tuple(_column("time_column", part) for part in given)
    return None if given is None else _column("time_column", given, lowest=0)


def _skipped(given: object) -> tuple[Column, ...]:
    return tuple(_column("skip_columns", part) for part in (given if isinstance(given, list | tuple) else [given]))


def _positions(given: Column | Sequence[float] | None) -> Column | tuple[float, ...] | None:
    if given is None:
        return None
    if isinstance(given, str | int):
        return _column("positions", given)
    numbers = checks.array("positions", given, -1e30, 1e30)
    if numbers.ndim != 1 or not numbers.size or np.unique(numbers).size < numbers.size:
        raise ParameterError(f"positions must list different numbers, one a column, not {reprlib.repr(given)}.")
    return tuple(numbers.tolist())


def _marks(given: object) -> tuple[str | float, ...] | None:
    if given is None:
        return None
    marks = given if isinstance(given, list | tuple) else [given]
    return tuple(
        mark.strip() if isinstance(mark, str) else checks.real("missing", mark, -1e308, 1e308) for mark in marks
    )
