"""Writing a project's captures as one PowerPoint or PDF file."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QBuffer

from tfgui.atomic import refuse_overwriting
from tfgui.gui.features.report.figure_files import embed_in_pdf, ending, pdf_pages, write
from tfgui.gui.features.report.figure_renderer import FigureRenderer
from tfgui.gui.features.report.page import Cover, Page, PageFrame
from tfgui.gui.features.report.page_painting import paint_cover, paint_page
from tfgui.gui.features.report.report_builder import ReportBuilder
from tfgui.progress import Progress
from tfgui.project.store import data_files

REPORTS = {".pptx": "PowerPoint", ".pdf": "PDF"}


def write_report(
    report_builder: ReportBuilder, path: Path, renderer: FigureRenderer, template: Path | None = None
) -> None:
    """Write the kind of file that `path` ends in. `template`, a .pptx or .potx, styles PowerPoint only."""
    kind, inputs = ending(path, REPORTS), [*data_files(report_builder.project), *filter(None, [template])]
    refuse_overwriting(path, inputs)
    reached = 0.0

    def advance(fraction: float) -> None:
        """Encoding a page reports 0, which must not move the bar back."""
        nonlocal reached
        renderer.progress(reached := max(reached, fraction))

    drawing = FigureRenderer(advance, renderer.post)
    title = report_builder.project.title.strip() or path.stem
    if kind == ".pptx":
        # python-pptx is slow to import.
        from tfgui.gui.features.report.slide_template import open_template, own_template
        from tfgui.gui.features.report.slides import slides

        style = open_template(template) if template else own_template()
        content = slides(report_builder.pages(drawing, style.frame), style, title, lambda _: advance(0))
    else:
        content = _document(report_builder.pages(drawing, PageFrame()), title, lambda _: advance(0))
    advance(1)
    write(path, content, inputs)


def _document(pages: Iterable[Cover | Page], title: str, waiting: Progress) -> bytes:
    file, frame = QBuffer(), PageFrame()
    with pdf_pages(file, frame.size, title) as (document, painter):
        for index, page in enumerate(pages):
            if index:
                document.newPage()
            if isinstance(page, Cover):
                paint_cover(painter, page)
            else:
                paint_page(painter, page, frame, waiting, embed_in_pdf)
    return bytes(file.data().data())
