"""One well from its parts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import InputError
from tfgui.text.questions import Question, ReadingNotes
from tfgui.wells import curves, well_units
from tfgui.wells.deviation import in_degrees
from tfgui.wells.files.well_part import Part, listed
from tfgui.wells.well import Well
from tfgui.wells.well_checks import check_well, with_depths_compared
from tfgui.wells.well_heights import below_sea_level
from tfgui.wells.well_names import check_names
from tfgui.wells.well_options import Reference, WellOptions
from tfgui.wells.well_times import TIMED, with_times
from tfgui.wells.wellhead import site


def build_well(
    name: str, parts: Sequence[Part], options: WellOptions | None = None, reference: Reference | None = None
) -> Well:
    """Build a well from parts in any order. Raises a `Question` if a file can be read in several ways."""
    options, reference, notes = options or WellOptions(), reference or Reference(), ReadingNotes()
    ordered = sorted(parts, key=lambda part: (part.source.name, str(part.source.path)))
    for part in ordered:
        notes.add(part.source.notes)
        notes.add(part.notes)
    check_names(ordered, notes)
    signed = [in_degrees(with_depths_compared(well_units.downwards(p, notes), notes), notes) for p in ordered]
    well, settled = site(name, _settled(signed, options, reference, notes), options, reference, notes)
    settled = [below_sea_level(part, well, reference, notes) for part in settled]

    along = [_along_hole(well, part, notes) for part in settled if part.kind in ("logs", "tops")]
    found = curves.list_curves(along)
    depths = [_deepest(part) for part in [*along, *(part for part in settled if part.kind == "deviation")]]
    shots = (_deepest(_along_hole(well, part, notes)) for part in settled if part.kind == "checkshots")
    well = replace(
        well,
        bottom=max(depths, default=0) or max(shots, default=0),
        tops=_tops(along, notes),
        logs={name: curves.as_log(name, *each) for name, each in found.items()},
        velocity=curves.find_velocity(found, options.sonic, notes),
        density=curves.find_density(found, options.density, notes),
    )
    well = with_times(well, settled, options.start, reference, notes)
    check_well(well, settled, notes)
    return replace(well, assumed=tuple(notes.assumed), doubts=tuple(notes.doubts)).shifted(options.shift)


def _settled(
    parts: list[Part], options: WellOptions, reference: Reference, notes: ReadingNotes
) -> list[Part]:
    """Return the parts in metres and two-way seconds."""
    parts = [well_units.with_unit_shown(part, notes) for part in parts]
    height = well_units.datum_guess(parts, options.kb, reference.datum)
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
        if "time" in part.columns and part.kind in TIMED:
            try:
                stated = replace(part, depth_unit=logs[part].depth_unit) if part in logs else part
                scale = well_units.find_scale(stated, velocity, height, notes)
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


def _along_hole(well: Well, part: Part, notes: ReadingNotes) -> Part:
    """Give each row a measured depth, through the path where it has only a vertical depth."""
    md: Floats = np.array(np.nan)
    for role, datum in (("md", None), ("tvd", 0.0), ("tvdss", well.kb)):
        if role in part.columns and np.isnan(md).any():
            values = part.columns[role]
            md = np.where(np.isnan(md), values if datum is None else well.path.md_at(values + datum), md)
    if part.kind == "logs" and "md" not in part.columns:
        notes.say(
            f"{part.source.name}: its logs are against vertical depth, and are placed along the path by it."
        )
    return replace(part, columns=part.columns | {"md": md})


def _deepest(part: Part) -> float:
    return float(np.fmax.reduce(part.columns.get("md", np.zeros(1)), initial=0))


def _tops(parts: list[Part], notes: ReadingNotes) -> dict[str, float]:
    """By depth. A name that is met again lower down gets a number."""
    rows = [
        row for part in parts if part.tops for row in zip(part.columns["md"].tolist(), part.tops, strict=True)
    ]
    if lost := [name for md, name in rows if np.isnan(md)]:
        notes.say(f"These tops have no depth and are left out: {listed(lost)}.", True)
    tops: dict[str, float] = {}
    counts: dict[str, int] = {}
    for md, name in sorted(
        (row for row in dict.fromkeys(rows) if not np.isnan(row[0])), key=lambda row: row[0]
    ):
        name = name or "Top"
        counts[name] = count = counts.get(name, 0) + 1
        tops[curves.unused(name if count == 1 else f"{name} ({count})", tops)] = md
    return tops
