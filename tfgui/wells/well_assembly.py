"""One well from its parts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import InputError
from tfgui.text.questions import Question, ReadingNotes
from tfgui.wells import curves, time_depth, well_units
from tfgui.wells.files.well_part import Part
from tfgui.wells.well import TimeDepth, Well
from tfgui.wells.well_options import WORDS, WellOptions
from tfgui.wells.wellhead import site

_TIMED = ("checkshots", "logs", "tops")  # the best first


def build_well(name: str, parts: Sequence[Part], options: WellOptions | None = None) -> Well:
    """Raises a `Question` if a file can be read in several ways. The order of the parts does not matter."""
    options, notes = options or WellOptions(), ReadingNotes()
    ordered = sorted(parts, key=lambda part: (part.source.name, str(part.source.path)))
    for part in ordered:
        notes.add(part.source.notes)
    settled = _settled([well_units.downwards(part, notes) for part in ordered], options, notes)
    well = site(name, settled, options, notes)

    along = [
        replace(p, columns=p.columns | {"md": _md(well, p)}) for p in settled if p.kind in ("logs", "tops")
    ]
    found = curves.list_curves(along)
    depths = [well_units.reach(part) for part in [*along, *settled] if part.kind != "checkshots"]
    well = replace(
        well,
        bottom=max(depths, default=0) or max(map(well_units.reach, settled), default=0),
        tops=_tops(along, notes),
        logs={name: curves.as_log(name, *each) for name, each in found.items()},
        velocity=curves.find_velocity(found, options.sonic, notes),
        density=curves.find_density(found, options.density, notes),
    )
    time_depth = _time_depth(well, settled, options.start, notes)
    well = replace(well, time_depth=time_depth, assumed=tuple(notes.assumed), doubts=tuple(notes.doubts))
    return well.shifted(options.shift)


def _settled(parts: list[Part], options: WellOptions, notes: ReadingNotes) -> list[Part]:
    """The parts in metres and two-way seconds."""
    known = [part for part in parts if well_units.stated_unit(part)]
    logs = {
        part: well_units.in_metres(part, well_units.find_depth_unit(part, known, notes))
        for part in parts
        if part.kind == "logs"
    }
    velocity = curves.find_velocity(curves.list_curves(list(logs.values())), options.sonic, ReadingNotes())
    settled = dict(logs)
    for part in sorted(parts, key=lambda part: "time" not in part.columns):
        scale = None
        if "time" in part.columns and part.kind in _TIMED:
            try:
                stated = replace(part, depth_unit=logs[part].depth_unit) if part in logs else part
                scale = well_units.find_scale(stated, velocity, notes)
            except InputError as error:
                needed = part.kind == "logs" and not any(other.kind == "checkshots" for other in parts)
                if part.kind == "checkshots" or (needed and isinstance(error, Question)):
                    raise
                if np.isfinite(part.columns["time"]).any():
                    notes.say(
                        f"{part.source.name}: its times are not used, as their units are in doubt.", True
                    )
        if part not in logs:
            unit = scale.depth_unit if scale else well_units.find_depth_unit(part, known, notes)
            settled[part] = well_units.in_metres(part, unit)
        columns = settled[part].columns
        times = columns.pop("time", None)
        if scale and times is not None:
            columns["time"] = times * scale.seconds
            known.append(replace(part, depth_unit=scale.depth_unit))
    return [well_units.with_datum(settled[part], notes) for part in parts]


def _md(well: Well, part: Part) -> Floats:
    """The measured depth of each row, through the path where a row has only a vertical depth."""
    md = np.array(np.nan)
    for role, datum in (("md", None), ("tvd", 0.0), ("tvdss", well.kb)):
        if role in part.columns:
            values = part.columns[role]
            md = np.where(np.isnan(md), values if datum is None else well.path.md_at(values + datum), md)
    return md


def _tops(parts: list[Part], notes: ReadingNotes) -> dict[str, float]:
    """By depth. A name that is met again lower down gets a number."""
    rows = [
        row for part in parts if part.tops for row in zip(part.columns["md"].tolist(), part.tops, strict=True)
    ]
    if lost := [name for md, name in rows if np.isnan(md)]:
        notes.say(f"These tops have no depth and are left out: {', '.join(lost)}.", True)
    tops: dict[str, float] = {}
    for md, name in sorted(
        (row for row in dict.fromkeys(rows) if not np.isnan(row[0])), key=lambda row: row[0]
    ):
        tops[curves.unused(name or "Top", tops)] = md
    return tops


def _time_depth(well: Well, parts: list[Part], start: float | None, notes: ReadingNotes) -> TimeDepth | None:
    timed = sorted(
        (part for part in parts if "time" in part.columns), key=lambda part: _TIMED.index(part.kind)
    )
    if start is not None and well.velocity is None:
        notes.say("The start is not used, as the well has no sonic.", True)
    for part in timed if start is None or well.velocity is None else []:
        role = next(role for role in ("md", "tvd", "tvdss") if role in part.columns)
        depths = part.columns[role]
        depths = well.depth_at(depths) if role == "md" else depths - (well.kb if role == "tvd" else 0)
        pairs = np.column_stack([depths, part.columns["time"]])
        depths, times = np.unique(pairs[np.isfinite(pairs).all(axis=1)], axis=0).T
        kept = time_depth.rising(depths, times)
        if len(kept) and (found := time_depth.from_checkshots(well, depths[kept], times[kept], part.kind)):
            fill = ", with the sonic between them" if well.velocity else ""
            notes.say(f"Times are from {part.source.name}: {len(kept)} points by {WORDS[role]}{fill}.")
            if dropped := len(depths) - len(kept):
                notes.say(
                    f"{part.source.name}: time does not grow with depth at {dropped} more, left out.", True
                )
            if odd := time_depth.unlikely(depths[kept], times[kept]):
                notes.say(
                    f"{part.source.name}: between {odd[0]:.0f} and {odd[1]:.0f} m below sea level, its times "
                    "give velocities that no rock has.",
                    True,
                )
            if (short := well.depth_at(well.bottom) - found.depths[-1]) > 50:
                notes.say(f"Times in the last {short:.0f} m of the well carry on at the velocity above.")
            for other in timed:
                if other is not part and other.kind == "checkshots":
                    notes.say(f"{other.source.name} is not used: a well takes one set of checkshots.", True)
            return found
    ground = next((part.ground for part in parts if part.ground is not None), None)
    return time_depth.from_sonic(well, start, ground, notes)
