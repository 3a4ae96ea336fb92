"""A well's path, head and KB, each from the best of the parts that tell of it. All is in metres here."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import InputError
from tfgui.text.questions import Answer, ReadingNotes
from tfgui.wells.files.well_part import Part
from tfgui.wells.well import Well
from tfgui.wells.well_options import METRES, WellOptions
from tfgui.wells.well_path import VERTICAL, Trajectory, minimum_curvature

_TRUST = ("head", "deviation", "logs", "tops", "checkshots")
Place = tuple[float, float]


def _rows(part: Part, *roles: str) -> list[Floats]:
    """These columns where all have values, in order of the first; nothing if there are none."""
    if not part.columns.keys() >= set(roles):
        return []
    values = np.array([part.columns[role] for role in roles])
    values = values[:, np.isfinite(values).all(axis=0)]
    return list(values[:, np.unique(values[0], return_index=True)[1]]) if values.size else []


def _surveyed(part: Part, notes: ReadingNotes) -> Trajectory | None:
    rows, name = _rows(part, "md", "inclination", "azimuth"), part.source.name
    if not rows or rows[0][-1] <= 0:
        return None
    if rows[1].min() < 0 or rows[1].max() > 180 or np.abs(rows[2]).max() > 720:
        raise InputError(
            f"{name} has inclinations outside 0 to 180°, or azimuths far past 360°. Check its columns."
        )
    path = minimum_curvature(*rows)
    sentence, miss = f"{name}: the path is by minimum curvature through {len(rows[0])} stations", 0.0
    if stated := _rows(part, "md", "tvd"):
        if rows[0][0] > 0 and rows[1][0] > 3 and stated[0][0] == rows[0][0]:  # tied on to a hole above it
            offsets = _rows(part, "md", "east", "north") or [np.zeros(1), *path.points[1:2, :2].T]
            moved = path.points[1:] - path.points[1] + [offsets[1][0], offsets[2][0], stated[1][0]]
            path = replace(path, points=np.vstack([path.points[:1], moved]))
        miss = float(np.abs(path.at(stated[0])[:, 2] - stated[1]).max())
        sentence += f", and differs from the file's TVD by up to {miss:.1f} m"
    notes.say(f"{sentence}.", miss > 2)
    return path


def _xy_unit(part: Part) -> str:
    """As stated, or the one in which the steps of a path best match its measured depths."""
    rows = _rows(part, "md", "x", "y", "tvdss")
    if part.xy_unit or not rows or np.hypot(np.ptp(rows[1]), np.ptp(rows[2])) < 50:
        return part.xy_unit or part.depth_unit or "m"
    along, east, north, down = np.diff(rows)
    return min(METRES, key=lambda u: abs((np.hypot(np.hypot(east, north) * METRES[u], down) - along).sum()))


def _joined(part: Part, kb: float, head: Place | None, notes: ReadingNotes) -> Trajectory | None:
    """Straight lines through whatever positions the part has."""
    vertical = "tvd" if "tvd" in part.columns else "tvdss"
    datum = 0 if vertical == "tvd" else kb
    if (rows := _rows(part, "md", vertical, "x", "y")) and (rows[2].any() or rows[3].any()):
        start = part.head or (rows[2][0], rows[3][0])
        if head and part.kind != "deviation":
            start = head
        offsets: list[Floats] = [(rows[2 + i] - start[i]) * METRES[_xy_unit(part)] for i in (0, 1)]
    elif rows := _rows(part, "md", vertical, "east", "north"):
        offsets = rows[2:]
    elif rows := _rows(part, "md", vertical):
        offsets = [np.zeros_like(rows[0])] * 2
    if not rows or rows[0][-1] <= 0:
        return None
    md, points = rows[0], np.column_stack([*offsets, rows[1] + datum])
    if md[0] > 0:
        md, points = np.concatenate([[0], md]), np.vstack([np.zeros(3), points])
    elif len(md) < 2:
        return None
    unplaced = not points[:, :2].any() and md[-1] - points[-1, 2] > 10
    rough = unplaced or (part.kind != "deviation" and points[:, :2].any())
    notes.say(
        f"{part.source.name}: the path runs straight between its depths"
        f"{', below the head since they have no X and Y' if unplaced else ''}."
        f"{' Add the deviation survey for the true one.' if rough else ''}",
        bool(rough),
    )
    return Trajectory(md, points)


def _with_md(part: Part) -> Part:
    """A path of X, Y and depth alone gets the distance along it."""
    columns = part.columns
    if part.kind != "deviation" or "md" in columns or not columns.keys() >= {"x", "y"}:
        return part
    down = columns.get("tvd", columns.get("tvdss", columns["x"]))
    steps = np.hypot(
        np.hypot(np.diff(columns["x"]), np.diff(columns["y"])) * METRES[_xy_unit(part)], np.diff(down)
    )
    top = max(down[0] + (0 if "tvd" in columns else part.kb or 0), 0)
    return replace(part, columns=columns | {"md": top + np.cumsum(np.nan_to_num([0, *steps]))})


def _in_rows(part: Part, path: Trajectory) -> tuple[Place | None, float | None]:
    """The head and KB that the part's shallowest row implies."""
    head = kb = None
    rows = _rows(part, "md", "x", "y") if part.kind != "head" else [np.zeros(1), *_rows(part, "x", "y")]
    if len(rows) == 3 and (rows[1][0] or rows[2][0]):
        east, north = path.at(rows[0][0])[:2] / METRES[_xy_unit(part)]
        head = float(rows[1][0] - east), float(rows[2][0] - north)
    if rows := _rows(part, "kb"):
        kb = rows[0][0]
    elif rows := _rows(part, "tvd", "tvdss"):
        kb = rows[0][0] - rows[1][0]
    elif rows := _rows(part, "md", "tvdss"):
        kb = path.at(rows[0][0])[2] - rows[1][0]
    elif (rows := _rows(part, "time", "md")) and abs(rows[0][0]) < 1e-6 < rows[1][0]:
        kb = rows[1][0]
    return head, None if kb is None else float(kb)


def _told(
    parts: list[Part], path: Trajectory, options: WellOptions
) -> Iterator[tuple[Part, Place | None, float | None]]:
    for part in parts:
        head, kb = _in_rows(part, path)
        choice = part.source.options.head_from
        if part.kind == "deviation" and not choice and (rows := _rows(part, "md")) and rows[0][0] == 0:
            moved = head and part.head and not options.head and np.hypot(*np.subtract(head, part.head)) > 5
            raised = kb is not None and part.kb is not None and options.kb is None and abs(kb - part.kb) > 1
            if moved or raised:
                answers = [
                    Answer(f"The first row: {_said(head, kb)}", {"head_from": "rows"}),
                    Answer(f"The header: {_said(part.head, part.kb)}", {"head_from": "header"}),
                ]
                raise part.source.ask(
                    "its header and its first row disagree. Where is the well head?", answers
                )
        pairs = [(head, kb), (part.head, part.kb)][:: 1 if choice == "rows" else -1]
        yield part, pairs[0][0] or pairs[1][0], pairs[1][1] if pairs[0][1] is None else pairs[0][1]


def _said(head: Place | None, kb: float | None) -> str:
    return ", ".join([f"X {head[0]:.1f}, Y {head[1]:.1f}"] if head else []) + (
        f", KB {kb:.1f} m" if kb else ""
    )


def site(name: str, parts: list[Part], options: WellOptions, notes: ReadingNotes) -> Well:
    """A well that knows where it is, and nothing else yet."""
    parts = sorted(map(_with_md, parts), key=lambda part: _TRUST.index(part.kind))
    surveyed = next(
        filter(None, (_surveyed(p, notes) for p in parts if p.kind in ("deviation", "logs"))), None
    )
    told = list(_told(parts, surveyed or VERTICAL, options))

    heights = [(part.source.name, kb) for part, _, kb in told if kb is not None]
    if options.kb is not None:
        heights.insert(0, ("what was given", options.kb))
    kb = heights[0][1] if heights else 0.0
    if heights:
        notes.say(f"The KB is {kb:.2f} m above sea level, by {heights[0][0]}.")
    else:
        notes.say("No file gives the height of the KB, so it is taken to be at sea level.", True)
    for file, height in heights:
        if abs(height - kb) > 1:
            notes.say(f"{file} puts the KB at {height:.2f} m, which is not used.", True)

    places = [(part.source.name, head, part.xy_unit) for part, head, _ in told if head]
    if options.head:
        places.insert(0, ("what was given", options.head, None))
    file, head, unit = places[0] if places else ("", None, None)
    if head and not options.lines:
        notes.say(f"The head is at {_said(head, None)}, by {file}.")
    for part, other, _ in told:
        if head and other and part.kind != "tops" and np.hypot(*np.subtract(head, other)) > 25:
            notes.say(f"{part.source.name} puts the head at {_said(other, None)}, which is not used.", True)

    found = next((place for _, place, _ in told if place), None)
    joined = (_joined(part, kb, found, notes) for part in parts if part.kind != "head")
    if (path := surveyed or next(filter(None, joined), None)) is None:
        notes.say("There is no deviation survey, so the well is taken as vertical.")
    return Well(name, head, options.xy_unit or unit, kb, path=path or VERTICAL, lines=options.lines)
