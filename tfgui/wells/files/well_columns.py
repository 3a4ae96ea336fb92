"""What the columns of a table hold, and so which kind of well file it is."""

import re
from dataclasses import replace

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import InputError
from tfgui.text.number_cells import is_blank
from tfgui.text.questions import Answer
from tfgui.wells.files.headings import name_and_unit, read_remarks, role_of, time_kind, unit_of
from tfgui.wells.files.well_part import Part, RawCurve, WellSource
from tfgui.wells.files.well_tables import WellTable
from tfgui.wells.well_options import METRES, Kind

DEPTHS = ("md", "tvd", "tvdss", "depth")
_NAMES = ("well", "top", "name")
_LOG = re.compile(r"(dt|ac|sonic|rho[bz]|den|dens|density|gr|gamma|nphi|cali)(c|co|[\W_].*)?", re.I)
_NEEDS: dict[Kind, tuple[str, list[set[str]]]] = {
    "logs": ("a measured depth", [{"md", "depth"}]),
    "deviation": (
        "measured depth, inclination and azimuth, or X, Y and depth",
        [set(DEPTHS), {"inclination", "tvd", "tvdss"}, {"azimuth", "x", "md", "depth"}],
    ),
    "checkshots": ("a depth and a time", [set(DEPTHS), {"time"}]),
    "tops": ("a name and a depth", [set(DEPTHS), {"top", "name"}]),
    "head": ("a name, X and Y", [{"well", "name"}, {"x"}, {"y"}]),
}
_SPELT = {role: role.upper() for role in ("md", "tvd", "tvdss", "x", "y", "kb")} | {
    "top": "name",
    "skip": "–",
}
_LAYOUTS: dict[Kind, list[str]] = {
    "logs": [],
    "deviation": ["md inclination azimuth", "md azimuth inclination", "x y tvdss md", "x y tvdss", "md tvd"],
    "checkshots": ["md time", "tvdss time", "time md", "time tvdss", "md tvdss time", "md tvd time"],
    "tops": ["top md", "top tvdss", "md top", "top md tvd", "top skip md", "well top md", "md tvd top"],
    "head": ["well x y", "well y x", "well x y kb", "well y x kb"],
}


def find_roles(source: WellSource, table: WellTable) -> dict[str, int]:
    """The index of the column for each role."""
    width = len(table.rows[0])
    if given := source.options.columns:
        if len(given) > width:
            raise InputError(f"{source.name} has {width} columns, not the {len(given)} that were named.")
        return {role: index for index, role in enumerate(given) if role != "skip"}
    if not table.headings:
        return {role: index for index, role in enumerate(_by_values(source, table))}
    roles: dict[str, int] = {}
    # Maps are drawn on grid north.
    for index in sorted(range(width), key=lambda i: not re.search("gn$|grid", table.headings[i], re.I)):
        role, cells = role_of(table.headings[index]), table.column(index)
        if role == "top" and table.holds_numbers(index) and not table.holds_numbers(0):
            role = "depth"  # as in "Formation, Top, Base"
        if role is None or role in roles:
            continue
        if role in (*_NAMES, "seismic") or (table.holds_numbers(index) and not _all_null(cells)):
            roles[role] = index
        elif not table.holds_numbers(index) and role != "kb":
            source.say(f"its column {table.headings[index]} is not used, as it does not hold numbers.", True)
    return roles


def _all_null(cells: list[str]) -> bool:
    return all(is_blank(cell) or re.fullmatch(r"-999([.,]\d*)?", cell) for cell in cells)


def _by_values(source: WellSource, table: WellTable) -> list[str]:
    """The roles of columns without headings, where their values leave no doubt."""
    numeric = [table.holds_numbers(index) for index in range(len(table.rows[0]))]
    if numeric.count(True) == 1 and len(numeric) in (2, 3):
        names = iter(["well", "top"][3 - len(numeric) :])
        return ["md" if number else next(names) for number in numeric]
    if not all(numeric) or len(table.rows) < 2:
        return []
    values = _values(source, table)
    if values.shape[1] < 2:
        return []
    if len(values) == 2 and _rise_together(*np.abs(values)):
        return ["time", "depth"] if np.abs(values[0]).max() < 15 else ["depth", "time"]
    if len(values) == 4 and _is_track(values):
        return ["x", "y", "tvdss", "md"]
    if len(values) >= 3:
        md, inclination, azimuth = values[:3, np.argsort(values[0])]
        angles = inclination.min() >= 0 and inclination.max() <= 120 and np.abs(azimuth).max() <= 360
        if angles and inclination[0] < 20 and np.median(np.diff(md)) > 0 and np.ptp(md) > 3 * len(md) ** 0.5:
            return ["md", "inclination", "azimuth"]
    return []


def _values(source: WellSource, table: WellTable) -> Floats:
    """(columns, rows) of a table of numbers, without the rows that lack one."""
    decimal = source.decimal([cell for row in table.rows for cell in row], table.separator)
    values = np.array(
        [source.numbers(cells, table.lines, decimal) for cells in zip(*table.rows, strict=True)]
    )
    return values[:, np.isfinite(values).all(axis=0)]


def _rise_together(first: Floats, second: Floats) -> bool:
    """True of depths and times; not of the trace numbers and times of a horizon, which hardly change."""
    if not (np.ptp(first) and np.ptp(second)):
        return False
    spans = (np.ptp(first) / first.max()) / (np.ptp(second) / second.max())
    counted = np.isin(np.diff(first), (1, 2)).mean() > 0.9 and spans > 1.5
    return bool(np.corrcoef(first, second)[0, 1] > 0.95 and 0.4 < spans < 2.5 and not counted)


def _is_track(values: Floats) -> bool:
    """Whether the last column is the distance along the points in the first three."""
    steps, along = np.linalg.norm(np.diff(values[:3]), axis=0), np.diff(values[3])
    fits = along.min() >= 0 and (np.abs(np.diff(values[2])) <= 1.01 * along + 0.1).all()
    return bool(fits and np.ptp(values[2]) > 0.1 * along.sum() > 0 and 0.3 < steps.sum() / along.sum() < 3.3)


def find_kind(table: WellTable, roles: dict[str, int]) -> Kind | None:
    """None unless the columns are those of a well: a horizon also has names, X, Y and Z."""
    has = roles.keys()
    along = bool(has & {"md", "tvd", "well"}) or not has & {"x", "y", "seismic"}
    if has >= {"inclination", "azimuth"} and has & {"md", "depth"} and "top" not in has:
        return "deviation"
    if has & {"md", "depth"} and along and any(_LOG.fullmatch(name_and_unit(h)[0]) for h in table.headings):
        return "logs"
    if has & set(DEPTHS) and along:
        names = set(table.column(roles["name"])) if "name" in has else set()
        if (
            "top" in has
            or (len(names) > len(table.rows) / 2 and "kb" not in has)
            or (names and "well" in has)
        ):
            return "tops"
        if "time" in has:
            return "checkshots"
    if has >= {"x", "y"} and ("well" in has or has >= {"name", "kb"}):
        names = set(table.column(roles.get("well", roles.get("name", 0))))
        if len(names) == len(table.rows):
            return "head"
    if has & {"tvd", "tvdss"} and ("md" in has or has >= {"x", "y", "well"}):
        return "deviation"
    return "logs" if "md" in has and sum(map(table.holds_numbers, range(len(table.headings)))) > 1 else None


def _check_order(source: WellSource, table: WellTable, roles: dict[str, int]) -> None:
    """Metres and two-way ms are alike in size. If velocity falls with depth, they may be swapped."""
    if roles != {"depth": 0, "time": 1}:
        return
    depths, times = np.abs(_values(source, table))
    depths, times = np.sort(depths), np.sort(times)
    above = np.interp(times[[0, -1]].mean(), times, depths) - depths[0]
    if times[-1] > 15 and depths[-1] - depths[0] - above < 0.95 * above:
        raise source.ask("which column holds the depths?", _layouts(table, "checkshots"))


def _layouts(table: WellTable, kind: Kind | None) -> list[Answer]:
    """The usual orders of columns that fit the table."""
    numeric = [table.holds_numbers(index) for index in range(len(table.rows[0]))]
    return [
        Answer(f"{each.capitalize()}: {', '.join(_SPELT.get(c, c) for c in columns)}", {"columns": columns})
        for each in ([kind] if kind else _LAYOUTS)
        for columns in (tuple(layout.split()) for layout in _LAYOUTS[each])
        if [role not in _NAMES for role in columns] == numeric[: len(columns)]
    ]


def _settle(source: WellSource, table: WellTable) -> tuple[Kind, dict[str, int]]:
    roles = find_roles(source, table)
    kind = source.options.kind or find_kind(table, roles)
    if (
        roles.keys() <= {"md", "depth", "well", "inclination"}
        and "inclination" in roles
        and len(table.headings) < 4
    ):
        raise InputError(f"{source.name} has inclinations but no azimuths. Export it again with both.")
    if kind == "checkshots" and not table.headings and not source.options.columns:
        _check_order(source, table, roles)
    if kind and all(roles.keys() & need for need in _NEEDS[kind][1]):
        return kind, roles
    if kind and (other := find_kind(table, roles)):
        raise InputError(f"{source.name} holds {other}, not {kind}: it lacks {_NEEDS[kind][0]}.")
    if not (answers := _layouts(table, kind)) or source.options.columns:
        wanted = _NEEDS[kind][0] if kind else "a well"
        raise InputError(f"{source.name}: cannot find the columns of {wanted}. Put headings above them.")
    raise source.ask("what do its columns hold?", answers)


def table_parts(source: WellSource, table: WellTable) -> list[Part]:
    """One part for each well in the table."""
    kind, roles = _settle(source, table)
    if kind == "logs":  # where RT is a resistivity, and no rotary table
        roles.pop("kb", None)
    if "name" in roles:
        roles.setdefault("top" if kind == "tops" else "well", roles.pop("name"))
    if "depth" in roles and (kind != "checkshots" or roles.keys() & {"tvd", "tvdss"}):
        roles.setdefault("md", roles.pop("depth"))
    if not table.headings and not source.options.columns:
        spelt = ", ".join(_SPELT.get(role, role) for role in roles)
        source.say(f"it has no headings; by their values the columns are {spelt}.")
    headings = table.headings or [""] * len(table.rows[0])
    numeric = [index for index in range(len(headings)) if table.holds_numbers(index)]
    decimal = source.decimal([row[i] for row in table.rows for i in numeric], table.separator)

    def numbers(index: int) -> Floats:
        return source.numbers(table.column(index), table.lines, decimal)

    def unit(among: tuple[str, ...], *units: str) -> str | None:
        found = (unit_of(name_and_unit(headings[roles[role]])[1], *units) for role in among if role in roles)
        return next(filter(None, found), None)

    part = Part(source, kind, depth_unit=unit(DEPTHS, "m", "ft"), time_unit=unit(("time",), "ms", "s"))
    part.xy_unit, part.height_unit = unit(("x", "y"), "m", "ft"), unit(("kb",), "m", "ft")
    part.columns = {role: numbers(i) for role, i in roles.items() if role not in (*_NAMES, "seismic")}
    for role in DEPTHS:  # each in the unit of the first
        if (own := unit((role,), "m", "ft")) and own != part.depth_unit:
            part.columns[role] = part.columns[role] * (METRES[own] / METRES[part.depth_unit or own])
    if "time" in roles:
        part.time_kind = time_kind(headings[roles["time"]])
    if kind == "tops":
        part.tops = table.column(roles["top"])
    if kind == "logs":
        taken = (roles["md"], roles.get("well"))
        part.curves = [RawCurve(*name_and_unit(headings[i]), numbers(i)) for i in numeric if i not in taken]
    _say_left_out(part, table)
    read_remarks(part, table.remarks)
    if "petrel" in table.remarks.lower() and "time" in roles:
        part.time_unit = part.time_unit or "ms"
    return _by_well(part, table.column(roles["well"])) if "well" in roles else [part]


def _say_left_out(part: Part, table: WellTable) -> None:
    needed = {
        "deviation": ("md", "inclination", "azimuth"),
        "checkshots": ("md", "depth", "time"),
        "head": ("x", "y"),
    }
    gaps = [np.isnan(part.columns[role]) for role in needed.get(part.kind, ()) if role in part.columns]
    rows = np.flatnonzero(np.any(gaps, axis=0))
    if lines := sorted({*table.left_out, *(table.lines[row] for row in rows)}):
        listed = ", ".join(map(str, lines[:5])) + (f" and {len(lines) - 5} more" if lines[5:] else "")
        part.source.say(f"left out for lack of a number: line{'s' * (len(lines) > 1)} {listed}.", True)


def _by_well(part: Part, wells: list[str]) -> list[Part]:
    rows: dict[str, list[int]] = {}
    name = part.well or ""
    for row, cell in enumerate(wells):
        name = cell or name  # spreadsheets often name a well on its first row only
        rows.setdefault(name, []).append(row)
    return [
        replace(
            part,
            well=name or None,
            columns={role: values[at] for role, values in part.columns.items()},
            tops=[part.tops[row] for row in at] if part.tops else [],
            curves=[replace(curve, values=curve.values[at]) for curve in part.curves],
        )
        for name, at in rows.items()
    ]
