"""A page of the manual as a Qt document, with its pictures, ruled tables and headings to link to."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QFont,
    QImage,
    QTextBlock,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextLength,
    QTextTable,
)

from tfgui.gui.core.theme import Theme
from tfgui.gui.features.manual.manual_pages import ManualPage, anchors

_FULL_WIDTH = QTextLength(QTextLength.Type.PercentageLength, 100)


def read_pictures(page: ManualPage, folder: Path, width: int, ratio: float) -> dict[str, QImage]:
    """Read a page's pictures, reduced to `width` on a screen of this pixel ratio. Call it in a job."""
    pictures = {}
    for name in page.pictures:
        if (image := QImage(str(folder / name))).width() > width:
            image = image.scaledToWidth(round(width * ratio), Qt.TransformationMode.SmoothTransformation)
            image.setDevicePixelRatio(ratio)
        pictures[name] = image
    return pictures


def fill(
    document: QTextDocument, page: ManualPage, pictures: Mapping[str, QImage], font: QFont, theme: Theme
) -> None:
    """Put the page into an empty document, in the window's colours."""
    document.setUndoRedoEnabled(False)
    document.setDefaultFont(font)
    features = QTextDocument.MarkdownFeature
    document.setMarkdown(page.markdown, features.MarkdownDialectGitHub | features.MarkdownNoHTML)
    document.setDocumentMargin(20)
    for name, image in pictures.items():
        document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), image)
    for block in _blocks(document):
        _style_block(block, theme)
        _style_spans(block, font, theme)
    for frame in document.rootFrame().childFrames():
        if isinstance(frame, QTextTable):
            _rule(frame, theme)


def headings(document: QTextDocument) -> dict[str, QTextBlock]:
    """Return the document's headings by the names that links give them."""
    found = [block for block in _blocks(document) if block.blockFormat().headingLevel()]
    return dict(zip(anchors(block.text() for block in found), found, strict=True))


def _blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    return map(document.findBlockByNumber, range(document.blockCount()))


def _style_block(block: QTextBlock, theme: Theme) -> None:
    style, cursor = block.blockFormat(), QTextCursor(block)
    if level := style.headingLevel():
        style.setTopMargin(0 if level == 1 else 22)
        style.setBottomMargin(8)
    elif style.hasProperty(QTextFormat.Property.BlockCodeFence):
        style.setBackground(QColor(theme.window))
        style.setNonBreakableLines(False)
    else:
        return
    cursor.setBlockFormat(style)


def _style_spans(block: QTextBlock, font: QFont, theme: Theme) -> None:
    cursor = QTextCursor(block)
    for span in block.textFormats():
        style = QTextCharFormat(span.format)
        if style.isImageFormat():
            style = style.toImageFormat()
            style.setMaximumWidth(_FULL_WIDTH)
        elif style.isAnchor():
            style.setForeground(QColor(theme.accent))
        elif style.fontFixedPitch():
            style.setFontPointSize(0.95 * font.pointSizeF())
        else:
            continue
        cursor.setPosition(block.position() + span.start)
        cursor.setPosition(cursor.position() + span.length, QTextCursor.MoveMode.KeepAnchor)
        cursor.setCharFormat(style)


def _rule(table: QTextTable, theme: Theme) -> None:
    style = table.format()
    style.setBorder(1)
    style.setBorderCollapse(True)
    style.setBorderBrush(QColor(theme.rule))
    style.setCellPadding(5)
    style.setCellSpacing(0)
    style.setTopMargin(6)
    style.setBottomMargin(10)
    table.setFormat(style)
    for column in range(table.columns()):
        cell = table.cellAt(0, column)
        heading = cell.format()
        heading.setBackground(QColor(theme.window))
        cell.setFormat(heading)
