"""The one grammar for a number in a table, however a person, a program or a spreadsheet spelt it."""

import math
import re
from collections.abc import Callable, Sequence

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import InputError
from tfgui.text.questions import Answer
from tfgui.text.text_file import plain_digits, quoted

SPREADSHEET_ERRORS = ("#N/A", "#NUM!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NULL!")

_BLANKS = {
    "",
    "?",
    ".",
    "na",
    "n/a",
    "null",
    "none",
    "undef",
    "undefined",
    "nan",
    "-nan",
    "1.#qnan",
    "-1.#ind",
}
_BLANKS |= {"inf", "-inf", "+inf", "infinity", "-infinity", *(error.lower() for error in SPREADSHEET_ERRORS)}
_BLANKS |= {"(null)", *(f"{sign}1.#{word}" for sign in ("", "-") for word in ("inf", "ind", "io", "qnan"))}
_FILLER = re.compile(r"\*+|[-–—]{1,3}")  # Fortran fills a field with stars when a number does not fit
_SIMPLE = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?")
_FORTRAN = re.compile(r"[-+]?\d+[.,]\d*[dD][-+]?\d+")
_ACCOUNTING = re.compile(r"\((\d[\d.,'’ ]*)\)|(\d[\d.,'’ ]*)-")  # negative numbers
_GROUPED = {  # by the decimal mark
    ".": re.compile(r"[-+]?[1-9]\d{0,2}([,'’ ])\d{3}(?:\1\d{3})*(?:\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}([.'’ ])\d{3}(?:\1\d{3})*(?:,\d*)?"),
}


def is_blank(cell: str) -> bool:
    """Whether a cell stands for a missing value: empty, a dash, 'n/a', stars or a spreadsheet's error."""
    return cell.lower() in _BLANKS or _FILLER.fullmatch(cell) is not None


def parse_number(cell: str, decimal: str = ".") -> float | None:
    """The value of a cell in a table with this decimal mark: NaN if it is blank, None if it is text."""
    if not cell.isascii():
        cell = plain_digits(cell).strip()
    if _GROUPED[decimal].fullmatch(cell):
        return float(re.sub(f"[^-\\d{decimal}]", "", cell).replace(",", "."))
    if _SIMPLE.fullmatch(cell) or _FORTRAN.fullmatch(cell):
        if decimal == "." and "," in cell:
            return None
        value = float(cell.replace(",", ".").lower().replace("d", "e"))
        return value if math.isfinite(value) else math.nan
    if negative := _ACCOUNTING.fullmatch(cell):
        return parse_number(f"-{negative[1] or negative[2]}", decimal)
    return math.nan if is_blank(cell) else None


def is_number(cell: str) -> bool:
    """Whether a cell holds a number, with either decimal mark."""
    if _SIMPLE.fullmatch(cell):
        return True
    if not cell or cell[0].isalpha() or is_blank(cell):
        return False
    return parse_number(cell, ".") is not None or parse_number(cell, ",") is not None


def parse_column(cells: Sequence[str], decimal: str, file: str, lines: Sequence[int]) -> Floats:
    """The values of a column, NaN where it is blank. Text is refused by its line in `lines`."""
    if decimal == "." and "_" not in "".join(cells):
        try:
            values = np.array(cells, np.float64)
            return np.where(np.isfinite(values), values, np.nan)
        except ValueError:
            pass
    parsed = [parse_number(cell, decimal) for cell in cells]
    if None in parsed:
        row = parsed.index(None)
        raise InputError(
            f"{file}, line {lines[row]}: {quoted(cells[row])} is not a number. Correct or remove it."
        )
    return np.array(parsed, np.float64)


def find_decimal(cells: Sequence[str], separator: str, ask: Callable[[str, list[Answer]], Exception]) -> str:
    """The decimal mark of a table with these cells. Where '1,234' leaves it open, `ask` makes the error."""
    commas = [cell for cell in cells if "," in cell and is_number(cell)]
    if not commas and separator != ";":
        return "."
    points = [cell for cell in cells if "." in cell and is_number(cell)]
    if not commas:
        if points and all(parse_number(cell, ".") != parse_number(cell, ",") for cell in points):
            if any(parse_number(cell, ",") is None for cell in points):
                return "."
            raise ask(*_which_number(points[0], "."))
        return "."
    if any(parse_number(cell, ".") is None for cell in commas):
        return ","
    if points:
        return "."
    if separator == ";" and all("," in cell for cell in cells if is_number(cell) and cell != "0"):
        return ","
    raise ask(*_which_number(commas[0], ","))


def _which_number(cell: str, mark: str) -> tuple[str, list[Answer]]:
    return f"which number is {cell}?", [
        Answer(cell.replace(mark, ""), {"decimal": "." if mark == "," else ","}),
        Answer(f"About {cell.split(mark)[0]}, with decimals", {"decimal": mark}),
    ]
