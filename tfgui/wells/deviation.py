"""A well's path from a survey's angles, checked against the depths and positions beside them."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from tfgui.arrays import Floats
from tfgui.errors import InputError
from tfgui.text.questions import Answer, ReadingNotes
from tfgui.wells.files.unit_words import ANGLES
from tfgui.wells.files.well_part import Part
from tfgui.wells.geography import convergence
from tfgui.wells.well_options import METRES, WORDS
from tfgui.wells.well_path import Trajectory, minimum_curvature

Points = NDArray[np.complex128]  # east + i north

_MOST_CONVERGENCE = 5.0  # degrees between true and grid north, on a projection's own area
_SHARPEST = 40.0  # degrees in 30 m, of short-radius drilling


@dataclass(frozen=True)
class FoundPath:
    path: Trajectory
    part: Part
    north: str | None = None  # "true" or "magnetic", while the path is yet to be turned to grid north
    xy_unit: str | None = None  # of the part's X and Y, where their steps show it


def proven_unit(part: Part, shown: str | None) -> str | None:
    """Return the unit that X and Y show beside the depths, unless both may as well be in feet."""
    return None if shown == "m" and part.unit_guessed and not part.xy_unit else shown


def flat(points: Floats) -> Points:
    return points[..., 0] + 1j * points[..., 1]


def turned(path: Trajectory, by: complex) -> Trajectory:
    """Rotate and scale a path about its head, by multiplying its map positions with a complex number."""

    def times(vectors: Floats, factor: complex) -> Floats:
        moved = flat(vectors) * factor
        return np.column_stack([moved.real, moved.imag, vectors[:, 2]])

    directions = None if path.directions is None else times(path.directions, by / abs(by))
    return Trajectory(path.md, times(path.points, by), directions)


def in_degrees(part: Part, notes: ReadingNotes) -> Part:
    """Return the part with its azimuths in degrees, and its inclinations in degrees from the vertical."""
    columns, name = dict(part.columns), part.source.name
    roles = [role for role in ("inclination", "dip", "azimuth") if role in columns]
    if not roles or not all(np.isfinite(columns[role]).any() for role in roles):
        return part
    stated = next((part.units[role] for role in roles if role in part.units), None)
    unit = part.source.options.angle_unit or stated or _angle_unit(part, notes)
    for role in roles:
        own = part.source.options.angle_unit or part.units.get(role, unit)
        columns[role] = columns[role] * ANGLES[own]
        if own != "deg":
            notes.say(f"{name}: its {role}s are converted from {own}.")
    dip = columns.pop("dip", None)
    tilt = columns.get("inclination", dip)
    if tilt is not None:
        known = tilt[np.isfinite(tilt)]
        downwards = known.min() >= -90 and known.max() < -20
        if downwards or (tilt is dip and known[0] > 45):
            tilt = 90 - np.abs(tilt)
            sure = downwards and "inclination" not in columns
            notes.say(f"{name}: its angles are taken as dips below the horizontal.", not sure)
        elif tilt is dip:
            notes.say(f"{name}: its dips are taken as inclinations from the vertical.", True)
        columns["inclination"] = tilt
    return replace(part, columns=columns)


def _angle_unit(part: Part, notes: ReadingNotes) -> str:
    """Tell radians from degrees where no unit is stated and no angle passes 2π."""
    rows = part.rows("md", "inclination", "azimuth")
    if not rows or np.abs(rows[2]).max() > 6.3 or not 0 < rows[1].max() < 2.2:
        return "deg"
    for role in ("tvd", "tvdss"):
        if (own := part.rows("md", "inclination", role)) and len(own[0]) > 1:
            middles = (own[1][1:] + own[1][:-1]) / 2
            misses = {
                unit: abs(
                    np.diff(own[0]) @ np.cos(np.radians(middles * ANGLES[unit])) - own[2][-1] + own[2][0]
                )
                for unit in ("deg", "rad")
            }
            if max(misses.values()) > 3 * min(misses.values()) + 1:
                unit = min(misses, key=misses.__getitem__)
                notes.say(
                    f"{part.source.name} states no unit for its angles; its TVD shows them to be in {unit}."
                )
                return unit
    if not rows[2].any():
        return "deg"
    answers = [Answer("Degrees", {"angle_unit": "deg"}), Answer("Radians", {"angle_unit": "rad"})]
    raise part.source.ask("none of its angles passes 6.3. Are they in degrees or radians?", answers)


def surveyed(part: Part, notes: ReadingNotes) -> FoundPath | None:
    """Return the path by minimum curvature, or None if the part has no angles."""
    rows, name = part.rows("md", "inclination", "azimuth"), part.source.name
    if not rows or rows[0][-1] <= 0:
        return None
    rows = [each[rows[0] >= 0] for each in rows]
    if rows[1].min() < 0 or rows[1].max() > 180 or np.abs(rows[2]).max() > 720:
        raise InputError(
            f"{name} has inclinations outside 0 to 180°, or azimuths far past 360°. Check its columns."
        )
    path = minimum_curvature(*rows)
    if rows[0][0] < 30 and rows[1][0] > 60:
        notes.doubt(
            f"{name}: the hole starts {rows[1][0]:.0f}° from the vertical. Are its inclinations dips?"
        )
    _check_doglegs(path, name, notes)
    north = part.source.options.north or part.north
    found = _against_positions(FoundPath(path, part, None if north == "grid" else north), notes)
    if found.path.directions is None:
        return found
    path = _tied_on(found, rows[0][0], rows[1][0], notes)
    sentence, miss = f"{name}: the path is by minimum curvature through {len(rows[0])} stations", 0.0
    if stated := part.rows("md", "tvd"):
        miss = float(np.abs(path.at(stated[0])[:, 2] - stated[1]).max())
    elif stated := part.rows("md", "tvdss"):
        miss = float(np.ptp(path.at(stated[0])[:, 2] - stated[1]))
    notes.say(
        sentence + f", and differs from the file's TVD by up to {miss:.1f} m" * bool(stated) + ".", miss > 2
    )
    return replace(found, path=path)


def _check_doglegs(path: Trajectory, name: str, notes: ReadingNotes) -> None:
    assert path.directions is not None
    cosines = (path.directions[1:] * path.directions[:-1]).sum(axis=1)
    turns = np.degrees(np.arccos(cosines.clip(-1, 1))) * 30 / np.maximum(np.diff(path.md), 10)
    if turns.max() > _SHARPEST:
        at = path.md[turns.argmax() + 1]
        notes.doubt(
            f"{name}: the hole turns {turns.max():.0f}° in 30 m at {at:.0f} m. Check its angles there."
        )


def _tied_on(found: FoundPath, md: float, inclination: float, notes: ReadingNotes) -> Trajectory:
    """Move a survey that starts in a deviated hole to the depth and position of its first row."""
    path, part = found.path, found.part
    if md <= 0:
        return path
    start, depth = path.points[1].copy(), None
    if (rows := part.rows("md", "tvd")) and rows[0][0] == md:
        depth = rows[1][0]
    elif (rows := part.rows("md", "tvdss")) and rows[0][0] == md and part.kb is not None:
        depth = rows[1][0] + part.kb
    if depth is None or not 0 < depth <= md + 0.1 or (inclination <= 3 and md - depth < 2):
        if inclination > 5 and md > 300:
            notes.doubt(
                f"{part.source.name} starts at {md:.0f} m, already {inclination:.0f}° from the vertical. "
                "The hole above is taken as one arc from the head."
            )
        return path
    start[2] = depth
    if part.head and (rows := part.rows("md", "x", "y")):
        offset = (
            np.subtract([rows[1][0], rows[2][0]], part.head) * METRES[found.xy_unit or part.xy_unit or "m"]
        )
        start[:2] = offset if np.hypot(*offset) <= md else start[:2]
    elif rows := part.rows("md", "east", "north"):
        start[:2] = rows[1][0], rows[2][0]
    return replace(path, points=np.vstack([path.points[:1], path.points[1:] - path.points[1] + start]))


def _against_positions(found: FoundPath, notes: ReadingNotes) -> FoundPath:
    """Compare the path with the file's own X and Y, or else its offsets, and follow those where they fit."""
    part, path, name = found.part, found.path, found.part.source.name
    on_map = part.rows("md", "x", "y")
    on_map = on_map if on_map and (np.ptp(on_map[1]) or np.ptp(on_map[2])) else []
    rows = on_map or part.rows("md", "east", "north")
    if not rows or len(rows[0]) < 2 or not (np.ptp(rows[1]) or np.ptp(rows[2])):
        return found
    words = "X and Y" if on_map else "offsets"
    points = path.at(rows[0])
    ours, theirs = flat(points - points[0]), rows[1] - rows[1][0] + 1j * (rows[2] - rows[2][0])
    reach = float(np.abs(ours).max())

    stated = part.xy_unit if on_map else part.units.get("east") or part.depth_unit
    unit = stated or part.depth_unit or "m"
    scales = {each: METRES[each] / (1 if on_map else METRES.get(unit, 1)) for each in METRES}
    ratio = np.linalg.norm(theirs) / max(float(np.linalg.norm(ours)), 1e-9)
    shown = next(
        (each for each, scale in scales.items() if reach > 10 and abs(ratio * scale - 1) < 0.1), None
    )
    if shown and stated and shown != stated:
        notes.doubt(
            f"{name}: its {words} step as {WORDS[shown]} do, and are taken so. Check the unit of its depths."
        )
    theirs = theirs * scales.get(shown or unit, 1)
    found = replace(found, xy_unit=proven_unit(part, shown) if on_map else None)
    miss, choice = float(np.abs(ours - theirs).max()), part.source.options.path_from
    if choice == "angles":
        notes.say(f"{name}: its angles are used as asked, and miss its {words} by up to {miss:.1f} m.")
        return found
    # Offsets count from the same north as the azimuths, unless they are turned from them.
    settled = replace(found, north=None) if on_map or miss > 2 else found
    turn = complex(np.vdot(ours, theirs) / max(np.vdot(ours, ours).real, 1e-9))
    slack = max(1.0, 0.002 * reach)
    if (
        miss > 0.5
        and reach > 20
        and abs(abs(turn) - 1) < 0.01
        and np.abs(ours * turn - theirs).max() < min(slack, miss / 2)
    ):
        angle = -np.degrees(np.angle(turn))
        expected = found.north == "magnetic" or (found.north == "true" and abs(angle) < _MOST_CONVERGENCE)
        why = f"from {found.north} north" if expected else "perhaps from true or magnetic north"
        notes.say(
            f"{name}: its azimuths, {why}, miss its own {words} by up to {miss:.1f} m. They are turned by "
            f"{angle:+.2f}° to fit."
            if abs(angle) > 0.02
            else f"{name}: the path is scaled to its {words}.",
            miss > 2 and abs(angle) > 0.02 and not expected,
        )
        return replace(settled, path=turned(path, turn))
    if miss <= 2 * slack and choice is None:
        notes.say(f"{name}: the path agrees with its {words} to {miss:.1f} m.")
        return settled

    down = part.rows("md", "tvd") or [rows[0], points[:, 2]]
    own = flat(points[0]) + theirs
    joined = np.column_stack([own.real, own.imag, np.interp(rows[0], down[0], down[1])])
    excess = np.abs(np.linalg.norm(np.diff(joined, axis=0), axis=1) - np.diff(rows[0])).sum()
    trusted = choice == "positions" or (
        excess < 0.01 * np.ptp(rows[0]) and np.abs(theirs).max() / max(reach, 1e-9) > 0.5
    )
    notes.say(
        f"{name}: its inclinations and azimuths miss its own {words} by up to {miss:,.1f} m. The path "
        "follows "
        + (f"the {words}." if trusted else f"the angles, since the {words} do not fit its depths."),
        choice is None,
    )
    return replace(settled, path=from_head(rows[0], joined)) if trusted else found


def from_head(md: Floats, points: Floats) -> Trajectory:
    """Join points by straight lines, starting from the head."""
    below = md > 0
    top = points[~below][-1:] if (md == 0).any() else np.zeros((1, 3))
    return Trajectory(np.concatenate([[0], md[below]]), np.vstack([top, points[below]]))


def to_grid_north(
    found: FoundPath, head: tuple[float, float] | None, epsg: int | None, notes: ReadingNotes
) -> Trajectory:
    """Turn a path from true or magnetic north to grid north, or doubt it where the angle is unknown."""
    if not found.north:
        return found.path
    part, name, angle = found.part, found.part.source.name, 0.0
    reach = float(np.abs(flat(found.path.points)).max())
    if found.north == "magnetic":
        given = part.source.options.declination
        if (declination := part.declination if given is None else given) is None:
            notes.doubt(
                f"{name}: its azimuths are from magnetic north, and no declination is given. They are "
                "used as they "
                f"are, and each degree moves the well by up to {np.radians(reach):.0f} m."
            )
            return found.path
        angle = declination
        notes.say(f"{name}: its magnetic azimuths are corrected by a declination of {declination:+.2f}°.")
    grid = convergence(*head, epsg) if head and epsg else None
    if grid is not None:
        notes.say(f"{name}: azimuths are turned by {-grid:+.2f}° from true north to that of EPSG:{epsg}.")
    elif (grid := part.convergence) is not None and abs(grid) < 2 * _MOST_CONVERGENCE:
        notes.doubt(
            f"{name}: azimuths are turned by {-grid:+.2f}° from true north, by its stated convergence."
        )
    else:
        grid, lacks = 0.0, "Give the well's head" if epsg else "Set the coordinate system (epsg)"
        notes.say(
            f"{name}: its azimuths are from true north, and are taken as from grid north; each degree "
            "between "
            f"them moves the well by up to {np.radians(reach):.0f} m. {lacks} to correct this.",
            reach > 30,
        )
    return turned(found.path, complex(np.exp(-1j * np.radians(angle - grid))))
