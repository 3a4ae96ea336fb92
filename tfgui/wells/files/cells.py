"""Lines of text cut into cells, and cells read as numbers."""

import csv
import re
from collections.abc import Sequence
from statistics import median

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import InputError
from tfgui.survey.horizons.text import quoted
from tfgui.wells.files.well_part import WellSource
from tfgui.wells.well_options import Answer

_NUMBER = re.compile(r"[-+]?(\d{1,3}([ ,.'’]\d{3})+([.,]\d*)?|\d+[.,]?\d*|[.,]\d+)([eEdD][-+]?\d+)?")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+([.,]\d*)?") for mark in ".,"}
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_WITH_UNIT = re.compile(r"(.*\d) ?(m|ft|ms|s|deg|°)")
_NEGATIVE = re.compile(r"\((.+)\)|(.+)-")
_BLANKS = {"", "-", "--", "na", "n/a", "#n/a", "nan", "null", "none", "undef", "undefined"}
_NULLS = (-999, -999.25, -999.99, -9999, -9999.25, -99999, -999999)


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def is_blank(cell: str) -> bool:
    return cell.lower() in _BLANKS


def number_and_unit(cell: str) -> tuple[str, str]:
    """'88 m' gives '88' and 'm'; a spreadsheet's '(88)' and '88-' give '-88'. Others stay as they are."""
    number, unit = found.groups() if (found := _WITH_UNIT.fullmatch(cell)) else (cell, "")
    if negative := _NEGATIVE.fullmatch(number):
        number = f"-{negative[1] or negative[2]}"
    return (number, unit) if number is not cell and is_number(number) else (cell, "")


def split(line: str, separator: str) -> list[str]:
    """The cells of a line. The separator ' ' stands for any run of white space."""
    if separator == " ":
        return [a or b for a, b in _WORD.findall(line)] if '"' in line else line.split()
    cells = next(csv.reader([line[:100_000]], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def find_separator(lines: Sequence[str]) -> str:
    """The separator of the lines that hold numbers."""
    lines = [line for line in lines[:400] if re.search(r"\d", line)]

    def numbers(separator: str) -> int:
        rows = (split(line, separator) for line in lines)
        cells = (cell for row in rows if len(row) > 1 for cell in row if cell[:1] != ",")  # "a;,325"
        return sum(is_number(number_and_unit(cell)[0]) for cell in cells)

    counts = {separator: numbers(separator) for separator in ";|\t, "}
    for separator in ";|\t":
        if counts[separator] and sum(separator in line for line in lines) >= len(lines) / 2:
            return " " if separator == "\t" and _tabs_and_spaces(lines) else separator
    if min(counts[","], sum(", " in line for line in lines)) > len(lines) / 2:
        return ","
    if counts[","] and counts[" "] > len(lines) / 2:
        # "Top 1,846" or "Top 846,1"? Depths are larger than both the numbers in names and decimals.
        pairs = [pair for line in lines if line.count(",") == 1 for pair in re.findall(r"(\d+),(\d+)", line)]
        if len(pairs) > len(lines) / 2:
            return " " if median(int(a) - int(b[:2]) for a, b in pairs) > 20 else ","
    return (
        "," if counts[","] > counts[" "] or counts[","] == counts[" "] > 0 == _comma_numbers(lines) else " "
    )


def _comma_numbers(lines: Sequence[str]) -> int:
    return sum("," in word and is_number(word) for line in lines for word in line.split())


def _tabs_and_spaces(lines: Sequence[str]) -> bool:
    """Whether some numbers are set apart by tabs and others by spaces, or by several tabs."""
    rows = [line for line in lines if all(map(is_number, line.split()))]
    even = len({len(row.split()) for row in rows}) == 1
    return even and len(rows) > len(lines) / 2


def find_decimal(source: WellSource, cells: Sequence[str], separator: str) -> str:
    """The decimal mark of a table with these cells. Only '1,234' and '1.234' leave it open."""
    if source.options.decimal:
        return source.options.decimal
    commas = [cell for cell in cells if "," in cell and is_number(cell)]
    points = [cell for cell in cells if "." in cell and is_number(cell)]
    if not commas:
        if separator == ";" and points and all(map(_GROUPED["."].fullmatch, points)):
            raise _which_number(source, points[0], ".")
        return "."
    if any(not _GROUPED[","].fullmatch(cell) for cell in commas):
        return ","
    if points:
        return "."
    if separator == ";" and all("," in cell for cell in cells if is_number(cell) and cell != "0"):
        return ","
    raise _which_number(source, commas[0], ",")


def _which_number(source: WellSource, cell: str, mark: str) -> InputError:
    answers = [
        Answer(cell.replace(mark, ""), {"decimal": "." if mark == "," else ","}),
        Answer(f"About {cell.split(mark)[0]}, with decimals", {"decimal": mark}),
    ]
    return source.ask(f"which number is {cell}?", answers)


def to_numbers(source: WellSource, cells: Sequence[str], lines: Sequence[int], decimal: str = ".") -> Floats:
    """NaN for blanks and for the usual null values."""
    values = np.empty(len(cells))
    thousands = "." if decimal == "," else ","
    for row, cell in enumerate(cells):
        if thousands in cell and _GROUPED[thousands].fullmatch(cell):
            cell = cell.replace(thousands, "")
        try:
            values[row] = float(cell.replace(",", "."))
        except ValueError:
            if is_blank(cell):
                values[row] = np.nan
                continue
            plain = re.sub("[ '’]", "", cell).replace(",", ".").lower().replace("d", "e")
            if not is_number(cell) or plain.count(".") > 1:
                raise InputError(
                    f"{source.name}, line {lines[row]}: {quoted(cell)} is not a number. Correct or remove it."
                ) from None
            values[row] = float(plain)
    values[np.isin(values, _NULLS) | (np.abs(values) >= 1e29)] = np.nan
    return values
