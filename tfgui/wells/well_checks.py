"""Comparing what a well's files say twice, and checking the finished well for sense."""

from dataclasses import replace

import numpy as np

from tfgui.text.questions import ReadingNotes
from tfgui.wells.files.well_part import Part, listed
from tfgui.wells.well import Well
from tfgui.wells.well_options import METRES, WORDS
from tfgui.wells.well_path import minimum_curvature

_FOOT = METRES["ft"]
_LATE = 0.02  # s by which two files' times may differ without a doubt


def with_depths_compared(part: Part, notes: ReadingNotes) -> Part:
    """Check each vertical depth against the measured depth, or the other vertical depths, beside it.

    One that steps as another unit would is converted, and one that no hole could have is dropped.
    """
    name, kinds = part.source.name, [role for role in ("md", "tvd", "tvdss", "tvdsd") if role in part.columns]
    for role in kinds[1:]:
        for other in kinds[: kinds.index(role)]:
            if not (rows := part.rows(other, role)) or (span := float(np.ptp(rows[0]))) < 1:
                continue
            slope, columns = float(np.ptp(rows[1])) / span, dict(part.columns)
            steepest = slope if len(rows[0]) < 3 else _steepest(*rows)
            # A hole may be as flat as 72°, but not all the way from its head.
            flat = other != "md" or abs(rows[1][-1] / rows[0][-1] - _FOOT) < 0.05 * (
                rows[0][0] < 0.7 * rows[0][-1]
            )
            if slope > 1.02 + 1 / span and (
                abs(steepest * _FOOT - 1) < 0.02 or (other == "md" and 0.5 < steepest * _FOOT < 1)
            ):
                columns[role] = columns[role] * _FOOT
            elif flat and abs(steepest / _FOOT - 1) < 0.02:
                columns[role] = columns[role] / _FOOT
            elif slope > 1.02 + 1 / span and (other == "md" or "md" not in kinds):
                del columns[role]
                notes.doubt(
                    f"{name}: its {WORDS[role]} is not used, as it grows faster than its {WORDS[other]}."
                )
                part = replace(part, columns=columns)
                continue
            else:
                if other != "md" and (spread := np.ptp(rows[0] - rows[1])) > 2 + 0.001 * span:
                    notes.doubt(f"{name}: its {WORDS[other]} less its {WORDS[role]} varies by {spread:.1f}.")
                continue
            notes.doubt(
                f"{name}: its {WORDS[role]} steps as if it were in feet and its {WORDS[other]} in metres, "
                "or the other "
                f"way round, whatever their units say. The unit of the {WORDS[other]} is trusted."
            )
            part = replace(part, columns=columns)
    if (rows := part.rows("md", "tvd")) and (over := (rows[1] - rows[0]).max()) > 2:
        notes.doubt(
            f"{name}: its TVD is up to {over:.1f} more than its MD. They cannot both count from the KB."
        )
    return part


def _steepest(along: np.ndarray, down: np.ndarray) -> float:
    """Return the greatest slope over any fifth of the rows."""
    ends = np.unique(np.linspace(0, len(along) - 1, 6).round().astype(int))
    return float(np.abs(np.diff(down[ends]) / np.diff(along[ends])).max())


def check_against_path(well: Well, part: Part, source: str, notes: ReadingNotes) -> None:
    """Doubt a part whose own depths, positions or angles miss the path that is taken from `source`."""
    misses = []
    if rows := part.rows("md", "tvd") or part.rows("md", "tvdss"):
        within = rows[0] <= well.path.md[-1] + 100
        apart = (well.path.at(rows[0])[:, 2] - rows[1])[within]
        # A difference that is the same at all depths is one of the KB, which is compared on its own.
        if len(apart):
            misses.append(
                ("vertical depths", np.abs(apart).max() if "tvd" in part.columns else np.ptp(apart))
            )
    if well.path.points[:, :2].any() and (rows := part.rows("md", "x", "y")) and np.ptp(rows[1:], 1).any():
        ours = well.path.at(rows[0][rows[0] <= well.path.md[-1] + 100])[:, :2]
        theirs = np.column_stack(rows[1:])[: len(ours)]
        if len(ours):
            steps = ((ours - ours[0]) - (theirs - theirs[0]) * METRES[unit] for unit in METRES)
            misses.append(("X and Y", min(np.hypot(*each.T).max() for each in steps) / 2))
    elif part.kind == "deviation" and (rows := part.rows("md", "inclination", "azimuth")) and rows[0][-1] > 0:
        md = min(rows[0][-1], well.path.md[-1])
        misses.append(("angles", np.linalg.norm(minimum_curvature(*rows).at(md) - well.path.at(md))))
    for what, miss in misses:
        if miss > 5:
            miss *= 2 if what == "X and Y" else 1
            notes.doubt(f"{part.source.name}: its {what} miss the path of {source} by up to {miss:,.0f} m.")
    if part.kind == "deviation":
        notes.doubt(f"{part.source.name} does not give the path: a well takes one deviation survey.")


def check_well(well: Well, parts: list[Part], notes: ReadingNotes) -> None:
    """Doubt what no well has: tops above its KB or far below its end, and times that its files dispute."""
    if high := [name for name, md in well.tops.items() if md < -0.5]:
        notes.doubt(f"These tops lie above the KB: {listed(high)}. Check their datum and sign, and the KB.")
    drilled = [p.rows("md") for p in parts if p.kind == "deviation" and len(p.columns.get("md", ())) > 3]
    end = max((rows[0][-1] for rows in drilled if rows), default=0)
    if end and well.bottom > 1.5 * end + 100:
        notes.doubt(
            f"The deviation survey ends at {end:,.0f} m, and other files at {well.bottom:,.0f} m. Check "
            "their units."
        )
    elif end and well.bottom > end + 100:
        notes.say(
            f"The last {well.bottom - end:,.0f} m of the well run straight on from its deviation survey."
        )
    if (curve := well.time_depth) is None or curve.source == "sonic":
        return
    for part in (part for part in parts if part.kind in ("tops", "logs") and part.kind != curve.source):
        if rows := part.rows("md", "time"):
            late = (rows[1] - well.time_at(rows[0]))[well.depth_at(rows[0]) <= curve.depths[-1]]
            if len(late) and (most := np.abs(late).max()) > _LATE:
                notes.doubt(
                    f"{part.source.name}: its times differ from those in use by up to {1000 * most:.0f} ms."
                )
