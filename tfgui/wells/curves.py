"""A well's logs, and which of them are its sonic and density."""

import re
from itertools import count
from typing import Any

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.survey.domain import FOOT
from tfgui.text.questions import Answer, ReadingNotes
from tfgui.wells.files.headings import role_of
from tfgui.wells.files.well_part import Part, RawCurve
from tfgui.wells.well import Log, Well

# The better names come first.
_SONIC = (
    r"dt(c|co|p|4p|24|l|ln|lf)?([\W_].*)?",
    r"ac|actc|sonic.*|.*slowness",
    r"vp([\W_].*)?|p.?vel.*|vel([\W_].*)?",
)
_DENSITY = (r"rho[bz]?([\W_].*)?", r"[zr]?den(s|b|sity)?([\W_].*)?|dldn|bulk.?dens.*")
_GAMMA = (r"gr([\W_].*)?", r"[a-z]{0,2}gr[a-z]?|gam.*")
_NOT = re.compile(r"shear|[\W_](s|sh|sm|vs|cor|corr|err|qc|flag|fl|ma|matrix|fluid)$", re.I)
_SONIC_UNITS = {
    "us/ft": r"[uµμ]s(ec)?(/|p)?f(t|oot|eet)?",
    "us/m": r"[uµμ]s(ec)?(/|p)?[mм]",
    "m/s": r"m/s(ec)?",
    "ft/s": r"ft?/s(ec)?",
    "km/s": r"km/s(ec)?",
}
_SPEED = {"us/ft": 1e6 * FOOT, "us/m": 1e6, "m/s": 1.0, "ft/s": FOOT, "km/s": 1000.0}

Found = dict[str, tuple[Part, RawCurve]]


def list_curves(parts: list[Part]) -> Found:
    """The curves that hold values, under names that differ."""
    found: Found = {}
    for part in parts:
        for curve in part.curves:
            if np.isfinite(curve.values).any():
                found[unused(curve.name, found)] = part, curve
    return found


def unused(name: str, taken: dict[str, Any]) -> str:
    return next(each for n in count(1) if (each := name if n == 1 else f"{name} ({n})") not in taken)


def as_log(name: str, part: Part, curve: RawCurve) -> Log:
    depths = next(part.columns[role] for role in ("md", "tvd", "tvdss") if role in part.columns)
    md, rows = np.unique(depths, return_index=True)
    return Log(name, curve.unit, md[np.isfinite(md)], curve.values[rows[np.isfinite(md)]])


def _choose(found: Found, patterns: tuple[str, ...], wanted: str | None) -> str | None:
    if wanted:
        for name in found:
            if name.lower() == wanted.lower():
                return name
        raise Refusal(f"The well has no log {wanted}; it has {', '.join(found) or 'none'}.")
    for pattern in patterns:
        names = [name for name in found if re.fullmatch(pattern, name, re.I) and not _NOT.search(name)]
        if names:
            covered = {name: np.ptp(as_log(name, *found[name]).span) for name in names}
            return next(name for name in names if covered[name] >= 0.9 * max(covered.values()))
    return None


def _velocity(values: Floats, unit: str) -> Floats:
    values = np.where(values > 0, values, np.nan)
    return _SPEED[unit] / values if unit.startswith("us") else _SPEED[unit] * values


def find_velocity(found: Found, wanted: str | None, notes: ReadingNotes) -> Log | None:
    """In m/s, without values that no rock has."""
    if (name := _choose(found, _SONIC, wanted)) is None:
        return None
    part, log = found[name][0], as_log(name, *found[name])
    if not (log.values > 0).any():
        return None
    speeds = {unit: float(np.nanmedian(_velocity(log.values, unit))) for unit in _SPEED}
    stated = next((u for u, spelt in _SONIC_UNITS.items() if re.fullmatch(spelt, log.unit, re.I)), None)
    unit = part.source.options.sonic_unit or (stated if stated and 1200 < speeds[stated] < 9000 else None)
    if unit is None:
        fitting = [unit for unit, speed in speeds.items() if 1450 < speed < 6500]
        if not fitting:
            notes.say(f"{part.source.name}: {name} is not used as a sonic: no unit makes it plausible.", True)
            return None
        if stated or len(fitting) > 1:
            answers = [Answer(f"{each} ({speeds[each]:.0f} m/s)", {"sonic_unit": each}) for each in fitting]
            why = f" In {stated}, as stated, it gives {speeds[stated]:.0f} m/s." if stated else ""
            raise part.source.ask(f"which unit is {name} in?{why}", answers)
        unit = fitting[0]
    how = "" if stated or part.source.options.sonic_unit else " (by its values)"
    notes.say(
        f"{part.source.name}: the sonic is {name}, in {unit}{how}, typically {speeds[unit]:.0f} m/s.",
        not 1400 < speeds[unit] < 7000,
    )
    return _within(log, "m/s", _velocity(log.values, unit), 1000, 9000)


def find_density(found: Found, wanted: str | None, notes: ReadingNotes) -> Log | None:
    """In kg/m³. The two units in use differ a thousandfold, so the values tell."""
    if (name := _choose(found, _DENSITY, wanted)) is None:
        return None
    log = as_log(name, *found[name])
    light = np.nanmedian(log.values) < 100
    notes.say(f"{found[name][0].source.name}: the density is {name}, in {'g/cm³' if light else 'kg/m³'}.")
    return _within(log, "kg/m³", log.values * (1000 if light else 1), 900, 5000)


def _within(log: Log, unit: str, values: Floats, low: float, high: float) -> Log | None:
    good = (values > low) & (values < high)
    return Log(log.name, unit, log.md, np.where(good, values, np.nan)) if good.sum() > 1 else None


def usual_log(well: Well) -> Log | None:
    """The log to draw beside a well until the user picks one: gamma ray, else the sonic, else the first."""
    for pattern in (*_GAMMA, *_SONIC, ".*"):
        for name, log in well.logs.items():
            if re.fullmatch(pattern, name, re.I) and not role_of(name):  # such as a depth or a time
                return log
    return None
