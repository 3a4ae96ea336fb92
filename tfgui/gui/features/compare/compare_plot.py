"""Two to six panels of one trace, section or map: by method, frequency, level or volume."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tfgui import transforms
from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.gui.core.figure_spec import FigureSpec, PlotSpec
from tfgui.gui.core.render_context import Preview, RenderContext, no_preview
from tfgui.gui.plots.colouring import spectral_bar, title_of
from tfgui.gui.plots.map_plot import map_picture, map_values
from tfgui.gui.plots.section_plot import section_picture, section_values, surface_on_section
from tfgui.gui.plots.trace_plot import (
    TRACE_GAMMA,
    current_trace,
    time_frequency_picture,
    trace_amplitude,
    trace_level,
    trace_title,
    wiggle_picture,
)
from tfgui.interpret.attributes import ATTRIBUTES, Attribute, Scale, Spectral
from tfgui.interpret.surface_sampling import require_volume
from tfgui.interpret.surfaces import Surface
from tfgui.progress import Progress, part, silent
from tfgui.project.model import Project
from tfgui.project.view_surfaces import attribute_of, top_of

_CAPTIONS = 40  # pixels that a row of panels loses to titles and axes


def compare_figure(
    context: RenderContext, progress: Progress = silent, preview: Preview = no_preview
) -> FigureSpec:
    compare = context.view.compare
    if compare.subject == "trace":
        return (_traces if compare.by in ("method", "frequency") else _traces_of_volumes)(context, progress)
    if compare.by == "frequency":
        return frequency_figure(context, compare.subject, compare.freqs, progress)
    attribute = ATTRIBUTES[compare.shows]
    if compare.by != "method":
        return _volumes(context, attribute, progress)
    contexts = [context.but(method=method) for method in compare.methods]
    panels = _Panels(contexts, compare.subject, attribute, progress)
    pictures = [panels.picture(n, method.upper()) for n, method in enumerate(compare.methods)]
    title, is_blend = f"{panels.title}  ·  {title_of(context, attribute)}", attribute.scale.palette == "blend"
    return _arranged(context, title, pictures, _footnote(contexts, attribute), one_legend=is_blend)


def frequency_figure(
    context: RenderContext, subject: str, freqs: Sequence[float], progress: Progress = silent
) -> FigureSpec:
    """Draw the "section" or the "map" at each frequency, on one colour scale."""
    attribute = ATTRIBUTES["frequency"]
    panels = _Panels([context.but(frequency=each) for each in freqs], subject, attribute, progress)
    pictures = [panels.picture(n, context.hertz(each), panels.values) for n, each in enumerate(freqs)]
    return _arranged(context, panels.title, pictures, context.footnote(attribute), one_legend=True)


def level_figure(
    context: RenderContext, field: str, levels: dict[float, str], progress: Progress = silent
) -> FigureSpec:
    """Draw the map with its `field` ("time", "shift" or "fraction") at each level, on one colour scale."""
    attribute = attribute_of(context.project)
    contexts = [context.but(**{field: level}) for level in levels]
    panels = _Panels(contexts, "map", attribute, progress, own_surfaces=True)
    pictures = [panels.picture(n, title, panels.values) for n, title in enumerate(levels.values())]
    title = title_of(context, attribute.over(panels.surfaces[0]))
    if field != "time":
        title = f"{top_of(context.project, context.survey, context.cache).title}  ·  {title}"
    return _arranged(context, title, pictures, context.footnote(attribute), one_legend=True)


def compared_volumes(project: Project) -> list[str]:
    """Return the ids of the volumes that were chosen, or else of the first six on the grid."""
    mates = [entry.id for entry in project.surveys_on_grid]
    chosen = [each for each in project.view.compare.volumes if each in mates]
    return chosen if len(chosen) > 1 else mates[:6]


def _volume_contexts(context: RenderContext) -> list[RenderContext]:
    contexts = [context.on(each) for each in compared_volumes(context.project) if each in context.opened]
    if len(contexts) < 2:
        raise Refusal("Open a second volume on this grid to compare with, such as a filtered copy.")
    return contexts


def _traces_of_volumes(context: RenderContext, progress: Progress) -> FigureSpec:
    contexts = _volume_contexts(context)
    amplitudes = [trace_amplitude(each) for each in contexts]
    level = max(map(trace_level, contexts, amplitudes))
    pictures = [
        replace(time_frequency_picture(each, amplitude, level), title=each.name)
        for each, amplitude in zip(contexts, amplitudes, strict=True)
    ]
    footnote = f"One scale for all  ·  {context.parameters()}"
    return _arranged(context, trace_title(context), pictures, footnote, one_legend=True)


def _volumes(context: RenderContext, attribute: Attribute, progress: Progress) -> FigureSpec:
    """Draw the volumes on one scale: side by side, or the first and then each other one less the first."""
    compare, contexts = context.view.compare, _volume_contexts(context)
    panels = _Panels(contexts, compare.subject, attribute, progress, lead=context)
    count = len(contexts) if compare.by == "volume" else 1
    pictures = [panels.picture(n, contexts[n].name, panels.values) for n in range(count)]
    pictures += [panels.difference(n) for n in range(count, len(contexts))]
    title = f"{panels.title}  ·  {title_of(context, attribute)}"
    footnote = "One scale for all" + (
        f"  ·  {context.parameters(attribute)}" * isinstance(attribute, Spectral)
    )
    if count == 1 and attribute.scale.palette == "blend":
        footnote += "  ·  a difference shows how much each channel changed, up or down"
    return _arranged(context, title, pictures, footnote, len({_kind(each) for each in pictures}) == 1)


def _kind(picture: PlotSpec) -> object:
    return getattr(picture.legend, "low", None)


class _Panels:
    """The values of one attribute in several views, on the surface of `lead` unless each has its own."""

    def __init__(
        self,
        contexts: list[RenderContext],
        subject: str,
        attribute: Attribute,
        progress: Progress,
        lead: RenderContext | None = None,
        own_surfaces: bool = False,
    ) -> None:
        self._contexts, self._attribute, self._is_map = contexts, attribute, subject == "map"
        lead, waiting = lead or contexts[0], part(progress, 0, 0)
        self._waiting = waiting
        shares = [part(progress, n / len(contexts), (n + 1) / len(contexts)) for n in range(len(contexts))]
        self.surfaces: list[Surface] = []
        if self._is_map:
            require_volume(lead.survey)
            self.surfaces = [(each if own_surfaces else lead).surface(waiting) for each in contexts]
            self.title = self.surfaces[0].title
            jobs = zip(contexts, self.surfaces, shares, strict=True)
            self.values = [map_values(each, attribute, surface, share) for each, surface, share in jobs]
        else:
            self._drawn, self.title = surface_on_section(lead, waiting), lead.line.title
            self.values = [
                section_values(each, attribute, share) for each, share in zip(contexts, shares, strict=True)
            ]

    def picture(self, index: int, title: str, among: Sequence[Floats] = ()) -> PlotSpec:
        return replace(self._picture(index, self._attribute, self.values[index], among), title=title)

    def _picture(self, index: int, attribute: Attribute, values: Floats, among: Sequence[Floats]) -> PlotSpec:
        if self._is_map:
            return map_picture(
                self._contexts[index], attribute, self.surfaces[index], values, among, self._waiting
            )
        return section_picture(self._contexts[index], attribute, self._drawn, values, among)

    def difference(self, index: int) -> PlotSpec:
        """Draw a volume less the first, on the volumes' own scale, so that a small change looks small."""
        first, other = self._contexts[0], self._contexts[index]
        if not self._is_map and not _same_times(first, other):
            raise Refusal(
                f"{other.name} and {first.name} are sampled at different times, so their sections cannot be "
                "subtracted. Compare their maps, or put them side by side."
            )
        attribute = self._attribute.over(self.surfaces[0]) if self._is_map else self._attribute
        change, among = self.values[index] - self.values[0], self.values
        if attribute.scale.palette == "blend":
            change = np.abs(change)
        else:
            if attribute.scale.limits == "range":
                among = [values - np.nanmedian(values) for values in among]
            attribute = replace(attribute, scale=Scale("seismic", "symmetric"), of_interval=None)
        return replace(self._picture(index, attribute, change, among), title=f"{other.name} − {first.name}")


def _same_times(first: RenderContext, other: RenderContext) -> bool:
    a, b = first.survey.times, other.survey.times
    return len(a) == len(b) and np.allclose(a, b)


def _arranged(
    context: RenderContext, title: str, pictures: list[PlotSpec], footnote: str, one_legend: bool
) -> FigureSpec:
    """Lay the pictures out in the grid that makes them largest, with axes only on the outside."""
    count, first = len(pictures), pictures[0]
    shape = (
        (first.x.high - first.x.low) * first.aspect / (first.y.high - first.y.low) if first.aspect else 1.2
    )
    width, height = context.pixels
    across = max(
        range(1, count + 1), key=lambda n: min(width / n / shape, height / -(-count // n) - _CAPTIONS)
    )
    placed = [
        replace(
            picture,
            cell=divmod(index, across),
            x=picture.x if index + across >= count else replace(picture.x, ticks=False, label=""),
            y=replace(picture.y, ticks=index % across == 0),
            legend=picture.legend if index == across - 1 or not one_legend else None,
        )
        for index, picture in enumerate(pictures)
    ]
    return FigureSpec(title, tuple(placed), footnote)


def _traces(context: RenderContext, progress: Progress) -> FigureSpec:
    contexts = [context.but(method=method) for method in context.view.compare.methods]
    pictures = [wiggle_picture(context, current_trace(context))]
    areas: list[float] = []
    for column, each in enumerate(contexts, 1):
        amplitude = trace_amplitude(each)
        method = each.view.analysis.for_one_trace.method
        # Rényi entropy is the logarithm of the area that the energy covers.
        areas.append(2 ** transforms.renyi_entropy(amplitude))
        gain = areas[0] / areas[-1]  # NaN for a dead trace
        title = method.upper() + f"  ·  {gain:.1f}× as sharp" * (column > 1 and gain > 0)
        picture = time_frequency_picture(each, amplitude, trace_level(each, amplitude))
        # Squeezed rows hold less each than linear ones, so every panel is on its own scale.
        legend = replace(
            spectral_bar(context, 1, "Relative amplitude"), gamma=TRACE_GAMMA * context.view.gamma
        )
        pictures.append(
            replace(
                picture,
                title=title,
                y=context.time_axis(ticks=False),
                cell=(0, column),
                legend=legend if column == len(contexts) else None,
            )
        )
        progress(column / len(contexts))
    title = trace_title(context) + f"  ·  sharpness against {pictures[1].title}" * (len(contexts) > 1)
    return FigureSpec(title, tuple(pictures), _footnote(contexts, None), (0.35, *[1] * len(contexts)))


def _footnote(contexts: list[RenderContext], attribute: Attribute | None) -> str:
    return f"{contexts[0].name}  ·  " + ";  ".join(each.parameters(attribute) for each in contexts)
