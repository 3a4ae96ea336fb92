"""Turning a table whose columns are settled into a part for each of its wells."""

import re
from dataclasses import replace

import numpy as np

from tfgui import limits
from tfgui.arrays import Floats
from tfgui.errors import InputError
from tfgui.text.number_cells import is_blank, is_number
from tfgui.text.questions import ReadingNotes
from tfgui.wells.files.column_guesses import NAMES
from tfgui.wells.files.column_units import UNITS_OF, fill
from tfgui.wells.files.headings import name_and_unit, role_of
from tfgui.wells.files.labels import read_labels, read_units, stated_depth_kind
from tfgui.wells.files.log_roles import curve_roles
from tfgui.wells.files.qualifier_columns import qualified, with_letters_joined
from tfgui.wells.files.tops_matrix import as_list, pick_columns
from tfgui.wells.files.unit_words import unit_of
from tfgui.wells.files.well_columns import LETTERED, settle, unknown_columns
from tfgui.wells.files.well_part import DEPTHS, Part, RawCurve, WellSource, listed
from tfgui.wells.files.well_tables import WellTable

_PLACES = ("x", "y", "longitude", "latitude", "kb", "ground", "water", "elevation")
_USED = {
    "head": (*_PLACES, "tvdss"),
    "tops": (*DEPTHS, *_PLACES, "time", "east", "north"),
    "checkshots": (*DEPTHS, *_PLACES, "time", "east", "north"),
    "deviation": (*DEPTHS, *_PLACES, "time", "east", "north", "inclination", "dip", "azimuth"),
}
_NEEDED = {
    "deviation": ("md", "inclination", "azimuth"),
    "checkshots": ("md", "depth", "time"),
    "head": ("x", "y"),
    "logs": ("md",),
}


def table_parts(source: WellSource, table: WellTable) -> list[Part]:
    """Return one part for each well in the table."""
    if picks := pick_columns(source, table):
        return [replace(part, source=source) for part in table_parts(*as_list(source, table, picks))]
    table = with_letters_joined(table)
    kind, roles = settle(source, table)
    width, options = len(table.rows[0]), source.options
    headings = table.headings or [f"Column {index + 1}" for index in range(width)]
    numeric = [i for i in range(width) if table.holds_numbers(i) and i not in map(roles.get, NAMES)]
    used = numeric if kind == "logs" else [roles[role] for role in _USED[kind] if role in roles]
    decimal = source.decimal([row[i] for row in table.rows for i in used], table.separator)

    def column(index: int, role: str = "") -> RawCurve:
        name, unit = name_and_unit(headings[index])
        if chosen := "".join((options.units or ())[index : index + 1]):
            if role in UNITS_OF and not unit_of(chosen, *UNITS_OF[role]):
                raise InputError(
                    f"{source.name}: {name} cannot be in {chosen}; choose from {', '.join(UNITS_OF[role])}."
                )
        elif not unit and name.startswith(("wlb", "lsu")):  # the Norwegian directorate's tables are in metres
            unit = "m" if "m" in UNITS_OF.get(role, ()) else ""
        cells = table.column(index)
        if role in LETTERED:
            cells = [_as_number(cell, role, decimal) for cell in cells]
        values = source.numbers(cells, table.lines, decimal)
        # What the user says of a column overrules the words of its heading.
        words = "" if options.columns and role_of(headings[index]) != role else headings[index]
        return RawCurve(
            name, chosen or unit, values, words if role else "", role * (role in ("sonic", "density"))
        )

    part = Part(source, kind)
    depth_unit = read_units(part, table.remarks)
    if kind == "logs":
        given = {index: role for role, index in roles.items() if options.columns}
        columns = _logs(part, {index: column(index, given.get(index, "")) for index in numeric}, roles)
    else:
        columns = {role: column(roles[role], role) for role in _USED[kind] if role in roles}
        columns = qualified(table, columns, roles)
        _say_unused(part, table, roles)
    if not options.columns and (said := stated_depth_kind(table.remarks)):
        for role in ("depth", "md"):
            if (
                role in columns
                and role_of(headings[roles.get(role, 0)]) in ("depth", None)
                and said not in columns
            ) and kind != "deviation":
                columns[said] = columns.pop(role)
    for role in ("depth", "tvd") if kind == "checkshots" and not options.columns else ():
        if role in columns and re.search(r"(?<!well )datum", columns[role].description, re.I):
            columns.setdefault("tvdsd", columns.pop(role))
    wells = table.column(roles["well"]) if "well" in roles else [""] * len(table.rows)
    _settle_heights(part, columns, wells)
    read_labels(part, table.remarks, decimal)
    if kind == "head" and not depth_unit:  # a height without a unit is in that of the total depth
        depth_unit = next(
            (
                unit_of(name_and_unit(h)[1], "m", "ft")
                for h in headings
                if re.search(r"depth|\btd\b", h, re.I)
            ),
            None,
        )
    fill(part, columns, depth_unit)
    if kind == "tops":
        part.tops = table.column(roles["top"])
    _say_left_out(part, table)
    if table.comments:
        source.say(f"these lines are taken as comments: {listed(table.comments)}.", True)
    return _by_well(part, wells, table.column(roles["uwi"]) if "uwi" in roles else [], table.lines)


def _as_number(cell: str, role: str, decimal: str) -> str:
    """Spell a bearing, or an offset or angle with a letter for its sign, as a plain number."""
    if is_number(cell) or (value := LETTERED[role](cell)) is None:
        return cell
    return f"{value:.9f}".replace(".", decimal)


def _logs(part: Part, curves: dict[int, RawCurve], roles: dict[str, int]) -> dict[str, RawCurve]:
    """Give the part its logs, and return those that have a role."""
    given = part.source.options.columns
    if not given:
        index, found = curve_roles(part.source, list(curves.values()))
        part.curves = [curve for curve in curves.values() if curve is not index]
        return found
    found = {role: curves[at] for role, at in roles.items() if role in _USED["deviation"] and at in curves}
    if not (depths := [found[role] for role in (*DEPTHS, "elevation") if role in found]):
        raise InputError(f"{part.source.name}: the column that is named as its depth holds no numbers.")
    chosen = {"log", "sonic", "density"} & set(given)
    uses = dict(enumerate(given))
    part.curves = [
        curve
        for at, curve in curves.items()
        if curve is not depths[0] and (not chosen or uses.get(at) in chosen)
    ]
    return found


def _settle_heights(part: Part, columns: dict[str, RawCurve], wells: list[str]) -> None:
    """Take an elevation as that of the KB where it is the same in all of a well's rows."""
    if part.kind == "head" and "tvdss" in columns:
        columns.setdefault("elevation", columns.pop("tvdss"))
    if "elevation" not in columns:
        return
    seen = set(zip(wells, np.nan_to_num(columns["elevation"].values).tolist(), strict=True))
    steady = len(seen) == len(set(wells)) < len(wells) and bool(columns.keys() & DEPTHS)
    if part.kind == "head" or steady:
        heights = columns.pop("elevation")
        if not columns.keys() & {"kb", "ground"}:
            part.source.say(
                f"{heights.name} is taken as the height of the KB, though it may be the ground's.", True
            )
        columns.setdefault("kb", heights)


def _say_unused(part: Part, table: WellTable, roles: dict[str, int]) -> None:
    if given := part.source.options.columns:
        units = [*(part.source.options.units or ()), *[""] * len(given)]
        spelt = [f"{role} {unit}".strip() for role, unit in zip(given, units, strict=False)]
        part.source.say(f"its columns are as given: {listed(spelt, 12)}.")
        return
    for pair in (("x", "y"), ("east", "north"), ("longitude", "latitude")):
        if len(lone := roles.keys() & set(pair)) == 1:
            part.source.say(
                f"{table.headings[roles[lone.pop()]]} is not used, as its other half is missing.", True
            )
    for heading in table.empty:
        if role_of(heading) in ("md", "depth", "time", "top", "well") and role_of(heading) not in roles:
            part.source.say(f"its column {heading} is empty.", part.kind == "deviation")
    if unknown := [table.headings[index] for index in unknown_columns(table, roles)]:
        complete = part.kind == "head" and "kb" in roles
        part.source.say(f"these columns are not understood, and not used: {listed(unknown)}.", not complete)
    if not table.headings and len(table.rows[0]) > len(roles):
        part.source.say(f"only the first {len(roles)} of its {len(table.rows[0])} columns are used.", True)
    for index, heading in enumerate(table.headings):
        if (role := role_of(heading)) not in _USED[part.kind] or index in roles.values():
            continue
        if role in roles:
            part.source.say(f"{table.headings[roles[role]]} is used, and not {heading}.")
        elif role != "kb" and (part.kind, role) != ("head", "tvdss") and not table.holds_numbers(index):
            part.source.say(f"its column {heading} is not used, as it does not hold numbers.", True)


def _say_left_out(part: Part, table: WellTable) -> None:
    gaps = [np.isnan(part.columns[role]) for role in _NEEDED.get(part.kind, ()) if role in part.columns]
    if part.kind == "deviation" and len(gaps) == 3:  # a vertical hole has no azimuth
        part.columns["azimuth"][gaps[2] & (part.columns["inclination"] == 0)] = 0
        gaps[2] = np.isnan(part.columns["azimuth"])
    for line in table.other_tables:
        part.source.say(f"another table at line {line} is not used. Save it on its own to load it.", True)
    rows = np.flatnonzero(np.any(gaps, axis=0))
    if lines := sorted({*table.left_out, *(table.lines[row] for row in rows)}):
        part.source.say(f"left out for lack of a number: line{'s' * (len(lines) > 1)} {listed(lines)}.", True)


def _by_well(whole: Part, wells: list[str], uwis: list[str], lines: list[int]) -> list[Part]:
    rows: dict[str, list[int]] = {}
    name = whole.well or ""
    for row, cell in enumerate(wells):
        name = cell or name  # spreadsheets often name a well on its first row only
        rows.setdefault(name, []).append(row)
    limits.check_count(len(rows), limits.WELLS, f"wells in {whole.source.name}")
    depths = (np.abs(whole.columns[role]) for role in DEPTHS if role in whole.columns)
    whole.deepest_in_file = max((float(np.fmax.reduce(each, initial=0)) for each in depths), default=0)
    parts = []
    for name, at in rows.items():
        part = replace(
            whole,
            well=name or None,
            columns={role: values[at] for role, values in whole.columns.items()},
            tops=[whole.tops[row] for row in at] if whole.tops else [],
            curves=[replace(curve, values=curve.values[at]) for curve in whole.curves],
            aliases=(uwis[at[0]],) if uwis and not is_blank(uwis[at[0]]) else whole.aliases,
            units=dict(whole.units),
            notes=ReadingNotes(),
        )
        part.notes.add(whole.notes)
        if len(rows) > 1:  # the labels cannot be those of every well
            part.head, part.lonlat = None, None
        _take_facts(part)
        _check_restart(part, [lines[row] for row in at])
        parts.append(part)
    return parts


def _first(values: Floats | None) -> float | None:
    return next((value for value in ([] if values is None else values.tolist()) if value == value), None)


def _take_facts(part: Part) -> None:
    """Move what is the same in every row out of the columns: heights, and the place of a head."""
    kb, ground, water = (_first(part.columns.pop(role, None)) for role in ("kb", "ground", "water"))
    part.kb, part.ground = part.kb if kb is None else kb, part.ground if ground is None else ground
    if water and not ground:
        part.ground = -abs(water)
        part.units |= {"ground": part.units["water"]} if "water" in part.units else {}
    for fact, roles in (("head", ("x", "y")), ("lonlat", ("longitude", "latitude"))):
        if not part.columns.keys() >= set(roles):
            continue
        first, second = (part.columns[role] for role in roles)
        places = {
            each for each in zip(first.tolist(), second.tolist(), strict=True) if sum(each) == sum(each)
        }
        if part.kind == "head" or (len(places) == 1 and len(first) > 2 and "inclination" in part.columns):
            places -= {(0, 0)}
            if len(places) > 1:
                part.say(f"it lists this well at {len(places)} places, and the first is used.", True)
            found = next(
                (each for each in zip(first.tolist(), second.tolist(), strict=True) if each in places), None
            )
            setattr(part, fact, getattr(part, fact) or found)
            for role in roles:
                del part.columns[role]


def _check_restart(part: Part, lines: list[int]) -> None:
    """Doubt rows whose depths start again, as they do where the tables of two wells have run together."""
    role = next((role for role in DEPTHS if role in part.columns), None)
    if role is None or len(lines) < 4:
        return
    known = np.flatnonzero(np.isfinite(part.columns[role]))
    depths = np.abs(part.columns[role][known])
    drops = np.flatnonzero(np.diff(depths) < 0)
    if not 0 < len(drops) < len(depths) / 3 or (
        part.kind == "tops" and len(set(part.tops)) > 0.7 * len(lines)
    ):
        return
    for at in drops:
        again = at + 2 < len(depths) and depths[at + 2] < depths[at] > 1.5 * depths[at + 1]
        repeated = bool(part.tops) and part.tops[known[at + 1]] == part.tops[0]
        if role in ("md", "depth") and (again or repeated):
            part.say(
                f"its depths start again at line {lines[known[at + 1]]}, so it may hold several wells.", True
            )
            return
