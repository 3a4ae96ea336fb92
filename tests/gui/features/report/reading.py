"""Reading exported files back, with other programs where there are any."""

import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

NAME = "<b>Ålesund & Пласт"  # in letters that the plainest system font has


def poppler(tool, *arguments):
    if not shutil.which(tool):
        pytest.skip(f"{tool} is not installed")
    return subprocess.run([tool, *map(str, arguments)], check=True, capture_output=True).stdout.decode()


def pdf_pages(path):
    """The text of each page, without white space."""
    return [squeezed(page) for page in poppler("pdftotext", "-raw", path, "-").split("\f")[:-1]]


def text_of(slide, name):
    """The text of a slide's shape of this name, or "" if it has none."""
    return "".join(shape.text for shape in slide.shapes if shape.name == name)


def table_of(slide):
    (table,) = (shape.table for shape in slide.shapes if hasattr(shape, "table"))
    return table


def squeezed(text):
    return "".join(text.split())


def rendered(path):
    """(rows, columns, 3) of a PNG, an SVG or the first page of a PDF, at 200 dpi."""
    png = path.with_suffix(".png")
    if path.suffix == ".pdf":
        poppler("pdftoppm", "-png", "-r", 200, "-singlefile", path, path.with_suffix(""))
    elif path.suffix == ".svg":
        drawing = QSvgRenderer(str(path))
        image = QImage(drawing.viewBox().size(), QImage.Format.Format_RGB32)
        with QPainter(image) as painter:
            drawing.render(painter)
        image.save(str(png))
    with Image.open(png) as opened:
        return np.asarray(opened.convert("RGB"), int)


def where(pixels, colour):
    """Rows and columns of the pixels near `colour`."""
    return np.nonzero(np.abs(pixels - colour).max(axis=-1) < 70)
