"""An unchanging copy of what a figure is made from, and the costly results that go with it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from tfgui.arrays import Floats
from tfgui.gui.core.figure_spec import Axis, FigureSpec
from tfgui.interpret.attributes import Attribute, Query, Spectral
from tfgui.interpret.cache import Cache
from tfgui.interpret.colour_scales import WHOLE_RANGES
from tfgui.interpret.lines import Line
from tfgui.interpret.section_slices import read_line
from tfgui.interpret.surfaces import Surface, z_text
from tfgui.progress import Progress, silent
from tfgui.project.depth_maps import depth_of
from tfgui.project.model import HorizonEntry, Project, Shape, find
from tfgui.project.view import View
from tfgui.project.view_surfaces import line_of, surface_of
from tfgui.survey import Survey

if TYPE_CHECKING:
    from tfgui.depth.depth_conversion import DepthMap


class Preview(Protocol):
    def __call__(self, make: Callable[[], FigureSpec], now: bool = False) -> None:
        """Offer an unfinished figure. Unless `now`, it is only made if the user is being kept waiting."""


def no_preview(make: Callable[[], FigureSpec], now: bool = False) -> None:
    """Ignore a preview, for a caller who only wants the finished figure."""


@dataclass(frozen=True)
class RenderContext:
    project: Project
    survey: Survey
    cache: Cache
    pixels: tuple[int, int] = (1600, 1000)  # at which wiggles are drawn
    held_band: float | None = None  # see `State.held_band`
    opened: Mapping[str, Survey] = field(default_factory=dict)  # by id, to compare with
    undrawn: frozenset[str] = frozenset()  # ids of items that count as shown, but are drawn by the caller

    @property
    def view(self) -> View:
        return self.project.view

    def but(self, **changes: Any) -> "RenderContext":
        """Return a copy with some fields of the view changed."""
        return replace(self, project=self.project.but(view=self.view.but(**changes)))

    @property
    def name(self) -> str:
        entry = find(self.project.surveys, self.view.survey)
        return entry.name if entry else self.survey.name

    def on(self, survey_id: str) -> "RenderContext":
        """Return the same view of another volume on the grid."""
        return replace(self.but(survey=survey_id), survey=self.opened[survey_id])

    @property
    def horizons(self) -> list[HorizonEntry]:
        return [each for each in self.project.here(self.project.horizons) if each.visible and each.grid]

    @property
    def picks(self) -> list[Shape]:
        return [pick for pick in self.project.here(self.project.picks) if pick.visible]

    @property
    def horizon(self) -> HorizonEntry | None:
        """The horizon that the map is on, if any."""
        return find(self.project.horizons, self.view.surface.horizon)

    def surface(
        self, progress: Progress = silent, preview: Callable[[Surface], None] | None = None
    ) -> Surface:
        """Return the surface that the map lies on. A layer takes a moment, the first time."""
        return surface_of(self.project, self.survey, self.cache, progress, preview)

    def depth(self, surface: Surface, progress: Progress = silent) -> "DepthMap":
        """Convert the map's surface to depth, by the ticked wells or the typed velocity."""
        return depth_of(self.project, self.survey, self.cache, surface, progress)

    @property
    def line_key(self) -> tuple[object, ...]:
        return self.survey, self.line.key

    @property
    def trace_key(self) -> tuple[object, ...]:
        return self.survey, self.view.inline, self.view.crossline, self.view.analysis

    @cached_property
    def line(self) -> Line:
        return line_of(self.view, self.survey)

    def traces(self, progress: Progress) -> Floats:
        """Read the section's (traces, samples), with NaN where there is no data."""
        return self.cache.get(("line", self.line_key), lambda: read_line(self.survey, self.line, progress))

    def time_axis(self, ticks: bool = True) -> Axis:
        domain, survey = self.survey.domain, self.survey
        ends = (survey.times[[0, -1]] + np.array([-0.5, 0.5]) * survey.dt) * domain.z_scale
        return Axis(
            "time",
            f"{domain.z_label} ({domain.z_unit})",
            float(ends[0]),
            float(ends[1]),
            reverse=True,
            ticks=ticks,
        )

    def query(self, attribute: Attribute) -> Query:
        settings = self.view.settings
        if attribute.scale.palette == "blend":
            settings = replace(settings, band=settings.band or self.held_band)
        return Query(self.survey, settings, self.cache, to_depth=self.depth).cleaned(self.view.cleaning)

    def hertz(self, frequency: float) -> str:
        return f"{frequency:.4g} {self.survey.domain.f_unit}"

    def z_text(self, time: float, sign: str = "") -> str:
        return z_text(self.survey.domain, time, sign)

    def footnote(self, attribute: Attribute | None = None, holes: bool = False) -> str:
        """Name the survey, method and parameters, as far as they bear on what is shown."""
        transformed = attribute is None or isinstance(attribute, Spectral)
        cleaned = attribute and self.view.cleaning and f"cleaned at strength {self.view.cleaning:g}"
        parts = (self.name, cleaned, transformed and self.parameters(attribute), holes and "hatched: no data")
        return "  ·  ".join(part for part in parts if part)

    def parameters(self, attribute: Attribute | None = None) -> str:
        analysis = self.view.analysis if attribute else self.view.analysis.for_one_trace
        method, window = analysis.decomposition, analysis.window
        parts = [method.name.upper()]
        for each in method.fields:
            value = window[each.name]
            number = "auto" if each.kind == "count" and not value else f"{value:.4g}"
            parts.append(f"{each.name} {self.z_text(value) if each.kind == 'time' else number}")
        if isinstance(attribute, Spectral) and method.banded:
            parts.append(f"band {self.hertz(attribute.slices(self.query(attribute)).band)}")
        if attribute and self.view.balance:
            parts.append("balanced")
        if attribute and attribute.scale.palette == "blend":
            if (ranges := self.view.ranges) != WHOLE_RANGES:
                parts.append("ranges " + " ".join(f"{low:g}–{high:g}" for low, high in ranges))
            if self.view.saturation != 1:
                parts.append(f"saturation {self.view.saturation:g}")
        return ", ".join(parts)
