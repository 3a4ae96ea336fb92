"""A well's logs, and which of them are its sonic and density."""

import re
from itertools import count
from typing import Any

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.survey.domain import FOOT
from tfgui.text.questions import Answer, Question, ReadingNotes
from tfgui.wells.files.headings import role_of
from tfgui.wells.files.well_part import DEPTHS, Part, RawCurve
from tfgui.wells.well import Log, Well

# The better names come first.
_SONIC = (
    r"dt(c|co|p|4p|24|l|ln|lf)?([\W_].*)?",
    r"ac|actc|sonic.*|.*slowness",
    r"vp([\W_].*)?|p.?vel.*|vel([\W_].*)?",
)
_DENSITY = (r"rho[bz]?([\W_].*)?", r"[zr]?den(s|b|sity)?([\W_].*)?|dldn|bulk.?dens.*")
_GAMMA = (r"gr([\W_].*)?", r"[a-z]{0,2}gr[a-z]?|gam.*")
_NOT = re.compile(
    r"shear|stonel|mud|grain|[\W_](s|sh|sm|st|vs|cor|corr|err|qc|flag|fl|f|ma|matrix|fluid|ss|ls|w|oil|gas)$"
    r"|vel.*(rms|av[eg]|stack)",
    re.I,
)
# What a description must not say, what marks the best curve, and what marks one whose name is unknown.
_DESCRIBED = {
    "sonic": (
        r"shear|s.wave|stonel|tube|flexural|\bmud|fluid|matrix|porosity|\brms|average|stacking|integrated"
        r"|ratio|amplitude|coheren|semblance|quality|temperature|casing|cable",
        r"compres|p.wave|^dt(c|co|p|4p)\b|^vp",
        r"compres|p.wave|sonic|slowness|transit time|delta.?t\b|acoustic|interval velocity",
    ),
    "density": (
        r"correction|delta|\bdrho|matrix|grain|fluid|\bmud|porosity|count|caliper|quality|standoff|hydrocarbon"
        r"|water|fracture|(short|near).spac",
        r"bulk|compensated|^rho[bz]\b",
        r"density",
    ),
}
_DENSITY_UNITS = {
    1000.0: r"g(m|r)?/?(cc|cm?\^?[3³])|г/см3|sg",
    1.0: r"kg?/?m\^?[3³]?",
    16.0185: r"lbm?s?/(ft?\^?3|cf|cuft)|pcf",
}
_OTHER_UNIT = re.compile(r"ohm.*|cps|c/s|g?api|deg.?|%|v/v|m3/m3|pu|mv|in|mm|m|ft?|psi|bar|db", re.I)
_NO_UNIT = re.compile(r"[\W_]*|unkn?(own)?|none|unitless", re.I)
_SONIC_UNITS = {
    "us/ft": r"(?:[uµμ]|micro|mk|mic)s(ec(onds?)?)?(/|p|_)?f(t|oot|eet)?|uspf",
    "us/m": r"(?:[uµμ]|micro|mk|mic)s(ec(onds?)?)?(/|p|_)?([mм]|met(er|re))|мкс/м",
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
        depths = next(part.columns[role] for role in DEPTHS if role in part.columns)
        for curve in part.curves:
            if np.isfinite(curve.values + depths).any():
                found[unused(curve.name, found)] = part, curve
    return found


def unused(name: str, taken: dict[str, Any]) -> str:
    return next(each for n in count(1) if (each := name if n == 1 else f"{name} ({n})") not in taken)


def as_log(name: str, part: Part, curve: RawCurve) -> Log:
    depths = next(part.columns[role] for role in DEPTHS if role in part.columns)
    md, rows = np.unique(depths, return_index=True)
    return Log(name, curve.unit, md[np.isfinite(md)], curve.values[rows[np.isfinite(md)]])


def _candidates(found: Found, use: str, wanted: str | None) -> list[str]:
    """List the curves that may be the "sonic" or "density" by name, description and unit, best first."""
    if wanted:
        for name in found:
            if name.lower() == wanted.lower():
                return [name]
        raise Refusal(f"The well has no log {wanted}; it has {', '.join(found) or 'none'}.")
    if chosen := [name for name, (_, curve) in found.items() if curve.use == use]:
        return chosen[:1]
    patterns, units = (
        (_SONIC, _SONIC_UNITS.values()) if use == "sonic" else (_DENSITY, _DENSITY_UNITS.values())
    )
    wrong, plain, right = _DESCRIBED[use]
    ranks = {}
    for name, (_, curve) in found.items():
        text = curve.description.replace("_", " ")
        if (
            _NOT.search(curve.name)
            or re.search(wrong, text, re.I)
            or curve.use
            or _OTHER_UNIT.fullmatch(curve.unit)
        ):
            continue
        suits = any(re.fullmatch(unit, curve.unit, re.I) for unit in units)
        rank = next((i for i, each in enumerate(patterns) if re.fullmatch(each, name, re.I)), None)
        if rank is not None:
            ranks[name] = rank + 10 * (not suits and not _NO_UNIT.fullmatch(curve.unit))
        elif suits and re.search(right, f"{name} {text}", re.I) and not re.match(r"dts|vs", name, re.I):
            ranks[name] = len(patterns)
    if min(ranks.values(), default=0) < len(patterns):  # beside a known name, an unknown one must be plain
        vague = [
            n
            for n in ranks
            if ranks[n] == len(patterns) and not re.search(plain, found[n][1].description, re.I)
        ]
        ranks = {name: rank for name, rank in ranks.items() if name not in vague}
    covered = {name: np.ptp(as_log(name, *found[name]).span) for name in ranks}
    longest = {rank: max(covered[name] for name in ranks if ranks[name] == rank) for rank in ranks.values()}
    return sorted(ranks, key=lambda name: (ranks[name], covered[name] < 0.9 * longest[ranks[name]]))


def _best(logs: list[Log], found: Found, use: str, slack: float, notes: ReadingNotes) -> Log:
    """Return the first of these logs, unless it differs from one that is more plainly what is wanted."""

    def is_plain(log: Log) -> bool:
        return bool(re.search(_DESCRIBED[use][1], f"{log.name} {found[log.name][1].description}", re.I))

    def difference(log: Log, other: Log) -> float:
        ratios = other.at(log.md) / log.values
        return abs(float(np.nanmedian(ratios)) - 1) if np.isfinite(ratios).any() else 0.0

    best = logs[0]
    if not is_plain(best):
        best = next((log for log in logs if is_plain(log) and difference(best, log) > slack), best)
    for log in logs:
        if log is not best:
            apart = difference(best, log)
            how = f", which differs from it by {100 * apart:.0f} %" if apart >= 0.005 else ""
            notes.say(f"{best.name} is used as the {use}, and not {log.name}{how}.", apart > slack)
    return best


def _velocity(values: Floats, unit: str) -> Floats:
    values = np.where(values > 0, values, np.nan)
    return _SPEED[unit] / values if unit.startswith("us") else _SPEED[unit] * values


def _find(found: Found, use: str, wanted: str | None, slack: float, notes: ReadingNotes) -> Log | None:
    convert = _as_velocity if use == "sonic" else _as_density
    logs: list[Log] = []
    said, doubts = {}, ReadingNotes()
    for name in _candidates(found, use, wanted)[:8]:
        said[name] = ReadingNotes()
        try:
            log = convert(found, name, said[name])
        except Question:
            if not logs and (wanted or any(re.fullmatch(each, name, re.I) for each in _SONIC)):
                raise
            doubts.say(f"{name} is not used as a sonic, as its unit is in doubt.", not logs)
            continue
        logs += [log] if log else []
        doubts.add(ReadingNotes() if log or logs else said[name])
    notes.add(doubts)
    if not logs:
        return None
    best = _best(logs, found, use, slack, notes)
    notes.add(said[best.name])
    return best


def find_velocity(found: Found, wanted: str | None, notes: ReadingNotes) -> Log | None:
    """Return the compressional velocity in m/s, without values that no rock has."""
    return _find(found, "sonic", wanted, 0.1, notes)


def find_density(found: Found, wanted: str | None, notes: ReadingNotes) -> Log | None:
    """Return the bulk density in kg/m³, without values that no rock has."""
    return _find(found, "density", wanted, 0.02, notes)


def _as_velocity(found: Found, name: str, notes: ReadingNotes) -> Log | None:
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
    if how and not _NO_UNIT.fullmatch(log.unit):
        how = f" (by its values, though it is labelled {log.unit})"
    notes.say(
        f"{part.source.name}: the sonic is {name}, in {unit}{how}, typically {speeds[unit]:.0f} m/s.",
        not 1400 < speeds[unit] < 7000 or bool(how and not _NO_UNIT.fullmatch(log.unit)),
    )
    return _within(log, "m/s", _velocity(log.values, unit), 1000, 9000)


def _as_density(found: Found, name: str, notes: ReadingNotes) -> Log | None:
    """The units in use differ so much that the values tell which it is."""
    log, file = as_log(name, *found[name]), found[name][0].source.name
    typical = float(np.median(log.values[log.values > 0])) if (log.values > 0).any() else 0.0
    stated = next(
        (scale for scale, spelt in _DENSITY_UNITS.items() if re.fullmatch(spelt, log.unit, re.I)), None
    )
    scale = next((each for each in (1000.0, 1.0, stated or 1.0) if 1200 < typical * each < 4500), None)
    if scale is None:
        notes.doubt(
            f"{file}: {name} is not used as a density: no rock's is typically {typical:g} {log.unit}."
        )
        return None
    odd = scale != stated and not _NO_UNIT.fullmatch(log.unit)
    unit = {1000.0: "g/cm³", 1.0: "kg/m³"}.get(scale, log.unit)
    notes.say(f"{file}: the density is {name}, in {unit}{f' though it is labelled {log.unit}' * odd}.", odd)
    return _within(log, "kg/m³", log.values * scale, 900, 5000)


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
