"""Which curves of a set of logs are depths, times or positions, by their names, units and descriptions."""

import re

import numpy as np

from tfgui.errors import InputError
from tfgui.text.questions import Answer
from tfgui.wells.files.column_units import UNITS_OF, in_order, words_of
from tfgui.wells.files.headings import depth_kind, described_depth, is_qualifier, rank, role_of, time_kind
from tfgui.wells.files.unit_words import LENGTHS, unit_of
from tfgui.wells.files.well_part import DEPTHS, RawCurve, WellSource

_WANTED = (*DEPTHS, "elevation", "time", "inclination", "azimuth", "x", "y", "east", "north")
_NOT_OF_THE_HOLE = re.compile(
    r"\bpad|relative|\bdip\b|tool|shear|image|fracture|bedding|stress|button|sensor|calip|elapsed|clock"
    r"|acquisition|transit|arrival|\bbit\b|drilling|\blag",
    re.I,
)


def _description(curve: RawCurve) -> str:
    """Return the description without the curve's number before it, or its format after it."""
    return re.sub(r"^[\d\s]+|[{|].*", "", curve.description).strip()


def _role(curve: RawCurve) -> str | None:
    """Return the role that neither the curve's unit nor its description contradicts."""
    text = _description(curve)
    role = role_of(curve.name)
    if role not in _WANTED:
        role = role_of(text) or (
            depth_kind(text) if re.match(r"(true )?vertical depth", text, re.I) else None
        )
        if role not in _WANTED or not unit_of(curve.unit, *UNITS_OF[role]):
            return None
    assert role
    if not (unit_of(curve.unit, *UNITS_OF[role]) or is_qualifier(curve.unit)):
        return None
    if role in DEPTHS:
        # The index of a LAS must be called DEPT or DEPTH, whatever it holds.
        generic = re.fullmatch("depth?", curve.name, re.I)
        return role if role == "md" and not generic else described_depth("depth" if generic else role, text)
    return None if _NOT_OF_THE_HOLE.search(text) else role


def _index(source: WellSource, curves: list[RawCurve]) -> RawCurve:
    if wanted := source.options.depth_curve:
        for curve in curves:
            if curve.name.lower() == wanted.lower():
                return curve
        raise InputError(f"{source.name} has no curve {wanted}; it has {', '.join(c.name for c in curves)}.")
    filled = [curve for curve in curves if np.isfinite(curve.values).any()]
    for curve in filled:
        if _role(curve) in ("md", "depth"):
            return curve
    if filled and (unit_of(filled[0].unit, "m", "ft") or role_of(filled[0].name) in DEPTHS):
        return filled[0]
    lengths = [c for c in filled if unit_of(c.unit, *LENGTHS) and in_order(c.values)]
    if not lengths:
        raise InputError(f"{source.name} has no curve of depths. Export the logs against measured depth.")
    answers = [Answer(f"{curve.name} ({curve.unit})", {"depth_curve": curve.name}) for curve in lengths]
    raise source.ask(f"its first curve, {curves[0].name}, is not a depth. Which curve is?", answers)


def _follows(curve: RawCurve, index: RawCurve) -> bool:
    """Whether a curve changes as smoothly along the hole as a depth or a position does, in any unit."""
    known = np.isfinite(curve.values + index.values)
    steps, along = np.diff(curve.values[known]), np.abs(np.diff(index.values[known]))
    turns = (steps[1:] * steps[:-1] < 0).mean() if len(steps) > 1 else 0
    return bool((np.abs(steps) <= 3.5 * along + 1).all() and turns < 0.2) if len(steps) else True


def curve_roles(source: WellSource, curves: list[RawCurve]) -> tuple[RawCurve, dict[str, RawCurve]]:
    """Return the curve of depths that the others are logged against, and the curve for each role."""
    index = _index(source, curves)
    kind = _role(index)
    roles = {kind if kind in ("tvd", "tvdss", "tvdsd", "elevation") else "md": index}
    found = [
        (role, c) for c in curves if c is not index and (role := _role(c)) and np.isfinite(c.values).any()
    ]

    def order(pair: tuple[str, RawCurve]) -> tuple[bool, int]:
        words = words_of(pair[1])
        return not re.search(r"hole|well|^haz", words, re.I), rank(pair[0], words)

    for role, curve in sorted(found, key=order):
        if role in ("md", "depth") or role in roles:
            continue
        if role == "time":
            fits = in_order(curve.values) or bool(time_kind(curve.name))
        elif role in ("inclination", "azimuth"):
            fits = bool(unit_of(curve.unit)) or bool(np.nanmax(np.abs(curve.values)) <= 360)
            fits &= role == "azimuth" or bool(0 <= np.nanmin(curve.values) <= np.nanmax(curve.values) <= 180)
        else:
            # SS and Z are also short-spaced counts and impedances.
            sure = unit_of(curve.unit) or "tvd" in curve.name.lower()
            fits = bool(sure or (_follows(curve, index) and (role not in DEPTHS or in_order(curve.values))))
        if fits:
            roles[role] = curve
    if "inclination" not in roles:
        roles.pop("azimuth", None)
    return index, roles
