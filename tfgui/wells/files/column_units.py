"""Putting a file's columns into a part, each by the unit that the file states for it."""

import numpy as np

from tfgui.wells.files.headings import is_qualifier, is_raw, north_of, time_kind, zero_of
from tfgui.wells.files.unit_words import ANGLES, IMPERIAL, LENGTHS, TIMES, unit_of
from tfgui.wells.files.well_part import DEPTHS, Part, RawCurve

_VERTICAL = (*DEPTHS, "elevation")
UNITS_OF = {
    **dict.fromkeys((*_VERTICAL, "pick", "x", "y", "east", "north", "kb", "ground", "water"), tuple(LENGTHS)),
    **dict.fromkeys(("inclination", "dip", "azimuth"), tuple(ANGLES)),
    "time": tuple(TIMES),
}


def words_of(column: RawCurve) -> str:
    return f"{column.name} ({column.unit}) {column.description}"


def fill(part: Part, columns: dict[str, RawCurve], depth_unit: str | None = None) -> None:
    """Give `part` these columns by their roles. `depth_unit` is what the file states away from them.

    Depths end in one unit, metres or feet, and so do X and Y. Other units are kept in `part.units`.
    """
    units = {role: unit_of(each.unit, *UNITS_OF[role]) for role, each in columns.items() if role in UNITS_OF}
    for role, unit in units.items():
        if not unit and not is_qualifier(columns[role].unit):
            part.say(f"the unit of {columns[role].name}, {columns[role].unit}, is not understood.", True)
    part.columns = {role: each.values for role, each in columns.items()}

    main = next(filter(None, map(units.get, _VERTICAL)), depth_unit)
    if main and depth_unit and main != depth_unit and len({units.get(r) for r in _VERTICAL} - {None}) == 1:
        part.say(
            f"its headings give depths in {main}, and its remarks in {depth_unit}; {main} is used.", True
        )
    part.depth_unit = main and ("ft" if main in IMPERIAL else "m")
    chosen = part.source.options.depth_unit
    for role in part.columns.keys() & _VERTICAL:
        if (own := units[role] or main) and not (chosen and own == main):
            part.columns[role] = part.columns[role] * (
                LENGTHS[own] / LENGTHS[chosen or part.depth_unit or own]
            )
    if main not in (None, "m", "ft") and not chosen:
        part.say(f"its depths are converted from {main}.")
    if "elevation" in part.columns:
        heights = part.columns.pop("elevation")
        part.signed = "tvdss" not in part.columns
        part.columns.setdefault("tvdss", -heights)

    if across := units.get("x") or units.get("y"):
        part.xy_unit = "ft" if across in IMPERIAL else "m"
        for role in part.columns.keys() & {"x", "y"}:
            part.columns[role] = part.columns[role] * (LENGTHS[units[role] or across] / LENGTHS[part.xy_unit])
    for role, other in (("east", "north"), ("north", "east")):
        units[role] = units.get(role) or units.get(other)
    part.units |= {r: unit for r, unit in units.items() if unit and r not in (*_VERTICAL, "x", "y", "time")}

    if time := columns.get("time"):
        if units["time"] == "us":
            part.columns["time"], units["time"] = time.values / 1000, "ms"
        part.time_unit = units["time"] or part.time_unit
        part.time_kind = (
            time_kind(f"{time.name} {time.unit}") or time_kind(time.description) or part.time_kind
        )
        if is_raw(words_of(time)):
            part.say(f"{time.name} may not be corrected to the vertical and to the datum.", True)
    if "azimuth" in columns:
        part.north = north_of(words_of(columns["azimuth"])) or part.north
    _find_zero(part, columns)


def _find_zero(part: Part, columns: dict[str, RawCurve]) -> None:
    """Note where MD and TVD count from, if their headings say that it is not the rig."""
    zeros = {role: zero_of(words_of(columns[role])) for role in ("md", "depth", "tvd") if role in columns}
    first = next(iter(zeros.values()), None)
    if first in ("ground", "sea"):
        part.depths_from = first
    if len(zeros) > 1 and zeros.get("tvd") == "ground" != first:
        del part.columns["tvd"]
        part.say(f"{columns['tvd'].name} is not used, as it counts from the ground.")


def in_order(values: np.ndarray) -> bool:
    """Whether nearly all steps of these values go the same way."""
    steps = np.diff(values[np.isfinite(values)])
    return len(steps) > 0 and bool(max((steps > 0).mean(), (steps < 0).mean()) > 0.9)
