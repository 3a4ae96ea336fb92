"""The action that chooses the blend's frequencies for the selected body, polygon or find."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from tfgui.arrays import Bools, Floats
from tfgui.gui.core.actions import Action, no_survey
from tfgui.gui.core.app import App
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.features.beds.body_panel import chosen_body, show_body
from tfgui.gui.features.transform.spectrum_plots import polygon_region, selected_polygon
from tfgui.gui.plots.feature import FEATURES
from tfgui.interpret.attributes import ATTRIBUTES, Query
from tfgui.interpret.spectrum import survey_spectrum
from tfgui.interpret.target_colours import Choice, target_frequencies
from tfgui.progress import Progress, part
from tfgui.project.bodies import is_on_map
from tfgui.project.model import Shape
from tfgui.project.view import View
from tfgui.transforms import default_band

_BLEND = ATTRIBUTES["blend"]
_TITLE = "Colours for the target"
_TRACES = 150  # of a section that are compared
_BETTER = 1.02  # a smaller gain is not worth a change of colours


def choose_colours(app: App) -> None:
    """Choose for the selected body or polygon, or else for what a feature has in view, such as a find."""
    state = app.state
    offered = (each.target(app) for each in FEATURES if each.target and state.is_volume)
    target, body = next(filter(None, offered), None), chosen_body(state)
    if body and (target is None or is_on_map(body, state.project)):
        if not is_on_map(body, state.project):
            show_body(app, body)
        mask = partial(body.mask, app.context().survey)
        _start(app, body.name, "map", partial(_on_map, lambda *_: mask()))
    elif (polygon := selected_polygon(state)) and polygon.on == "map":
        region = partial(_polygon_mask, polygon)
        _start(app, polygon.name, "map", partial(_on_map, region))
    elif polygon:
        _start(app, polygon.name, "section", partial(_on_section, polygon))
    elif target:
        _start(app, target[0], "map", partial(_on_map, lambda *_: target[1]()))
    else:
        app.complain("There is no target. Select a body or a polygon, or go to a find of the atlas.")


def _start(app: App, name: str, pane: str, work: Callable[[RenderContext, Progress], Choice]) -> None:
    state, context = app.state, app.context()

    def adopt(choice: Choice) -> None:
        if state.survey is not context.survey:
            return
        better = choice.gain >= _BETTER
        rgb = choice.freqs if better else context.view.rgb
        state.with_undo(_TITLE, rgb=rgb, fmax=max(state.view.fmax, *rgb), **{f"{pane}_shows": "blend"})
        named = f"{rgb[0]:g}, {rgb[1]:g} and {context.hertz(rgb[2])}"
        app.tell(
            f"{named} now set {name} apart from its surroundings {100 * (choice.gain - 1):.0f} % better."
            if better
            else f"{named} already suit {name} best."
        )

    app.jobs.submit("suggest", "Choosing colours", partial(work, context), adopt)


def _polygon_mask(polygon: Shape, context: RenderContext, progress: Progress) -> Bools:
    return polygon_region(context, polygon, progress)[2]


def _band(view: View) -> float | None:
    """Return the view's band. A method without one gets any, so that no others are tried."""
    return view.band if view.analysis.decomposition.banded else default_band(view.rgb)


def _asking(context: RenderContext, freqs: tuple[float, ...], band: float) -> Query:
    """Return the view's query for other frequencies. Balancing only scales a channel, so it is left out."""
    query = context.query(_BLEND)
    return replace(query, settings=replace(query.settings, freqs=freqs, band=band, balance=False))


def _on_map(
    mask: Callable[[RenderContext, Progress], Bools], context: RenderContext, progress: Progress
) -> Choice:
    surface, view = context.surface(part(progress, 0, 0.2)), context.view

    def slicer(freqs: tuple[float, ...], band: float, share: Progress) -> Floats:
        return _BLEND.on_surface(_asking(context, freqs, band), surface, share)

    target, spectrum = mask(context, part(progress, 0.2, 0.2)), survey_spectrum(context.survey, surface.times)
    return target_frequencies(slicer, target, spectrum, view.rgb, _band(view), part(progress, 0.2, 1))


def _on_section(polygon: Shape, context: RenderContext, progress: Progress) -> Choice:
    numbers, _, target = polygon_region(context, polygon, part(progress, 0, 0))
    covered = np.flatnonzero(target.any(axis=1))
    first, last = (covered[0], covered[-1]) if len(covered) else (0, 0)
    margin = max(last - first, 20) // 2
    near = slice(max(first - margin, 0), last + margin + 1, (last - first + 2 * margin) // _TRACES + 1)

    def slicer(freqs: tuple[float, ...], band: float, share: Progress) -> Floats:
        return _BLEND.along(_asking(context, freqs, band), numbers[near, 0], share)

    spectrum, view = survey_spectrum(context.survey), context.view
    return target_frequencies(slicer, target[near], spectrum, view.rgb, _band(view), progress)


TARGET_COLOURS = Action(
    _TITLE,
    choose_colours,
    "Choose the three frequencies that best set the selected body, polygon or find apart",
    "R",
    "bullseye-arrow",
    no_survey,
)
