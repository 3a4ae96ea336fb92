"""Settling a part's units, signs and datum: from the file, from plausible velocities, or by asking."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import InputError
from tfgui.text.questions import Answer, ReadingNotes
from tfgui.wells.files.well_columns import DEPTHS
from tfgui.wells.files.well_part import Part
from tfgui.wells.well import Log
from tfgui.wells.well_options import METRES, SECONDS, WORDS

DEEPEST = 13_000  # m: no hole is longer
_INTERVAL = (1350, 7500)  # m/s, over the whole of a table
_AVERAGE = (1400, 6000)  # m/s, from the datum to its last row


@dataclass(frozen=True)
class UnitChoice:
    depth_unit: str
    time_unit: str
    time_kind: str

    @property
    def seconds(self) -> float:
        """Two-way seconds for one unit of the file's time."""
        return SECONDS[self.time_unit] * (2 if self.time_kind == "owt" else 1)

    def __str__(self) -> str:
        return f"{WORDS[self.depth_unit]} and {WORDS[self.time_kind]} {WORDS[self.time_unit]}"


def stated_unit(part: Part) -> str | None:
    return part.source.options.depth_unit or part.depth_unit


def reach(part: Part) -> float:
    """The greatest depth, in the file's unit."""
    depths = [np.nan_to_num(np.abs(part.columns[role])) for role in DEPTHS if role in part.columns]
    return float(max((each.max(initial=0) for each in depths), default=0))


def find_depth_unit(part: Part, others: list[Part], notes: ReadingNotes) -> str:
    """The unit of a part that has no times to check it by. `others` are the well's parts of known unit."""
    name, deepest = part.source.name, reach(part)
    if unit := stated_unit(part):
        notes.say(f"{name}: depths are in {WORDS[unit]}.")
        return unit
    if deepest > DEEPEST:
        notes.say(f"{name} states no unit; depths of {deepest:.0f} can only be feet.")
        return "ft"
    known = max((reach(other) * METRES[stated_unit(other) or "m"] for other in others), default=0)
    in_feet = any(stated_unit(other) == "ft" for other in others)
    too_deep = 0 < 2.5 * known < deepest
    if in_feet and deepest > 1.5 * known > 0:
        notes.say(f"{name} states no unit; its depths are taken as feet, like the well's others.", True)
        return "ft"
    if in_feet or too_deep:
        answers = [Answer("Metres", {"depth_unit": "m"}), Answer("Feet", {"depth_unit": "ft"})]
        raise part.source.ask(
            f"are its depths in metres or feet? They reach {deepest:.0f}, and the well's other files reach "
            f"{known:.0f} m ({known / METRES['ft']:.0f} ft).",
            answers,
        )
    like = ", like the well's others" if others else ""
    notes.say(f"{name} states no unit; its depths are taken as metres{like}.", not others)
    return "m"


def downwards(part: Part, notes: ReadingNotes) -> Part:
    """With depths and times that grow downwards, and a lone depth named as the user says."""
    columns = dict(part.columns)
    depths = [role for role in DEPTHS if role in columns]
    if (kind := part.source.options.depth_kind) and len(depths) == 1:
        columns[kind] = columns.pop(depths[0])
    for role in (*DEPTHS, "time"):
        known = np.isfinite(columns.get(role, np.array([])))
        if not known.any():
            continue
        values = columns[role][known]
        trend = values[np.abs(values).argmax()]
        if role != "md" and "md" in columns:  # on high ground all of a well may be above sea level
            md = np.nan_to_num(columns["md"][known])
            trend = values[md.argmax()] - values[md.argmin()] or trend
        if trend < 0:
            columns[role] = -columns[role]
            notes.say(f"{part.source.name}: {WORDS.get(role, role)} is negative downwards.")
    return replace(part, columns=columns)


def in_metres(part: Part, unit: str) -> Part:
    if reach(part) * METRES[unit] > 2 * DEEPEST:
        raise InputError(f"{part.source.name} has a depth of {reach(part):g} {unit}, which no well reaches.")
    lengths = (*DEPTHS, "east", "north")
    columns = {role: v * METRES[unit] if role in lengths else v for role, v in part.columns.items()}
    height = METRES[part.height_unit or unit]
    if "kb" in columns:
        columns["kb"] = columns["kb"] * height
    kb = None if part.kb is None else part.kb * height
    return replace(part, columns=columns, kb=kb, depth_unit=unit)


def _pairs(part: Part, roles: tuple[str, ...]) -> tuple[Floats, Floats]:
    depths = next(part.columns[role] for role in roles if role in part.columns)
    known = np.flatnonzero(np.isfinite(depths + part.columns["time"]))
    known = known[np.argsort(depths[known])]
    return depths[known], part.columns["time"][known]


def _speeds(part: Part, scale: UnitChoice) -> tuple[float, float]:
    """The interval velocity over the table, and the average velocity down to its end."""
    depths, times = _pairs(part, ("tvdss", "tvd", "md", "depth"))
    depths, times = depths * METRES[scale.depth_unit], times * scale.seconds / 2
    average = depths[-1] / times[-1] if times[-1] else np.inf
    return float(np.ptp(depths) / np.ptp(times) if np.ptp(times) else average), float(average)


def _against_sonic(part: Part, scale: UnitChoice, velocity: Log | None) -> float | None:
    """The table's time over the sonic's, where they overlap by 100 m or more."""
    if velocity is None:
        return None
    depths, times = _pairs(part, ("md", "tvd", "tvdss", "depth"))
    depths = depths * METRES[scale.depth_unit]
    top, base = max(depths[0], velocity.span[0]), min(depths[-1], velocity.span[1])
    slowness = 1 / velocity.at(np.linspace(top, base, 500))
    if base - top < 100 or not np.isfinite(slowness).any():
        return None
    thickness = base - top
    if "md" in part.columns and part.columns.keys() & {"tvd", "tvdss"}:
        vertical, at = _pairs(part, ("tvdss", "tvd"))
        ends = np.interp(np.interp([top, base], depths, times), at, vertical)
        thickness = np.ptp(ends) * METRES[scale.depth_unit] or thickness
    taken = np.ptp(np.interp([top, base], depths, times)) * scale.seconds
    return float(taken / (2 * thickness * np.nanmean(slowness)))


def find_scale(part: Part, velocity: Log | None, notes: ReadingNotes) -> UnitChoice:
    """The units of a table of depths and times."""
    source, options = part.source, part.source.options
    if not len(_pairs(part, DEPTHS)[0]):
        raise InputError(f"{source.name} has no row with both a depth and a time.")
    given = (options.depth_unit, options.time_unit, options.time_kind)
    stated = [a or b for a, b in zip(given, (part.depth_unit, part.time_unit, part.time_kind), strict=True)]
    every = [UnitChoice(*each) for each in product(METRES, SECONDS, ("twt", "owt"))]
    allowed = [s for s in every if all(a in (None, b) for a, b in zip(stated, vars(s).values(), strict=True))]

    def plausible(scale: UnitChoice) -> bool:
        interval, average = _speeds(part, scale)
        # Stated units are not doubted for the average, which depends on the datum.
        from_datum = all(stated) or _AVERAGE[0] <= average <= _AVERAGE[1]
        return _INTERVAL[0] <= interval <= _INTERVAL[1] and from_datum

    def agrees(scale: UnitChoice) -> bool | None:
        ratio = _against_sonic(part, scale, velocity)
        return None if ratio is None else 0.65 < ratio < 1.4

    fitting = [scale for scale in allowed if plausible(scale) and agrees(scale) is not False]
    if len(fitting) > 1 and all(map(agrees, fitting)):
        close = [s for s in fitting if abs((_against_sonic(part, s, velocity) or 0) - 1) < 0.12]
        fitting = close or fitting
    elif len(fitting) > 1:
        fitting = [scale for scale in fitting if agrees(scale)] or fitting
    if len(fitting) != 1 and not all(given):
        choices = fitting or [s for s in every if s in allowed[: all(stated)] or plausible(s)]
        if not choices:
            raise InputError(
                f"{source.name}: its depths and times give no velocity that rock has, in any units. "
                "Check its columns."
            )
        answers = [Answer(f"{str(s).capitalize()} ({_speeds(part, s)[0]:.0f} m/s)", vars(s)) for s in choices]
        against = "the sonic" if any(map(plausible, allowed)) else "the velocities of rock"
        why = "It does not say." if fitting else f"As it stands, it disagrees with {against}."
        raise source.ask(f"what are its depths and times in? {why}", answers)
    scale = (fitting or allowed)[0]
    how = "" if all(stated) else " (not all stated; no other units give plausible velocities)"
    sonic = "; where there is a sonic, it agrees" if agrees(scale) else ""
    notes.say(f"{source.name}: {scale}{how}, {_speeds(part, scale)[0]:.0f} m/s overall{sonic}.", not fitting)
    return scale


def with_datum(part: Part, notes: ReadingNotes) -> Part:
    """Checkshots whose depth was only called 'depth', with its kind settled."""
    columns = dict(part.columns)
    if "depth" not in columns:
        return part
    depths, times = _pairs(part, ("depth",))
    if times[0] != 0:
        answers = [
            Answer(WORDS[kind][0].upper() + WORDS[kind][1:], {"depth_kind": kind})
            for kind in ("md", "tvd", "tvdss")
        ]
        raise part.source.ask("which kind of depth does it hold?", answers)
    kind = "md" if depths[0] > 0 else "tvdss"
    notes.say(
        f"{part.source.name}: time is zero at {depths[0]:g} m, so this is taken as {WORDS[kind]}.", True
    )
    columns[kind] = columns.pop("depth")
    return replace(part, columns=columns)
