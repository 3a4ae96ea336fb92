"""A project's captures as one file."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QBuffer

from tfgui.atomic import refuse_overwriting
from tfgui.gui.export.files import embed_in_pdf, ending, pdf_pages, write
from tfgui.gui.export.pages import PAGE, TITLE, Album, Page
from tfgui.gui.export.studio import Studio
from tfgui.progress import Progress
from tfgui.project.store import data_files

REPORTS = {".pptx": "PowerPoint", ".pdf": "PDF"}


def write_report(album: Album, path: Path, studio: Studio) -> None:
    kind, inputs = ending(path, REPORTS), data_files(album.project)
    refuse_overwriting(path, inputs)
    reached = 0.0

    def advance(fraction: float) -> None:
        """Encoding a page reports 0, which must not move the bar back."""
        nonlocal reached
        studio.progress(reached := max(reached, fraction))

    pages = album.pages(Studio(advance, studio.post))
    if kind == ".pptx":
        from tfgui.gui.export.slides import slides  # python-pptx is slow to import

        content = slides(pages, path.stem, lambda _: advance(0))
    else:
        content = _document(pages, path.stem, lambda _: advance(0))
    advance(1)
    write(path, content, inputs)


def _document(pages: Iterable[Page], title: str, waiting: Progress) -> bytes:
    file = QBuffer()
    with pdf_pages(file, PAGE, title) as (document, painter):
        for index, page in enumerate(pages):
            if index:
                document.newPage()
            spare = TITLE.height() - page.title.height(TITLE.width())
            page.title.paint(painter, TITLE.translated(0, spare / 2))
            page.caption.paint(painter, page.caption_area)
            painter.save()
            painter.translate(page.figure_area.topLeft())
            painter.scale(*[page.figure_area.width() / page.figure.size.width()] * 2)
            page.figure.paint(painter, waiting, embed_in_pdf)
            painter.restore()
    return bytes(file.data().data())
