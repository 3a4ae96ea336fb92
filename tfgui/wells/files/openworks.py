"""OpenWorks time-depth tables: records TDP1 to TDP5, the last of which hold two-way ms and a depth."""

import re

from tfgui.errors import InputError
from tfgui.wells.files.well_part import Part, WellSource
from tfgui.wells.files.well_tables import Line


def is_time_depth(lines: list[str]) -> bool:
    records = {line.split()[0] for line in lines[:50] if line.strip()}
    return records >= {"TDP1", "TDP5"}


def time_depth_parts(source: WellSource, lines: list[Line]) -> list[Part]:
    """Return a part for each table. TDP1 names its well, and TDP3 gives its datum and kind of depth."""
    tables: list[tuple[str, str, list[tuple[int, list[str]]]]] = []
    name = ""
    for number, text in lines:
        record, rest = [*text.split(None, 1), "", ""][:2]
        if record == "TDP1":
            name = re.split(r"\s{2,}|\t", rest.strip())[0]
        if record in ("TDP1", "TDP3"):
            tables.append((name, rest if record == "TDP3" else "", []))
        elif record == "TDP5" and tables:
            if len(cells := rest.split()) != 2:
                raise InputError(f"{source.name}, line {number}: a TDP5 record needs a time and a depth.")
            tables[-1][2].append((number, cells))
    parts = []
    for name, about, rows in (table for table in tables if table[2]):
        numbers = [number for number, _ in rows]
        times, depths = (
            source.numbers([row[i].replace(",", ".") for _, row in rows], numbers) for i in (0, 1)
        )
        found = re.search(r"(?:(-?\d+\.?\d*)\s+)?(TVDBTDD|TVDSS|TVD|MD)\s*$", about)
        role = {"TVDBTDD": "tvdsd"}.get(found[2], found[2].lower()) if found else "depth"
        part = Part(source, "checkshots", name or None, {role: depths, "time": times})
        part.time_unit, part.time_kind = "ms", "twt"
        part.datum = float(found[1]) if found and found[1] else None
        parts.append(part)
    if not parts:
        raise InputError(f"{source.name} is an OpenWorks time-depth table without rows. Export it again.")
    return parts
