"""A frame: the header and the body of a table, before its columns have roles."""

import dataclasses
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import DataError, ParameterError
from spdecore.io.parsing import headers
from spdecore.io.parsing.cells import DATE, NUMBER, PERCENT, TEXT, Cells, Mask
from spdecore.io.parsing.labels import name_families
from spdecore.io.wording import listed, quoted

_ID = re.compile(r"(?:\b|_)(?i:id|no|nr|number|key|code|flag|station|member)\.?$|[a-z]ID$")
_ROWS_SEEN, _FAR = 200, 10


@dataclass(frozen=True, eq=False)
class Frame:
    """A body of cells under a header, blank if the file has none. `rows` and `columns` count as the file does.

    `roles` is filled in as the reading goes, by the file's number of each column.
    """

    header: Cells
    body: Cells
    rows: Integers
    columns: Integers
    header_row: int | None
    serial_epoch: int
    roles: dict[int, str] = dataclasses.field(default_factory=dict)

    @cached_property
    def numeric(self) -> Mask:
        """Which columns hold mostly numbers."""
        return np.asarray((self.body.kinds == NUMBER).sum(axis=0) >= (self.body.kinds >= DATE).sum(axis=0))

    @cached_property
    def codes_apart(self) -> Mask:
        """Which columns hold whole numbers that are unlike the measurements beside them, as ids and flags are."""
        numbers = self.body.numbers[:_ROWS_SEEN]
        whole = (numbers % 1 == 0).all(axis=0)
        measured = numbers[:, (numbers % 1 > 0).mean(axis=0) > 0.5]
        if len(numbers) < 8 or measured.shape[1] < 2:
            return np.zeros(whole.size, bool)
        low, high = np.nanquantile(measured, [0.05, 0.95])
        # An end of the field may be held at a whole number, which is zero or not far from the values.
        near = abs(numbers[0] - (low + high) / 2) <= _FAR * max(high - low, abs(high))
        held = (numbers == numbers[0]).all(axis=0) & near
        named = np.array([bool(_ID.search(text)) for text in self.header.texts()])
        return np.asarray(whole & (named | ~held))

    @cached_property
    def _in_family(self) -> Mask:
        members = [members for family, members in name_families(self.header) if len(family.members) > 1]
        return np.asarray(np.any([np.zeros(self.columns.size, bool), *members], axis=0))

    def header_role(self, k: int) -> str | None:
        """What a column's header calls it. "T 5 cm" beside "T 10 cm" is no time."""
        named = self.header.kinds[k] == TEXT and not self._in_family[k]
        return headers.role(self.header.text(k)) if named else None

    def column(self, k: int) -> str:
        """A column, named for a message."""
        name = self.header.text(k)
        return f"column {self.columns[k]:,}" + (f" ({quoted(name)})" if name else "")

    def place(self, i: int, k: int) -> str:
        """A cell of the body, named for a message."""
        return f"row {self.rows[i]:,}, {self.column(k)}"

    def find(self, option: str, given: str | float) -> int:
        """The column that an option names, by its header or by its number in the file."""
        names = [text.lstrip("#% ") for text in self.header.texts()]
        if isinstance(given, str):
            wanted = given.lstrip("#% ")
            if wanted in names:
                return names.index(wanted)
            if wanted.lower() in (lowered := [name.lower() for name in names]):
                return lowered.index(wanted.lower())
        elif given in self.columns:
            return int(np.searchsorted(self.columns, given))
        known = listed([quoted(name) for name in names if name], 8)
        raise ParameterError(
            f"It has no column {quoted(str(given))}. Set {option}= to a number from {self.columns[0]:,} to "
            f"{self.columns[-1]:,}{f', or to one of {known}' if known else ''}."
        )

    def without(self, skipped: Sequence[str | int], notes: list[str]) -> "Frame":
        """The frame without the columns that the user has named."""
        if not (gone := sorted({self.find("skip_columns", given) for given in skipped})):
            return self
        if len(gone) == self.columns.size:
            raise ParameterError("No column is left. Name fewer in skip_columns=.")
        notes.append(f"As asked, left out: {listed([self.column(k) for k in gone], 12)}.")
        self.assign(gone, "left out")
        kept = np.delete(np.arange(self.columns.size), gone)
        return dataclasses.replace(self, header=self.header[kept], body=self.body[:, kept], columns=self.columns[kept])

    def distinct(self, *columns: int) -> Integers:
        """For each row, a number from 0 that it shares with the rows that have the same entries in these columns."""
        index: Integers = np.zeros(self.rows.size, np.int64)
        for k in columns:
            entries = np.nan_to_num(self.body.numbers[:, k]) + 1j * self.body.codes[:, k]
            own = np.unique(entries, return_inverse=True)[1]
            index = np.unique(index * (own.max() + 1) + own, return_inverse=True)[1]
        return index

    def assign(self, columns: Sequence[int] | Integers, role: str) -> None:
        """Record the role of some columns."""
        self.roles.update((int(self.columns[k]), role) for k in columns)

    def having(self, role: str) -> list[int]:
        """The columns that have this role."""
        return [k for k, column in enumerate(self.columns.tolist()) if self.roles.get(column) == role]

    def values(self, columns: Integers, notes: list[str]) -> Array:
        """The numbers in some columns, with NaN for the blanks. Text is refused."""
        if (text := self.body.kinds[:, columns] >= DATE).any():
            i, k = np.argwhere(text)[0].tolist()
            more = f" There are {text.sum():,} such cells." if text.sum() > 1 else ""
            raise DataError(
                f"The cell in {self.place(i, columns[k])} holds {quoted(self.body.text(i, columns[k]))}, which is not "
                f"a finite number. Mend it, or set missing= to it if it marks a blank.{more}"
            )
        values = self.body.numbers.take(columns, axis=1)
        if (percent := self.body.codes[:, columns] == PERCENT).any():
            self._match_percentages(values, percent, columns, notes)
        return values

    def _match_percentages(self, values: Array, percent: Mask, columns: Integers, notes: list[str]) -> None:
        """Beside 4.58%, a plain 0.046 is a fraction and a plain 4.6 has lost its sign. Put all on one scale."""
        nonzero = abs(values) > 0
        plain = nonzero & ~percent
        if not plain.any() or not (nonzero & percent).any():
            return
        shown = abs(values[nonzero & percent])
        usual = np.median(shown)
        for k in np.flatnonzero(plain.any(axis=0)).tolist():
            size = np.median(abs(values[plain[:, k], k]))
            if usual / 400 < size < usual / 25 and size < np.quantile(shown, 0.05):
                values[plain[:, k], k] *= 100
                notes.append(f"Plain numbers among the percentages in {self.column(columns[k])} are multiplied by 100.")
            elif not min(usual / 4, shown.min()) <= size <= max(4 * usual, shown.max()):
                raise DataError(
                    f"The cell in {self.place(int(np.argmax(plain[:, k])), columns[k])} is a plain number among "
                    "percentages, and its size does not show its scale. Give all the values one format."
                )
