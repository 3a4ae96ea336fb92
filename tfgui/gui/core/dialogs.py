"""Small questions. Each calls back when it is answered, and does nothing if it is dismissed."""

from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFontDatabase, QGuiApplication
from PySide6.QtWidgets import (
    QColorDialog,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QInputDialog,
    QMessageBox,
    QPlainTextEdit,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from tfgui.gui.core.controls import configured, label


def _dialog(parent: QWidget, title: str, *widgets: QWidget) -> tuple[QDialog, QDialogButtonBox]:
    dialog = configured(QDialog(parent), windowTitle=title)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    layout = QVBoxLayout(dialog)
    for widget in (*widgets, buttons):
        layout.addWidget(widget)
    return dialog, buttons


def show_text(parent: QWidget, title: str, text: str, introduction: str = "") -> QDialog:
    """Show text in a dialog of fixed-width type, wide enough for 80 columns."""
    body = configured(QPlainTextEdit(text), readOnly=True, lineWrapMode=QPlainTextEdit.LineWrapMode.NoWrap)
    body.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    above = label(introduction)
    above.setWordWrap(True)
    dialog, buttons = _dialog(parent, title, above, body)
    above.setVisible(bool(introduction))
    copy = buttons.addButton("Copy", QDialogButtonBox.ButtonRole.ActionRole)
    copy.clicked.connect(lambda: QGuiApplication.clipboard().setText(text))
    dialog.resize(body.fontMetrics().horizontalAdvance("0" * 88), 520)
    present(dialog)
    return dialog


def show_page(parent: QWidget, title: str, markup: str, size: tuple[int, int]) -> None:
    """Show a page of our own HTML, never of a user's text, in a dialog."""
    body = QTextBrowser()
    body.setHtml(markup)
    dialog, _ = _dialog(parent, title, body)
    dialog.resize(*size)
    present(dialog)


# The text of each button, and what follows it.
Answers = Mapping[str, Callable[[], object] | None]


def present(dialog: QDialog) -> None:
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()


def ask_files(
    parent: QWidget, title: str, kinds: str, near: Path | None, then: Callable[[list[Path]], object]
) -> None:
    """Ask for files to open. `kinds` is a Qt name filter, such as "SEG-Y (*.sgy);;All files (*)"."""
    dialog = QFileDialog(parent, title, str(near or ""), kinds)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    dialog.accepted.connect(lambda: then([Path(name) for name in dialog.selectedFiles()]))
    present(dialog)


def ask_folder(parent: QWidget, title: str, near: Path | None, then: Callable[[Path], object]) -> None:
    dialog = QFileDialog(parent, title, str(near or ""))
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.accepted.connect(lambda: then(Path(dialog.selectedFiles()[0])))
    present(dialog)


def ask_save(
    parent: QWidget, title: str, kinds: Mapping[str, str], suggested: Path, then: Callable[[Path], object]
) -> None:
    """Ask where to save. `kinds` maps a suffix to its name; a name without one gets the chosen kind's."""
    suffixes = {f"{name} (*{suffix})": suffix for suffix, name in kinds.items()}
    dialog = QFileDialog(parent, title, str(suggested.parent))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilters(list(suffixes))
    dialog.setDefaultSuffix(next(iter(kinds)))
    dialog.selectFile(suggested.name)
    dialog.filterSelected.connect(lambda kind: dialog.setDefaultSuffix(suffixes[kind]))
    dialog.accepted.connect(lambda: then(Path(dialog.selectedFiles()[0])))
    present(dialog)


def file_stem(name: str) -> str:
    """Turn a user's text into a file name that every system accepts."""
    return (
        "".join("_" if letter in '<>:"/\\|?*.' or letter < " " else letter for letter in name).strip()
        or "untitled"
    )


def ask_text(parent: QWidget, title: str, prompt: str, then: Callable[[str], object]) -> None:
    dialog = configured(QInputDialog(parent), windowTitle=title)
    dialog.setLabelText(prompt)
    dialog.accepted.connect(lambda: (text := dialog.textValue().strip()) and then(text))
    present(dialog)


def ask_number(
    parent: QWidget,
    title: str,
    prompt: str,
    value: int,
    limits: tuple[int, int],
    then: Callable[[int], object],
) -> None:
    dialog = configured(QInputDialog(parent), windowTitle=title)
    dialog.setLabelText(prompt)
    dialog.setIntRange(*limits)
    dialog.setIntValue(value)
    dialog.accepted.connect(lambda: then(dialog.intValue()))
    present(dialog)


def ask_colour(parent: QWidget, colour: str, then: Callable[[str], object]) -> None:
    dialog = QColorDialog(QColor(colour), parent)
    dialog.colorSelected.connect(lambda chosen: then(chosen.name()))
    present(dialog)


def ask(parent: QWidget, question: str, detail: str, answers: Answers, *, warning: bool = False) -> None:
    """Ask a question. Escape gives the last answer; the first is the default, except in a `warning`."""
    icon = QMessageBox.Icon.Warning if warning else QMessageBox.Icon.Question
    box = QMessageBox(icon, "tfgui", f"{question}\n\n{detail}", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    roles = QMessageBox.ButtonRole
    order = [roles.AcceptRole, *[roles.DestructiveRole] * (len(answers) - 2), roles.RejectRole]
    buttons = [box.addButton(text, role) for text, role in zip(answers, order, strict=True)]
    box.setDefaultButton(buttons[-1 if warning else 0])
    box.setEscapeButton(buttons[-1])
    box.finished.connect(lambda: (then := answers.get(box.clickedButton().text())) and then())
    present(box)
