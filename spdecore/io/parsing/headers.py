"""What headers say: the role of a column, or the position that each of a family of numbered names stands for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.errors import DataError
from spdecore.io.wording import listed, quoted

#: What the labels of an axis are. "counts" only number the lines, as R's row names do.
Kind: TypeAlias = Literal["numbers", "dates", "maturities", "counts"]

_ROLES = {
    "step": "steps?|time[ _]?steps?|time[ _]index|iter|iterations?|record|frame",
    "date": "date|dates|datetime|timestamp|datum|fecha|day|[a-z]+_(?:date|datum)",
    "time": "t|time|times|zeit|temps|tiempo|year|month|period|(?:sim|lst|utc|local|elapsed)[ _]time",
    "position": "x|y|position|positions|pos|site|space|location|maturity|tenor|term|depth|height|distance|variable",
    "value": "value|values|val|obs_value|u|v|z|yield|rate|field",
}
TIME = ("date", "time")
_ROLE = re.compile(r"[#%/\s]*(?:" + "|".join(f"(?P<{role}>{names})" for role, names in _ROLES.items()) + r")(?![^\W_])")
#: With these a name is that of one column among many, as V3 and "T (K) @ t=0.1" are.
_NUMBERED = re.compile(r"^[#%\s]*[^\W\d_]+[\s_=:(\[-]*[\d.,]*\d\s*(?:[cm]?m)?[)\]]?$|=\s*-?\.?\d")

#: Each unit of maturity, and how many of it make a year.
_PER_YEAR = {"d|days?": 365, "w|wks?|weeks?": 52, "m|mos?|mths?|months?": 12, "y|yrs?|years?": 1}
UNIT = "|".join(_PER_YEAR)
_METRES = {"um": 1e-6, "µm": 1e-6, "mm": 1e-3, "cm": 1e-2, "m": 1.0, "km": 1e3, "in": 0.0254, "ft": 0.3048}
#: R's `read.csv` turns "3 Mo" into X3.Mo.
_BARE_MATURITY = re.compile(rf"x?[\d.,]+[-\s._]*(?:{UNIT})\.?(?:\s*[(\[]?%[)\]]?)?", re.IGNORECASE)
_NAMED_MATURITY = re.compile(r"[\d.]+[- ](?:week|month|year) (?:treasury )?(?:bill|note|bond)s?", re.IGNORECASE)
_AMOUNT = re.compile(
    rf"""(?P<prefix>[my](?=\d))? (?P<sign>-)?
    (?P<digits> (?:\d{{1,18}}(?:[.,p]\d{{1,20}})? | (?<![\w.])\.\d{{1,20}}) (?:e[-+]?\d\d?(?!\d))? )
    (?: (?P<space>[-\s._]?) (?P<unit>{UNIT}|{"|".join(_METRES)}) (?![a-z=\d]) )?""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
_YEARS_AND_MONTHS = re.compile(r"(\d{1,3})y(\d{1,2})m(?![a-z])", re.IGNORECASE)
_PAIR_OF_INDICES = re.compile(r"(?<=[(\[])(\d+),(?=\d)")
#: The ends of the words before a number that make it a time, a position, or years as in FRED's DGS10.
_BEFORE_TIME = re.compile(r"(?<![a-z])(?:t\s*=|time\s*[=:]?)\s*$")
_BEFORE_POSITION = re.compile(r"(?:=|(?<![a-z])(?:x|z|pos|position|depth|height|distance))[\s_:(]*$")
_BEFORE_YEARS = re.compile(r"^(?:d?gs|dfii|dswp)$")
_LONGEST_HEADER = 300


def role(text: str) -> str | None:
    """Whether a header names a "date", a "time", a "step", a "position" or a "value", as "Time (s)" does."""
    text = text[:_LONGEST_HEADER].lower()
    found = _ROLE.match(text)
    return found.lastgroup if found and not _NUMBERED.search(text) else None


class _Amount(NamedTuple):
    """A number in a header, with the words `before` it, and its `unit` after it or as a `prefix`."""

    value: float
    before: str
    prefix: str
    unit: str
    spaced: bool
    padded: bool


@dataclass(frozen=True, eq=False)
class Family:
    """Headers that differ only in their numbers, such as DGS3MO and DGS10, or "T at 5 cm" and "T at 1 m".

    `members` are their indices among the headers. `amounts` holds the number that tells them apart, and is
    empty if several numbers do.
    """

    members: list[int]
    names: list[str]
    amounts: list[_Amount]

    @property
    def timed(self) -> bool:
        """Whether the numbers are called times, as in "u @ t=0.1"."""
        return bool(self.amounts and _BEFORE_TIME.search(self.amounts[0].before))

    def read(self, notes: list[str], *, intraday: bool = False) -> tuple[Kind, Array]:
        """The kind of the numbers and their values. Nobody quotes maturities in months if times are `intraday`."""
        shown = listed([quoted(name) for name in self.names[:3]], total=len(self.names))
        if not self.amounts:
            raise DataError(f"The labels {shown} differ in more than one number. Set positions= to say what they are.")
        values = np.array([amount.value for amount in self.amounts])
        before = self.amounts[0].before
        if (values <= 0).all() and before[-1:].isalpha():
            values = abs(values)  # the hyphen of site-1 and site-2
        if self.timed:
            return "numbers", values
        units = {amount.unit.lower() for amount in self.amounts if amount.value} or {""}
        if units <= set(_METRES) and (units != {"m"} or intraday or not self._in_months(values, shown)):
            if len(units) > 1:
                values *= [_METRES.get(amount.unit.lower(), 1.0) for amount in self.amounts]
            notes.append(f"The positions are lengths in {units.pop() if len(units) == 1 else 'm'}.")
            return "numbers", values
        if units & (set(_METRES) - {"m"}):
            raise DataError(f"The labels {shown} are not all in units of length. Set positions= to say what they are.")
        if units != {""} or self._prefixes_are_units() or _BEFORE_YEARS.match(before):
            return "maturities", values / [_per_year(amount.unit or amount.prefix or "y") for amount in self.amounts]
        # V1, V2 count the columns, but X0.1, X0.2 are positions that R has renamed.
        named = _BEFORE_POSITION.search(before) and ("=" in before or (abs(np.diff(values)) != 1).any())
        return "numbers" if named or (values % 1).any() else "counts", values

    def _prefixes_are_units(self) -> bool:
        """True of M3, M6, Y1 and of SVENY01, but not of y1, y2, y3."""
        prefixes = {amount.prefix for amount in self.amounts}
        coded_years = prefixes == {"Y"} and any(amount.padded and amount.before for amount in self.amounts)
        return coded_years or {prefix.lower() for prefix in prefixes} == {"m", "y"}

    def _in_months(self, values: Array, shown: str) -> bool:
        """Whether a bare m stands for months and not for metres."""
        first = self.amounts[0]
        if (values % 1).any() or values.min() <= 0 or _BEFORE_POSITION.search(first.before):
            return False
        usual_terms = bool(((values <= 4) | (values % 3 == 0)).all())
        if first.unit == "M":
            return usual_terms or not first.before
        if usual_terms and (first.spaced or not {3, 6} <= set(values)):
            raise DataError(f"The labels {shown} may be metres or months. Set positions= to say what they are.")
        return usual_terms


def families(texts: Sequence[str]) -> list[Family]:
    """The families among some different headers, the largest first. One with no number belongs to none."""
    groups: dict[str, dict[int, list[_Amount]]] = {}
    for i, text in enumerate(texts):
        pattern, amounts = _split(text)
        if amounts:
            groups.setdefault(pattern, {})[i] = amounts
    found = [
        Family(list(group), [texts[i] for i in group], _telling(list(group.values()))) for group in groups.values()
    ]
    return sorted(found, key=lambda family: -len(family.members))


def maturity(text: str) -> float | None:
    """The years in a name such as "3 Mo", "6M" or "30 Yr"."""
    amounts = _split(text)[1]
    if not _BARE_MATURITY.fullmatch(text) or len(amounts) != 1 or not amounts[0].unit:
        return None
    return amounts[0].value / _per_year(amounts[0].unit)


def _per_year(unit: str) -> int:
    return next(count for spellings, count in _PER_YEAR.items() if re.fullmatch(spellings, unit.lower()))


def _split(text: str) -> tuple[str, list[_Amount]]:
    """The words of a header with its numbers taken out, and those numbers."""
    text = text[:_LONGEST_HEADER].lstrip("#% ")
    text = _YEARS_AND_MONTHS.sub(lambda found: f"{12 * int(found[1]) + int(found[2])}mo", text)
    text = _PAIR_OF_INDICES.sub(r"\1;", text)
    amounts = [
        _Amount(
            value=float((found["sign"] or "") + re.sub("[,pP]", ".", found["digits"])),
            before=text[: found.start()].lower(),
            prefix=found["prefix"] or "",
            unit=found["unit"] or "",
            spaced=found["space"] == " ",
            padded=re.match(r"0\d", found["digits"]) is not None,
        )
        for found in _AMOUNT.finditer(text)
    ]
    bare = len(amounts) == 1 and (_BARE_MATURITY.fullmatch(text) or _NAMED_MATURITY.fullmatch(text))
    return "\n" if bare else "".join(_AMOUNT.sub("\n", text).lower().split(" ")), amounts


def _telling(members: list[list[_Amount]]) -> list[_Amount]:
    """Of the numbers in each header, the one that varies, or else the one that is a time, or has a unit or a name."""
    slots = [list(slot) for slot in zip(*members, strict=False)]
    varying = [slot for slot in slots if len({(a.value, a.prefix, a.unit) for a in slot}) > 1] or slots
    timed = [slot for slot in varying if _BEFORE_TIME.search(slot[0].before)]
    placed = [slot for slot in varying if slot[-1].unit or _BEFORE_POSITION.search(slot[0].before)]
    # The layers 0-10cm and 10-20cm have no one position.
    ranges = any(slot[0].value < 0 and slot[0].before[-1:].isdigit() for slot in slots)
    return next((choice[0] for choice in (varying, timed, placed) if len(choice) == 1 and not ranges), [])
