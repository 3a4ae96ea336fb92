"""A project's captures as one file."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QBuffer, QRectF
from PySide6.QtGui import QColor, QPainter

from tfgui.atomic import refuse_overwriting
from tfgui.gui.features.report.figure_files import embed_in_pdf, ending, pdf_pages, write
from tfgui.gui.features.report.figure_renderer import FigureRenderer
from tfgui.gui.features.report.page import (
    COVER_RULE,
    COVER_TEXT,
    COVER_TITLE,
    PADDING,
    PAGE,
    THEME,
    TITLE,
    Cover,
    Page,
    Tabulation,
)
from tfgui.gui.features.report.report_builder import ReportBuilder
from tfgui.progress import Progress
from tfgui.project.store import data_files

REPORTS = {".pptx": "PowerPoint", ".pdf": "PDF"}


def write_report(report_builder: ReportBuilder, path: Path, renderer: FigureRenderer) -> None:
    kind, inputs = ending(path, REPORTS), data_files(report_builder.project)
    refuse_overwriting(path, inputs)
    reached = 0.0

    def advance(fraction: float) -> None:
        """Encoding a page reports 0, which must not move the bar back."""
        nonlocal reached
        renderer.progress(reached := max(reached, fraction))

    pages = report_builder.pages(FigureRenderer(advance, renderer.post))
    title = report_builder.project.title.strip() or path.stem
    if kind == ".pptx":
        from tfgui.gui.features.report.slides import slides  # python-pptx is slow to import

        content = slides(pages, title, lambda _: advance(0))
    else:
        content = _document(pages, title, lambda _: advance(0))
    advance(1)
    write(path, content, inputs)


def _document(pages: Iterable[Cover | Page], title: str, waiting: Progress) -> bytes:
    file = QBuffer()
    with pdf_pages(file, PAGE, title) as (document, painter):
        for index, page in enumerate(pages):
            if index:
                document.newPage()
            if isinstance(page, Cover):
                page.title.paint(painter, COVER_TITLE, down=1)
                painter.fillRect(COVER_RULE, QColor(THEME.accent))
                page.text.paint(painter, COVER_TEXT)
                continue
            page.title.paint(painter, TITLE, down=0.5)
            page.caption.paint(painter, page.caption_area)
            if isinstance(page.content, Tabulation):
                _paint_table(painter, page.content, page.area)
                continue
            painter.save()
            painter.translate(page.area.topLeft())
            painter.scale(*[page.area.width() / page.content.size.width()] * 2)
            page.content.paint(painter, waiting, embed_in_pdf)
            painter.restore()
    return bytes(file.data().data())


def _paint_table(painter: QPainter, table: Tabulation, area: QRectF) -> None:
    for row, column, cell in table.cells(area):
        painter.fillRect(cell, QColor(table.ground(row, column)))
        table.rows[row][column].paint(painter, cell.adjusted(PADDING, 0, -PADDING, 0), down=0.5)
