"""The depth under the cursor, in every view of a survey in time."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from tfgui.errors import Refusal
from tfgui.gui.core.app import App
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.state import State
from tfgui.gui.plots.canvas import Gesture
from tfgui.interpret.lines import node
from tfgui.interpret.surfaces import time_slice
from tfgui.project.depth_maps import has_depth

if TYPE_CHECKING:
    from tfgui.depth.depth_conversion import DepthMap


def depth_inputs(state: State) -> object:
    """All that the depth of the map's surface depends on."""
    return state.survey, state.view.surface, state.view.depth, state.project.drawn, state.project.datum


class _Reader(QObject):
    """Holds the depth map that the cursor reads. It waits for the mouse, so scrubbing costs nothing."""

    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._app = app
        self._depth: DepthMap | None = None
        self._asked: object = None  # stands for the request that is under way or done
        self._last: Gesture | None = None
        app.state.watch(depth_inputs, self._forget)
        app.hovered.connect(self._follow)

    def _forget(self, _: object) -> None:
        self._depth = self._asked = self._last = None

    def _follow(self, gesture: Gesture | None) -> None:
        self._last = gesture

    def depth_map(self, gesture: Gesture) -> "DepthMap | None":
        if self._asked is None:
            self._asked, self._last = object(), gesture
            self._ask(self._asked)
        return self._depth

    def _ask(self, request: object) -> None:
        context = self._app.context()
        if not has_depth(context.project, survey := context.survey):
            return

        def work(task: Task) -> "DepthMap":
            try:
                surface = context.surface(task)
            except Refusal:  # a horizon that has no picks yet
                surface = time_slice(survey, float(survey.times.mean()))
            return context.depth(surface, task)

        def done(depth: "DepthMap") -> None:
            if request is self._asked:
                self._depth = depth
                if self._last:
                    self._app.hovered.emit(self._last)

        self._app.jobs.submit("cursor depth", "", work, done, failed=lambda _: None)


def depth_under(app: App, gesture: Gesture) -> str:
    """Word the depth at the mouse, with its range if that is on the map's surface."""
    survey, place, settings = app.state.survey, gesture.place, app.state.view.depth
    if survey is None or survey.domain.is_depth or place.time is None:
        return ""
    if place.inline is None or place.crossline is None:
        return ""
    if (depth := (app.findChild(_Reader) or _Reader(app)).depth_map(gesture)) is None:
        return ""
    at = node(survey, place.inline, place.crossline)
    said = f"{settings.text(float(depth.at(place.time, *at)))} TVDSS"
    if abs(depth.times[at] - place.time) < survey.dt / 2:
        said += f" ± {settings.text(depth.reach_at(*at))}"
    return said
