"""The figure of the Filter view: input, result and removed part, of the line and of the chosen trace."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.filters.recipes import Denoise
from tfgui.gui.core.coords import SpectrumCoords
from tfgui.gui.core.figure_spec import Curve, FigureSpec, PlotSpec
from tfgui.gui.core.render_context import Preview, RenderContext, no_preview
from tfgui.gui.features.filtering.filter_maps import MapParts, filtered_map, input_map, map_pictures
from tfgui.gui.features.filtering.filter_overlays import EDGE, corner, marks, with_estimates
from tfgui.gui.features.filtering.filter_preview import (
    FilterPreview,
    MaskCoords,
    PartCoords,
    filtered_line,
    filtered_trace,
    read_preview,
    with_cone,
)
from tfgui.gui.features.filtering.filter_sections import energy, section_pictures
from tfgui.gui.features.filtering.filter_traces import (
    spectra_picture,
    time_frequency_pictures,
    trace_name,
    wiggle_pictures,
)
from tfgui.gui.features.filtering.fk_pictures import fk_pictures
from tfgui.interpret.surface_sampling import require_volume
from tfgui.progress import Progress, part, silent

SLIGHT = 0.01  # of the energy: less cannot be seen to have gone


def filter_figure(
    context: RenderContext, progress: Progress = silent, show_early: Preview = no_preview
) -> FigureSpec:
    """Make the Filter view's figure for a capture or a report, with the cone or the masks drawn in."""
    spec = bare_figure(context, progress, show_early)
    preview = preview_of(spec)
    if preview.problem:
        raise Refusal(preview.problem)

    def marked(picture: PlotSpec) -> PlotSpec:
        curves = marks(picture, preview.recipe)
        if isinstance(picture.coords, SpectrumCoords) and (
            found := corner(with_estimates(preview.recipe, preview))
        ):
            curves.append(Curve(np.full(2, found[1]), np.array([picture.y.low, picture.y.high]), EDGE))
        return replace(picture, curves=(*picture.curves, *curves))

    return replace(spec, pictures=tuple(map(marked, spec.pictures)))


def bare_figure(
    context: RenderContext, progress: Progress = silent, show_early: Preview = no_preview
) -> FigureSpec:
    """Make the figure without cone or masks. If the filter cannot run, it has the input and the problem."""
    preview, parts = read_preview(context, part(progress, 0, 0.05)), None
    if preview.setup.shows == "map":
        try:
            require_volume(context.survey)
            parts = input_map(preview, part(progress, 0.05, 0.05))
        except Refusal as error:
            preview = replace(preview, notes=(str(error),))
    if preview.setup.shows == "fk" and preview.offsets is None:
        preview = replace(
            preview, notes=("An f-k picture needs offsets. Enter the spacing of the receivers.",)
        )
    waiting, result, halfway = True, None, 0.2 if parts else 0.95

    def unfinished() -> FigureSpec:
        nonlocal waiting
        waiting = False
        return _spec(preview, result, None if parts else filtered_trace(preview), parts)

    def report(fraction: float) -> None:
        if waiting:
            show_early(unfinished)
        progress(fraction)

    if preview.problem:
        return _spec(preview, None, None, parts)
    try:
        preview = with_cone(preview)
        result, notes = filtered_line(preview, part(report, 0.05, halfway))
        preview, waiting = (
            replace(preview, notes=preview.notes + notes, slight=_is_slight(preview, result)),
            True,
        )
        if parts:
            parts = filtered_map(preview, parts, part(report, halfway, 0.95))
    except ValueError as error:
        return _spec(replace(preview, problem=str(error)), None, None, parts)
    return replace(_spec(preview, result, result[preview.index], parts), warnings=preview.notes)


def _is_slight(preview: FilterPreview, result: Floats) -> bool:
    if not isinstance(preview.recipe, Denoise) or preview.recipe.strength < 1:
        return False
    return preview.context.cache.get(
        ("slight", preview.key), lambda: energy(preview.traces - result) < SLIGHT * energy(preview.traces)
    )


def preview_of(spec: FigureSpec) -> FilterPreview:
    return next(p.coords.preview for p in spec.pictures if isinstance(p.coords, PartCoords | MaskCoords))


def _spec(
    preview: FilterPreview, result: Floats | None, after: Floats | None, parts: MapParts | None
) -> FigureSpec:
    """Lay out the pictures. `after` is the chosen trace of the `result`, which may be ready first."""
    context, shows = preview.context, preview.setup.shows
    title = f"{context.line.title}  ·  {preview.recipe.label}"
    footnote = f"{context.name}  ·  {with_estimates(preview.recipe, preview).describe()}{_gain_note(preview)}"
    if shows == "line":
        return FigureSpec(title, _in_row(section_pictures(preview, result), 0), footnote)
    if (
        shows == "fk"
        and preview.offsets is not None
        and np.nanmin(preview.offsets) < np.nanmax(preview.offsets)
    ):
        gather, fk = section_pictures(preview, result), fk_pictures(preview, result)
        return FigureSpec(title, (*_in_row(gather, 0), *_in_row(fk, 1)), footnote, (1, 1, 1), (5, 4))
    if parts:
        line, maps = section_pictures(preview, result, parts.surface), map_pictures(preview, parts)
        return FigureSpec(title, (*_in_row(line, 0), *_in_row(maps, 1)), footnote, (1, 1, 1), (4, 5))
    footnote += f"  ·  {context.parameters()}"
    pair = time_frequency_pictures(preview, after)
    if shows == "trace":
        upper = _in_row([*wiggle_pictures(preview, after), *pair], 0)
        kept = None if after is None else after[None]
        spectra = replace(
            spectra_picture(preview, trace_name(preview), preview.trace[None], kept), cell=(1, 0)
        )
        return FigureSpec(
            title, (*upper, spectra), footnote, (1, 1, 1, 4.5, 4.5), (4, 1), own_columns={1: (1,)}
        )
    upper = _in_row(section_pictures(preview, result), 0)
    subject = "gather" if context.survey.kind == "gathers" else "line"
    lower = (
        *_in_row(pair, 1),
        replace(spectra_picture(preview, subject, preview.traces, result), cell=(1, 2)),
    )
    drawn_on = (1, 1 if subject == "gather" else 2)  # a fan is dragged on the gather, so that needs room too
    rows, columns = (drawn_on, (5, 4, 2.6)) if preview.setup.chosen == "masking" else ((5, 3), (1, 1, 1))
    return FigureSpec(title, (*upper, *lower), footnote, (1, 1, 1), rows, own_columns={1: columns})


def _gain_note(preview: FilterPreview) -> str:
    gain = preview.setup.gain
    notes = {
        "agc": f"AGC over {preview.context.z_text(gain.window)}",
        "time": f"gain to the power {gain.power:g}",
    }
    return f"  ·  {notes[gain.kind]}" if gain.kind in notes else ""


def _in_row(pictures: Sequence[PlotSpec], row: int) -> tuple[PlotSpec, ...]:
    """Put pictures side by side, with one upright axis and one legend."""
    return tuple(
        replace(
            picture,
            cell=(row, column),
            y=replace(picture.y, ticks=column == 0),
            legend=picture.legend if column == len(pictures) - 1 else None,
        )
        for column, picture in enumerate(pictures)
    )
