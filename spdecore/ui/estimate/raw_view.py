"""A file as it stands, with the role that the reader gives each column, and a menu to change it."""

import streamlit as st

from spdecore.io.options import Options
from spdecore.io.parsing.table import Table
from spdecore.io.raw_table import RawTable, raw_table
from spdecore.ui import background
from spdecore.ui.page import Page
from spdecore.ui.table import table
from spdecore.ui.text import plain
from spdecore.ui.uploads import DataFile

_ROWS, _COLUMNS = 8, 8


def raw_view(page: Page, file: DataFile, options: Options, whole: Table | None, used: list[int]) -> None:
    """Draw the corner of a file. `whole` is what was read, if anything, and `used` are its sites in use."""
    key = ("raw", file.digest, options)
    raw = background.compute(
        key, "Reading", lambda _: raw_table(file.contents, options, rows=_ROWS, columns=_COLUMNS), quick=file.small
    )
    if raw is None or not (raw.cells or raw.arrays):
        return
    st.subheader("The file as it stands", anchor=False)
    if raw.arrays:
        table(("Array", "Shape"), [(plain(name), " × ".join(map(str, shape))) for name, shape in raw.arrays[:30]])
        st.caption("Type a name under “Values”, “Time column” or “Positions” to choose another.")
        return
    # In a wide table each column of values is a site, which can be left out.
    sites = whole.sites.places.tolist() if whole is not None and whole.sites.line == "column" else []
    with st.container(key="raw"):
        for number, place in enumerate(st.columns(_COLUMNS)[: len(raw.roles)], start=1):
            with place:
                _role_menu(page, raw, number, sites, used)
                st.text("\n".join(row[number - 1] or "·" for row in raw.cells))
    header = "No row is" if raw.header_row is None else f"Row {raw.header_row} is"
    st.caption(f"Rows {raw.rows[0]} to {raw.rows[-1]}, and up to {_COLUMNS} columns. {header} taken for the header.")


def _role_menu(page: Page, raw: RawTable, number: int, sites: list[int], used: list[int]) -> None:
    role = raw.roles[number - 1]
    site = sites.index(number) if number in sites else None
    if site is not None and used and site not in used:
        role = "left out"
    changes = {"time": {"time_column": str(number)}, "position": {"positions": str(number), "layout": "long"}}
    if site is not None:
        kept = set(used or range(len(sites)))
        for name, chosen in (("value", kept | {site}), ("left out", kept - {site})):
            changes[name] = {"columns": " ".join(map(str, sorted(chosen)))}
    else:
        changes["value"] = {"time_column": "0"} if role == "time" else {"variable": str(number)}
    roles = list(dict.fromkeys([*changes, role]))
    key = f"role-{number}-{role}-{hash(tuple(page.settings.used.values()))}"

    def change() -> None:
        # Streamlit also calls this for a menu that nobody has touched, as when another file is dropped.
        if (chosen := st.session_state[key]) != role and chosen in changes:
            page.settings.update({"columns": "", **changes[chosen]})  # a new role moves the places of the sites

    st.selectbox(f"Column {number}", roles, roles.index(role), key=key, on_change=change)
