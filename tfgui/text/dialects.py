"""How a long list of points spells its rows: the separator, the decimal mark and the numeric fields."""

import math
import re
from collections import Counter
from dataclasses import dataclass, replace
from typing import Literal, get_args

from tfgui.text.number_cells import SPREADSHEET_ERRORS, parse_number
from tfgui.text.separators import split

MAX_LINE = 4000
COMMENTS = ("#", "!", "@", "%", "//")

Separator = Literal["space", "tab", ",", ";", "|"]
Row = tuple[str, list[float]]  # the text in it, and its numbers


@dataclass(frozen=True)
class Dialect:
    separator: Separator
    decimal: str
    shape: str = ""  # a letter a field: n for a number, t for text

    @property
    def delimiter(self) -> str | None:
        return {"space": None, "tab": "\t"}.get(self.separator, self.separator)

    def fields(self, line: str) -> list[str]:
        """The cells of a line, without a comment at its end."""
        if '"' not in line and "'" not in line:
            line = line.partition(" # ")[0]
        return split(line, self.delimiter or " ")

    def number(self, field: str) -> float | None:
        """The value of a field: NaN if it is left blank, None if it is text."""
        # Between commas, '5 640' is the end of one decimal and the start of the next, not thousands.
        return None if self.separator == "," and " " in field else parse_number(field, self.decimal)

    def shape_of(self, line: str) -> str:
        """A letter for each field of a line: n for a number, t for text and a dash for a blank."""
        values = [self.number(field) for field in self.fields(line)]
        return "".join("t" if value is None else "-" if math.isnan(value) else "n" for value in values)

    def row(self, line: str) -> Row | None:
        """The content of a line, or None if it is not shaped like the table's rows."""
        fields = self.fields(line)
        width = len(self.shape)
        while len(fields) > width and not fields[-1]:
            fields.pop()
        if self.separator == "space" and self.shape[0] == "t":  # a name of any number of words
            words = len(fields) - width + 1
            fields = [" ".join(fields[:words]), *fields[words:]] if words > 0 else []
        elif self.separator != "space" or self.shape == "nnn":  # elsewhere a blank would shift the columns
            fields += [""] * (width - len(fields))
        if len(fields) != width:
            return None
        numbers = []
        for field, kind in zip(fields, self.shape, strict=True):
            if kind == "n":
                if (value := self.number(field)) is None:
                    return None
                numbers.append(value)
        return fields[self.shape.index("t")] if "t" in self.shape else "", numbers


def is_comment(line: str) -> bool:
    start = line.lstrip(' \t"')
    return start.startswith(COMMENTS) and not start.startswith(SPREADSHEET_ERRORS)


def likely_dialects(
    head: list[str], wanted: Separator | None = None, mark: str | None = None
) -> list[Dialect]:
    """The spellings that read most of a file's first lines, commonest first. Empty if none reads any."""
    lines = [line for line in head if line.strip(" \t,;") and len(line) < MAX_LINE and not is_comment(line)]
    lines = lines[:: max(len(lines) // 100, 1)]
    text = "".join(lines)
    scored = []
    for separator in [wanted] if wanted else get_args(Separator):
        for decimal in mark or (".," if "," in text or "." not in text else "."):
            dialect = Dialect(separator, decimal)
            if (dialect.delimiter or "") in text and (found := _commonest_shape(dialect, lines)):
                scored.append(found)
    best = max((score for score, _ in scored), default=None)
    tied = [dialect for score, dialect in scored if score == best]
    # Tabs keep an empty cell in its column, which spaces cannot.
    tied.sort(key=lambda dialect: dialect.separator != "tab")
    # A file may start in a corner where Z is blank throughout.
    return tied + [
        replace(dialect, shape=dialect.shape + "n") for dialect in tied if _ends_blank(dialect, lines)
    ]


def _ends_blank(dialect: Dialect, lines: list[str]) -> bool:
    return dialect.shape == "nn" or dialect.shape_of(lines[-1]).startswith(dialect.shape + "-")


def _commonest_shape(dialect: Dialect, lines: list[str]) -> tuple[tuple[int, int], Dialect] | None:
    shapes = [dialect.shape_of(line) for line in lines]
    if dialect.separator == "space":
        shapes = [re.sub("^t[t-]*", "t", shape) for shape in shapes]
    shapes = [shape.rstrip("-") for shape in shapes if shape.count("n") >= 2]
    if not shapes:
        return None
    counts = Counter(shape.replace("-", "n") for shape in shapes)
    shape = max(counts, key=lambda shape: (counts[shape], shape.count("n")))
    # Rows whose last cells are blank are shorter, and may well be the most.
    longer = [other for other in counts if other.startswith(shape) and "t" not in other[len(shape) :]]
    if dialect.separator != "space" or shape == "nn":
        shape = max(longer, key=lambda other: (counts[other] > 1 or len(other) == 3, len(other)))
    rows = sum(count for other, count in counts.items() if shape.startswith(other))
    return (rows, -shape.count("t")), Dialect(dialect.separator, dialect.decimal, shape)
