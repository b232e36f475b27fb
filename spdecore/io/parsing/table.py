"""A table: numbers under two labelled axes, with NaN for the blanks. Every format is read into one."""

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np

from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import DataError
from spdecore.core.field import Jumps
from spdecore.io.parsing import dates
from spdecore.io.parsing.headers import Kind
from spdecore.io.wording import printable


@dataclass(frozen=True, eq=False)
class Axis:
    """The `keys` along one side of a table. The i-th is in the file's row or column (its `line`) `places[i]`.

    Dates are in days and maturities in years. `names` are the file's own words, if it has any. A
    climate model's dates have a `calendar` of their own, such as one with no leap years.
    """

    kind: Kind
    keys: Array
    line: str
    places: Integers
    names: tuple[str, ...] = ()
    calendar: str | None = None

    @classmethod
    def counting(cls, line: str, places: Integers, names: tuple[str, ...] = ()) -> "Axis":
        """Lines that have only their order."""
        return cls("counts", np.arange(1.0, places.size + 1), line, places, names)

    def __getitem__(self, index: Integers) -> "Axis":
        names = tuple(self.names[i] for i in index) if self.names else ()
        return Axis(self.kind, self.keys[index], self.line, self.places[index], names, self.calendar)

    def __len__(self) -> int:
        return self.keys.size

    def label(self, i: int) -> str:
        """What the i-th line is called."""
        if self.kind == "dates":
            return dates.show(float(self.keys[i]), self.calendar)
        return printable(self.names[i]) if self.names else repr(float(self.keys[i])).removesuffix(".0")

    def place(self, i: int) -> str:
        """Where the i-th line is, for a message."""
        return f"{self.line} {self.places[i]:,}"


@dataclass(frozen=True, eq=False)
class Table:
    """`values[i, k]` belongs to `times.keys[i]` and `sites.keys[k]`. The `notes` say what was dropped or assumed."""

    times: Axis
    sites: Axis
    values: Array
    notes: tuple[str, ...] = ()
    meta: dict[str, Any] | None = None
    jumps: Jumps | None = None
    ends: str | None = None

    def transposed(self) -> "Table":
        """The table with its axes swapped."""
        return dataclasses.replace(self, times=self.sites, sites=self.times, values=self.values.T)

    def ordered(self, notes: list[str]) -> "Table":
        """The table with both axes increasing, and with these notes. No key may come twice."""
        times, sites, values = self.times, self.sites, self.values
        if (order := _order(times, "time", notes)) is not None:
            times, values = times[order], values[order]
        if (order := _order(sites, "position", notes)) is not None:
            sites, values = sites[order], values[:, order] if values.ndim == 2 else values[:, order][:, :, order]
        return dataclasses.replace(self, times=times, sites=sites, values=values, notes=tuple(notes))


def _order(axis: Axis, what: str, notes: list[str]) -> Integers | None:
    if (axis.keys[1:] > axis.keys[:-1]).all():
        return None
    order = np.argsort(axis.keys, kind="stable")
    if (twice := np.flatnonzero(axis.keys[order[1:]] == axis.keys[order[:-1]])).size:
        first, second = (int(i) for i in order[twice[0] : twice[0] + 2])
        raise DataError(
            f"The {what} {axis.label(first)} comes twice, in {axis.place(first)} and {axis.place(second)}. "
            "Remove one of them, or set time_column= and positions= if the file was misread."
        )
    if (np.diff(order) == -1).all():
        notes.append(f"The {what}s run {'newest' if what == 'time' else 'largest'} first, and are turned round.")
    else:
        notes.append(f"The {what}s are out of order, and are sorted.")
    return order
