"""The one question that a well file may raise, with the file's first lines to answer it by."""

from collections.abc import Callable

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QPlainTextEdit, QVBoxLayout, QWidget

from tfgui.gui.core.controls import configured, label
from tfgui.gui.core.dialogs import present
from tfgui.wells import Answer, Question

_Button = QDialogButtonBox.StandardButton
_TO_COLUMNS = 2  # a third way to close the dialog


def file_preview(text: str = "") -> QPlainTextEdit:
    return configured(
        QPlainTextEdit(text),
        readOnly=True,
        tabChangesFocus=True,
        lineWrapMode=QPlainTextEdit.LineWrapMode.NoWrap,
        font=QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont),
        accessibleName="The file's first lines",
    )


class QuestionDialog(QDialog):
    """No answer is chosen at first, so that Enter does not guess."""

    def __init__(self, question: Question, parent: QWidget, of_table: bool = False) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {question.path.name}")
        self.heading = configured(label(question.question, "heading"), wordWrap=True, indent=0)
        self.answers = configured(QComboBox(), placeholderText="Choose…", accessibleName="Answer")
        self.answers.addItems([answer.label for answer in question.answers])
        self.preview = file_preview(question.preview)
        buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self.open_button = configured(buttons.button(_Button.Ok), text="Open", enabled=False)
        self.skip_button = configured(buttons.button(_Button.Cancel), text="Skip this file")
        self.columns_button = buttons.addButton(
            "Say what each column is…", QDialogButtonBox.ButtonRole.ResetRole
        )
        self.columns_button.clicked.connect(lambda: self.done(_TO_COLUMNS))
        self.columns_button.setVisible(of_table)
        self.answers.currentIndexChanged.connect(lambda index: self.open_button.setEnabled(index >= 0))
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (self.heading, self.answers, self.preview, buttons):
            layout.addWidget(widget)
        self.resize(820, 520)


def ask_about(
    parent: QWidget,
    question: Question,
    answered: Callable[[Answer], object],
    skipped: Callable[[], object],
    to_columns: Callable[[], object] | None = None,
) -> None:
    """Ask the question. With `to_columns`, the user may turn to the preview of the table instead."""
    dialog = QuestionDialog(question, parent, to_columns is not None)
    dialog.accepted.connect(lambda: answered(question.answers[dialog.answers.currentIndex()]))
    dialog.rejected.connect(skipped)
    dialog.finished.connect(lambda result: to_columns() if to_columns and result == _TO_COLUMNS else None)
    present(dialog)
