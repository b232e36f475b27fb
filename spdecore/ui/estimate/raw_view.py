"""A file as it stands, with the role that the reader gives each column, and a menu to change it.

A menu only writes the settings that the user could also type, so a link and the exported code keep its choices.
"""

import streamlit as st

from spdecore.io.parsing.table import Table
from spdecore.io.raw_table import RawTable
from spdecore.ui.estimate.file_controls import listed_columns
from spdecore.ui.page import Page
from spdecore.ui.table import table
from spdecore.ui.text import plain

_IN_A_ROW, _AT_ONCE = 8, 24
#: The settings that the menus write, as they are when the file decides.
_UNSET = {
    "time_column": "",
    "positions": "",
    "variable": "",
    "skip_columns": "",
    "columns": "",
    "layout": "auto",
    "transpose": "0",
}


def raw_view(page: Page, raw: RawTable, used: list[int]) -> None:
    """Draw the corner of a file. `used` are the places of the sites in use, among those that were read."""
    if not (raw.cells or raw.arrays):
        return
    st.subheader("The file as it stands", anchor=False)
    if raw.arrays:
        table(("Array", "Shape"), [(plain(name), " × ".join(map(str, shape))) for name, shape in raw.arrays[:30]])
        st.caption("Type a name under “Values”, “Time column” or “Positions” to choose another.")
        return
    # In a wide table each column of values is a site, which may have been left out after the table was read.
    wide = isinstance(raw.outcome, Table) and raw.outcome.sites.line == "column"
    sites = raw.outcome.sites.places.tolist() if wide and isinstance(raw.outcome, Table) else []
    unused = set(sites) - {sites[k] for k in used} if wide and used else set()
    width, first = len(raw.roles), 1
    if width > _AT_ONCE:
        first = st.number_input(f"The first column to show, of {width:,}", 1, width, step=_AT_ONCE, width=250)
    numbers = range(first, min(first + _AT_ONCE, width + 1))
    with st.container(key="raw"):
        for start in range(0, len(numbers), _IN_A_ROW):
            for number, place in zip(numbers[start:], st.columns(_IN_A_ROW), strict=False):
                with place:
                    _role_menu(page, raw, number, sites, unused)
                    st.text("\n".join(row[number - 1] or "·" for row in raw.cells))
    header = "No row is" if raw.header_row is None else f"Row {raw.header_row} is"
    st.caption(f"Rows {raw.rows[0]} to {raw.rows[-1]}. {header} taken for the header.")
    if any(page.settings.used.get(name, unset) != unset for name, unset in _UNSET.items()):
        st.button("Let the file decide the roles", on_click=page.settings.update, args=(_UNSET,))


def _role_menu(page: Page, raw: RawTable, number: int, sites: list[int], unused: set[int]) -> None:
    role = "left out" if number in unused else raw.roles[number - 1]
    changes = _changes(_UNSET | page.settings.used, raw, number, sites, unused)
    roles = list(dict.fromkeys([*changes, role]))
    key = f"role-{number}-{role}-{hash(tuple(page.settings.used.values()))}"

    def change() -> None:
        # Streamlit also calls this for a menu that nobody has touched, as when another file is dropped.
        if (chosen := st.session_state[key]) != role and chosen in changes:
            page.settings.update(changes[chosen])

    st.selectbox(f"Column {number}", roles, roles.index(role), key=key, on_change=change)


def _changes(
    settings: dict[str, str], raw: RawTable, number: int, sites: list[int], unused: set[int]
) -> dict[str, dict[str, str]]:
    """For each role that a column can take, the settings that give it that role and leave the others theirs."""
    role, column = raw.roles[number - 1], str(number)
    names = {number, *(row[number - 1] for row, at in zip(raw.cells, raw.rows, strict=True) if at == raw.header_row)}
    skipped = listed_columns(settings["skip_columns"])
    # A new role moves the places of the sites. So those that were not picked are now left out by their numbers.
    others = [str(each) for each in (*skipped, *sorted(unused if settings["columns"] else ())) if each not in names]
    # Whatever the column was, it is no longer.
    freed = {"columns": "", "skip_columns": "; ".join(others)}
    freed |= {name: "" for name in ("time_column", "positions", "variable") if settings[name] in map(str, names)}
    long = bool(raw.repeating & {k + 1 for k, each in enumerate(raw.roles) if each in ("time", "position")})
    changes = {"time": freed | {"time_column": column, "transpose": "0"}}
    if number in raw.repeating:
        changes["position"] = freed | {"positions": column, "transpose": "0"}
    else:  # one row for each position, so the times run across
        changes["position"] = freed | {"time_column": column, "transpose": "1"}
    if number in unused and not settings["columns"]:  # left out for its blanks, so it must be picked
        changes["value"] = {"columns": " ".join(str(k) for k, site in enumerate(sites) if site not in unused - names)}
    elif long:
        changes["value"] = freed | {"variable": column}
    elif role in ("time", "position"):
        changes["value"] = freed | {"time_column": "0"}
    elif number in sites or names & set(skipped):
        changes["value"] = freed
    changes["left out"] = freed | {"skip_columns": "; ".join([*others, column])}
    return changes
