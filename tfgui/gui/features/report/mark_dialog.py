"""The dialog that shows a capture's slide, with the tools to draw arrows, labels and outlines on it."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QKeySequence, QShortcut
from PySide6.QtWidgets import QButtonGroup, QDialog, QHBoxLayout, QLineEdit, QPushButton, QVBoxLayout

from tfgui.errors import EXPECTED, explain
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import button, configured, label, tip
from tfgui.gui.core.dialogs import ask_colour
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.theme import icon
from tfgui.gui.features.report.capture_commands import report_builder
from tfgui.gui.features.report.figure_renderer import FigureRenderer
from tfgui.gui.features.report.page import Page, PageFrame
from tfgui.gui.features.report.slide_view import Marks, MarkTool, SlideView, unmarked_image

_LANE = "slide preview"
# Each tool's icon, and what the mouse does with it.
_TOOLS: dict[MarkTool, tuple[str, str]] = {
    "select": ("cursor-default-outline", "Drag a mark to move it, or one of its points to reshape it."),
    "arrow": ("arrow-top-right", "Drag from the tail to the tip. Then type, to give the arrow a label."),
    "label": ("format-text", "Click where the label goes, and type."),
    "outline": ("lasso", "Drag around the feature. Then type, to give the outline a label."),
}


class MarkDialog(QDialog):
    """Every change goes to the project at once, and all of them together are one step to undo there."""

    def __init__(self, app: App, capture_id: str) -> None:
        super().__init__(app.window)
        self.setWindowTitle("Draw on the slide")
        self._state, self.slide = app.state, SlideView(PageFrame())
        self.slide.marks = {each.id: each.marks for each in app.state.project.captures}
        self._steps: list[tuple[Marks, object]] = [(self.slide.marks, None)]  # with what merges into each
        self._visit = object()
        self.hint = label(role="hint")
        self.tools = {
            name: button(picture, hint, partial(self._take, name), name.capitalize())
            for name, (picture, hint) in _TOOLS.items()
        }
        group = QButtonGroup(self)
        for each in self.tools.values():
            group.addButton(configured(each, checkable=True))
        self.text = configured(
            QLineEdit(), placeholderText="Label", maxLength=300, toolTip=tip("The text of the selected mark")
        )
        self.text.textEdited.connect(lambda text: self._change("text", text=text))
        self.colour = button(
            "square", "The colour of the selected mark, and of new ones", self._ask, "Colour"
        )
        self.delete = button("delete-outline", "Delete the selected mark (Del)", self._delete)
        self.undo = button("undo", "Undo the last change to the marks (Ctrl+Z)", self._undo)
        self._lay_out()
        QShortcut(QKeySequence.StandardKey.Delete, self, self._delete)
        QShortcut(QKeySequence.StandardKey.Undo, self, self._undo)
        self.slide.selected.connect(self._show_selected)
        self.slide.edited.connect(self._edited)
        self.tools["arrow"].click()
        self._show_selected()

        builder, frame = report_builder(app), self.slide.frame

        def draw(task: Task) -> tuple[Page, QImage]:
            page = builder.page_of(capture_id, FigureRenderer.of(task), frame)
            return page, unmarked_image(page, frame)

        app.jobs.submit(
            _LANE, "Drawing the slide", draw, lambda made: self.slide.show_page(*made), failed=self._fail
        )
        self.finished.connect(lambda: app.jobs.drop(_LANE))
        self.finished.connect(self._drop_empty_labels)

    def _lay_out(self) -> None:
        self.done_button = configured(QPushButton("Done"), autoDefault=False, toolTip=tip("Keep the marks"))
        self.done_button.clicked.connect(self.accept)
        above, below, column = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        for widget in (*self.tools.values(), self.text, self.colour, self.delete, self.undo):
            above.addWidget(widget)
        below.addWidget(self.hint, 1)
        below.addWidget(self.done_button)
        column.addLayout(above)
        column.addWidget(self.slide, 1)
        column.addLayout(below)
        height = int(0.85 * self.screen().availableGeometry().height())
        self.resize(min((height - 90) * 16 // 9, self.screen().availableGeometry().width()), height)

    def _fail(self, error: Exception) -> None:
        self.slide.message = explain(error) if isinstance(error, EXPECTED) else "The slide was not drawn."
        self.slide.update()

    def _take(self, tool: MarkTool) -> None:
        self.slide.tool, shapes = tool, Qt.CursorShape
        self.slide.setCursor(shapes.ArrowCursor if tool == "select" else shapes.CrossCursor)
        self.hint.setText(_TOOLS[tool][1])

    def _show_selected(self) -> None:
        mark = self.slide.mark
        self.text.setText(mark.text if mark else "")
        self.colour.setIcon(icon("square", mark.colour if mark else self.slide.colour))
        for widget in (self.text, self.delete):
            widget.setEnabled(mark is not None)
        self.undo.setEnabled(len(self._steps) > 1)

    def _edited(self) -> None:
        self._record()
        if self.slide.mark and self.slide.tool != "select":
            self.text.setFocus()
            self.text.selectAll()

    def _change(self, merge: str, **fields: str) -> None:
        if mark := self.slide.mark:
            self.slide.put(mark.but(**fields))
            self._record((merge, self.slide.chosen))

    def _ask(self) -> None:
        def chosen(colour: str) -> None:
            self.slide.colour = colour
            self._change("colour", colour=colour)
            self._show_selected()

        ask_colour(self, self.slide.colour, chosen)

    def _delete(self) -> None:
        self.slide.put(None)
        self._record()

    def _drop_empty_labels(self) -> None:
        """A label without text could not be seen, or selected again."""
        self.slide.choose(None)
        self.slide.marks = {
            key: tuple(mark for mark in marks if mark.kind != "label" or mark.text.strip())
            for key, marks in self.slide.marks.items()
        }
        self._record()

    def _undo(self) -> None:
        if len(self._steps) > 1:
            self._steps.pop()
            self.slide.marks = self._steps[-1][0]
            self.slide.choose(None)
            self._store()

    def _record(self, merge: object = None) -> None:
        if self.slide.marks != self._steps[-1][0]:
            if merge and merge == self._steps[-1][1]:
                self._steps.pop()
            self._steps.append((self.slide.marks, merge))
            self._store()

    def _store(self) -> None:
        self.undo.setEnabled(len(self._steps) > 1)
        captures = tuple(
            each
            if (marks := self.slide.marks.get(each.id, each.marks)) == each.marks
            else each.but(marks=marks)
            for each in self._state.project.captures
        )
        self._state.with_undo("Draw on slide", merge=self._visit, captures=captures)
