"""Columns of words that qualify the numbers in another: their sign, their unit or their datum."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from tfgui.text.number_cells import is_blank, is_number
from tfgui.wells.files.column_units import UNITS_OF
from tfgui.wells.files.headings import role_of, zero_of
from tfgui.wells.files.unit_words import LENGTHS, unit_of
from tfgui.wells.files.well_part import RawCurve
from tfgui.wells.files.well_tables import WellTable

_LENGTHS = ("md", "tvd", "tvdss", "tvdsd", "depth", "elevation", "kb", "ground", "water")


def with_letters_joined(table: WellTable) -> WellTable:
    """Join columns of N, S, E and W to the offset, angle or bearing beside them."""

    def letters(index: int) -> str:
        cells = (
            {cell.upper() for cell in table.column(index) if cell}
            if 0 <= index < len(table.headings)
            else set()
        )
        return next((pair for pair in ("NS", "EW") if cells and cells <= set(pair)), "")

    for index, heading in enumerate(table.headings):
        role = role_of(heading)
        wanted = {"north": "NS", "latitude": "NS", "east": "EW", "longitude": "EW", "azimuth": "EW"}.get(
            role or ""
        )
        if wanted and letters(index + 1) == wanted and (role != "azimuth" or letters(index - 1) == "NS"):
            rows = [list(row) for row in table.rows]
            for row in rows:
                if is_number(row[index]) and row[index][0] != "-":
                    row[index] = (row[index - 1] if role == "azimuth" else "") + row[index] + row[index + 1]
            table = replace(table, rows=rows)
    return table


def _meanings(table: WellTable, meaning: Callable[[str], str | None]) -> dict[int, list[str | None]]:
    """Find the columns in which every word has a meaning, and give that for each row."""
    found = {}
    for index in range(len(table.headings)):
        if role_of(table.headings[index]) not in ("well", "top", "name") and not table.holds_numbers(index):
            words = {cell: meaning(cell) for cell in set(table.column(index)) if not is_blank(cell)}
            if all(words.values()):
                found[index] = [words.get(cell) for cell in table.column(index)]
    return found


def qualified(table: WellTable, columns: dict[str, RawCurve], roles: dict[str, int]) -> dict[str, RawCurve]:
    """Apply the columns that give each row's unit, its kind of depth, or what its elevation is that of."""
    columns = dict(columns)
    by_unit = _meanings(table, lambda cell: unit_of(cell, "m", "ft"))
    for role in (role for role in _LENGTHS if role in columns):
        general = (
            i
            for i in by_unit
            if re.fullmatch(r"(depth\W*)?(units?|uom)", table.headings[i].replace("_", " "), re.I)
        )
        index = roles[role] + 1 if roles[role] + 1 in by_unit else next(general, None)
        if index is not None and not unit_of(columns[role].unit, *UNITS_OF[role]):
            unit = next(filter(None, by_unit[index]))
            scales = np.array([LENGTHS[each or unit] / LENGTHS[unit] for each in by_unit[index]])
            columns[role] = replace(columns[role], unit=unit, values=columns[role].values * scales)

    def split(role: str, meaning: Callable[[str], str | None]) -> None:
        if kinds := next(iter(_meanings(table, meaning).values()), None):
            whole, usual = columns.pop(role), next(filter(None, kinds))
            for kind in set(filter(None, kinds)):
                own = np.array([(each or usual) == kind for each in kinds])
                columns.setdefault(kind, replace(whole, values=np.where(own, whole.values, np.nan)))

    for role in ("depth", "md"):
        if role in columns and table.headings and role_of(table.headings[roles[role]]) == "depth":
            split(role, lambda cell: kind if (kind := role_of(cell)) in ("md", "tvd", "tvdss") else None)
    if "elevation" in columns and "md" not in columns:
        split(
            "elevation",
            lambda cell: zero if len(cell) < 15 and (zero := zero_of(cell)) in ("kb", "ground") else None,
        )
    return columns
