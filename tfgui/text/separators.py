"""Cutting a line into cells, and finding what separates the cells of a table that holds names too."""

import csv
import re
from collections.abc import Sequence
from statistics import median

from tfgui.text.number_cells import is_number

_WORDS = re.compile(r""""((?:[^"]|"")*)"|'([^']*)'(?!\S)|(\S+)""")
_WITH_UNIT = re.compile(r"(.*\d) ?(m|ft|ms|s|deg|°)")


def split(line: str, separator: str) -> list[str]:
    """The cells of a line, without their quotation marks. The separator ' ' is any run of white space."""
    if '"' not in line and "'" not in line:
        return line.split() if separator == " " else [cell.strip() for cell in line.split(separator)]
    if separator == " ":
        return ["".join(parts).replace('""', '"') for parts in _WORDS.findall(line)]
    cells = next(csv.reader([line[:100_000]], delimiter=separator, skipinitialspace=True), [])
    return [_unmarked(cell.strip()) for cell in cells]


def _unmarked(cell: str) -> str:
    """Drop single quotes round a cell, and the apostrophe by which a spreadsheet keeps a number as text."""
    if cell.startswith("'") and (cell.endswith("'") or is_number(cell[1:])):
        return cell[1:].removesuffix("'")
    return cell


def number_and_unit(cell: str) -> tuple[str, str]:
    """Split '88 m' into '88' and 'm'. Any other cell comes back whole, with no unit."""
    found = _WITH_UNIT.fullmatch(cell)
    return (found[1], found[2]) if found and is_number(found[1]) else (cell, "")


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
