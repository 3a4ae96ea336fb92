"""The atlas: every level at a glance, the finds and the leads, their stars and their slides."""

from collections.abc import Callable

from tfgui.gui.core.actions import Action, Menu
from tfgui.gui.core.app import App
from tfgui.gui.features.atlas import lead_outlines
from tfgui.gui.features.atlas.atlas_pane import AtlasPane
from tfgui.gui.features.atlas.atlas_search import no_layers
from tfgui.gui.plots.feature import Feature, MapOverlay
from tfgui.project.view_atlas import PANE


def _in_pane(work: Callable[[AtlasPane], object]) -> Callable[[App], object]:
    """Make a command that first brings the Atlas view up."""

    def run(app: App) -> None:
        app.raised.emit(PANE)
        pane = app.panes[PANE]
        assert isinstance(pane, AtlasPane)
        work(pane)

    return run


def _show_or_close(app: App) -> None:
    pane = app.panes.get(PANE)
    if isinstance(pane, AtlasPane) and pane.active and (dock := pane.parentWidget()):
        dock.close()
    else:
        _in_pane(AtlasPane.take_focus)(app)


def _command(text: str, work: Callable[[AtlasPane], object], hint: str, keys: str = "") -> Action:
    return Action(text, _in_pane(work), hint, keys, disabled_reason=no_layers)


SHOW = Action(
    "Atlas view",
    _show_or_close,
    "Every level at a glance, with channels and bright spots marked",
    "A",
    "view-grid-outline",
    no_layers,
)
_COMMANDS = (
    _command("Next find", lambda pane: pane.step_find(1), "The next best find or lead", "."),
    _command("Previous find", lambda pane: pane.step_find(-1), "The find or lead before", ","),
    _command("Star", AtlasPane.star_current, "Keep the level or the lead in view for the slides", "*"),
    _command("Confine the atlas…", AtlasPane.ask_scope, "To an interval or a polygon"),
)
_SLIDES = _command(
    "Slides of the atlas…", AtlasPane.make_slides, "Of the starred, or else of every find and lead"
)

FEATURE = Feature(
    panes=(AtlasPane,),
    map_overlays=(MapOverlay(lead_outlines.on_map),),
    section_overlays=(lead_outlines.on_section,),
    actions={"View": (SHOW,), "Tools": (Menu("Atlas", _COMMANDS),), "Report": (_SLIDES,)},
    target=lambda app: pane.target() if isinstance(pane := app.panes.get(PANE), AtlasPane) else None,
    toolbar=(SHOW,),
)
