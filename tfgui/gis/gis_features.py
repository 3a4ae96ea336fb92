"""A project's items as a GIS wants them: by X and Y, with times in the units shown."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.gis.body_fields import measure
from tfgui.gis.coordinate_systems import some_coordinates
from tfgui.gis.shapefile_export import Feature, FeatureSet
from tfgui.interpret import plane_geometry
from tfgui.interpret.cache import Cache
from tfgui.interpret.lines import node
from tfgui.notes import note
from tfgui.progress import Progress, part, silent
from tfgui.project.body_item import BodyEntry
from tfgui.project.item import GridItem
from tfgui.project.item_set import KINDS
from tfgui.project.model import Project, Shape
from tfgui.project.well_item import WellEntry
from tfgui.survey import Survey
from tfgui.wells import on_survey


@dataclass(frozen=True)
class _Study:
    project: Project
    survey: Survey
    opened: Mapping[str, Survey]
    cache: Cache
    progress: Progress


def to_plan(survey: Survey, lines: Floats) -> Floats:
    """(points, 2) of inline and crossline as X and Y. On a 2D line, those of the nearest traces."""
    if survey.geometry:
        return np.column_stack(survey.geometry.to_xy(*lines.T))
    found = survey.xy([survey.grid[node(survey, *point)] for point in lines])
    assert found is not None
    return np.column_stack(found)


def _z_range(
    survey: Survey, times: Floats, names: tuple[str, str] = ("TOP", "BASE")
) -> dict[str, float | None]:
    known, unit = times[np.isfinite(times)] * survey.domain.z_scale, survey.domain.z_unit.upper()
    top, base = (float(known.min()), float(known.max())) if len(known) else (None, None)
    return {f"{names[0]}_{unit}": top, f"{names[1]}_{unit}": base}


def _of_picks(picks: Sequence[Shape], study: _Study) -> Iterator[FeatureSet]:
    """From above, a polygon on a section is a line."""
    survey = study.survey
    found: dict[str, list[Feature]] = {"point": [], "polyline": [], "polygon": []}
    for pick in picks:
        points = np.array(pick.points, float)
        plan, times = to_plan(survey, points[:, :2]), np.r_[points[:, 2], pick.span or ()]
        if not np.isfinite(plan).all():
            raise Refusal(f"{pick.name} lies in a gap of {survey.name}, where there is no X or Y. Hide it.")
        fields: dict[str, Any] = {"NAME": pick.name, "PICKED_ON": pick.on}
        shape = "polyline" if pick.shape == "polygon" and pick.on != "map" else pick.shape
        shape = "point" if len(plan) == 1 else shape
        if shape == "point":
            fields |= {"LINE": points[0, 0], "TRACE": points[0, 1], "FREQUENCY": pick.frequency}
            fields[f"Z_{survey.domain.z_unit.upper()}"] = points[0, 2] * survey.domain.z_scale
        elif shape == "polygon":
            fields |= {
                f"AREA_{survey.xy_unit.upper()}2": plane_geometry.area(plan - plan[0]),
                **_z_range(survey, times),
            }
        else:
            fields |= {"FAULT": "yes" * pick.fault, **_z_range(survey, times)}
        found[shape].append(Feature([plan], fields | {"COLOUR": pick.colour, "NOTE": pick.note}))
    yield FeatureSet("points", "point", found["point"])
    yield FeatureSet("lines", "polyline", found["polyline"])
    yield FeatureSet("polygons", "polygon", found["polygon"])


def _of_wells(entries: Sequence[WellEntry], study: _Study) -> Iterator[FeatureSet]:
    """Heads, the paths of those that deviate, and tops where the hole meets them."""
    survey, heads, paths, tops = study.survey, [], [], []
    for entry in entries:
        well = entry.well
        if well is None or (found := on_survey.course(well, survey)) is None or np.isnan(found.x).any():
            note(f"{entry.name} has no X and Y on {survey.name}, and is left out.")
            continue
        plan = np.column_stack([found.x, found.y])
        heads.append(Feature([plan[:1]], {"NAME": entry.name, "KB_M": well.kb, "TD_MD_M": well.bottom}))
        if np.ptp(plan, axis=0).max() > 1:
            paths.append(Feature([plan], {"NAME": entry.name}))
        for name, md in well.tops.items():
            place = np.array([[found.at(md, found.x), found.at(md, found.y)]])
            fields = {"NAME": name, "WELL": entry.name, "MD_M": md, "TVDSS_M": well.depth_at(md)}
            tops.append(
                Feature([place], {**fields, "TWT_MS": 1000 * well.time_at(md) if well.time_depth else None})
            )
    yield FeatureSet("wells", "point", heads)
    yield FeatureSet("well_paths", "polyline", paths)
    yield FeatureSet("well_tops", "point", tops)


def _of_bodies(entries: Sequence[BodyEntry], study: _Study) -> Iterator[FeatureSet]:
    survey, found = study.survey, []
    for index, entry in enumerate(entries):
        share = part(study.progress, index / len(entries), (index + 1) / len(entries))
        if (measured := measure(entry, study.project, survey, study.opened, study.cache, share)) is None:
            note(f"{entry.name} lies outside {survey.name}, and is left out.")
            continue
        body, rock = measured.body, measured.rock
        pieces = [[to_plan(survey, ring) for ring in piece] for piece in body.outline]
        best, low, high = rock.volume[:3] if rock.volume else (None, None, None)
        fields = {
            "NAME": entry.name,
            "SURFACE": entry.level,
            "SEISMIC": measured.source,
            "AREA_M2": body.area,
            **_z_range(survey, body.times, ("MAP_MIN", "MAP_MAX")),  # of its surface: no thickness
            "PEAK_FREQ": measured.peak,
            "THICK_M": measured.thickness,
            "VELOCITY": rock.velocity,
            "VOLUME_M3": best,
            "VOL_LOW": low,
            "VOL_HIGH": high,
            "COLOUR": entry.colour,
            "NOTE": " ".join(rock.doubts) if rock.volume else "",
        }
        holes = [ring for piece in pieces for ring in piece[1:]]
        found.append(Feature([piece[0] for piece in pieces], fields, holes))
    yield FeatureSet("bodies", "polygon", found)


def _of_map_shapes(items: Sequence[GridItem], study: _Study) -> Iterator[FeatureSet]:
    """Convert items of one kind through `GridItem.map_shapes`, with a set for each type of shape."""
    found: dict[Any, list[Feature]] = {}
    for item in items:
        for each in item.map_shapes(study.survey):
            parts = [to_plan(study.survey, np.array(part, float).reshape(-1, 2)) for part in each.parts]
            if not all(np.isfinite(part).all() for part in parts):
                raise Refusal(
                    f"{item.name} lies in a gap of {study.survey.name}, where there is no X or Y. Hide it."
                )
            fields = {"NAME": item.name, **each.fields, "COLOUR": item.colour}
            found.setdefault(each.shape, []).append(Feature(parts, fields))
    for shape, features in found.items():
        yield FeatureSet(KINDS[type(items[0])] + f"_{shape}s" * (len(found) > 1), shape, features)


# The kinds whose export takes more than `GridItem.map_shapes` can give.
_CONVERTERS: dict[type[GridItem], Callable[[Any, _Study], Iterator[FeatureSet]]] = {
    BodyEntry: _of_bodies,
    Shape: _of_picks,
    WellEntry: _of_wells,
}


def _exported_kinds() -> dict[type[GridItem], Callable[[Any, _Study], Iterator[FeatureSet]]]:
    shaped = (kind for kind in KINDS if kind.map_shapes is not GridItem.map_shapes)
    return _CONVERTERS | dict.fromkeys(shaped, _of_map_shapes)


def exported_items(project: Project) -> list[GridItem]:
    """List the items that are shown on the survey in view and have a shape on a map."""
    items, kinds = project.here(project.drawn), _exported_kinds()
    return [item for item in items if type(item) in kinds and item.visible and not item.unread]


def feature_sets(
    project: Project,
    survey: Survey,
    cache: Cache | None = None,
    progress: Progress = silent,
    opened: Mapping[str, Survey] | None = None,
) -> list[FeatureSet]:
    """Convert what is shown on `survey`, the one in view. `opened` has the others by id, for their bodies."""
    some_coordinates(survey)
    opened = {**(opened or {}), project.view.survey or "": survey}
    items, study = exported_items(project), _Study(project, survey, opened, cache or Cache(), progress)
    sets = [
        each
        for kind, convert in _exported_kinds().items()
        for each in convert([item for item in items if type(item) is kind], study)
        if each.features
    ]
    if not sets:
        raise Refusal("Nothing that is shown has a place on the map, so there is nothing to export.")
    return sets
