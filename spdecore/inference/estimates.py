"""An estimate of one parameter, with the intervals that hold for it."""

import dataclasses
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from spdecore.analysis.bands import normal_interval


@dataclass(frozen=True)
class Estimate:
    """One parameter in a fit or a report.

    Attributes:
        value: Its estimate.
        stderr: The standard error, or None if it would mean nothing.
        interval_with_error: A wider 95% interval, which allows for as much measurement error as the data cannot
            rule out. Only a fit that assumes no error has one.

    Examples:
        >>> [round(end, 2) for end in Estimate(1.0, 0.1).interval], Estimate(1.0, None).interval
        ([0.8, 1.2], None)
    """

    value: float
    stderr: float | None
    interval_with_error: list[float] | None = dataclasses.field(default=None, kw_only=True, hash=False)

    @property
    def interval(self) -> list[float] | None:
        """The ends of the 95% interval."""
        return None if self.stderr is None else list(normal_interval(self.value, self.stderr))


def estimates_of(source: object, names: Iterable[str], errors: Mapping[str, float]) -> dict[str, Estimate]:
    """Some attributes of an object, each with its error if there is one."""
    return {name: Estimate(float(getattr(source, name)), errors.get(name)) for name in names}


def intervals_of(estimates: Mapping[str, Estimate]) -> dict[str, tuple[float, float]]:
    """The 95% intervals that hold, by name."""
    return {
        name: normal_interval(estimate.value, estimate.stderr)
        for name, estimate in estimates.items()
        if estimate.stderr is not None
    }
