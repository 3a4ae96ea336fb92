"""The frame of a panel of controls."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFormLayout, QFrame, QScrollArea, QVBoxLayout, QWidget

from tfgui.gui.core.controls import button, configured, form
from tfgui.gui.core.theme import icon


class Sidebar(QScrollArea):
    """A column of groups that scrolls when the window is short, and is never cut off at the side."""

    def __init__(self) -> None:
        super().__init__()
        configured(self, widgetResizable=True, frameShape=QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setWidget(content := QWidget())
        self.column = QVBoxLayout(content)
        self.column.setContentsMargins(6, 4, 6, 4)
        self.column.setSpacing(3)
        self.column.addStretch()
        self._groups: dict[QFormLayout, QWidget] = {}

    def minimumSizeHint(self) -> QSize:
        content = self.widget()
        assert content
        return QSize(content.minimumSizeHint().width() + self.verticalScrollBar().sizeHint().width(), 80)

    def add(self, widget: QWidget) -> None:
        self.column.insertWidget(self.column.count() - 1, widget)

    def group(self, title: str, folded: bool = False) -> QFormLayout:
        """Add a form under a heading that folds it away."""
        body = QWidget()

        def fold(away: bool) -> None:
            body.setHidden(away)
            heading.setIcon(icon("chevron-right" if away else "chevron-down"))

        heading = button("chevron-down", f"Show or hide: {title}", lambda: fold(not body.isHidden()), title)
        heading.setStyleSheet("font-weight: 600; padding: 0; margin-top: 3px;")
        self.add(whole := QWidget())
        stack = QVBoxLayout(whole)
        stack.setSpacing(self.column.spacing())
        stack.setContentsMargins(0, 0, 0, 0)
        stack.addWidget(heading)
        stack.addWidget(body)
        fold(folded)
        self._groups[rows := form(body)] = whole
        return rows

    def show_group(self, rows: QFormLayout, shown: bool) -> None:
        self._groups[rows].setVisible(shown)
