"""Settling a part's units, signs and datum: from the file, from plausible velocities, or by asking."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import InputError
from tfgui.text.questions import Answer, ReadingNotes
from tfgui.wells.files.unit_words import LENGTHS
from tfgui.wells.files.well_part import DEPTHS, Part
from tfgui.wells.well import Log
from tfgui.wells.well_heights import LAND
from tfgui.wells.well_names import is_api_number
from tfgui.wells.well_options import METRES, SECONDS, WORDS

DEEPEST = 13_000  # m: no hole is longer
_INTERVAL = (1350, 7500)  # m/s, over the whole of a table
_AVERAGE = (1400, 6000)  # m/s, from the datum to its last row
_HEIGHTS = ("kb", "ground", "datum")
_EARTH = 6.371e6  # m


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


def with_unit_shown(part: Part, notes: ReadingNotes) -> Part:
    """Settle the unstated unit of a survey's depths by how far its positions move as the hole leans."""
    if stated_unit(part) or "inclination" not in part.columns:
        return part
    for first, second in (("x", "y"), ("east", "north"), ("longitude", "latitude")):
        if not (rows := part.rows("md", "inclination", first, second)):
            continue
        east, north = np.diff(rows[2:])
        unit = {"x": part.xy_unit, "east": part.units.get("east")}.get(first, "m")
        if first == "longitude":
            east, north = np.radians([east * np.cos(np.radians(rows[3][0])), north]) * _EARTH
        leaning = np.diff(rows[0]) @ np.sin(np.radians(rows[1][1:] + rows[1][:-1]) / 2)
        ratio = np.hypot(east, north).sum() / max(leaning, 1e-9)
        pairs = [(own, other) for own in METRES for other in ([unit] if unit else METRES)]
        fitting = {own for own, other in pairs if abs(ratio * LENGTHS[other] / METRES[own] - 1) < 0.15}
        if leaning > 30 and len(fitting) == 1:
            notes.say(f"{part.source.name} states no unit of depth, but its positions show it.")
            return replace(part, depth_unit=fitting.pop())
    return part


def datum_guess(parts: list[Part], kb: float | None, datum: float | None) -> tuple[float, float | None]:
    """Return rough heights (m) of the KB and of time zero, as known before units are settled."""
    stated = (p.kb * LENGTHS[p.units.get("kb") or stated_unit(p) or "m"] for p in parts if p.kb is not None)
    return next(stated, 0.0) if kb is None else kb, datum


def find_depth_unit(part: Part, others: list[Part], notes: ReadingNotes) -> str:
    """The unit of a part that has no times to check it by. `others` are the well's parts of known unit."""
    name, deepest = part.source.name, reach(part)
    if unit := stated_unit(part):
        notes.say(f"{name}: {'depths' if deepest else 'heights'} are in {WORDS[unit]}.")
        return unit
    if not deepest:
        if all(getattr(part, each) is None or each in part.units for each in _HEIGHTS):
            return "m"
        units = {stated_unit(other) for other in others} or {part.xy_unit}
        unit = "ft" if units == {"ft"} else "m"
        like = ", like the well's depths" if others and len(units) == 1 else ""
        notes.say(
            f"{name} states no unit; its heights are taken as {WORDS[unit]}{like}.", unit == "ft" or not like
        )
        return unit
    most = max(deepest, part.deepest_in_file)
    if deepest > DEEPEST or (most > DEEPEST and not others):
        notes.say(f"{name} states no unit; depths of {most:.0f} can only be feet.", deepest <= DEEPEST)
        return "ft"
    if "ft" in (part.units.get("kb"), part.units.get("ground")) and not others:
        notes.doubt(f"{name} states no unit for its depths, which are taken as feet, like its elevation.")
        return "ft"
    if most > 5000 and not others and any(is_api_number(each or "") for each in (part.well, *part.aliases)):
        notes.doubt(f"{name} states no unit; depths of {most:.0f} in an American well are taken as feet.")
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
    columns, signed = dict(part.columns), part.signed
    depths = [role for role in DEPTHS if role in columns]
    if (kind := part.source.options.depth_kind) and len(depths) == 1:
        values = columns.pop(depths[0])
        if kind == "elevation":
            columns["tvdss"], signed = values if signed else -values, True
        else:
            columns[kind] = values
    for role in ("time", *DEPTHS):
        if role in columns and not (signed and role == "tvdss") and _trend(role, columns, part.kind) < 0:
            columns[role] = -columns[role]
            notes.say(f"{part.source.name}: {WORDS.get(role, role)} is negative downwards.")
    return replace(part, columns=columns, signed=signed)


def _trend(role: str, columns: dict[str, Floats], kind: str) -> float:
    """Return a number with the sign that this column has downwards."""
    values = columns[role]
    if not (known := np.isfinite(values)).any():
        return 0
    largest = float(values[known][np.abs(values[known]).argmax()])
    # On high ground much of a well may be above sea level.
    for guide in ("md", "tvd", "time") if role in ("tvdss", "tvdsd", "depth") else ():
        if guide in columns and (both := known & np.isfinite(columns[guide])).any():
            along, own = columns[guide][both], values[both]
            change = float(own[along.argmax()] - own[along.argmin()])
            if abs(change) > 0.25 * np.ptp(along) * (guide == "md"):  # a flat hole may rise
                return change
            if (
                guide != "time" and abs(own[0]) > along[0] + 1 and abs(own[0]) < 3 * along[0] + 1
            ) or not along[0]:
                return -float(own[0])
    if role == "tvdss" and kind == "deviation" and np.ptp(values[known]):
        return float(np.median(values[known][1:]) - values[known][0]) or largest
    return largest


def in_metres(part: Part, unit: str) -> Part:
    """Convert depths in `unit`, and offsets and heights in their own units or else in that."""
    if reach(part) * METRES[unit] > 2 * DEEPEST:
        raise InputError(f"{part.source.name} has a depth of {reach(part):g} {unit}, which no well reaches.")

    def scale(name: str) -> float:
        return LENGTHS[part.units.get(name, unit)]

    lengths = (*DEPTHS, "east", "north")
    columns = {role: v * scale(role) if role in lengths else v for role, v in part.columns.items()}
    kb, ground, datum = (None if (h := getattr(part, name)) is None else h * scale(name) for name in _HEIGHTS)
    if part.source.options.datum is not None:
        datum = part.source.options.datum
    units = part.units | dict.fromkeys(_HEIGHTS, "m")
    return replace(
        part,
        columns=columns,
        kb=kb,
        ground=ground,
        datum=datum,
        depth_unit=unit,
        units=units,
        unit_guessed=not stated_unit(part),
    )


def _pairs(part: Part, roles: tuple[str, ...]) -> tuple[Floats, Floats]:
    held = [part.columns[role] for role in roles if role in part.columns]
    depths = next((each for each in held if np.isfinite(each + part.columns["time"]).any()), held[0])
    known = np.flatnonzero(np.isfinite(depths + part.columns["time"]))
    known = known[np.argsort(depths[known])]
    return depths[known], part.columns["time"][known]


def _heads_up(part: Part, unit: str, kb: float, datum: float | None) -> list[float]:
    """List what may have to be added to the table's depths (m) to make them count from its time zero."""
    if part.datum is not None:
        datum = part.datum * LENGTHS[part.units.get("datum", unit)]
    datum = datum if part.source.options.datum is None else part.source.options.datum
    if "tvdsd" in part.columns or (kb <= LAND and not datum):
        return [0.0]
    return [each - kb * ("tvdss" not in part.columns) for each in ((0, kb) if datum is None else (datum,))]


def _speeds(part: Part, scale: UnitChoice, added: float = 0) -> tuple[float, float]:
    """Return the interval velocity over the table, and the average velocity down to its end."""
    depths, times = _pairs(part, ("tvdsd", "tvdss", "tvd", "md", "depth"))
    depths, times = depths * METRES[scale.depth_unit] + added, times * scale.seconds / 2
    average = depths[-1] / times[-1] if times[-1] else np.inf
    return float(np.ptp(depths) / np.ptp(times) if np.ptp(times) else average), float(average)


def _against_sonic(part: Part, scale: UnitChoice, velocity: Log | None) -> float | None:
    """The table's time over the sonic's, where they overlap by 100 m or more."""
    if velocity is None:
        return None
    depths, times = _pairs(part, ("md", "tvd", "tvdss", "tvdsd", "depth"))
    if not len(depths):
        return None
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


def find_scale(
    part: Part, velocity: Log | None, heights: tuple[float, float | None], notes: ReadingNotes
) -> UnitChoice:
    """Return the units of a table of depths and times. `heights` are those of `datum_guess`."""
    source, options = part.source, part.source.options
    if not len(_pairs(part, DEPTHS)[0]):
        raise InputError(f"{source.name} has no row with both a depth and a time.")
    given = (options.depth_unit, options.time_unit, options.time_kind)
    stated = [a or b for a, b in zip(given, (part.depth_unit, part.time_unit, part.time_kind), strict=True)]
    every = [UnitChoice(*each) for each in product(METRES, SECONDS, ("twt", "owt"))]
    allowed = [s for s in every if all(a in (None, b) for a, b in zip(stated, vars(s).values(), strict=True))]

    def plausible(scale: UnitChoice) -> bool:
        speeds = [_speeds(part, scale, added) for added in _heads_up(part, scale.depth_unit, *heights)]
        interval = speeds[0][0]
        # Stated units are not doubted for the average, which depends on the datum.
        from_datum = all(stated) or any(_AVERAGE[0] <= average <= _AVERAGE[1] for _, average in speeds)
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
    if (ratio := _against_sonic(part, scale, velocity)) and "md" in part.columns and not 0.75 < ratio < 1.2:
        notes.doubt(
            f"{source.name}: where they overlap, its times grow {ratio:.2f} times as fast as the sonic's."
        )
    return scale


def with_datum(part: Part, notes: ReadingNotes) -> Part:
    """Checkshots whose depth was only called 'depth', with its kind settled."""
    columns = dict(part.columns)
    if "depth" not in columns:
        return part
    if "time" not in columns or "md" in columns:
        columns.setdefault("md", columns.pop("depth"))
        return replace(part, columns=columns)
    depths, times = _pairs(part, ("depth",))
    if not len(times) or times[0] != 0:
        answers = [
            Answer(WORDS[kind][0].upper() + WORDS[kind][1:], {"depth_kind": kind})
            for kind in ("md", "tvd", "tvdss", "tvdsd")
        ]
        raise part.source.ask("which kind of depth does it hold?", answers)
    kind = "md" if depths[0] > 0 else "tvdsd" if part.datum and not depths[0] else "tvdss"
    notes.say(
        f"{part.source.name}: time is zero at {depths[0]:g} m, so this is taken as {WORDS[kind]}.", True
    )
    columns[kind] = columns.pop("depth")
    return replace(part, columns=columns)
