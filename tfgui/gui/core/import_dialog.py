"""What the import dialogs share: choices that start automatic, and a preview that follows them."""

from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any, TypeVar

from PySide6.QtCore import QRegularExpression, QSize, Qt, QTimer, SignalInstance
from PySide6.QtGui import QRegularExpressionValidator
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLayout,
    QLineEdit,
    QProgressBar,
    QVBoxLayout,
    QWidget,
)

from tfgui.errors import Cancelled, explain
from tfgui.gui.core.controls import configured, form, label, row, tip
from tfgui.gui.core.jobs import Jobs, Task

Found = TypeVar("Found")

_TYPING_PAUSE = 250  # ms
_SIZE = QSize(1180, 660)
_Button = QDialogButtonBox.StandardButton


def automatic(found: str = "") -> str:
    """Return the text of a choice that is left to be detected, with what was `found`."""
    return f"Automatic ({found})" if found else "Automatic"


def automatic_box(choices: Mapping[Any, str], edited: SignalInstance) -> QComboBox:
    """Make a drop-down list whose first item, with None as its data, leaves the choice to be detected."""
    box = configured(QComboBox(), minimumContentsLength=20, maxVisibleItems=20)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    for value, text in {None: automatic(), **choices}.items():
        box.addItem(text, value)
    box.activated.connect(edited)
    return box


def automatic_edit(pattern: str, edited: SignalInstance) -> QLineEdit:
    """Make a field that takes only text matching `pattern`. Left empty, the choice is detected."""
    edit = configured(QLineEdit(), placeholderText=automatic(), clearButtonEnabled=True)
    edit.setValidator(QRegularExpressionValidator(QRegularExpression(pattern), edit))
    edit.textEdited.connect(edited)
    return edit


def add_rows(
    parent: QWidget,
    rows: Mapping[str, tuple[str, str]],
    controls: Mapping[str, QWidget],
    units: Mapping[str, QWidget] | None = None,
) -> QFormLayout:
    """Lay out `controls` in the order of `rows`, which gives each its label and tooltip."""
    layout = form(parent)
    for name, (text, hint) in rows.items():
        control = configured(controls[name], toolTip=tip(hint), accessibleName=text)
        layout.addRow(text, row(control, units[name]) if units and name in units else control)
    for before, after in pairwise(rows):
        parent.setTabOrder(controls[before], controls[after])
    return layout


class ImportDialog(QDialog):
    """A dialog of import choices, which can be accepted only once the file has been read with them.

    `reread` is called when the user pauses after `edited`; a ValueError from it is shown as a bad choice.
    """

    def __init__(
        self, name: str, jobs: Jobs, reread: Callable[[], object], parent: QWidget | None = None
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {name}")
        self._jobs, self._lane, self._reread = jobs, f"import {id(self)}", reread
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE)
        self._ready = False

        self.heading = configured(label(role="heading"), indent=0)
        # Room for two lines, so that the controls do not jump under the mouse as the message changes.
        self.reason = configured(label(role="warning"), minimumHeight=2 * self.fontMetrics().lineSpacing())
        self.reason.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.busy = configured(QProgressBar(), maximum=0, textVisible=False, maximumHeight=6)
        policy = self.busy.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.busy.setSizePolicy(policy)
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel | _Button.Reset)
        self.open_button = configured(
            self.buttons.button(_Button.Ok), text="Open", toolTip=tip("Open the file as shown.")
        )
        self.reset_button = configured(self.buttons.button(_Button.Reset), text="All automatic")
        self.reset_button.setToolTip(tip("Forget the choices, and detect everything from the file."))
        self.buttons.button(_Button.Cancel).setToolTip(tip("Close this without changing anything."))

        self._pause.timeout.connect(self.refresh)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(self._stop)
        self.destroyed.connect(lambda _=None, lane=self._lane: jobs.drop(lane))

    def set_body(self, body: QLayout) -> None:
        """Put `body` between the message and the buttons. It should include `busy`."""
        whole = QVBoxLayout(self)
        whole.addWidget(self.heading)
        whole.addWidget(self.reason)
        whole.addLayout(body, 1)
        whole.addWidget(self.buttons)
        self.resize(_SIZE)

    def accept(self) -> None:
        if self._ready:
            super().accept()

    def edited(self) -> None:
        self._stop()
        self._set_ready(False, busy=True)
        self._pause.start()

    def refresh(self) -> None:
        try:
            self._reread()
        except ValueError as error:
            self.say("This choice cannot be used", [str(error)], ready=False)

    def inspect(
        self, work: Callable[[Task], Found], done: Callable[[Found], object], failed: Callable[[str], object]
    ) -> None:
        """Read in the background. `done`, or `failed` with the reason, should call `say`."""
        self._set_ready(False, busy=True)
        self._jobs.submit(self._lane, "Reading", work, done, failed=lambda error: failed(_why(error)))

    def say(self, heading: str, reasons: list[str], ready: bool) -> None:
        self.heading.setText(heading)
        self.reason.setText("\n".join(reasons))
        self._set_ready(ready)

    def _set_ready(self, ready: bool, busy: bool = False) -> None:
        self._ready = ready
        self.open_button.setEnabled(ready)
        self.busy.setVisible(busy)

    def _stop(self) -> None:
        self._pause.stop()
        self._jobs.drop(self._lane)


def _why(error: Exception) -> str:
    if isinstance(error, Cancelled):
        return "Reading was cancelled. Change a choice to try again."
    return explain(error)
