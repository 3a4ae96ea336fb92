"""The mouse and keys in the filter view: a drag that starts on a mask or an edge moves it, any other pans."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeySequence, QMouseEvent, QShortcut
from PySide6.QtWidgets import QWidget

from tfgui.arrays import Floats
from tfgui.gui.core.app import App
from tfgui.gui.core.figure_spec import PlotSpec
from tfgui.gui.features.filtering.cone_dragging import grab_edge, grab_speed
from tfgui.gui.features.filtering.filter_preview import FkCoords, MaskCoords, PartCoords
from tfgui.gui.features.filtering.mask_editor import Drag, MaskEditor
from tfgui.gui.plots.canvas import Canvas, Gesture

_REACH = 7  # pixels


def try_change(app: App, change: Callable[..., object], *arguments: object, **fields: object) -> None:
    """Make a change, or say why it cannot be made."""
    try:
        change(*arguments, **fields)
    except ValueError as error:
        app.complain(error)


def deletes_masks(widget: QWidget, editor: MaskEditor) -> None:
    """Let the Delete key remove the selected mask while `widget` has the focus."""
    key = QShortcut(QKeySequence.StandardKey.Delete, widget, context=Qt.ShortcutContext.WidgetShortcut)
    key.activated.connect(editor.delete)


class FilterMouse(QObject):
    def __init__(self, app: App, canvas: Canvas, editor: MaskEditor) -> None:
        super().__init__(canvas)
        self._app, self._canvas, self._editor = app, canvas, editor
        self._drag: Drag | None = None
        self.press = object()  # new at each press, so that the edits of one drag are one step to undo
        canvas.viewport().installEventFilter(self)
        canvas.grabs = lambda gesture: self._grab(gesture.picture, gesture.x, gesture.y) is not None
        canvas.hovered.connect(self._hover)
        canvas.gestured.connect(partial(try_change, app, self._handle))
        deletes_masks(canvas, editor)
        for keys, run in (
            ("Return", editor.finish),
            ("Enter", editor.finish),
            ("Backspace", editor.take_back),
        ):
            self._bind(keys, run, lambda: bool(editor.draft) and editor.tool == "polygon")
        self._bind("Esc", editor.escape, lambda: editor.tool != "select" or editor.selected is not None)

    def _bind(self, keys: str, run: Callable[[], object], wanted: Callable[[], bool]) -> None:
        """Bind keys, which are off while a picking tool is in hand, since those have the same keys."""
        key = QShortcut(QKeySequence(keys), self._canvas)
        key.activated.connect(partial(try_change, self._app, run))
        self._app.state.watch(lambda s: s.tool == "pan" and wanted(), key.setEnabled)

    def _reach(self, picture: PlotSpec) -> Floats:
        plot = next(plot for plot in self._canvas.plots if plot.picture.cell == picture.cell)
        return _REACH * np.abs(plot.box.viewPixelSize())

    def _grab(self, picture: PlotSpec, x: float, y: float) -> Drag | None:
        coords, state = picture.coords, self._app.state
        if state.tool == "zoom" or self._editor.preview is None:
            return None
        if isinstance(coords, PartCoords):
            return grab_edge(self._editor, coords, x, y, self._reach(picture))
        if isinstance(coords, FkCoords):
            return grab_speed(self._editor, coords, x, y, self._reach(picture))
        if isinstance(coords, MaskCoords) and self._editor.active:
            return self._editor.grab(picture, x, y, self._reach(picture))
        return None

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Choose what a drag will move at the press: by its first move the mouse has left a thin line."""
        presses = (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick)
        if isinstance(event, QMouseEvent) and event.type() in presses:
            self.press = object()
            position = self._canvas.mapToScene(event.position().toPoint())
            for plot in self._canvas.plots:
                if plot.box.sceneBoundingRect().contains(position):
                    point = plot.box.mapSceneToView(position)
                    self._drag = self._grab(plot.picture, point.x(), point.y())
        return False

    def _hover(self, gesture: Gesture | None) -> None:
        shapes, editor = Qt.CursorShape, self._editor
        shape = shapes.CrossCursor if self._app.state.tool == "zoom" else shapes.ArrowCursor
        if gesture and self._grab(gesture.picture, gesture.x, gesture.y):
            draws = editor.active and editor.tool != "select"
            shape = shapes.CrossCursor if draws else shapes.SizeAllCursor
        self._canvas.viewport().setCursor(shape)

    def _handle(self, gesture: Gesture) -> None:
        picture = gesture.picture
        if gesture.phase in ("drag", "end") and self._drag:
            self._drag(gesture.x, gesture.y, gesture.phase == "end")
        elif (
            gesture.phase in ("click", "double")
            and isinstance(picture.coords, MaskCoords)
            and self._editor.active
        ):
            self._editor.click(picture, gesture.x, gesture.y, self._reach(picture), gesture.phase == "double")
