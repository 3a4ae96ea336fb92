"""The record in which a feature offers its parts to the window, and the list of those installed.

The shell and the plots read this list, and so name no feature. Figures without a window read it too.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from PySide6.QtWidgets import QWidget

from tfgui.arrays import Bools
from tfgui.errors import Refusal
from tfgui.gui.core.actions import Action, Menu
from tfgui.gui.core.app import App
from tfgui.gui.core.coords import Place, SectionCoords
from tfgui.gui.core.figure_spec import Curve, FigureSpec, PlotSpec
from tfgui.gui.core.open_queue import Then
from tfgui.gui.core.render_context import Preview, RenderContext, no_preview
from tfgui.gui.core.state import State
from tfgui.gui.plots.canvas import Gesture
from tfgui.gui.plots.item_kind import ItemKind
from tfgui.gui.plots.pane import Pane
from tfgui.gui.plots.tool import PAN, ZOOM, Control, Handles, Tool
from tfgui.interpret.attributes import Attribute
from tfgui.interpret.surfaces import Surface
from tfgui.progress import Progress, silent
from tfgui.project.item import GridItem

MenuName = Literal["Import", "Export", "View", "Tools", "Report", "Help"]


@dataclass(frozen=True)
class Panel:
    """A dock of controls or a list, beside the views. It is built when it is first shown."""

    name: str
    title: str
    build: Callable[[App], QWidget]
    behind: str | None = "transform"  # the dock behind which it starts as a tab; None has its own place
    on_request: bool = False  # it has no tab until it has been asked for


@dataclass(frozen=True)
class FileType:
    """A type of file that the user can drop on the window."""

    opens: Callable[[App, list[Path], Then], object]  # takes all that were dropped together
    recognises: Callable[[Path], object] = lambda _: True  # runs in a job
    # Those known by name are tried first. One that has no clue gets whatever nothing else recognises.
    clue: Literal["name", "content", "none"] = "content"


@dataclass(frozen=True)
class MapOverlay:
    """A change to every finished map, on screen and in figures. Both functions run in a job."""

    draw: Callable[[RenderContext, Attribute, Surface, PlotSpec, Progress], PlotSpec]
    footnote: Callable[[RenderContext, Attribute, Surface, Progress], str] = lambda *_: ""


@dataclass(frozen=True, eq=False, kw_only=True)
class Feature:
    """All that one folder of `features` adds to the window."""

    panes: Sequence[type[Pane]] = ()
    panels: Sequence[Panel] = ()
    # Widgets over the picture of another feature's pane, by that pane's name.
    strips: Mapping[str, Callable[[Any], QWidget]] = field(default_factory=dict)
    items: Mapping[type[GridItem], ItemKind[Any]] = field(default_factory=dict)
    files: Sequence[FileType] = ()

    tools: Sequence[Tool] = ()
    handles: Sequence[Handles] = ()
    click: Callable[[App, str, Gesture], object] | None = None  # with no tool in hand; the pane's name
    click_hint: Callable[[App, str, Gesture | None], str] = lambda *_: ""  # says what `click` would do

    map_overlays: Sequence[MapOverlay] = ()
    section_overlays: Sequence[Callable[[RenderContext, SectionCoords, Surface | None], Iterable[Curve]]] = ()
    # Those that need the finished surface and may take a while. The section shows meanwhile without them.
    slow_section_overlays: Sequence[
        Callable[[RenderContext, SectionCoords, Surface, Progress], Iterable[Curve]]
    ] = ()
    # Curves that follow the state and the cursor. They are on screen only, and must cost nothing.
    guides: Sequence[Callable[[State, PlotSpec, Place], Iterable[Curve]]] = ()
    # Words for the status bar about the point under the mouse, or "". They too must cost nothing.
    readouts: Sequence[Callable[[App, Gesture], str]] = ()

    actions: Mapping[MenuName, Sequence[Action | Menu | None]] = field(default_factory=dict)
    toolbar: Sequence[Action] = ()  # some of `actions`
    # On the toolbar after the tools, each while its function of the state is true.
    toolbar_controls: Mapping[Control, Callable[[State], bool]] = field(default_factory=dict)
    # What it has in view that colours can be chosen for: a name, and what gives its mask on the map in a job.
    target: Callable[[App], tuple[str, Callable[[], Bools]] | None] | None = None
    start: Callable[[App], object] | None = None  # called once for each new window


# In the order of menus, tabs and tools. `tfgui.gui.features` fills it.
FEATURES: list[Feature] = []


def panes() -> dict[str, type[Pane]]:
    return {pane.name: pane for feature in FEATURES for pane in feature.panes}


def tools() -> dict[str, Tool]:
    return {
        tool.name: tool for tool in (PAN, ZOOM, *(each for feature in FEATURES for each in feature.tools))
    }


def item_kinds() -> dict[type[GridItem], ItemKind[Any]]:
    """Return each kind of item by its class, those that are drawn underneath first."""
    kinds = [pair for feature in FEATURES for pair in feature.items.items()]
    return dict(sorted(kinds, key=lambda pair: pair[1].z_order))


def figure_of(
    pane: str, context: RenderContext, progress: Progress = silent, preview: Preview = no_preview
) -> FigureSpec:
    """Make the figure of the view of this name. The window, figures and reports all draw it so."""
    if (kind := panes().get(pane)) is None:
        raise Refusal(f"This version of tfgui has no view called {pane!r}.")
    return kind.figure(context, progress, preview)


def put_down(app: App) -> None:
    """Let the tool in hand keep or drop its unfinished work, before the user turns to something else."""
    if keep := tools()[app.state.tool].put_down:
        keep(app)
    app.state.without_undo(draft=None)
