"""Picks as CSV: one row a corner. It is read back also after a spreadsheet has saved it in its own way."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, islice, product
from pathlib import Path

import numpy as np
from pydantic import ValidationError

from tfgui.arrays import Floats
from tfgui.atomic import replacing
from tfgui.errors import InputError, Refusal
from tfgui.interpret.lines import node
from tfgui.limits import PICK_CORNERS, PICKS
from tfgui.notes import note
from tfgui.project.model import Shape
from tfgui.project.shapes import measure
from tfgui.survey import Survey
from tfgui.text.number_cells import find_decimal, parse_number
from tfgui.text.separators import split
from tfgui.text.text_file import Text, quoted

# A spreadsheet runs a cell that starts with one of these. The apostrophe is there so that its own is undone.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")
_TELLTALES = {"name", "shape", "on"}  # columns by which the header is known
_TITLE_ROWS = 20

Row = dict[str, str]  # by column, in lower case


def _as_text(text: str) -> str:
    return f"'{text}" if text.lstrip(" \n").startswith(_FORMULA_STARTS) else text


def _from_text(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _as_text(cell[1:]) == cell else cell


def _measured(survey: Survey) -> tuple[str, str, str, str]:
    """Name the columns that depend on the survey: line, trace, time and frequency."""
    domain = survey.domain
    z, frequency = f"{domain.z_label} ({domain.z_unit})", f"{domain.f_label} ({domain.f_unit})"
    return survey.line_label, survey.trace_label, z, frequency


def _xy(survey: Survey, inline: float, crossline: float) -> Sequence[object]:
    position: tuple[Floats, Floats] | None
    if survey.geometry:
        position = survey.geometry.to_xy(np.array([inline]), np.array([crossline]))
    else:
        position = survey.xy(np.array([survey.grid[node(survey, inline, crossline)]]))
    return ("", "") if position is None else [f"{axis[0]:.2f}" for axis in position]


def write_picks(path: Path, picks: Sequence[Shape], survey: Survey, inputs: Iterable[Path] = ()) -> None:
    """Write shapes as CSV, a row for each corner, in UTF-8 with the mark that spreadsheets look for."""
    line, trace, *units = _measured(survey)
    with replacing(path, inputs) as temporary, temporary.open("w", encoding="utf-8-sig", newline="") as file:
        table = csv.writer(file)
        start: list[object] = ["Pick", "Name", "Shape", "On", line, trace]
        table.writerow([*start, "X", "Y", *units, "Amplitude", "Size", "Colour", "Note", "Fault"])
        for number, pick in enumerate(picks, 1):
            facts = dict(measure(pick, survey))
            size = facts.get("Area", facts.get("Length"))
            for inline, crossline, time in pick.points:
                z = "" if time is None else f"{time * survey.domain.z_scale:.10g}"
                start = [number, _as_text(pick.name), pick.shape, pick.on, inline, crossline]
                rest = [z, pick.frequency, pick.amplitude, size, pick.colour, _as_text(pick.note)]
                rest.append("yes" if pick.fault else "")
                table.writerow([*start, *_xy(survey, inline, crossline), *rest])


def _find_header(text: str) -> tuple[str, int, list[str]] | None:
    """Find the table's separator, the line of its header, and its column names."""
    for number, line in enumerate(text[:8000].splitlines()[:_TITLE_ROWS], 1):
        for separator in ",;\t":
            names = [name.lower() for name in split(line, separator)]
            if _TELLTALES.issubset(names):
                return separator, number, names
    return None


def is_picks_file(path: Path) -> bool:
    try:
        return _find_header("\n".join(Text(path).head[:_TITLE_ROWS])) is not None
    except InputError:
        return False


def read_picks(path: Path, survey: Survey, survey_id: str) -> list[Shape]:
    file = Text(path)
    text = file.verbatim()
    try:
        if text.count("\n") > PICK_CORNERS + _TITLE_ROWS:
            raise Refusal(f"it has more than the limit of {PICK_CORNERS:,} corners")
        groups = list(islice(_groups(_rows(text, survey, path.name)), PICKS + 1))
        if len(groups) > PICKS:
            raise Refusal(f"it has more than the limit of {PICKS:,} picks")
        picks = [_pick(group, survey, survey_id) for group in groups]
    except (ValueError, csv.Error) as error:
        raise InputError(f"{path.name} cannot be read as picks: {error}.") from error
    if not picks:
        raise InputError(f"{path.name} has no picks under its header.")
    if file.guessed_code_page and not all((pick.name + pick.note).isascii() for pick in picks):
        note(f"{path.name} is read as Western European text. If letters are wrong, save it as 'CSV UTF-8'.")
    return picks


def _rows(text: str, survey: Survey, file: str) -> list[Row]:
    """Read the rows by column name, with numbers in Python's spelling and the line number under "#"."""
    separator, first, names = _find_header(text) or (",", 1, [])
    numeric = [name.lower() for name in (*_measured(survey), "Amplitude")]
    for name in ("Pick", "Name", "Shape", "On", *_measured(survey)[:3]):
        if name.lower() not in names:
            raise Refusal(f"it has no column '{name}'")
    lines = io.StringIO(text, newline="")
    padded = f"{separator} " in "".join(islice(lines, first - 1, first))
    table = csv.reader(lines, delimiter=separator, skipinitialspace=padded, strict=True)
    rows = []
    for cells in table:
        if not "".join(cells).strip():
            continue
        row = dict(zip(names, cells, strict=False)) | {"#": str(first + table.line_num)}
        if any(cells[len(names) :]) or len(cells) < len([name for name in names if name]):
            raise Refusal(f"line {row['#']} has {len(cells)} cells, and the header {len(names)}")
        rows.append(row | {name: row.get(name, "").strip() for name in numeric})
    decimal = find_decimal(
        [row[name] for row in rows for name in numeric],
        separator,
        lambda question, _: Refusal(
            f"{question} Save it without thousands separators, or with decimal points"
        ),
    )
    for row, name in product(rows, numeric):
        if (value := parse_number(cell := row[name], decimal)) is None:
            raise Refusal(f"line {row['#']} has {quoted(cell)} as its {name}, which is not a number")
        if cell and math.isnan(value):
            note(f"{file}, line {row['#']}: {quoted(cell)} is taken as an empty cell.")
        row[name] = "" if math.isnan(value) else repr(value)
    return rows


def _groups(rows: list[Row]) -> Iterator[list[Row]]:
    """Gather the rows of each shape. Sorting them in a spreadsheet loses the order of its corners."""
    seen = set()
    for number, each in groupby(rows, lambda row: row["pick"]):
        first, *_ = group = list(each)
        if (number, first["name"]) in seen and first["shape"].strip().lower() != "point":
            raise Refusal(
                f"line {first['#']} is apart from the other corners of pick {number}. Undo any sorting"
            )
        seen.add((number, first["name"]))
        yield group


def _number(row: Row, column: str, scale: float = 1) -> float | None:
    if not (cell := row[column.lower()]):
        return None
    return float(cell) if scale == 1 else round(float(cell) / scale, 9)


def _pick(rows: list[Row], survey: Survey, survey_id: str) -> Shape:
    line, trace, z, frequency = _measured(survey)
    first, scale = rows[0], survey.domain.z_scale
    fields = {
        "survey": survey_id,
        "points": [(_number(row, line), _number(row, trace), _number(row, z, scale)) for row in rows],
        "frequency": _number(first, frequency),
        "amplitude": _number(first, "Amplitude"),
        "fault": first.get("fault", "").strip() or False,
        **{name: _from_text(first.get(name, "")) for name in ("name", "note")},
        **{name: first[name].strip().lower() for name in ("shape", "on", "colour") if first.get(name)},
    }
    try:
        return Shape.model_validate(fields)
    except ValidationError as error:
        fault, where = error.errors()[0], f"the pick that starts on line {first['#']}"
        if isinstance(refusal := fault.get("ctx", {}).get("error"), Refusal):
            raise Refusal(f"in {where}, {refusal}") from error
        raise Refusal(f"{where} has no usable '{fault['loc'][0]}'") from error
