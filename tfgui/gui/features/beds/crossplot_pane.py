"""The crossplot: whatever the map shows, against a log or a drilled thickness, at all ticked wells."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from pydantic import Field

from tfgui.errors import Refusal
from tfgui.gui.core.actions import Action, no_volume
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import Binding, choice, configured, label, number, row
from tfgui.gui.core.coords import Coords
from tfgui.gui.core.figure_spec import Axis, Curve, FigureSpec, PlotSpec
from tfgui.gui.core.render_context import Preview, RenderContext, no_preview
from tfgui.gui.core.state import State
from tfgui.gui.features.beds import bed_fields
from tfgui.gui.plots.map_plot import map_result
from tfgui.gui.plots.plot_pane import SECTION_FIELDS, TRACE_FIELDS, PlotPane
from tfgui.interpret.map_result import MapResult
from tfgui.progress import Progress, part, silent
from tfgui.project.depth_maps import depth_wells, named_wells
from tfgui.project.view import View
from tfgui.project.view_surfaces import attribute_of
from tfgui.versioned import Stored
from tfgui.wells.drilled_bed import tops_at
from tfgui.wells.map_at_wells import Crossplot, against_log, against_thickness

PANE = "crossplot"
_WELL, _LINE = "#e8590c", "#8a8f98"
_CONVINCING = 0.05  # the chance below which a correlation is taken seriously


class CrossplotSettings(Stored):
    log: str = ""  # none takes the drilled thickness
    below: float = Field(default=0.02, gt=0, le=10)  # s under the surface, over which a log is averaged
    channel: int = Field(default=1, ge=0, le=2)  # of a blend

    @classmethod
    def of(cls, view: View) -> "CrossplotSettings":
        return cls().but(**view.pane_settings.get(PANE, {}))


@dataclass(frozen=True)
class _Figures(Coords):
    text: str  # shown under the plot


def _pairs(context: RenderContext, result: MapResult, channel: int) -> tuple[Crossplot, str, float]:
    """The pairs, the label of what the wells measured, and the factor to the unit shown."""
    view, survey, surface, values = context.view, context.survey, result.surface, result.shown[channel]
    settings, wells = CrossplotSettings.of(view), named_wells(context.project)
    if not settings.log:
        if not any(len(well.tops) > 1 for well in wells):
            raise Refusal("No ticked well has two tops to give a thickness. Choose a log instead.")
        top, base = tops_at(wells, survey, surface.times, view.bed.top, view.bed.base)
        name = f"Drilled, {top} to {base} ({view.depth.unit})"
        return against_thickness(values, survey, wells, top, base), name, view.depth.scale
    span = surface.span or (surface.times, surface.times + settings.below)
    found = against_log(values, survey, wells, settings.log, *span)
    where = (
        "over the map's interval" if surface.span else f"over {context.z_text(settings.below)} below the map"
    )
    return found, f"Mean {settings.log} {where}" + f" ({found.unit})" * bool(found.unit), 1.0


def _verdict(found: Crossplot, scale: float) -> tuple[str, str]:
    """A heading, and the figures behind it."""
    count = len(found.names)
    if not found.has_line:
        return f"{count} well{'s' * (count > 1)}: too few, or too alike, to show a relation", ""
    line, mean = (scale * each for each in found.errors)
    said = "a relation" if found.chance < _CONVINCING and line < mean else "no convincing relation"
    return (
        f"Correlation {found.correlation:+.2f} at {count} wells: {said}",
        f"Unrelated values do as well {100 * max(found.chance, 0.001):.2g} % of the time. At a well that is"
        f" left out the line misses by {line:.3g}, and the mean of the others by {mean:.3g}.",
    )


def _around(name: str, values: np.ndarray) -> Axis:
    spare = 0.15 * float(np.ptp(values)) or 0.1 * abs(float(values[0])) or 1.0
    return Axis("", name, float(values.min()) - spare, float(values.max()) + spare)


def crossplot_figure(
    context: RenderContext, progress: Progress = silent, preview: Preview = no_preview
) -> FigureSpec:
    attribute, surface = attribute_of(context.project), context.surface(part(progress, 0, 0.3))
    result = map_result(context, attribute, surface, part(progress, 0.3, 1))
    channel = min(CrossplotSettings.of(context.view).channel, len(result.values) - 1)
    found, measured, scale = _pairs(context, result, channel)
    mapped = f"Amplitude at {context.hertz(result.freqs[channel])}" if result.by_frequency else result.title
    x = _around(mapped + f" ({result.unit_label})" * bool(result.unit_label), found.mapped)
    ends = np.array([x.low, x.high])
    curves = [Curve(ends, scale * found.line(ends), _LINE, 1.5, dashed=True)] if found.has_line else []
    for n, name in enumerate(found.names):
        curves.append(
            Curve(found.mapped[[n]], scale * found.measured[[n]], _WELL, 0, dots=10, label=name, tag="note")
        )
    heading, figures = _verdict(found, scale)
    picture = PlotSpec(
        heading, x, _around(measured, scale * found.measured), _Figures(figures), curves=tuple(curves)
    )
    more = [f"{len(found.unused) - 3} more are not used."] * (len(found.unused) > 3)
    footnote = "  ·  ".join(filter(None, [context.footnote(attribute), surface.title, figures]))
    return FigureSpec(heading, (picture,), footnote, warnings=(*found.unused[:3], *more))


def _no_wells(state: State) -> str:
    return no_volume(state) or ("" if depth_wells(state.project) else "Import wells, and tick them")


def _logs(state: State) -> dict[str, str]:
    names = {
        name.casefold(): name for each in depth_wells(state.project) if each.well for name in each.well.logs
    }
    return {"": "Drilled thickness", **{name: name for name in sorted(names.values())}}


def _setting(name: str, state: State) -> Any:
    return getattr(CrossplotSettings.of(state.view), name)


class CrossplotPane(PlotPane):
    name = PANE
    title = "Crossplot"
    figure = staticmethod(crossplot_figure)
    room = "on request"
    disabled_reason = staticmethod(_no_wells)
    hint = "It follows whatever the map shows"

    def __init__(self, app: App) -> None:
        super().__init__(app)
        state = self.state
        self.log = choice(self._binding("log"), _logs, "What the wells measured", 10)
        self.channel = choice(
            self._binding("channel"),
            lambda s: {n: f"{each:.4g} {s.domain.f_unit}" for n, each in enumerate(s.view.rgb)},
            "Which of the blend's frequencies to plot",
        )
        self.below = number(
            self._binding("below"),
            (0.001, 1, 0.004),
            "The log is averaged over this much below the map",
            "time",
            1,
        )
        for control in (self.log, self.channel, self.below):
            self.bar.addWidget(control)
        self.bar.addStretch()
        self.top, self.base = (
            bed_fields.top_box(bed_fields.to_bed(state, end), end) for end in ("top", "base")
        )
        bed_fields.add_row(self.column, tops := row(self.top, self.base))
        self.notes = configured(label(role="hint"), indent=6)
        self.column.addWidget(self.notes)
        state.watch(lambda s: s.view.map_shows == "blend", self.channel.setVisible)
        state.watch(lambda s: bool(_setting("log", s)), self.below.setVisible)
        state.watch(lambda s: not _setting("log", s), tops.setVisible)
        self.updater.shown.connect(self._say_figures)

    def _say_figures(self) -> None:
        spec, said = self.spec, []
        if spec and isinstance(figures := spec.pictures[0].coords, _Figures):
            said = [figures.text, *spec.warnings]
        self.notes.setText(" ".join(said).strip())

    def _binding(self, name: str) -> Binding:
        def put(value: object) -> None:
            view = self.state.view
            settings = CrossplotSettings.of(view).but(**{name: value}).model_dump(exclude_defaults=True)
            self.state.without_undo(pane_settings=view.pane_settings | {PANE: settings})

        return Binding(self.state, partial(_setting, name), put)

    def ignores(self, state: State) -> set[str]:
        return {"zoom", "compare", "inline", "crossline", *SECTION_FIELDS, *TRACE_FIELDS}

    def depends(self, state: State) -> object:
        return super().depends(state), state.view.pane_settings.get(PANE)


CROSSPLOT = Action(
    "Crossplot at wells",
    lambda app: app.raised.emit(PANE),
    "Set the map against a log or a drilled thickness, at all ticked wells",
    icon="chart-scatter-plot",
    disabled_reason=_no_wells,
)
