"""What the columns of a table hold, and so which kind of well file it is."""

import re
from functools import partial
from typing import get_args

import numpy as np

from tfgui.errors import InputError
from tfgui.text.number_cells import is_blank, is_number
from tfgui.text.questions import Answer
from tfgui.wells.files.column_guesses import NAMES, SPELT, check_order, roles_by_values, usual_layouts
from tfgui.wells.files.headings import is_needless, name_and_unit, rank, role_of
from tfgui.wells.files.unit_words import bearing, signed_degrees, signed_offset
from tfgui.wells.files.well_part import DEPTHS, WellSource, listed
from tfgui.wells.files.well_tables import WellTable
from tfgui.wells.well_options import METRES, Column, Kind

# How to read the cells of these roles that are no plain numbers.
LETTERED = {
    "azimuth": bearing,
    "east": signed_offset,
    "north": signed_offset,
    "longitude": signed_degrees,
    "latitude": signed_degrees,
}
_VERTICAL = {*DEPTHS, "elevation"}
_FAR = 30_000  # no offset from a well's head is larger, in metres or in feet
_LOG = re.compile(r"(dt|ac|sonic|rho[bz]?|den|dens|density|gr|gamma|nphi|cali)(c|co|[\W_].*)?", re.I)
_NEEDS: dict[Kind, tuple[str, list[set[str]]]] = {
    "logs": ("a depth", [_VERTICAL]),
    "deviation": (
        "measured depth, inclination and azimuth, or X, Y and depth",
        [
            _VERTICAL,
            {"inclination", "dip", "tvd", "tvdss", "elevation"},
            {"azimuth", "x", "east", "longitude", "md", "depth"},
        ],
    ),
    "checkshots": ("a depth and a time", [_VERTICAL, {"time"}]),
    "tops": ("a name and a depth", [_VERTICAL, {"top", "name"}]),
    "head": (
        "a name, X and Y",
        [{"well", "uwi", "name"}, {"x", "east", "longitude"}, {"y", "north", "latitude"}],
    ),
}


def find_roles(source: WellSource, table: WellTable) -> dict[str, int]:
    """Return the index of the column for each role."""
    width = len(table.rows[0])
    if given := source.options.columns:
        if len(given) > width:
            raise InputError(f"{source.name} has {width} columns, not the {len(given)} that were named.")
        for role in set(given) - {"skip", "log", "pick"}:
            if given.count(role) > 1:
                raise InputError(f"{source.name}: two columns are named {role}. Skip one of them.")
        return {role: index for index, role in enumerate(given) if role != "skip"}
    roles = {role: found[0] for role, found in candidates(table).items()}
    if not roles:
        return {role: index for index, role in enumerate(roles_by_values(source, table))}
    if "latitude" in roles and "longitude" not in roles and "east" in roles:  # "latitude and departure"
        roles.setdefault("north", roles.pop("latitude"))
    if len(roles.keys() & {"x", "y"}) == 1 and (other := {"east", "north"} & roles.keys()):
        offset, axis = ("north", "y") if "x" in roles else ("east", "x")
        roles |= {axis: roles.pop(offset)} if offset in other else {}
    return roles


def candidates(table: WellTable) -> dict[str, list[int]]:
    """Return the columns that could play each role by their headings and cells, the best first."""
    found: dict[str, list[int]] = {}
    for index, heading in enumerate(table.headings):
        role, cells = role_of(heading), table.column(index)
        numeric = table.holds_numbers(index)
        if role == "top" and numeric and re.match(r"(log )?(top|pick)s?\b(?!.name)", heading, re.I):
            others = (i for i, each in enumerate(table.headings) if role_of(each) in ("top", "name", None))
            if not all(map(table.holds_numbers, others)):
                role = role_of(
                    re.sub("^(log )?[a-z]+", "Depth", heading, flags=re.I)
                )  # as in "Formation, Top, Base"
        if role is None or _all_null(cells):
            continue
        if role in ("east", "north") and numeric:
            first = next((cell for cell in cells if is_number(cell)), "")
            whole = re.sub(r"[.,]\d{1,2}$|[.,]\d{4,}$|\.\d{3}$", "", first)
            role = "xy"[role == "north"] if float(re.sub(r"\D", "", whole)[:20] or 0) > _FAR else role
        lettered = role in LETTERED and any(LETTERED[role](cell) is not None for cell in cells[:50])
        if role in (*NAMES, "seismic") or numeric or lettered:
            found.setdefault(role, []).append(index)

    def order(role: str, index: int) -> tuple[bool, int]:
        return role == "top" and table.holds_numbers(index), rank(role, table.headings[index])

    return {role: sorted(own, key=partial(order, role)) for role, own in found.items()}


def _all_null(cells: list[str]) -> bool:
    return all(is_blank(cell) or re.fullmatch(r"-999([.,]\d*)?", cell) for cell in cells)


def find_kind(table: WellTable, roles: dict[str, int]) -> Kind | None:
    """Return None unless the columns are those of a well: a horizon also has names, X, Y and Z."""
    has = roles.keys()
    well = next((roles[role] for role in ("well", "uwi") if role in has), None)
    along = well is not None or bool(has & {"md", "tvd"}) or not has & {"x", "y", "seismic"}
    logged = has & {"log", "sonic", "density"} or any(
        _LOG.fullmatch(name_and_unit(h)[0]) for h in table.headings
    )
    picked = "top" in has and len(set(table.column(roles["top"]))) >= len(table.rows) / 10  # and no zone log
    if has & {"md", "depth", "tvd", "tvdss"} and along and logged and len(table.rows) > 1 and not picked:
        return "logs"
    if "azimuth" in has and has & {"inclination", "dip"} and has & {"md", "depth"} and "top" not in has:
        return "deviation"
    placed = any(has >= pair for pair in ({"x", "y"}, {"east", "north"}, {"longitude", "latitude"}))
    if placed and not has & {"top", "time"}:
        heights = has & {"kb", "ground", "elevation", "longitude"}
        key = well if well is not None or not heights else roles.get("name")
        if key is not None and len(set(table.column(key))) >= (0.8 if heights else 1) * len(table.rows):
            return "head"
    if has & _VERTICAL and along:
        names = set(table.column(roles["name"])) if "name" in has else set()
        if (
            "top" in has
            or (len(names) > len(table.rows) / 2 and "kb" not in has)
            or (names and well is not None)
        ):
            return "tops"
        if "time" in has:
            return "checkshots"
    if has & {"tvd", "tvdss", "elevation"} and (has & {"md", "inclination"} or (placed and well is not None)):
        return "deviation"
    if "tvd" in has and placed:
        return "deviation"
    numeric = sum(map(table.holds_numbers, range(len(table.headings))))
    return "logs" if has & {"md", "depth"} and along and numeric > (1 if "md" in has else 2) else None


def as_option(roles: dict[str, int], width: int) -> tuple[str, ...]:
    """Spell roles as the option `columns` does."""
    by_index = {index: role for role, index in roles.items() if role in get_args(Column)}
    return tuple(by_index.get(index, "skip") for index in range(width))


def unknown_columns(table: WellTable, roles: dict[str, int]) -> list[int]:
    """List the columns of numbers whose headings are not understood."""
    return [
        index
        for index, heading in enumerate(table.headings)
        if index not in roles.values() and not role_of(heading) and not is_needless(heading)
        if table.holds_numbers(index) and not _all_null(table.column(index))
    ]


def with_names_settled(kind: Kind | None, roles: dict[str, int]) -> dict[str, int]:
    """Give the roles whose meaning depends on the kind of file the one that they have in this kind."""
    roles = dict(roles)

    def becomes(old: str, new: str) -> None:
        if old in roles:
            roles.setdefault(new, roles.pop(old))

    becomes("name", "top" if kind == "tops" else "well")
    if "well" not in roles:
        becomes("uwi", "well")
    if kind == "head":
        for old, new in (("east", "x"), ("north", "y")):
            becomes(old, new)
    elif kind != "checkshots" or roles.keys() & {"tvd", "tvdss", "tvdsd"}:
        becomes("depth", "md")
    return roles


def settle(source: WellSource, table: WellTable) -> tuple[Kind, dict[str, int]]:
    """Return the kind of a table and the roles of its columns, or ask for them."""
    roles = find_roles(source, table)
    kind = source.options.kind or find_kind(table, roles)
    guessed = not source.options.columns and not any(map(role_of, table.headings))
    unknown = [table.headings[index] for index in unknown_columns(table, roles)]
    logged = any(_LOG.fullmatch(name_and_unit(each)[0]) for each in table.headings)
    angles = roles.keys() & {"inclination", "azimuth"}
    if (
        (
            len(angles) == 1
            and kind in (None, "logs", "deviation")
            and source.options.kind != "logs"
            and not logged
        )
        and "dip" not in roles
        and not roles.keys() & {"tvd", "tvdss", "elevation"}
    ):
        has, lacks = ("inclinations", "azimuths")[:: 1 if "inclination" in roles else -1]
        if unknown and not source.options.columns:
            answers = [
                Answer(
                    table.headings[at],
                    {"columns": as_option(roles | {lacks[:-1]: at}, len(table.headings))},
                )
                for at in unknown_columns(table, roles)
            ]
            raise source.ask(f"it has {has}. Which column holds the {lacks}?", answers)
        raise InputError(f"{source.name} has {has} but no {lacks}. Export it again with both.")
    if kind == "checkshots" and guessed:
        check_order(source, table, roles)
    if kind and all(roles.keys() & need for need in _NEEDS[kind][1]):
        if guessed:
            why = "its headings are not understood" if table.headings else "it has no headings"
            spelt = ", ".join(SPELT.get(role, role) for role in roles)
            source.say(f"{why}; by their values the columns are {spelt}.", bool(table.headings))
        elif not source.options.columns and kind != "logs":
            _ask_between_twins(source, table, kind, roles)
        return kind, with_names_settled(kind, roles)
    if kind and not unknown and (other := find_kind(table, roles)):
        raise InputError(f"{source.name} holds {other}, not {kind}: it lacks {_NEEDS[kind][0]}.")
    lost = f" These headings are not understood: {listed(unknown)}." if unknown else ""
    answers = usual_layouts(table, kind)
    if kind == "logs" and table.holds_numbers(0):
        answers = [Answer("The first is measured depth, and the others are logs", {"columns": ("md",)})]
    if not answers or source.options.columns:
        wanted = _NEEDS[kind][0] if kind else "a well"
        raise InputError(
            f"{source.name}: cannot find the columns of {wanted}.{lost} Say what each column holds."
        )
    raise source.ask(f"what do its columns hold?{lost}", answers)


def _ask_between_twins(source: WellSource, table: WellTable, kind: Kind, roles: dict[str, int]) -> None:
    """Ask which to use, where two columns have an equal claim to a role and differ by more than a unit."""
    vital = {"deviation": ("inclination", "azimuth"), "checkshots": ("time",)}.get(kind, ())
    for role, (first, *others) in candidates(table).items():
        if kind == "head" or role not in ("md", "depth", *vital):
            continue
        twins = [i for i in others if rank(role, table.headings[i]) == rank(role, table.headings[first])]
        if not twins or not all(map(table.holds_numbers, (first, *twins))):
            continue
        decimal = source.decimal([row[i] for row in table.rows for i in (first, *twins)], table.separator)
        ours, *theirs = (
            np.abs(source.numbers(table.column(i), table.lines, decimal)) for i in (first, *twins)
        )
        factors = (1, 2, 500, 1000, 2000) if role == "time" else (1, 1 / METRES["ft"], 180 / np.pi)
        scales = [each**power for each in factors for power in (1, -1)]
        slack = 0.002 * np.nan_to_num(ours).max()
        if not all(any(not (np.abs(each * s - ours) > slack).any() for s in scales) for each in theirs):
            settled = with_names_settled(kind, roles | {role: -1})
            key = next((name for name, index in settled.items() if index == -1), None)
            answers = [
                Answer(
                    f"{table.headings[i]} (column {i + 1})",
                    {"columns": as_option(settled | {key: i}, len(table.headings))},
                )
                for i in (first, *twins)
                if key
            ]
            if answers:
                raise source.ask(
                    f"several columns could hold its {SPELT.get(role, role)}, and they differ. Which is it?",
                    answers,
                )
