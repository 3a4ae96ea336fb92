"""The tie view: logs, synthetic and seismic side by side, under the wavelet and the search for the shift."""

from dataclasses import dataclass, replace

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.gui.core.coords import Coords, Place
from tfgui.gui.core.figure_spec import Axis, Curve, FigureSpec, PlotSpec
from tfgui.gui.core.render_context import Preview, RenderContext, no_preview
from tfgui.gui.features.wells.tie_tracks import SYNTHETIC, blend_strip, depth_track, drift_track
from tfgui.gui.features.wells.well_overlays import top_marks
from tfgui.gui.plots.trace_plot import picture_amplitude, time_frequency_picture, trace_level
from tfgui.gui.plots.wiggles import filled_peaks
from tfgui.progress import Progress, part, silent
from tfgui.project.model import Project, find
from tfgui.project.well_item import WellEntry
from tfgui.wells import Log, Tie, tie_well
from tfgui.wells.on_survey import require_course, trace_along
from tfgui.wells.synthetic import in_time
from tfgui.wells.tie_interval import logged_span

INTERVAL, _CHANCE = "#00a3bf", "#8a8f98"
_LOG_COLOURS = "#2f9e44", "#3b82f6", "#ae66e0"
_BESIDE = 2  # traces on each side of the well
_STRETCHED = "A stretch has been applied to its times, and chance allows for that."
_FINE = 4  # points a sample


@dataclass(frozen=True, eq=False)
class TieCoords(Coords):
    """`part` is "wavelet" or "shift"; or "log", "drift", "trace" or "picture", which have time downwards."""

    tie: Tie
    part: str

    @property
    def timed(self) -> bool:
        return self.part not in ("wavelet", "shift")

    def place(self, x: float, y: float) -> Place:
        return (
            Place(time=y / 1000, frequency=x if self.part == "picture" else None) if self.timed else Place()
        )

    def point(self, place: Place) -> tuple[float | None, float | None]:
        y = place.time * 1000 if self.timed and place.time is not None else None
        return (place.frequency if self.part == "picture" else None), y


def tieable(project: Project) -> list[WellEntry]:
    return [each for each in project.here(project.wells) if each.well and each.well.velocity]


def tied_well(project: Project) -> WellEntry | None:
    return find(wells := tieable(project), project.view.well) or next(iter(wells), None)


def tie_of(context: RenderContext, entry: WellEntry) -> Tie:
    """Dragging gives both shift and phase, and then needs no new search."""
    well, given = entry.well, entry.tie.model_dump()
    assert well
    least, anchors = given.pop("least_chance"), given.pop("anchors")
    held: tuple[float | None, ...] = ()
    if anchors:
        given |= {"stretch": anchors, "shift": None, "max_stretch": 0.5}  # dragging has kept to the bound
        held = None, given.pop("phase")
    elif given["stretch"]:
        given["shift"] = None
    elif None not in (given["shift"], given["phase"]):
        held = given.pop("shift"), given.pop("phase")
    # Not by the well itself, or every move of a top would search again.
    used = (
        well.time_depth,
        well.velocity,
        well.density,
        well.path.points.tobytes(),
        well.head,
        well.lines,
        well.kb,
    )
    tie = context.cache.get(
        ("tie", used, context.survey, *given.items()), lambda: tie_well(well, context.survey, **given)
    )
    tie = replace(tie, well=well).moved(*held)
    if entry.stretches:
        tie = replace(tie, chance=max(tie.chance, least), notes=(*tie.notes, _STRETCHED))
    return tie


def tie_figure(
    context: RenderContext,
    progress: Progress = silent,
    preview: Preview = no_preview,
    dragged: Tie | None = None,
) -> FigureSpec:
    """While an anchor is being dragged, the tie from before the drag stands in for a new search."""
    if (entry := tied_well(context.project)) is None or entry.well is None:
        raise Refusal("Drop a well's logs here, with a sonic, to tie it to the seismic.")
    tie = dragged.anchored(entry.tie.anchors) if dragged and entry.tie.anchors else tie_of(context, entry)
    tie = replace(tie, well=replace(tie.well, name=entry.name))
    progress(0.5)
    ends = np.array([*logged_span(tie.well), *tie.between])
    top, base = (
        np.clip([ends.min() - 0.06, ends.max() + 0.06], tie.times[0] - 0.02, tie.times[-1] + 0.02) * 1000
    )
    down = Axis(f"tie.{entry.id}", "Time (ms)", float(top), float(base), reverse=True, ticks=False)

    logs = [log for log in (entry.shown_log, tie.well.velocity, tie.well.density) if log]
    logs = list({log.name: log for log in logs}.values())
    tracks = [
        _track(tie, log, colour, down) for log, colour in zip(logs, _LOG_COLOURS[-len(logs) :], strict=True)
    ]
    beside = TieCoords(tie, "log")
    depths = depth_track(context, tie, replace(down, ticks=True), beside)
    drift = [drift_track(tie, down, TieCoords(tie, "drift"))]
    colours = blend_strip(context, tie, down, beside, part(progress, 0.5, 1))
    row = [
        depths,
        *tracks,
        *drift,
        *_traces(context, entry, tie, down),
        colours,
        *_pictures(context, tie, down),
    ]
    widths = (0.8, *[1.1] * len(tracks + drift), 2.9 if tie.well.tops else 1.4, 2.1, 0.7, 1.45, 1.35)
    row = [
        replace(each, curves=(*each.curves, *_interval(tie, each.x)), cell=(1, i))
        for i, each in enumerate(row)
    ]
    kind = f"{tie.wavelet.capitalize()} wavelet, {tie.frequency:.0f} Hz"
    interval = f"{tie.between[0] * 1000:.0f} to {tie.between[1] * 1000:.0f} ms"
    return FigureSpec(
        f"{tie.verdict} Correlation {tie.correlation:.2f}, chance {tie.chance:.2f}",
        (_search(tie), _wavelet(tie, kind), *row),
        "  ·  ".join([context.name, kind, interval, context.parameters(), *tie.notes]),
        rows=(1, 6),
        own_columns={0: (4, 1), 1: widths},
    )


def _interval(tie: Tie, across: Axis) -> list[Curve]:
    ends = np.array([across.low, across.high])
    return [Curve(ends, np.full(2, time * 1000), INTERVAL, 1, dashed=True) for time in tie.between]


def _track(tie: Tie, log: Log, colour: str, down: Axis) -> PlotSpec:
    """A log in time, moved with the synthetic."""
    edges = np.arange(down.low, down.high, max(1000 * tie.series.dt / _FINE, (down.high - down.low) / 800))
    title, unit, scale = log.name, log.unit if len(log.unit) < 6 else "", 1
    if log is tie.well.velocity or log is tie.well.density:
        title, unit, scale = (
            ("Velocity", "km/s", 1000) if log is tie.well.velocity else ("Density", "g/cc", 1000)
        )
    values = in_time(tie.tied_well, log, edges / 1000) / scale
    known = values[np.isfinite(values)]
    low, high = np.percentile(known, [0.5, 99.5]) if len(known) else (0, 1)
    spare = 0.05 * (high - low) or 0.5
    span = "–".join(f"{end:.0f}" if abs(high) >= 20 else f"{end:.2g}" for end in (low, high))
    across = Axis("", f"{span} {unit}", float(low - spare), float(high + spare), ticks=False)
    curve = Curve(values, (edges[1:] + edges[:-1]) / 2, colour, 1)
    return PlotSpec(title, across, down, TieCoords(tie, "log"), curves=(curve,))


def _wiggle(tie: Tie, trace: Floats, at: float, down: Axis, colour: str | None, fill: float) -> list[Curve]:
    size = len(trace)
    smooth = np.fft.irfft(np.fft.rfft(trace, 2 * size), 2 * size * _FINE)[: size * _FINE] * _FINE
    times = 1000 * (tie.times[0] + np.arange(len(smooth)) * tie.series.dt / _FINE)
    shown = (times >= down.low) & (times <= down.high)
    swing = (smooth[shown] / (3.2 * tie.seismic[tie.window].std())).clip(-1.4, 1.4)
    peaks, y = filled_peaks(swing, times[shown])
    line = Curve(at + swing, times[shown], colour, 1 if fill else 1.6, plain=True)
    return [Curve(at + peaks, y, colour, 0, fill=fill), line] if fill else [line]


def _traces(context: RenderContext, entry: WellEntry, tie: Tie, down: Axis) -> list[PlotSpec]:
    """The synthetic with the tops; and the seismic beside the well, with the synthetic over its own trace."""
    survey, coords = context.survey, TieCoords(tie, "trace")

    def neighbours() -> dict[int, Floats]:
        found = require_course(tie.well, survey)
        inside = (
            n
            for n in range(-_BESIDE, _BESIDE + 1)
            if -0.5 <= found.columns[-1] + n < len(survey.xlines) - 0.5
        )
        return {n: trace_along(replace(found, columns=found.columns + n), survey) for n in inside}

    traces = context.cache.get(("beside", entry.well, survey), neighbours) | {0: tie.seismic}
    seismic = [
        curve
        for n, trace in traces.items()
        for curve in _wiggle(tie, trace, n, down, None, 0.35 if n else 0.8)
    ]
    seismic += _wiggle(tie, tie.synthetic, 0, down, SYNTHETIC, 0)
    times = tie.tied_well.time_at(list(tie.well.tops.values())) * 1000
    shown = np.where((times > down.low) & (times < down.high), 0.0, np.nan)
    tops = top_marks(list(tie.well.tops), shown, times, 1.0, None)
    made = (*_wiggle(tie, tie.synthetic, 0, down, SYNTHETIC, 0.8), *tops)
    for _, time in tie.anchors:
        ends = np.array([min(traces) - 1.2, max(traces) + 1.2])
        seismic.append(Curve(ends, np.full(2, 1000 * time), SYNTHETIC, 0, dots=6))
    across = Axis("", "along the well", min(traces) - 1.4, max(traces) + 1.4, ticks=False)
    return [
        PlotSpec(
            "Synthetic",
            Axis("", "from the logs", -1.4, 4 if tops else 1.4, ticks=False),
            down,
            coords,
            (),
            made,
        ),
        PlotSpec("Seismic", across, down, coords, (), tuple(seismic)),
    ]


def _pictures(context: RenderContext, tie: Tie, down: Axis) -> list[PlotSpec]:
    """On one colour scale, which suits the seismic within the interval."""
    amplitudes = [
        picture_amplitude(context, trace.astype(np.float32)) for trace in (tie.synthetic, tie.seismic)
    ]
    level, whole = trace_level(context, amplitudes[1][tie.window]), context.time_axis()
    pictures: list[PlotSpec] = []
    for name, amplitude in zip(("Synthetic", "Seismic"), amplitudes, strict=True):
        made = time_frequency_picture(context.but(ridges=False), amplitude, level)
        layers = tuple(replace(layer, y=(whole.low, whole.high)) for layer in made.layers)
        title = f"{name}, {context.view.analysis.for_one_trace.method.upper()}"
        across = replace(made.x, label=context.survey.domain.f_unit)
        pictures.append(PlotSpec(title, across, down, TieCoords(tie, "picture"), layers))
    return pictures


def _search(tie: Tie) -> PlotSpec:
    reach = 0.05 * np.ceil((abs(tie.shift) + 0.005) / 0.05)
    shifts = np.linspace(-reach, reach, 201)
    ends, here = 1000 * shifts[[0, -1]], np.array([[tie.shift * 1000], [tie.correlation]])
    curves = (
        Curve(ends[[0, 1, 1, 0]], np.array([-1, -1, tie.chance, tie.chance]), _CHANCE, 0, fill=0.22),
        Curve(ends, np.full(2, tie.chance), _CHANCE, 1, dashed=True),
        Curve(shifts * 1000, tie.correlations(shifts), None, 1.5),
        Curve(here[0], here[1], SYNTHETIC, 0, dots=9),
    )
    return PlotSpec(
        f"Correlation {tie.correlation:.2f} at {tie.shift * 1000:+.1f} ms and {round(tie.phase):+d}°; "
        f"chance, in grey, reaches {tie.chance:.2f}",
        Axis("", "Shift of the synthetic (ms)", *ends.tolist()),
        Axis("", "", -1, 1.1, whole=True),
        TieCoords(tie, "shift"),
        curves=curves,
    )


def _wavelet(tie: Tie, title: str) -> PlotSpec:
    times = np.linspace(-0.08, 0.08, 161)
    values = tie.wavelet_at(times)
    peaks, at = filled_peaks(values, times * 1000)
    curves = Curve(at, peaks, SYNTHETIC, 0, fill=0.8), Curve(times * 1000, values, SYNTHETIC, 1)
    axes = Axis("", "ms", -80, 80), Axis("", "", -1.1, 1.1, ticks=False)
    return PlotSpec(title, *axes, TieCoords(tie, "wavelet"), curves=curves, cell=(0, 1))
