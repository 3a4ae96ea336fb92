"""The report tray: the captures in order, with the title and caption of the one selected."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QModelIndex, QPersistentModelIndex, QRect, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QImage, QKeySequence, QPainter, QShortcut
from PySide6.QtWidgets import (
    QComboBox,
    QDockWidget,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPlainTextEdit,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QVBoxLayout,
    QWidget,
)

from tfgui.gui.core.app import App
from tfgui.gui.core.controls import button, configured, enabled_when, label, tip
from tfgui.gui.core.dialogs import present
from tfgui.gui.features.report import capture_commands
from tfgui.gui.features.report.mark_dialog import MarkDialog
from tfgui.gui.features.report.paragraph import printable
from tfgui.gui.features.report.slide_layouts import has_section, on_slides
from tfgui.gui.features.report.thumbnails import SIZE, Thumbnails
from tfgui.project.model import Capture, SlideLayout, find

_ID, _SLIDE = Qt.ItemDataRole.UserRole, Qt.ItemDataRole.UserRole + 1
_PAD = 4
_EMPTY = (
    "Nothing is captured yet.\n\nClick a view, then press C or the Capture button. "
    "Each capture becomes a slide, with the title and caption that you give it here."
)
_LAYOUTS: dict[SlideLayout, str] = {
    "single": "One view",
    "map and section": "Map and section",
    "beside next": "Beside the next",
}

Index = QModelIndex | QPersistentModelIndex


class _Card(QStyledItemDelegate):
    """A thumbnail under its number and title."""

    def __init__(self, thumbnails: Thumbnails, parent: QWidget) -> None:
        super().__init__(parent)
        self._thumbnails = thumbnails

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(0, SIZE.height() + option.fontMetrics.height() + 3 * _PAD)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        palette, metrics = option.palette, option.fontMetrics
        selected = option.state & QStyle.StateFlag.State_Selected
        painter.save()
        painter.setClipRect(option.rect)
        if selected:
            painter.fillRect(option.rect, palette.highlight())
        inside = option.rect.adjusted(_PAD, _PAD, -_PAD, -_PAD)
        coords = QRect(inside.left(), inside.top() + metrics.height() + _PAD, inside.width(), SIZE.height())
        painter.fillRect(coords, palette.base())
        made = self._thumbnails.made.get(index.data(_ID), "Drawing…")
        if isinstance(made, QImage):
            area = QRect(coords.topLeft(), SIZE.scaled(coords.size(), Qt.AspectRatioMode.KeepAspectRatio))
            area.moveCenter(coords.center())
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(area, made)
        else:
            painter.setPen(palette.placeholderText().color())
            painter.drawText(coords, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, made)
        title = f"{index.data(_SLIDE)}  {' '.join(printable(index.data()).split())}"
        painter.setPen((palette.highlightedText() if selected else palette.text()).color())
        painter.drawText(
            inside,
            Qt.AlignmentFlag.AlignTop,
            metrics.elidedText(title, Qt.TextElideMode.ElideRight, inside.width()),
        )
        painter.restore()


class Tray(QWidget):
    def __init__(self, app: App) -> None:
        super().__init__()
        self._app, self._state = app, app.state
        self.thumbnails = Thumbnails(app)
        self.empty = label(_EMPTY, "hint")
        self.empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.heading = configured(
            QLineEdit(),
            placeholderText="Title of the report",
            maxLength=300,
            toolTip=tip("For its first slide"),
        )
        self.heading.textEdited.connect(lambda text: self._state.without_undo(title=text))
        self.cards = self._make_cards()
        self.title = configured(
            QLineEdit(), placeholderText="Title", maxLength=300, toolTip=tip("The title of its slide")
        )
        self.title.textEdited.connect(lambda text: self._typed("Edit title", name=text))
        self.caption = configured(
            QPlainTextEdit(),
            placeholderText="Caption",
            toolTip=tip("Goes under the picture, or beside a narrow one"),
            tabChangesFocus=True,
        )
        self.caption.setFixedHeight(3 * self.fontMetrics().lineSpacing() + 12)
        self.caption.textChanged.connect(
            lambda: self._typed("Edit caption", caption=self.caption.toPlainText())
        )
        self.layouts = configured(
            QComboBox(),
            toolTip=tip("The view alone, a map with its section, or this capture and the next on one slide"),
            minimumContentsLength=6,
            sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon,
        )
        self.layouts.activated.connect(self._set_layout)
        self.draw = button("draw", "See the slide, and draw arrows, labels and outlines", self._draw, "Draw")
        self.template = button("palette-swatch-outline", "", partial(capture_commands.choose_template, app))
        self.template.setAccessibleName("Slide template")
        self.up = button("arrow-up", "Move this capture earlier", partial(self._move, -1))
        self.down = button("arrow-down", "Move this capture later", partial(self._move, 1))
        self.back = button("eye-outline", "Return to this view, as a double click does", self._go_back)
        self.delete = button("delete-outline", "Delete this capture (Del)", self._delete)
        export = partial(capture_commands.export_report, app)
        self.slides = button(
            "presentation", "Export as PowerPoint slides", partial(export, ".pptx"), "Slides"
        )
        self.pdf = button("file-document-outline", "Export as a PDF", partial(export, ".pdf"), "PDF")
        for widget in (self.slides, self.pdf):
            enabled_when(self._state, widget, capture_commands.no_captures)
        self._editor = QWidget()
        self._lay_out()
        self._state.watch(lambda s: s.project.captures, self._show)
        self._state.watch(lambda s: s.project.title, self._show_heading)
        self._state.watch(lambda s: s.preferences.slide_template, self._show_template)

    def _show_template(self, path: Path | None) -> None:
        using = f"Slides take their look from {path.name}" if path else "Slides are plain"
        self.template.setToolTip(tip(f"{using}. Click to choose a company's .potx or .pptx"))

    def _show_heading(self, title: str) -> None:
        if self.heading.text() != title:
            self.heading.setText(title)

    def _make_cards(self) -> QListWidget:
        cards = configured(
            QListWidget(),
            toolTip=tip("Double-click a capture to return to its view. Drag it to change the order"),
            dragDropMode=QListWidget.DragDropMode.InternalMove,
            verticalScrollMode=QListWidget.ScrollMode.ScrollPerPixel,
            horizontalScrollBarPolicy=Qt.ScrollBarPolicy.ScrollBarAlwaysOff,
        )
        cards.setItemDelegate(_Card(self.thumbnails, cards))
        cards.currentRowChanged.connect(lambda _: self._show_selected())
        cards.itemDoubleClicked.connect(lambda _: self._go_back())
        cards.model().rowsMoved.connect(lambda: capture_commands.reorder(self._state, self._ids()))
        delete = QShortcut(QKeySequence.StandardKey.Delete, cards, self._delete)
        delete.setContext(Qt.ShortcutContext.WidgetShortcut)  # PySide ignores the keyword beside a callback
        self.thumbnails.arrived.connect(cards.viewport().update)
        return cards

    def _lay_out(self) -> None:
        editor, column = QVBoxLayout(self._editor), QVBoxLayout(self)
        editor.setContentsMargins(0, 0, 0, 0)
        editor.setSpacing(4)
        editor.addWidget(self.heading)
        editor.addWidget(self.cards, 1)
        editor.addLayout(_spread(self.up, self.down, self.back, self.delete, self.draw))
        editor.addWidget(self.layouts)
        editor.addWidget(self.title)
        editor.addWidget(self.caption)
        column.setContentsMargins(4, 0, 4, 4)
        column.setSpacing(4)
        column.addWidget(self.empty, 1)
        column.addWidget(self._editor, 1)
        column.addLayout(_spread(self.slides, self.pdf, self.template))

    def _ids(self) -> list[str]:
        return [self.cards.item(row).data(_ID) for row in range(self.cards.count())]

    def _selected(self) -> Capture | None:
        item = self.cards.currentItem()
        return find(self._state.project.captures, item.data(_ID)) if item else None

    def _show(self, now: tuple[Capture, ...]) -> None:
        self.empty.setHidden(bool(now))
        self._editor.setVisible(bool(now))
        before, ids = self._ids(), [each.id for each in now]
        if ids != before:
            self._refill(before, ids)
        for number, rows in enumerate(on_slides(now), 1):
            for row, side in zip(rows, ("",) if len(rows) == 1 else "ab", strict=True):
                self.cards.item(row).setText(now[row].name)
                self.cards.item(row).setData(_SLIDE, f"{number}{side}")
        self._show_selected()

    def _refill(self, before: list[str], ids: list[str]) -> None:
        """Select a capture that is new, or else the same one, or else the one that took its place."""
        row, selected = max(0, self.cards.currentRow()), self._selected()
        new = [each for each in ids if each not in before]
        with QSignalBlocker(self.cards):
            self.cards.clear()
            for each in ids:
                QListWidgetItem(self.cards).setData(_ID, each)
            if chosen := new[0] if new else selected and selected.id:
                row = ids.index(chosen)
            self.cards.setCurrentRow(min(row, len(ids) - 1))

    def _show_selected(self) -> None:
        if (selected := self._selected()) is None:
            return
        self.up.setEnabled(self.cards.currentRow() > 0)
        self.down.setEnabled(self.cards.currentRow() < self.cards.count() - 1)
        self._show_layouts(selected)
        if self.title.text() != selected.name:
            self.title.setText(selected.name)
            self.title.home(False)
        if self.caption.toPlainText() != selected.caption:
            with QSignalBlocker(self.caption):
                self.caption.setPlainText(selected.caption)

    def _show_layouts(self, selected: Capture) -> None:
        """Offer the layouts that the capture can have. The second of two on a slide has no choice."""
        captures, row = self._state.project.captures, self.cards.currentRow()
        opened = self._state.opened.get(selected.view.survey or "")
        possible = {
            "map and section": has_section(selected, opened.survey if opened else None),
            "beside next": row < len(captures) - 1,
        }
        leads = any(slide.start == row for slide in on_slides(captures))
        self.layouts.clear()
        for key, text in _LAYOUTS.items() if leads else [(None, "Beside the previous")]:
            if possible.get(key or "", True):
                self.layouts.addItem(text, key)
        self.layouts.setCurrentIndex(max(0, self.layouts.findData(selected.slide)))
        self.layouts.setEnabled(leads)

    def _set_layout(self) -> None:
        if (selected := self._selected()) and (slide := self.layouts.currentData()) != selected.slide:
            capture_commands.set_layout(self._state, selected, slide)

    def _draw(self) -> None:
        if selected := self._selected():
            present(MarkDialog(self._app, selected.id))

    def _typed(self, step: str, **fields: str) -> None:
        if selected := self._selected():
            capture_commands.change(self._state, selected.id, step, **fields)

    def _move(self, by: int) -> None:
        ids, row = self._ids(), self.cards.currentRow()
        ids.insert(row + by, ids.pop(row))
        capture_commands.reorder(self._state, ids)

    def _go_back(self) -> None:
        if selected := self._selected():
            capture_commands.go_back(self._app, selected)

    def _delete(self) -> None:
        if selected := self._selected():
            capture_commands.delete(self._state, selected.id)

    def event(self, event: QEvent) -> bool:
        """Draw thumbnails only while the dock is in front. Behind a tab, a widget still counts as shown."""
        if event.type() == QEvent.Type.ParentChange and isinstance(dock := self.parent(), QDockWidget):
            dock.visibilityChanged.connect(self.thumbnails.set_active)
        return super().event(event)


def _spread(*widgets: QWidget) -> QHBoxLayout:
    layout = QHBoxLayout()
    layout.setSpacing(0)
    for widget in widgets:
        layout.addWidget(widget, 1, Qt.AlignmentFlag.AlignCenter)
    return layout
