"""An unchanging copy of what a sheet is made from, and the costly results that go with it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tfgui.arrays import Floats
from tfgui.gui.sheets.sheet import Axis, Sheet
from tfgui.interpret import attributes, lines
from tfgui.interpret.cache import Cache
from tfgui.interpret.lines import Line
from tfgui.interpret.sections import read_line
from tfgui.progress import Progress
from tfgui.project.model import HorizonEntry, Pick, Project, find
from tfgui.project.view import View
from tfgui.survey import Survey
from tfgui.transforms import default_band
from tfgui.transforms.methods import METHODS

# Offers an unfinished sheet, which is only made if the user is being kept waiting.
Preview = Callable[[Callable[[], Sheet]], None]


def no_preview(make: Callable[[], Sheet]) -> None:
    """For a caller who only wants the finished sheet."""


@dataclass(frozen=True)
class Scene:
    project: Project
    survey: Survey
    cache: Cache
    pixels: tuple[int, int] = (1600, 1000)  # at which wiggles are drawn
    held_band: float | None = None  # see `State.held_band`

    @property
    def view(self) -> View:
        return self.project.view

    def but(self, **changes: Any) -> "Scene":
        """The same with some fields of the view changed."""
        return replace(self, project=self.project.but(view=self.view.but(**changes)))

    @property
    def name(self) -> str:
        entry = find(self.project.surveys, self.view.survey)
        return entry.name if entry else self.survey.name

    @property
    def horizons(self) -> list[HorizonEntry]:
        return [h for h in self.project.horizons if h.survey == self.view.survey and h.visible and h.grid]

    @property
    def picks(self) -> list[Pick]:
        return [pick for pick in self.project.picks if pick.survey == self.view.survey and pick.visible]

    @property
    def horizon(self) -> HorizonEntry | None:
        """The one that the map is on."""
        return find(self.project.horizons, self.view.horizon)

    @property
    def line_key(self) -> tuple[object, ...]:
        view = self.view
        through = {"inline": view.inline, "crossline": view.crossline, "arbitrary": view.path}
        return self.survey, view.direction, through[view.direction]

    @property
    def trace_key(self) -> tuple[object, ...]:
        return self.survey, self.view.inline, self.view.crossline, self.view.analysis

    @property
    def line(self) -> Line:
        view = self.view
        if view.direction == "arbitrary":
            return lines.arbitrary(self.survey, view.path)
        if view.direction == "crossline":
            return lines.crossline(self.survey, view.crossline)
        return lines.inline(self.survey, view.inline)

    def traces(self, progress: Progress) -> Floats:
        """Of the section: (traces, samples), NaN where there is no data."""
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

    def slices(self, shows: str) -> tuple[tuple[float, ...], float]:
        """The frequencies and band from which `shows` is made."""
        view = self.view
        if shows in attributes.ATTRIBUTES:
            low, high = min(view.rgb), max(view.rgb)
            scan, band = attributes.attribute_freqs(shows, self.survey.dt, low, high, view.fmax)
            return tuple(scan.tolist()), band
        freqs = view.rgb if shows == "blend" else (view.frequency,)
        return freqs, view.band or (shows == "blend" and self.held_band) or default_band(freqs)

    def reference(self, freqs: Sequence[float], band: float, progress: Progress) -> attributes.Reference:
        analysis = self.view.analysis
        return self.cache.get(
            ("reference", self.survey, analysis, tuple(freqs), band),
            lambda: attributes.reference(
                self.survey, np.array(freqs), analysis.method, band, progress=progress, **analysis.window
            ),
        )

    def balance(self, freqs: Sequence[float], band: float, progress: Progress) -> Floats:
        """Weights that bring slices at `freqs` to the level of the strongest marked frequency."""
        return self.reference([*freqs, *self.view.rgb], band, progress).balance[: len(freqs)]

    def hertz(self, frequency: float) -> str:
        return f"{frequency:.4g} {self.survey.domain.f_unit}"

    def z_text(self, time: float, sign: str = "") -> str:
        domain = self.survey.domain
        return f"{round(time * domain.z_scale, 2):{sign}g} {domain.z_unit}"

    def footnote(self, shows: str | None = None) -> str:
        """Survey, method and parameters, as far as they bear on what is shown."""
        return self.name if shows in ("amplitude", "time") else f"{self.name}  ·  {self.parameters(shows)}"

    def parameters(self, shows: str | None = None) -> str:
        method, window = METHODS[self.view.method], self.view.analysis.window
        parts = [method.name.upper()]
        for field in method.fields:
            value = window[field.name]
            number = "auto" if field.kind == "count" and not value else f"{value:.4g}"
            parts.append(f"{field.name} {self.z_text(value) if field.kind == 'time' else number}")
        if shows and method.banded:
            parts.append(f"band {self.hertz(self.slices(shows)[1])}")
        if shows and self.view.balance:
            parts.append("balanced")
        return ", ".join(parts)
