"""What a user can say about a file."""

import datetime
import reprlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from spdecore.core import checks
from spdecore.core.errors import ParameterError
from spdecore.core.limits import MAX_FILE_BYTES

LAYOUTS = ("wide", "long", "matrix")
DATE_ORDERS = ("dmy", "mdy", "ymd")
DECIMALS = ("point", "comma")

Moment: TypeAlias = str | float | datetime.date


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
