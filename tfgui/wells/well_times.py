"""Choosing a well's time-depth curve, and bringing it to the seismic datum."""

from dataclasses import replace

import numpy as np

from tfgui.arrays import Floats
from tfgui.text.questions import ReadingNotes
from tfgui.wells import time_depth
from tfgui.wells.files.well_part import Part
from tfgui.wells.well import TimeDepth, Well
from tfgui.wells.well_heights import LAND, ground_of
from tfgui.wells.well_options import WORDS, Reference

TIMED = ("checkshots", "logs", "tops")  # the best first
_NEAR = 5.0  # m between two datums that count as one


def with_times(
    well: Well, parts: list[Part], start: float | None, reference: Reference, notes: ReadingNotes
) -> Well:
    """Return the well with its times, from the best part that has any or else from its sonic."""
    timed = [part for part in parts if "time" in part.columns and part.kind in TIMED]
    timed.sort(key=lambda part: TIMED.index(part.kind))
    ground = ground_of(parts)
    on_land = well.kb > LAND or (ground or 0) > 30
    if start is not None and well.velocity is None:
        notes.doubt("The start is not used, as the well has no sonic.")
    for part in timed if start is None or well.velocity is None else []:
        if found := _from_part(well, part, reference, on_land, notes):
            for other in timed:
                if other is not part and other.kind == "checkshots":
                    notes.doubt(f"{other.source.name} is not used: a well takes one set of checkshots.")
            return found
    if on_land and ground is None:
        ground = well.kb
    curve = time_depth.from_sonic(well, start, ground, reference, notes)
    if curve and on_land and reference.datum is None and start is None:
        notes.doubt("The well is on land, and its times count from sea level until the seismic datum is set.")
    return replace(well, time_depth=curve, datum=reference.datum or 0.0)


def _points(well: Well, part: Part) -> tuple[str, Floats, Floats]:
    """Return the kind of depth that is used, and the depths below sea level with their times."""
    roles = [role for role in ("md", "tvd", "tvdss") if role in part.columns]
    role = max(roles, key=lambda role: np.isfinite(part.columns[role] + part.columns["time"]).sum())
    depths = part.columns[role]
    depths = well.depth_at(depths) if role == "md" else depths - (well.kb if role == "tvd" else 0)
    pairs = np.column_stack([depths, part.columns["time"]])
    depths, times = np.unique(pairs[np.isfinite(pairs).all(axis=1)], axis=0).T
    return role, depths, times


def _from_part(
    well: Well, part: Part, reference: Reference, on_land: bool, notes: ReadingNotes
) -> Well | None:
    name = part.source.name
    role, depths, times = _points(well, part)
    kept = time_depth.rising(depths, times)
    if not len(kept):
        return None
    dropped, depths, times = len(depths) - len(kept), depths[kept], times[kept]
    own = part.datum
    if times[0] < 1e-6 < times[-1]:
        shown = -float(np.interp(0, times, depths))
        if own is not None and abs(own - shown) > _NEAR:
            notes.doubt(f"{name} puts its datum at {own:g} m, but its times are zero at {shown:.1f} m.")
        own = shown if own is None else own
    zero = next((each for each in (own, reference.datum) if each is not None), None)
    if zero is None and not (on_land and len(depths) > 1):
        zero = 0.0
    if (curve := time_depth.from_checkshots(well, depths, times, part.kind, zero)) is None:
        return None

    fill = ", with the sonic between them" if well.velocity else ""
    notes.say(f"Times are from {name}: {len(kept)} points by {WORDS[role]}{fill}.")
    if dropped:
        notes.doubt(f"{name}: time does not grow with depth at {dropped} more, left out.")
    if odd := time_depth.unlikely(depths, times):
        notes.doubt(
            f"{name}: between {odd[0]:.0f} and {odd[1]:.0f} m below sea level, its times give velocities "
            "that "
            "no rock has."
        )
    if (short := well.depth_at(well.bottom) - curve.depths[-1]) > 50:
        notes.say(f"Times in the last {short:.0f} m of the well carry on at the velocity above.")
    if zero is None:
        zero = -float(curve.depth_at(0))
        notes.doubt(
            f"{name} does not say from which datum its times count; carried on upwards, they reach zero "
            "about "
            f"{zero:.0f} m above sea level. They are used as they are. Set the seismic datum."
        )
        return replace(well, time_depth=curve, datum=zero)
    if not odd and times[0] > 0.02 and not 1000 < (speed := 2 * (depths[0] + zero) / times[0]) < 7000:
        notes.doubt(
            f"{name}: from a datum at {zero:g} m, its first point needs {speed:.0f} m/s. Check the datum "
            "and the KB."
        )
    if reference.datum is None:
        if abs(zero) > _NEAR:
            notes.doubt(
                f"{name}: its times count from a datum {zero:.0f} m above sea level, and are used as they "
                "are. "
                "Set the seismic datum, in case the survey's is another."
            )
        return replace(well, time_depth=curve, datum=zero if abs(zero) > _NEAR else 0.0)
    return replace(well, time_depth=_moved(curve, zero, reference, name, notes), datum=reference.datum)


def _moved(curve: TimeDepth, zero: float, reference: Reference, name: str, notes: ReadingNotes) -> TimeDepth:
    """Add the two-way time through the layer between the file's datum and the seismic datum."""
    assert reference.datum is not None
    if abs(height := reference.datum - zero) < 0.01:
        return curve
    speed = reference.replacement_velocity or float(
        np.clip(2 * (curve.depth_at(0.05) + zero) / 0.05, 1480, 6000)
    )
    times, depths = curve.times + 2 * height / speed, curve.depths
    notes.say(
        f"{name}: {2000 * height / speed:+.1f} ms is added to its times, from its datum at {zero:.1f} m "
        "to the "
        f"seismic datum at {reference.datum:g} m, at {speed:.0f} m/s."
        + " That is its own shallowest velocity: set the replacement velocity."
        * (not reference.replacement_velocity),
        not reference.replacement_velocity and abs(height) > _NEAR,
    )
    if depths[0] > -reference.datum and times[0] > 0:
        depths, times = np.concatenate([[-reference.datum], depths]), np.concatenate([[0], times])
    return TimeDepth(depths, times, curve.source)
