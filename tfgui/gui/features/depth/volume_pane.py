"""The Volume view: the depth map with its closure, beside the volume in large print."""

from dataclasses import replace

import numpy as np

from tfgui.gui.core.app import App
from tfgui.gui.core.controls import label, switch, to_view
from tfgui.gui.core.coords import MapCoords
from tfgui.gui.core.figure_spec import FigureSpec, image_figure
from tfgui.gui.core.render_context import Preview, RenderContext, no_preview
from tfgui.gui.core.state import State
from tfgui.gui.features.depth.depth_actions import PANE, PANEL, no_area, set_volume
from tfgui.gui.features.depth.depth_overlays import measured
from tfgui.gui.features.depth.volume_card import CARD, volume_card
from tfgui.gui.plots.canvas import Gesture
from tfgui.gui.plots.map_plot import map_figure
from tfgui.gui.plots.plot_pane import SECTION_FIELDS, TRACE_FIELDS, PlotPane
from tfgui.interpret.lines import node
from tfgui.progress import Progress, part, silent
from tfgui.project.volume_words import range_words


def volume_figure(
    context: RenderContext, progress: Progress = silent, preview: Preview = no_preview
) -> FigureSpec:
    view = context.view
    volume = measured(context, part(progress, 0, 0.8))
    plain = context.but(map_shows="depth", contours=True, edges=0.0, volume=view.volume.but(shown=True))
    flat = map_figure(plain, part(progress, 0.8, 1))
    mapped = flat.pictures[0]
    shape = (mapped.aspect or 1) * (mapped.x.high - mapped.x.low) / (mapped.y.high - mapped.y.low)
    card = image_figure("", volume_card(volume, view, context.pixels[1])).pictures[0]
    kind, spread = volume.kinds(view)[0]
    own = [each for each in volume.doubts if each not in volume.depth.doubts]
    return FigureSpec(
        f"{volume.surface.title}: {kind.lower()} {range_words(*spread, view.depth.feet)}",
        (mapped, replace(card, cell=(0, 1))),
        flat.footnote,
        columns=(float(np.clip(shape, 0.7, 1.3)), CARD.width() / CARD.height()),
        warnings=(*flat.warnings, *own),
    )


def _not_measured(state: State) -> str:
    return no_area(state) or "Choose Tools ▸ Closure and volume" * (not state.view.volume.shown)


class VolumePane(PlotPane):
    name = PANE
    title = "Volume"
    figure = staticmethod(volume_figure)
    room = "wide"
    panel = PANEL
    owns_panel = False
    disabled_reason = staticmethod(_not_measured)
    made_to_fit = True
    hint = "Click inside another high to measure its closure"

    def __init__(self, app: App) -> None:
        super().__init__(app)
        self.bar.addWidget(switch(to_view(self.state, "north_up"), "North up", "Turn the map to X and Y"))
        self.bar.addWidget(label("  The Depth panel sets the base, the contact and the rock."))
        self.bar.addStretch()
        self.canvas.gestured.connect(self._choose_closure)

    def ignores(self, state: State) -> set[str]:
        return {"zoom", "compare", "inline", "crossline", "map_shows", *SECTION_FIELDS, *TRACE_FIELDS}

    def _choose_closure(self, gesture: Gesture) -> None:
        from tfgui.depth.closure import find_closure  # kept off the start-up path

        state, place = self.state, gesture.place
        on_map = isinstance(gesture.picture.coords, MapCoords) and gesture.inside
        if gesture.phase != "click" or not on_map or state.view.volume.within != "closure":
            return
        assert place.inline is not None and place.crossline is not None
        context, near = self.app.context(), (round(place.inline), round(place.crossline))

        def work(task: Progress) -> bool:
            depths = context.depth(context.surface(task), task).depths
            return find_closure(depths, node(context.survey, *near)) is not None

        def done(closed: bool) -> None:
            if closed and state.survey is context.survey:
                set_volume(state, near=near)
            elif not closed:
                self.app.tell("Nothing is closed there. Click nearer to the top of a high.")

        self.app.jobs.submit("closure", "", work, done)
