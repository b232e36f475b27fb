"""What a file holds beside its field. Each such part is listed with the reason, or else it stops the reading."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from spdecore.core.errors import DataError
from spdecore.io.options import Options
from spdecore.io.parsing.table import Table
from spdecore.io.wording import listed


@dataclass(frozen=True)
class Leftover:
    """An array, a column or a line that is not used, and the `reason`, as in "text".

    If it `could_be` the "field", the "times" or the "positions", the `advice` names the option that settles that.
    """

    name: str
    reason: str
    could_be: str | None = None
    advice: str = ""


def account_for(leftovers: Iterable[Leftover], unsettled: Collection[str], notes: list[str]) -> None:
    """Refuse if something that is left out could be one of the `unsettled` parts. Otherwise list it all."""
    names: dict[str, list[str]] = {}
    for part in leftovers:
        if part.could_be in unsettled:
            raise DataError(f"The {part.could_be} could be in {part.name}, which is {part.reason}. {part.advice}")
        names.setdefault(part.reason, []).append(part.name)
    notes.extend(f"Left out as {reason}: {listed(group, 12)}." for reason, group in names.items())


def unsettled_axes(table: Table, options: Options) -> set[str]:
    """Which of the "times" and the "positions" neither the file nor the user has given."""
    if options.layout == "matrix":
        return set()
    unsettled = set()
    if table.times.kind == "counts" and options.dt is None and options.time_column is None:
        unsettled.add("times")
    if table.sites.kind == "counts" and options.interval is None:
        unsettled.add("positions")
    return unsettled
