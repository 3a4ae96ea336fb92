"""Points, polylines, polygons and readings, and their measures."""

from typing import Literal, Self

import numpy as np
from pydantic import Field, field_validator

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.interpret import plane_geometry
from tfgui.interpret.lines import spacing
from tfgui.limits import PICK_CORNERS, PICK_SPAN, PICKS, check_count
from tfgui.project.horizon_grid import Position, Time
from tfgui.project.item import GridItem
from tfgui.project.surface_recipe import FaultInput
from tfgui.survey import Survey

Point = tuple[Position, Position, Time | None]  # inline, crossline, time


class Shape(GridItem):
    shape: Literal["point", "polyline", "polygon"]
    on: Literal["map", "section", "trace"]
    points: tuple[Point, ...] = Field(min_length=1)
    note: str = ""
    frequency: float | None = None  # with `amplitude`, what a click on a time-frequency picture read
    amplitude: float | None = None
    fault: bool = False  # a polyline on the map, along which layers may break
    span: tuple[Time, Time] | None = None  # of a polygon on the map: the times inside it when it was drawn

    @field_validator("points")
    @classmethod
    def _together(cls, points: tuple[Point, ...]) -> tuple[Point, ...]:
        if (apart := np.ptp([point[:2] for point in points], axis=0).max()) > PICK_SPAN:
            raise Refusal(
                f"the corners of a pick are {apart:,.0f} lines apart, and the limit is {PICK_SPAN:,}"
            )
        return points

    @classmethod
    def check_limits(cls, items: tuple[Self, ...]) -> tuple[Self, ...]:
        check_count(len(items), PICKS, "points, polylines and polygons")
        check_count(sum(len(pick.points) for pick in items), PICK_CORNERS, "corners of picks")
        return items

    def as_fault(self) -> FaultInput | None:
        return FaultInput(id=self.id, corners=tuple(each[:2] for each in self.points)) if self.fault else None

    def outside(self, survey: Survey) -> int:
        lines = survey.ilines, survey.xlines
        low, high = [each.min() - 1 for each in lines], [each.max() + 1 for each in lines]
        points = np.array(self.points, float)[:, :2]
        return int(((points < low) | (points > high)).any(axis=1).sum())


def span_inside(corners: tuple[Point, ...], survey: Survey, surface: Floats) -> tuple[float, float] | None:
    """Return the earliest and latest time of `surface` within a polygon on the map; None over a hole."""
    inside = plane_geometry.inside(np.array(corners, float)[:, :2], survey.ilines, survey.xlines)
    times = surface[inside & np.isfinite(surface)]
    return (round(float(times.min()), 6), round(float(times.max()), 6)) if len(times) else None


def measure(pick: Shape, survey: Survey) -> list[tuple[str, str]]:
    """List a pick's length or area, in the survey's own units, and where it lies, as labels and texts."""
    domain, points = survey.domain, np.array(pick.points, float)
    unit = survey.geometry.unit if survey.geometry else "traces"
    plan, z = points[:, :2] * spacing(survey), points[:, 2] * domain.z_scale
    facts = []
    if pick.shape == "point":
        facts += [(survey.line_label, f"{points[0, 0]:g}"), (survey.trace_label, f"{points[0, 1]:g}")]
    elif pick.shape == "polyline":
        facts.append(("Length", _distance(plane_geometry.length(plan), unit)))
    elif pick.on == "map":
        area = plane_geometry.area(plan)
        facts.append(
            ("Area", f"{area / 1e6:,.3f} km²" if unit == "m" else f"{area:,.0f} {unit}{'²' * (unit == 'ft')}")
        )
        facts.append(("Perimeter", _distance(plane_geometry.length(np.vstack([plan, plan[:1]])), unit)))
    else:
        along = np.hypot(*(plan - plan[np.lexsort(plan.T)[0]]).T)
        facts.append(("Width", _distance(float(np.ptp(along)), unit)))
        facts.append(
            ("Area", f"{plane_geometry.area(np.column_stack([along, z])):,.0f} {unit}·{domain.z_unit}")
        )
    if pick.span:
        z = np.append(z, np.multiply(pick.span, domain.z_scale))
    if len(known := z[np.isfinite(z)]):
        span = " to ".join(dict.fromkeys(f"{value:.1f}" for value in (known.min(), known.max())))
        unsure = pick.shape == "polygon" and pick.on == "map" and not pick.span
        facts.append((domain.z_label + " at corners" * unsure, f"{span} {domain.z_unit}"))
    if pick.frequency is not None:
        facts += [
            (domain.f_label, f"{pick.frequency:g} {domain.f_unit}"),
            ("Amplitude", f"{pick.amplitude or 0:.4g}"),
        ]
    return facts


def _distance(value: float, unit: str) -> str:
    return f"{value / 1000:,.2f} km" if unit == "m" and value >= 1000 else f"{value:,.0f} {unit}"
