"""The sheets of an Excel or OpenDocument workbook as tab-separated text, for the readers of tables."""

import re
import zipfile
from functools import lru_cache
from pathlib import Path

from tfgui import limits
from tfgui.errors import InputError

WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # a zip archive, and an old Office document

_FILLED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>/]*><[vfi]')


def read_sheets(path: Path) -> dict[str, str]:
    """The text of each sheet that holds a digit, by name. Line numbers are the row numbers."""
    found = path.stat()
    return _sheets(path, (found.st_mtime_ns, found.st_size))


@lru_cache(2)  # a dropped file is looked at by several readers
def _sheets(path: Path, stamp: tuple[int, int]) -> dict[str, str]:
    from python_calamine import CalamineWorkbook

    try:
        _check_size(path)
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
        rows = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names
        }
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a panic in the library is no Exception
        raise InputError(
            f"{path.name} is a damaged or locked spreadsheet, or another kind of archive or Office document. "
            "Save it as a workbook or as CSV."
        ) from error
    sheets = {name: "".join("\t".join(map(_cell, row)) + "\n" for row in own) for name, own in rows.items()}
    if not (sheets := {name: text for name, text in sheets.items() if re.search(r"\d", text)}):
        raise InputError(f"{path.name} is a spreadsheet without any numbers. Choose another file.")
    return sheets


def _check_size(path: Path) -> None:
    """Refuse a workbook that would fill the memory, as one stray cell in a far corner does."""
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as archive:
        cells = sum(each.file_size for each in archive.infolist()) // 50  # bytes of XML for each
        for name in archive.namelist() if cells <= limits.SHEET_CELLS else ():
            if name.startswith("xl/worksheets/") and (places := _FILLED_CELL.findall(archive.read(name))):
                letters = max((column for column, _ in places), key=lambda column: (len(column), column))
                columns = sum((letter - 64) * 26**power for power, letter in enumerate(letters[::-1]))
                cells = max(cells, columns * int(places[-1][1]))
    if cells > limits.SHEET_CELLS:
        raise InputError(
            f"{path.name} spans more than the limit of {limits.SHEET_CELLS:,} cells. "
            "Delete any stray cells far from the table, or save it as CSV."
        )


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    text = " ".join(str(value).splitlines()).replace("\t", " ")
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
