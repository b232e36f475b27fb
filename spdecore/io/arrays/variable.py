"""One named entry of a file. Its shape is known at once, and its numbers are fetched only if they are used."""

import dataclasses
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from spdecore.core.errors import DataError
from spdecore.io.parsing.archives import check_count, check_size
from spdecore.io.parsing.numerals import Row


@dataclass(frozen=True, eq=False)
class Variable:
    """An array, whose `dimensions` name its axes if the file does. It is unpacked in chunks of `chunk` values.

    A table with named columns is an array of records. What cannot be read at all is `unread`, which says what it is.
    """

    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    fetch: Callable[[], NDArray[Any]]
    dimensions: tuple[str, ...] = ()
    attributes: Mapping[str, Any] = dataclasses.field(default_factory=dict)
    chunk: int = 0
    unread: str = ""

    @classmethod
    def of(cls, array: NDArray[Any]) -> "Variable":
        """An array that is in memory already."""
        return cls(array.shape, array.dtype, lambda: array)

    @classmethod
    def opaque(cls, what: str, shape: tuple[int, ...] = (2, 2)) -> "Variable":
        """Something that we cannot look into. Unless its `shape` is known, it may be a matrix."""
        return cls(shape, np.dtype(object), lambda: np.empty(0), unread=what)

    @property
    def long_axes(self) -> list[int]:
        """The axes with more than one entry. MATLAB stores a vector as a matrix with one such axis."""
        return [axis for axis, size in enumerate(self.shape) if size > 1]

    @property
    def size(self) -> int:
        """The number of entries."""
        return math.prod(self.shape)

    def read(self, max_bytes: int) -> NDArray[Any]:
        """The entries, if they are within the limit."""
        if self.unread:
            raise DataError(f"The chosen array is {self.unread}. Save it as a plain matrix in the file itself.")
        unpacked = max(self.size, self.chunk) * self.dtype.itemsize
        check_count(self.size, max_bytes, enough=unpacked)
        check_size(unpacked, max_bytes, "would unpack to")
        return self.fetch()

    def rows(self, max_bytes: int) -> Iterator[Row]:
        """The header and the rows of an array of records, as those of a sheet."""
        yield 1, list(self.dtype.names or ())
        for number, record in enumerate(self.read(max_bytes).ravel().tolist(), start=2):
            yield number, [cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell) for cell in record]


Variables: TypeAlias = dict[str, Variable]
