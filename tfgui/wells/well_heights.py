"""The height of a well's KB, and depths that count from somewhere else. All is in metres here."""

from dataclasses import replace

import numpy as np

from tfgui.text.questions import Answer, ReadingNotes
from tfgui.wells.files.well_part import Part
from tfgui.wells.well import Well
from tfgui.wells.well_options import Reference, WellOptions
from tfgui.wells.well_path import VERTICAL, Trajectory

LAND = 100.0  # m: no rig at sea has its KB higher
_HEIGHTS = (-450.0, 5500.0)  # m: from the Dead Sea to Tibet
_TALLEST_RIG = 30.0  # m, on land


def ground_of(parts: list[Part]) -> float | None:
    """Return the height of the ground or the sea bed, by the first part that gives one."""
    return next((p.ground for p in parts if p.ground is not None and -11_000 < p.ground < _HEIGHTS[1]), None)


def recounted(parts: list[Part], options: WellOptions, notes: ReadingNotes) -> list[Part]:
    """Make depths that count from the ground or from sea level count from the KB, where that is known."""
    zeros = {part: part.source.options.depths_from or part.depths_from for part in parts}
    rig = next((p.kb for p in parts if p.kb is not None and zeros[p] in (None, "kb")), None)
    result = []
    for part in parts:
        if (zero := zeros[part]) in (None, "kb"):
            result.append(part)
            continue
        height = (
            0.0
            if zero == "sea"
            else next((h for h in (part.ground, part.kb, ground_of(parts)) if h is not None), None)
        )
        # A KB that the user gives is the height from which the depths count.
        kb = (
            options.kb
            if options.kb is not None and (zero == "sea" or part.source.options.depths_from)
            else rig
        )
        where = "sea level" if zero == "sea" else "the ground"
        mixed = any(zeros[other] != zero and "md" in other.columns for other in parts)
        if height is None:
            notes.doubt(f"{part.source.name}: its depths count from the ground, whose height no file gives.")
        elif kb is None or not _HEIGHTS[0] < kb < _HEIGHTS[1]:
            notes.say(f"{part.source.name}: its depths count from {where}, which stands for the KB.", mixed)
            part = replace(part, kb=height)
        else:
            notes.say(
                f"{part.source.name}: its depths count from {where}, so {kb - height:+.2f} m is added to "
                "them."
            )
            moved = {role: part.columns[role] + kb - height for role in part.columns.keys() & {"md", "tvd"}}
            part = replace(part, columns=part.columns | moved, kb=kb)
        result.append(part)
    return result


def kb_in_rows(part: Part, path: Trajectory) -> float | None:
    """Return the KB that the part's shallowest row implies."""
    if rows := part.rows("tvd", "tvdss"):
        return float(rows[0][0] - rows[1][0])
    if rows := part.rows("md", "tvdss"):
        return float(path.at(rows[0][0])[2] - rows[1][0])
    return None


def _is_rough(part: Part) -> bool:
    """Whether the part starts far down a hole that may lean, so that MD less TVDSS need not be the KB."""
    if "tvd" in part.columns or not (rows := part.rows("md", "tvdss")) or rows[0][0] <= 300:
        return False
    return len(rows[0]) < 2 or bool(np.ptp(rows[0]) > 1.002 * np.ptp(rows[1]) + 1)


def choose_kb(
    parts: list[Part],
    path: Trajectory | None,
    options: WellOptions,
    reference: Reference,
    notes: ReadingNotes,
) -> float:
    """Return the best of the heights that the parts state or imply, and doubt those that disagree."""
    heights = [] if options.kb is None else [("what was given", options.kb)]
    guesses = []
    for part in parts:
        name = part.source.name
        heights += [] if part.kb is None else [(name, part.kb)]
        if (
            kb := kb_in_rows(part, path or VERTICAL)
        ) is not None and part.source.options.head_from != "header":
            if path is None and _is_rough(part):
                guesses.append(
                    (f"MD less TVDSS in {name}, which holds only if the hole above is vertical", kb, True)
                )
            else:
                heights.append((f"the depths of {name}" if part.kb is not None else name, kb))
        elif rows := part.rows("tvd", "tvdsd") or part.rows("md", "tvdsd"):
            datum = (reference.datum or 0) if part.datum is None else part.datum
            guesses.append((f"the depths of {name}", float(rows[0][0] - rows[1][0]) + datum, True))
        elif (rows := part.rows("time", "md")) and abs(rows[0][0]) < 1e-6 < rows[1][0]:
            datum = (reference.datum or 0) if part.datum is None else part.datum
            guesses.append((name, float(rows[1][0]) + datum, False))
    for file, height in heights:
        if not _HEIGHTS[0] < height < _HEIGHTS[1] and file != "what was given":
            notes.doubt(
                f"By {file} the KB is at {height:,.0f} m, where no well's is. Check its units and columns."
            )
    heights = [each for each in heights if _HEIGHTS[0] < each[1] < _HEIGHTS[1] or each[0] == "what was given"]
    guesses = [each for each in guesses if _HEIGHTS[0] < each[1] < _HEIGHTS[1]]
    ground = ground_of(parts)
    if not heights:
        if ground is not None and ground > 0:
            notes.doubt(
                f"No file gives the height of the KB, so it is taken to be at the ground, {ground:.2f} m."
            )
            return ground
        for file, kb, doubt in guesses[:1]:
            notes.say(f"The KB is {kb:.2f} m above sea level, by {file}.", doubt)
            return kb
        notes.doubt("No file gives the height of the KB, so it is taken to be at sea level.")
        return 0.0

    file, kb = heights[0]
    for other, height in heights[1:]:
        if abs(height - kb) > 1:
            notes.doubt(f"By {other} the KB is at {height:.2f} m, which is not used.")
    if ground is not None and options.kb is None and 0 < kb < min(_TALLEST_RIG, ground):
        notes.doubt(
            f"The KB of {kb:.2f} m in {file} is taken as a height above the ground, at {ground:.2f} m."
        )
        return kb + ground
    notes.say(f"The KB is {kb:.2f} m above sea level, by {file}.")
    if ground is not None and ground > 0 and not -1 < kb - ground < _TALLEST_RIG:
        notes.doubt(
            f"The KB, at {kb:.2f} m, does not suit the ground, at {ground:.2f} m. Check both and their units."
        )
    elif kb < -1 and ground is None:
        notes.doubt(f"The KB is {-kb:.2f} m below sea level, as few are. Check its sign.")
    return kb


def below_sea_level(part: Part, well: Well, reference: Reference, notes: ReadingNotes) -> Part:
    """Turn depths below the seismic datum into depths below sea level, and give tops their right sign."""
    columns, name, datum = dict(part.columns), part.source.name, part.datum
    if "tvdsd" in columns:
        shown = None
        for role, to_sea in (("tvdss", lambda z: z), ("tvd", lambda z: z - well.kb), ("md", well.depth_at)):
            if shown is None and (rows := part.rows(role, "tvdsd")):
                shown = float(rows[1][0] - to_sea(rows[0][0]))
        if datum is not None and shown is not None and abs(shown - datum) > 2:
            notes.doubt(
                f"{name} puts its seismic datum at {datum:g} m, but its depths put it at {shown:.1f} m."
            )
        datum = next((each for each in (datum, shown, reference.datum) if each is not None), None)
        if datum is None and well.kb > LAND:
            places = {"Sea level": 0.0, f"The KB, {well.kb:.1f} m": round(well.kb, 2)}
            raise part.source.ask(
                "its depths count from a seismic datum. How high is that? For another height, set the "
                "seismic datum.",
                [Answer(label, {"datum": height}) for label, height in places.items()],
            )
        where = "taken to be sea level" if datum is None else f"{datum:.1f} m above sea level"
        notes.say(f"{name}: its depths count from the seismic datum, {where}.", datum is None)
        depths = columns.pop("tvdsd") - (datum or 0)
        columns.setdefault("tvdss", depths)
    elif part.kind == "tops" and not part.signed and not columns.keys() & {"md", "tvd", "time"}:
        columns["tvdss"] = _upright(part, well.kb, notes)
    return replace(part, columns=columns, datum=datum)


def _upright(part: Part, kb: float, notes: ReadingNotes) -> np.ndarray:
    """Choose the sign of subsea tops, which may lie above the sea: by the KB, or else by their order."""
    values = part.columns["tvdss"]
    known = values[np.isfinite(values)]
    if not len(known) or known.max() > max(kb, 0) + 1 > -known.min():
        return values  # the other way up, the deepest would be above the KB
    steps = np.diff(known)
    if known.min() < -kb - 1 and known.max() <= kb + 1:
        flip = True
    else:
        flip = len(steps) > 0 and bool((steps <= 0).all() and steps.any())
        notes.doubt(
            f"{part.source.name}: its subsea depths may be positive upwards or downwards. They are read "
            "so that "
            f"{part.tops[int(np.nanargmin(-values if flip else values))]} is the highest top."
        )
    return -values if flip else values
