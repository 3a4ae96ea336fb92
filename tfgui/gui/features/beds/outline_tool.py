"""The tool that outlines bodies. Every change grows the body again from all its clicks."""

from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QWidget

from tfgui.errors import EXPECTED, Cancelled
from tfgui.gui.core.actions import Action, no_volume
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import Binding, choice, configured, label, row, slider
from tfgui.gui.core.coords import MapCoords, Place
from tfgui.gui.core.figure_spec import Curve, PlotSpec
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.state import State
from tfgui.gui.plots.canvas import Gesture
from tfgui.gui.plots.north_up import as_drawn
from tfgui.gui.plots.tool import Tool
from tfgui.interpret import plane_geometry
from tfgui.interpret.lines import node
from tfgui.project.bodies import grown, is_on_map, next_body_colour, own_survey, viewed
from tfgui.project.body_item import BodyEntry
from tfgui.project.model import Shape, find, next_name

Corners = tuple[tuple[float, float], ...]

_GROWN = ("survey", "grid", "level", "view", "seeds", "excluded", "tolerance", "within", "smoothing", "pulls")
_ADDED, _EXCLUDED = "#ffffff", "#ff1744"


def polygons(state: State) -> list[Shape]:
    return [
        each
        for each in state.project.here(state.project.picks)
        if (each.shape, each.on) == ("polygon", "map")
    ]


def corners_of(polygon: Shape) -> Corners:
    return tuple(point[:2] for point in polygon.points)


def selected_body(state: State) -> BodyEntry | None:
    """Drawing a polygon selects that, and then it is still the last body that is being worked on."""
    bodies = state.project.here(state.project.bodies)
    if bodies and find(polygons(state), state.selected):
        return bodies[-1]
    return find(bodies, state.selected)


class Outliner(QObject):
    """It knows what has been asked for and not yet grown, so that quick clicks all count."""

    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._app, self._state = app, app.state
        self._wanted: BodyEntry | None = None
        self._next: dict[str, Any] = {
            name: BodyEntry.model_fields[name].default for name in ("tolerance", "within", "smoothing")
        }

    @classmethod
    def of(cls, app: App) -> "Outliner":
        return app.findChild(cls) or cls(app)

    @property
    def body(self) -> BodyEntry | None:
        return self._wanted or selected_body(self._state)

    def setting(self, name: str) -> Any:
        return getattr(body, name) if (body := self.body) else self._next[name]

    def set(self, label: str, step: object = None, **fields: Any) -> None:
        """Change the body that is being worked on, or else the next. One `step` is one step to undo."""
        if body := self.body:
            self._grow(label, body.but(**fields), merge=step or (label, body.id, body.seeds, body.excluded))
        else:
            self._next |= fields
            self._state.notify()

    def click(self, place: tuple[int, int], exclude: bool) -> None:
        state, body = self._state, self.body
        if body is None or not is_on_map(body, state.project):
            if exclude:
                self._app.tell("Click inside a body first. Shift-click then takes a part out.")
                return
            name, colour = next_name(state.project.bodies, "Body"), next_body_colour(state.project)
            body = BodyEntry(name=name, survey=state.view.survey or "", colour=colour, **self._next)
        if body.within and not plane_geometry.inside(np.array(body.within), *np.array(place)[:, None]).all():
            self._app.tell("That is outside the polygon. To reach it, choose Anywhere on the toolbar.")
            return
        seeds, excluded = ([each for each in old if each != place] for old in (body.seeds, body.excluded))
        (excluded if exclude else seeds).append(place)
        label = f"Exclude from {body.name}" if exclude else f"Add {'to ' * bool(body.seeds)}{body.name}"
        if seeds:
            self._grow(label, body.but(seeds=seeds, excluded=excluded))

    def start_another(self) -> None:
        self._wanted, self._next["within"] = None, ()
        self._state.without_undo(selected=None, tool=TOOL.name, draft=None)

    def _grow(self, label: str, wanted: BodyEntry, merge: object = None) -> None:
        app, state, context = self._app, self._state, self._app.context()
        if (not wanted.grid and not self._wanted) or is_on_map(wanted, state.project):
            wanted = viewed(wanted, state.project)
        self._wanted, history = wanted, state.history

        def settled() -> bool:
            """Whether nothing more has been asked for since."""
            if last := self._wanted is wanted:
                self._wanted = None
            return last

        def done(found: BodyEntry) -> None:
            last, old = settled(), find(state.project.bodies, found.id)
            if (
                state.history is not history
                or not state.project.surveys_on_grid_of(found.survey)
                or (wanted.grid and not old)
            ):
                return  # closed, deleted or undone meanwhile
            new = old.but(**{name: getattr(found, name) for name in _GROWN}) if old else found
            state.with_undo(
                label, new.but(visible=True), merge=merge, selected=found.id if last else state.selected
            )

        def work(task: Task) -> BodyEntry:
            survey = own_survey(wanted, context.project, context.opened)
            return grown(wanted, context.project, survey, context.cache, task)

        def failed(error: Exception) -> None:
            settled()
            state.notify()
            if isinstance(error, EXPECTED) and not isinstance(error, Cancelled):
                app.complain(error)

        app.jobs.submit(
            "body",
            f"Outlining {wanted.name}",
            work,
            done,
            failed=failed,
            policy="live" if merge else "queue",
        )


def _click(app: App, gesture: Gesture) -> None:
    coords, place = gesture.picture.coords, gesture.place
    if gesture.phase == "click" and isinstance(coords, MapCoords) and coords.survey is app.state.survey:
        assert place.inline is not None and place.crossline is not None
        row, column = node(coords.survey, place.inline, place.crossline)
        exclude = bool(gesture.modifiers & Qt.KeyboardModifier.ShiftModifier)
        Outliner.of(app).click((int(coords.survey.ilines[row]), int(coords.survey.xlines[column])), exclude)


def clicks(state: State, picture: PlotSpec, cursor: Place) -> list[Curve]:
    """Those of the body that is being worked on. They are on screen alone, and not in figures."""
    body = selected_body(state) if state.tool == TOOL.name and isinstance(picture.coords, MapCoords) else None
    if body is None or not body.visible or not is_on_map(body, state.project):
        return []
    places = (np.array(each, float).reshape(-1, 2).T for each in (body.seeds, body.excluded))
    return [
        as_drawn(Curve(x, y, colour, 0, dots=7), picture.coords)
        for (y, x), colour in zip(places, (_ADDED, _EXCLUDED), strict=True)
    ]


def _tolerance_box(app: App) -> QWidget:
    outliner = Outliner.of(app)
    binding = Binding(
        app.state, lambda _: outliner.setting("tolerance"), lambda to: outliner.set("Tolerance", tolerance=to)
    )
    bar = slider(
        binding, (0.02, 0.98, 0.02), "To the right the body takes in fainter and more different colours"
    )
    box = row(label("  Tolerance"), configured(bar, objectName="tolerance", fixedWidth=80))
    return configured(box, maximumWidth=box.sizeHint().width())


def _smoothing_box(app: App) -> QWidget:
    outliner = Outliner.of(app)
    binding = Binding(
        app.state, lambda _: outliner.setting("smoothing"), lambda to: outliner.set("Smooth", smoothing=to)
    )
    bar = slider(binding, (0, 8, 0.5), "To the right the outline is smoother. Its area stays the same")
    box = row(label("  Smooth"), configured(bar, objectName="smoothing", fixedWidth=46))
    return configured(box, maximumWidth=box.sizeHint().width())


def _within_box(app: App) -> QWidget:
    outliner = Outliner.of(app)

    def options(state: State) -> dict[Corners, str]:
        named = {(): "Anywhere"} | {corners_of(each): each.name for each in polygons(state)}
        named.setdefault(outliner.setting("within"), "Its own polygon")
        return named

    binding = Binding(
        app.state, lambda _: outliner.setting("within"), lambda to: outliner.set("Confine", within=to)
    )
    box = choice(binding, options, "Keep the body inside a polygon. Press G to draw one on the map", 7)
    return row(configured(box, objectName="within"))


NEW = Action(
    "New body",
    lambda app: Outliner.of(app).start_another(),
    "The next click starts another body",
    icon="plus",
    disabled_reason=no_volume,
    worded=True,
)
TOOL = Tool(
    "body",
    "Outline body",
    "O",
    "shape-polygon-plus",
    "Click a channel on the map. More clicks add to it, Shift-click takes a part out, and its outline drags",
    _click,
    ("map",),
    controls=(NEW, _tolerance_box, _smoothing_box, _within_box),
    disabled_reason=no_volume,
    offered=lambda state: state.is_volume,
)
