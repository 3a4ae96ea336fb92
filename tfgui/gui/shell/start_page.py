"""The page that covers the views while nothing is open: recent files, the demo and the papers' examples."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QSize, Qt, QTimer, Signal
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QMenu,
    QPushButton,
    QToolBar,
    QVBoxLayout,
)

from tfgui.gui.core.actions import Action, fill, plain
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import configured, label, tip
from tfgui.gui.core.open_queue import LANE
from tfgui.gui.core.theme import icon
from tfgui.gui.features.surveys.survey_commands import open_demo, open_example
from tfgui.gui.shell.file_opening import choose_files, open_files
from tfgui.project.store import SUFFIX
from tfgui.synthetic.examples import EXAMPLES

_WIDEST = 680  # pixels
_ICON = QSize(28, 28)
_INVITATION = (
    "Drop a SEG-Y, ZGY or VDS volume anywhere on this window to see all its layers, "
    "with the channels and leads marked. Horizons, faults and wells can be dropped with it."
)


def _large_button(name: str, text: str, hint: str, clicked: Callable[[], object] | None) -> QPushButton:
    made = configured(
        QPushButton(icon(name), f" {text}"), toolTip=tip(hint), iconSize=_ICON, minimumHeight=52
    )
    if clicked:
        made.clicked.connect(lambda: clicked())
    return made


class StartPage(QFrame):
    """The start page. It lies over the docks, not among them, so that no stored layout knows of it."""

    raised = Signal()

    def __init__(self, app: App) -> None:
        super().__init__(app.window)
        configured(self, autoFillBackground=True, visible=False)
        self._app = app
        self.open = _large_button(
            "folder-open-outline", "Open…", "Seismic files or a project", partial(choose_files, app)
        )
        self.demo = _large_button(
            "cube-outline", "Try the demo", "A channel and a gas sand, with wells", partial(open_demo, app)
        )
        self.examples = _large_button("sine-wave", "Examples", "The test signals of the papers", None)
        self.examples.setMenu(menu := QMenu(self))
        examples = [
            Action(plain(each.title), partial(open_example, key=key)) for key, each in EXAMPLES.items()
        ]
        fill(menu, app, examples)
        self.recent = configured(QListWidget(), iconSize=_ICON, spacing=3, frameShape=QFrame.Shape.NoFrame)
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.itemClicked.connect(self._open_recent)
        self.recent.itemActivated.connect(self._open_recent)
        self._heading = label("Recent", "heading")
        self._lay_out()
        self._covering = QTimer(self, singleShot=True)  # Qt makes and raises the docks' tabs after a resize
        self._covering.timeout.connect(self._cover)
        app.window.installEventFilter(self)
        app.state.watch(lambda s: s.preferences.recent, self._list)
        app.jobs.changed.connect(self._follow)
        app.state.watch(
            lambda s: bool(s.project.surveys), lambda _: None if self.isHidden() else self._follow()
        )

    def _lay_out(self) -> None:
        buttons = QHBoxLayout()
        for each in (self.open, self.demo, self.examples):
            buttons.addWidget(each, 1)
        card = configured(QFrame(), maximumWidth=_WIDEST)
        column = QVBoxLayout(card)
        column.setSpacing(12)
        column.addStretch(2)
        column.addWidget(configured(label("tfgui"), styleSheet="font-size: 34pt; font-weight: 300"))
        column.addWidget(configured(label(_INVITATION, "hint"), styleSheet="font-size: 12pt"))
        column.addLayout(buttons)
        column.addWidget(self._heading)
        column.addWidget(self.recent, 100)
        column.addStretch(3)
        across = QHBoxLayout(self)
        across.addStretch(1)
        across.addWidget(card, 100)
        across.addStretch(1)

    def _list(self, paths: tuple[Path, ...]) -> None:
        self.recent.clear()
        for path in paths:
            picture = icon("file-document-outline" if path.suffix.lower() == SUFFIX else "cube-outline")
            item = QListWidgetItem(picture, f"{path.name}\n{path.parent}", self.recent)
            item.setData(Qt.ItemDataRole.UserRole, str(path))
        for widget in (self._heading, self.recent):
            widget.setVisible(bool(paths))
        self.recent.setMaximumHeight(len(paths) * (self.recent.sizeHintForRow(0) + 6) + 6 if paths else 0)

    def _open_recent(self, item: QListWidgetItem) -> None:
        if not self._app.jobs.busy(LANE):  # a double click comes as two
            open_files(self._app, [Path(item.data(Qt.ItemDataRole.UserRole))])

    def _follow(self) -> None:
        """Leave when a survey has come. Appear only once nothing is being opened, so as not to flash."""
        app = self._app
        if app.state.project.surveys:
            if not self.isHidden():
                app.panes["section"].take_focus()
                self.hide()
        elif self.isHidden() and not app.jobs.busy(LANE):
            self.show()
            self._cover()
            (self.recent if self.recent.count() else self.open).setFocus()

    def _cover(self) -> None:
        window = self._app.window
        top = max(bar.geometry().bottom() for bar in (window.menuBar(), *window.findChildren(QToolBar))) + 1
        self.setGeometry(0, top, window.width(), window.height() - window.statusBar().height() - top)
        self.raise_()
        self.raised.emit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        moves = QEvent.Type.Resize, QEvent.Type.LayoutRequest, QEvent.Type.ChildAdded
        if event.type() in moves and not self.isHidden():
            self._covering.start()
        return False
