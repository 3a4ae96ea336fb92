"""Dialogs that only show something: a text to copy, or a page."""

from PySide6.QtGui import QFontDatabase, QGuiApplication
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QTextBrowser, QVBoxLayout, QWidget

from tfgui.gui.controls import configured, label
from tfgui.gui.dialogs.asking import present


def _dialog(parent: QWidget, title: str, *widgets: QWidget) -> tuple[QDialog, QDialogButtonBox]:
    dialog = configured(QDialog(parent), windowTitle=title)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    layout = QVBoxLayout(dialog)
    for widget in (*widgets, buttons):
        layout.addWidget(widget)
    return dialog, buttons


def show_text(parent: QWidget, title: str, text: str, introduction: str = "") -> QDialog:
    """In fixed-width type, wide enough for 80 columns."""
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
    """`markup` is our own HTML, never a user's text."""
    body = QTextBrowser()
    body.setHtml(markup)
    dialog, _ = _dialog(parent, title, body)
    dialog.resize(*size)
    present(dialog)
