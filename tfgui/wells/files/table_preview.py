"""The start of a table with what is understood of each column, for the user to correct."""

import hashlib
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from tfgui.errors import InputError
from tfgui.text.number_cells import parse_number
from tfgui.text.text_file import Text
from tfgui.wells.files.column_units import UNITS_OF
from tfgui.wells.files.headings import name_and_unit
from tfgui.wells.files.labels import read_units
from tfgui.wells.files.tops_matrix import pick_columns
from tfgui.wells.files.unit_words import unit_of
from tfgui.wells.files.well_columns import as_option, find_kind, find_roles, with_names_settled
from tfgui.wells.files.well_file_reader import KIND_WORDS, first_table
from tfgui.wells.files.well_part import Part, WellSource
from tfgui.wells.well_options import FileOptions

_ROWS = 100


@dataclass(frozen=True)
class TablePreview:
    headings: list[str]
    rows: list[list[str]]
    lines: list[int]  # of the rows, in the file
    columns: tuple[str, ...]  # as the option of that name: those given, or else those found
    units: tuple[str, ...]  # those that the headings state
    sheets: tuple[str, ...]


def preview_table(path: Path, options: FileOptions) -> TablePreview:
    """Return the first rows of a file's table. A file with a format of its own, such as LAS, is refused."""
    text = Text(path, options.encoding, options.sheet)
    if (table := first_table(text, options)) is None:
        raise InputError(f"{path.name} is no table: its format says what its columns are.")
    width, source = len(table.rows[0]), WellSource.of(text, options.but(columns=None))
    headings = table.headings or [""] * width
    columns: list[str] = [*(options.columns or ())[:width]]
    with suppress(InputError):  # such as a question about its numbers, which reading asks again
        if not columns:
            roles, picks = find_roles(source, table), pick_columns(source, table)
            kind = "tops" if picks else options.kind or find_kind(table, roles)
            if kind == "logs" and not options.kind and "inclination" in roles and width < 6:
                kind = "deviation"  # whose azimuth was not understood
            columns = list(as_option(with_names_settled(kind, roles), width))
            for index, role in enumerate(columns):
                if role == "skip" and table.holds_numbers(index):
                    columns[index] = "pick" if index in picks else "log" if kind == "logs" else role
    columns += ["skip"] * (width - len(columns))
    stated = [name_and_unit(heading)[1] for heading in headings]
    units = [
        unit_of(unit, *UNITS_OF.get(role, ())) or unit for role, unit in zip(columns, stated, strict=True)
    ]
    return TablePreview(
        headings, table.rows[:_ROWS], table.lines[:_ROWS], tuple(columns), tuple(units), tuple(text.sheets)
    )


def likeness(path: Path) -> tuple[str, int] | None:
    """Return a digest that like tables share, and the line of this one's first row; None if it is no table.

    Tables are alike if their headings and stated units are. Without headings, their numbers must also be of
    a like size, and their files named for the same kind.
    """
    try:
        text = Text(path)
        table = first_table(text, FileOptions())
    except InputError:
        return None
    if table is None:
        return None
    part = Part(WellSource.of(text, FileOptions()), "logs")
    marks: list[object] = [read_units(part, table.remarks), part.time_unit, part.time_kind, part.xy_unit]
    marks += [" ".join(heading.casefold().split()) for heading in table.headings]
    if not table.headings:
        marks += [path.suffix.lower(), [found[0].lower() for found in KIND_WORDS.finditer(path.stem)]]
        for index in range(len(table.rows[0])):
            values = (parse_number(cell.replace(",", ".")) for cell in table.column(index))
            size = max((abs(value) for value in values if value is not None and value == value), default=0)
            marks.append(table.holds_numbers(index) and (size > 15, size > 30_000))
    return hashlib.sha256(repr(marks).encode()).hexdigest()[:32], table.lines[0]
