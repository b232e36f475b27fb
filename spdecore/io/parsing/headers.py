"""What a header says: the role of its column, a maturity, or a numbered name."""

import re

_ROLES = {
    "date": "date|dates|datetime|timestamp|datum|fecha|day|observation_date",
    "time": "t|time|times|zeit|temps|tiempo|year|month|step|period",
    "position": "x|y|position|positions|pos|site|space|location|maturity|tenor|term|depth|variable",
    "value": "value|values|val|u|v|z|yield|rate|field",
}
TIME = ("date", "time")
_ROLE = re.compile(r"[#%/\s]*(?:" + "|".join(f"(?P<{role}>{names})" for role, names in _ROLES.items()) + r")(?![^\W_])")

#: Each unit of maturity, and how many of it make a year.
_UNITS = {"d|days?": 365, "w|wks?|weeks?": 52, "m|mos?|mths?|months?": 12, "y|yrs?|years?": 1}
UNIT = "|".join(_UNITS)
_AMOUNT = r"\d{1,9}(?:[.,]\d{1,20})?"
#: R's `read.csv` turns "3 Mo" into X3.Mo.
_MATURITY = re.compile(rf"x?({_AMOUNT})[-\s._]*({UNIT})\.?(?:\s*[(\[]?%[)\]]?)?")
_NUMBERED = re.compile(rf"[#%\s]*[^\W\d_]+[\s_=:(]*(-?{_AMOUNT}(?:e-?\d\d?)?)\)?")


def role(text: str) -> str | None:
    """Whether a header names a "date", a "time", a "position" or a "value", as "Time (s)" does."""
    found = _ROLE.match(text.lower())
    return found.lastgroup if found and numbered(text) is None else None


def maturity(text: str) -> float | None:
    """The years in a header such as "3 Mo", "6M" or "30 Yr"."""
    if (found := _MATURITY.fullmatch(text.lower())) is None:
        return None
    return float(found[1].replace(",", ".")) / next(n for unit, n in _UNITS.items() if re.fullmatch(unit, found[2]))


def numbered(text: str) -> float | None:
    """The number in a header such as V3, "x = 0.25" or "site 2"."""
    found = _NUMBERED.fullmatch(text.lower())
    return None if found is None else float(found[1].replace(",", "."))
