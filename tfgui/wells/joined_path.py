"""A well's path from depths and positions alone, where no file has both inclinations and azimuths."""

from dataclasses import replace

import numpy as np

from tfgui.arrays import Floats
from tfgui.text.questions import ReadingNotes
from tfgui.wells.deviation import FoundPath, from_head, proven_unit
from tfgui.wells.files.well_part import Part
from tfgui.wells.well_options import METRES, WORDS
from tfgui.wells.well_path import minimum_curvature


def _vertical(part: Part) -> str:
    return "tvd" if "tvd" in part.columns else "tvdss"


def shown_unit(part: Part) -> str | None:
    """Return the unit of X and Y in which the steps of a path match its measured depths, if only one does."""
    rows = part.rows("md", "x", "y", _vertical(part))
    if not rows or np.hypot(np.ptp(rows[1]), np.ptp(rows[2])) < 50:
        return None
    along, east, north, down = np.diff(rows)
    misses = {u: abs((np.hypot(np.hypot(east, north) * METRES[u], down) - along).sum()) for u in METRES}
    best = min(misses, key=misses.__getitem__)
    return best if max(misses.values()) > 5 * misses[best] + 1 else None


def xy_unit_of(part: Part) -> str:
    return shown_unit(part) or part.xy_unit or part.depth_unit or "m"


def with_md(part: Part, notes: ReadingNotes) -> Part:
    """Give a path of positions and vertical depths the distance along it."""
    columns = part.columns
    across = next((pair for pair in (("x", "y"), ("east", "north")) if columns.keys() >= set(pair)), None)
    if part.kind != "deviation" or "md" in columns or not across or _vertical(part) not in columns:
        return part
    down, scale = columns[_vertical(part)], METRES[xy_unit_of(part)] if "x" in across else 1
    steps = np.hypot(np.hypot(*(np.diff(columns[role]) for role in across)) * scale, np.diff(down))
    top = max(np.nan_to_num(down[0]) + (0 if "tvd" in columns else part.kb or 0), 0)
    notes.say(f"{part.source.name} has no measured depth, which is summed along its path.")
    return replace(part, columns=columns | {"md": top + np.cumsum(np.nan_to_num([0, *steps]))})


def _offsets(part: Part, md: Floats, head: tuple[float, float] | None, notes: ReadingNotes) -> Floats | None:
    """Return (rows, 2) of metres east and north of the head, at these measured depths."""
    name = part.source.name
    if (rows := part.rows("md", "x", "y")) and (rows[1].any() or rows[2].any()):
        unit, first = xy_unit_of(part), (rows[1][0], rows[2][0])
        if part.xy_unit and unit != part.xy_unit:
            notes.doubt(f"{name}: its X and Y step as {WORDS[unit]} do, and are taken so.")
        start = (part.head if part.kind == "deviation" else head or part.head) or first
        if np.hypot(*np.subtract(start, first)) * METRES[unit] > rows[0][0] + 50:  # `site` tells of this
            start = (0, 0) if np.hypot(*first) * METRES[unit] <= rows[0][0] else first
        rows[1:] = [(rows[1 + i] - start[i]) * METRES[unit] for i in (0, 1)]
    elif not (rows := part.rows("md", "east", "north")):
        return None
    offsets = np.column_stack([np.interp(md, rows[0], each) for each in rows[1:]])
    travel = np.hypot(*offsets[0]) + np.hypot(*np.diff(offsets, axis=0).T)[:: len(md) // 2000 + 1].sum()
    if (reach := max(np.hypot(*offsets.T).max(), travel / 2)) > 1.05 * md[-1] + 10:
        notes.doubt(
            f"{name}: its positions are not used, as they go {reach:,.0f} m in {md[-1]:,.0f} m of hole."
        )
        return None
    return offsets


def joined(part: Part, kb: float, head: tuple[float, float] | None, notes: ReadingNotes) -> FoundPath | None:
    """Return straight lines through whatever depths and positions the part has, or None if it has none."""
    name, tilted = part.source.name, part.rows("md", "inclination")
    if rows := part.rows("md", _vertical(part)):
        md, down = rows[0], rows[1] + (0 if _vertical(part) == "tvd" else kb)
    elif tilted and tilted[0][-1] > 0 and tilted[1].max() > 0:
        md, down = tilted[0], minimum_curvature(tilted[0], tilted[1], 0 * tilted[0]).at(tilted[0])[:, 2]
    else:
        return None
    if md[-1] <= 0:
        return None
    offsets = _offsets(part, md, head, notes)
    placed = offsets is not None and bool(offsets.any())
    path = from_head(md, np.column_stack([np.zeros((len(md), 2)) if offsets is None else offsets, down]))
    unplaced = not placed and (np.ptp(md) - np.ptp(down) > 10 or md[-1] - down[-1] > 10)
    if not placed and tilted and tilted[1].max() > 3:
        notes.doubt(
            f"{name} has inclinations of up to {tilted[1].max():.0f}° but no azimuths. The depths allow "
            "for them, "
            "but the well is drawn below its head. Add the deviation survey."
        )
    else:
        rough = unplaced or (part.kind in ("tops", "checkshots") and placed)
        notes.say(
            f"{name}: the path runs straight between its depths"
            f"{', below the head since they have no X and Y' if unplaced else ''}."
            f"{' Add the deviation survey for the true one.' if rough else ''}",
            bool(rough),
        )
    if placed and part.kind == "deviation" and len(md) > 3:
        length = np.linalg.norm(np.diff(path.at(md), axis=0), axis=1).sum()
        if abs(length - np.ptp(md)) > 0.02 * np.ptp(md) + 2:
            notes.doubt(
                f"{name}: its positions are {length:,.0f} m apart in all, but its MD {np.ptp(md):,.0f} m."
            )
    north = part.source.options.north or part.north
    by_offsets = placed and "x" not in part.columns and north == "true"
    return FoundPath(path, part, "true" if by_offsets else None, proven_unit(part, shown_unit(part)))
