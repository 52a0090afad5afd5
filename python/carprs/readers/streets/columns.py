"""Which column plays which role."""

from carprs._util.errors import InputError, flag, quoted, suggestion
from carprs.readers.reading import Reading
from carprs.readers.table import Table
from carprs.readers.vocabulary import STREET_COLUMNS

Roles = dict[str, str]
"""The column for each role. A step that finds it has no use for one removes it."""

END_COORDINATES = ("from_x", "from_y", "to_x", "to_y")


def assign_roles(table: Table, reading: Reading) -> Roles:
    named = named_roles(table, reading)
    roles: Roles = {}
    for role, words in () if table.is_self_explaining else STREET_COLUMNS.items():
        # Directions are too important to go by the first name that fits.
        if role != "one_way" and (column := table.first_of(words)) and column not in named.values():
            roles[role] = column
    roles = {
        role: name for role, name in (roles | table.roles).items() if not is_given(role, reading)
    } | named
    for together in (("from", "to"), END_COORDINATES, ("from_level", "to_level")):
        if not roles.keys() >= set(together):
            for role in together:
                roles.pop(role, None)
    if table.shapes is not None:
        for role in ("geometry", *END_COORDINATES):
            roles.pop(role, None)
    elif not roles.keys() & {"from", "geometry", "from_x"}:
        raise InputError(
            f"{table.source} does not say where its streets run: its columns are "
            f"{quoted(', '.join(table.columns), 200)}. Name the ends with --columns "
            "from=NAME,to=NAME (columns=), or the WKT with geometry=NAME."
        )
    return roles


def named_roles(table: Table, reading: Reading) -> Roles:
    """The columns that the caller has named."""
    named: Roles = {}
    for role, name in reading.columns.items():
        if _role(role) not in STREET_COLUMNS:
            raise InputError(
                f"{flag('columns')} has no role {quoted(role)}. {suggestion(role, STREET_COLUMNS)}"
            )
        if name.lower() not in ("", "none"):
            named[_role(role)] = table.column(name)
    return named


def is_given(role: str, reading: Reading) -> bool:
    """Whether the caller has named a column for the role, or has ruled one out."""
    return role in map(_role, reading.columns)


def _role(word: str) -> str:
    return word.lower().replace("-", "_").replace("oneway", "one_way")
