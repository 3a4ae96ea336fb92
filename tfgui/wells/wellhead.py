"""A well's path, head and KB, each from the best of the parts that tell of it. All is in metres here."""

from dataclasses import dataclass, replace

import numpy as np

from tfgui.text.questions import Answer, ReadingNotes
from tfgui.wells.deviation import FoundPath, surveyed, to_grid_north
from tfgui.wells.files.well_part import Part
from tfgui.wells.geography import geodetic_code, is_within, map_unit, projected
from tfgui.wells.joined_path import joined, with_md, xy_unit_of
from tfgui.wells.well import Well
from tfgui.wells.well_checks import check_against_path
from tfgui.wells.well_heights import choose_kb, kb_in_rows, recounted
from tfgui.wells.well_options import METRES, Reference, WellOptions
from tfgui.wells.well_path import VERTICAL, Trajectory

_TRUST = ("head", "deviation", "logs", "tops", "checkshots")
_SAME_HEAD = 25.0  # m: the slots of a platform lie this close
Place = tuple[float, float]


@dataclass(frozen=True)
class _Head:
    file: str
    place: Place
    unit: str | None
    reach: float = 0.0  # m by which it may be off, if it comes from a row far down an unknown path

    def distance(self, other: "_Head") -> float:
        """Return the metres to another head. One that states no unit may be the same place in feet."""
        ours, theirs = np.array(self.place), np.array(other.place)

        def apart(own: str, others: str) -> float:
            return float(np.hypot(*(ours * METRES[own] - theirs * METRES[others])))

        alike = apart(self.unit or other.unit or "m", other.unit or self.unit or "m")
        mixed = [apart(self.unit or a, other.unit or b) for a, b in (("m", "ft"), ("ft", "m"))]
        return min([alike, *(each for each in mixed if each < alike / 100)])


def _head_in_rows(part: Part, path: Trajectory) -> Place | None:
    """Return the head that the part's shallowest row implies."""
    rows = part.rows("md", "x", "y")
    if not rows and "md" not in part.columns:
        vertical = part.rows("tvd", "x", "y") or part.rows("tvdss", "x", "y")
        rows = vertical and [np.zeros(1), *vertical[1:]]
    if not rows or not (rows[1][0] or rows[2][0]):
        return None
    east, north = path.at(rows[0][0])[:2] / METRES[xy_unit_of(part)]
    return float(rows[1][0] - east), float(rows[2][0] - north)


def _said(head: Place | None, kb: float | None = None) -> str:
    return (f"X {head[0]:.1f}, Y {head[1]:.1f}" if head else "") + (f", KB {kb:.1f} m" if kb else "")


def _with_header_settled(part: Part, path: Trajectory, options: WellOptions) -> Part:
    """Ask where a survey's header and its first row disagree, and drop the header if the row is chosen."""
    choice = part.source.options.head_from
    if part.kind != "deviation" or (part.head is None and part.kb is None):
        return part
    head, kb = _head_in_rows(part, path), kb_in_rows(part, path)
    if choice == "rows":
        return replace(part, head=head or part.head, kb=part.kb if kb is None else kb)
    if head and np.hypot(*head) < 100:  # its X and Y are offsets
        head = None
    if not choice and (rows := part.rows("md")) and rows[0][0] == 0:
        moved = head and part.head and not options.head and np.hypot(*np.subtract(head, part.head)) > 5
        raised = kb is not None and part.kb is not None and options.kb is None and abs(kb - part.kb) > 1
        if moved or raised:
            answers = [
                Answer(f"The first row: {_said(head, kb)}", {"head_from": "rows"}),
                Answer(f"The header: {_said(part.head, part.kb)}", {"head_from": "header"}),
            ]
            raise part.source.ask("its header and its first row disagree. Where is the well head?", answers)
    return part


def _is_degrees(place: Place) -> bool:
    return abs(place[0]) <= 180 and abs(place[1]) <= 90 and all(abs(v - round(v, 2)) > 1e-9 for v in place)


def _on_the_map(part: Part, epsg: int | None, notes: ReadingNotes) -> Part:
    """Move degrees that are called X and Y to the longitude and latitude, and convert those of the rows."""
    columns = dict(part.columns)
    if part.head and _is_degrees(part.head):
        notes.doubt(f"{part.source.name}: its X and Y are taken as longitude and latitude, by their size.")
        part = replace(part, head=None, lonlat=part.head, xy_unit=None)
    if (
        (rows := part.rows("md", "x", "y"))
        and _is_degrees((rows[1][0], rows[2][0]))
        and np.ptp(rows[1:], 1).max() < 0.2 < np.abs(rows[1:]).max()
    ):
        notes.doubt(f"{part.source.name}: its X and Y are taken as longitude and latitude, by their size.")
        columns |= {"longitude": columns.pop("x"), "latitude": columns.pop("y")}
        part = replace(part, columns=columns, xy_unit=None)
    if rows := part.rows("md", "longitude", "latitude"):
        if rows[0][0] < 200 or part.kind != "deviation":
            part = replace(part, lonlat=part.lonlat or (float(rows[1][0]), float(rows[2][0])))
        if epsg and not columns.keys() & {"x", "east"} and "azimuth" not in columns:
            x, y = projected(columns["longitude"], columns["latitude"], epsg, part.geodetic_datum)
            known = np.isfinite(x + y)
            columns = columns | {"x": np.where(known, x, np.nan), "y": np.where(known, y, np.nan)}
            part = replace(part, columns=columns, xy_unit=map_unit(epsg))
    return part


def _heads(parts: list[Part], found: FoundPath | None) -> list[_Head]:
    heads = []
    for part in parts:
        unit = found.xy_unit if found and found.xy_unit and found.part.source is part.source else part.xy_unit
        if part.head:
            heads.append(_Head(part.source.name, part.head, unit))
        place = _head_in_rows(replace(part, xy_unit=unit), found.path if found else VERTICAL)
        if place and not part.source.options.head_from and not (heads and np.hypot(*place) < 100):
            rows = part.rows("md", "x", "y")
            deep = rows[0][0] if rows else 3000.0
            heads.append(
                _Head(
                    part.source.name,
                    place,
                    unit,
                    deep if not found or found.part.source is part.source else 0.02 * deep,
                )
            )
    return heads


def _choose_head(
    heads: list[_Head], parts: list[Part], options: WellOptions, epsg: int | None, notes: ReadingNotes
) -> _Head | None:
    located = [(p.source.name, p.lonlat, p.geodetic_datum) for p in parts if p.lonlat]
    if options.lonlat:
        located.insert(0, ("what was given", options.lonlat, ""))
    if options.head:
        unit = next(
            (each.unit for each in heads if np.hypot(*np.subtract(each.place, options.head)) < 1000), None
        )
        heads = [_Head("what was given", options.head, unit), *heads]
    if located and epsg:
        file, lonlat, datum = located[0]
        x, y = projected(*lonlat, epsg, datum)
        if np.isfinite(x + y) and is_within(*lonlat, epsg):
            converted = _Head(f"the longitude and latitude of {file}", (x, y), map_unit(epsg))
            far = bool(heads) and heads[0].distance(converted) > 1000 + heads[0].reach
            if not options.head and (far or options.lonlat or not heads):  # X and Y are in another system
                heads = [converted, *heads]
                if not geodetic_code(datum):
                    notes.say(f"{file}: longitude and latitude are taken to be on the datum of EPSG:{epsg}.")
            else:
                heads = [*heads, converted]
        else:
            notes.doubt(f"{file}: its longitude and latitude lie far outside EPSG:{epsg}. Check their signs.")
    elif located and (not heads or options.lonlat) and not options.lines:
        notes.doubt(
            f"{located[0][0]} gives a longitude and latitude. Set the coordinate system (epsg) to convert "
            "them."
        )
    if not heads:
        return None
    best = heads[0]
    if not options.lines:
        notes.say(f"The head is at {_said(best.place)}, by {best.file}.")
    for other in heads[1:]:
        if (apart := best.distance(other)) > _SAME_HEAD + best.reach + other.reach:
            notes.doubt(
                f"By {other.file} the head is at {_said(other.place)}, {apart:,.0f} m away, which is not "
                "used."
            )
        elif best.unit is None and np.hypot(*np.subtract(best.place, other.place)) < 1000:
            best = replace(best, unit=other.unit)
    return best


def site(
    name: str, parts: list[Part], options: WellOptions, reference: Reference, notes: ReadingNotes
) -> tuple[Well, list[Part]]:
    """Return a well that knows only where it is, and the parts with their depths counted from its KB."""
    epsg = reference.epsg
    parts = recounted(sorted(parts, key=lambda part: _TRUST.index(part.kind)), options, notes)
    parts = [_on_the_map(with_md(part, notes), epsg, notes) for part in parts]
    found = next(filter(None, (surveyed(p, notes) for p in parts if p.kind in ("deviation", "logs"))), None)
    if found and found.part.kind == "logs" and any(p.kind == "deviation" and "x" in p.columns for p in parts):
        found = None
    parts = [_with_header_settled(part, found.path if found else VERTICAL, options) for part in parts]
    kb = choose_kb(parts, found.path if found else None, options, reference, notes)
    heads = _heads(parts, found)
    head = _choose_head(heads, parts, options, epsg, notes)
    start = heads[0].place if heads else None
    found = found or next(
        filter(None, (joined(p, kb, start, notes) for p in parts if p.kind != "head")), None
    )

    place, unit = (head.place, options.xy_unit or head.unit) if head else (None, options.xy_unit)
    if head and found and found.xy_unit and head.file == found.part.source.name:
        unit = options.xy_unit or found.xy_unit
    if found is None:
        notes.say("There is no deviation survey, so the well is taken as vertical.")
        return Well(name, place, unit, kb, lines=options.lines), parts
    unit = unit or (map_unit(epsg) if epsg and head else None)
    scale = METRES[unit] / METRES[map_unit(epsg)] if unit and epsg else 1
    path = to_grid_north(found, place and (place[0] * scale, place[1] * scale), epsg, notes)
    if head and not unit and found.part.depth_unit == "ft" and np.abs(path.points[:, :2]).max() > 10:
        notes.doubt(
            "The head's X and Y state no unit. They are in the survey's, and in metres without one (xy_unit)."
        )
    well = Well(name, place, unit, kb, path=path, lines=options.lines)
    for part in parts:
        if part.source is not found.part.source or part.kind != found.part.kind:
            check_against_path(well, part, found.part.source.name, notes)
    return well, parts
