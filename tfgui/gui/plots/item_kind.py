"""What the window needs to know of a kind of item."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Generic

from PySide6.QtWidgets import QWidget

from tfgui.arrays import Floats
from tfgui.gui.core.actions import Action
from tfgui.gui.core.app import App
from tfgui.gui.core.coords import SectionCoords
from tfgui.gui.core.figure_spec import Curve
from tfgui.gui.core.render_context import RenderContext
from tfgui.interpret.surfaces import Surface
from tfgui.project.model import AnyGridItem

Table = list[tuple[str, str]]


@dataclass(frozen=True, eq=False)
class Patch:
    """A sheet of one colour in the 3D view. Its three arrays broadcast to a grid, and NaN leaves a hole."""

    ilines: Floats
    xlines: Floats
    times: Floats
    colour: str
    opacity: float = 0.45
    shows_through: bool = False  # it is drawn even where something hides it
    under_map: bool = False  # it lies on the map's own surface, and is drawn only while that is switched off


@dataclass(frozen=True, eq=False)
class Track:
    """A line in the 3D view, or dots if it has no width. Where hidden it is dashed, unless it is thin."""

    ilines: Floats
    xlines: Floats
    times: Floats
    colour: str
    width: float = 2
    dots: float = 0
    label: str = ""
    depths: Floats | None = None  # m below sea level, if it knows them
    held: bool = False  # the box of the view grows to hold it, if it lies near the map


@dataclass(frozen=True)
class ItemKind(Generic[AnyGridItem]):
    """How the browser lists a kind of item and the views draw it. All can be renamed, hidden and deleted."""

    group: str  # its heading in the browser
    icon: Callable[[AnyGridItem], str]
    facts: Callable[[AnyGridItem, RenderContext], Table]  # runs in a job
    show: Callable[[App, AnyGridItem], object] = lambda *_: None  # on a double click
    actions: Callable[[AnyGridItem], Sequence[Action]] = lambda _: ()  # the top of its context menu
    notes: Callable[[AnyGridItem], Sequence[str]] = lambda _: ()  # under its facts
    panel: Callable[[App], QWidget] | None = None  # under those, for what takes longer or can be changed
    # Its curves: (crossline, inline) on a map, and (position, `coords.y`) on a section. They run in a job.
    on_map: Callable[[RenderContext, Surface, AnyGridItem], Iterable[Curve]] = lambda *_: ()
    on_section: Callable[[RenderContext, SectionCoords, AnyGridItem], Iterable[Curve]] = lambda *_: ()
    # What stands for it in the 3D view. Without this, its curves on the map are draped on the surface.
    in_3d: Callable[[RenderContext, AnyGridItem], Iterable[Patch | Track]] | None = None
    unlabelled: bool = False  # its curves on sections carry no name, so a figure adds one
    z_order: int = 9  # higher is drawn on top, and listed later
