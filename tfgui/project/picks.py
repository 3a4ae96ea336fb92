"""Measuring picks, and their CSV form."""

import csv
import io
from collections.abc import Iterable, Sequence
from itertools import groupby
from pathlib import Path

import numpy as np

from tfgui.arrays import Floats
from tfgui.atomic import replacing
from tfgui.errors import InputError
from tfgui.interpret import shapes
from tfgui.interpret.lines import node, spacing
from tfgui.project.model import Pick
from tfgui.survey import Survey

# A spreadsheet runs a cell that starts with one of these. The apostrophe is there so that its own is undone.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def measure(pick: Pick, survey: Survey) -> list[tuple[str, str]]:
    """Length or area in the survey's own units, and where the pick lies."""
    domain, points = survey.domain, np.array(pick.points, float)
    unit = survey.geometry.unit if survey.geometry else "traces"
    plan, z = points[:, :2] * spacing(survey), points[:, 2] * domain.z_scale
    facts = []
    if pick.shape == "point":
        facts += [(survey.line_label, f"{points[0, 0]:g}"), (survey.trace_label, f"{points[0, 1]:g}")]
    elif pick.shape == "polyline":
        facts.append(("Length", _distance(shapes.length(plan), unit)))
    elif pick.on == "map":
        area = shapes.area(plan)
        facts.append(
            ("Area", f"{area / 1e6:,.3f} km²" if unit == "m" else f"{area:,.0f} {unit}{'²' * (unit == 'ft')}")
        )
        facts.append(("Perimeter", _distance(shapes.length(np.vstack([plan, plan[:1]])), unit)))
    else:
        along = np.hypot(*(plan - plan[np.lexsort(plan.T)[0]]).T)
        facts.append(("Width", _distance(float(np.ptp(along)), unit)))
        facts.append(("Area", f"{shapes.area(np.column_stack([along, z])):,.0f} {unit}·{domain.z_unit}"))
    if len(known := z[np.isfinite(z)]):
        span = " to ".join(dict.fromkeys(f"{value:.1f}" for value in (known.min(), known.max())))
        facts.append((domain.z_label, f"{span} {domain.z_unit}"))
    if pick.frequency is not None:
        facts += [
            (domain.f_label, f"{pick.frequency:g} {domain.f_unit}"),
            ("Amplitude", f"{pick.amplitude or 0:.4g}"),
        ]
    return facts


def _distance(value: float, unit: str) -> str:
    return f"{value / 1000:,.2f} km" if unit == "m" and value >= 1000 else f"{value:,.0f} {unit}"


def _as_text(text: str) -> str:
    return f"'{text}" if text.lstrip(" \n").startswith(_FORMULA_STARTS) else text


def _from_text(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _as_text(cell[1:]) == cell else cell


def _columns(survey: Survey) -> list[str]:
    domain = survey.domain
    z, frequency = f"{domain.z_label} ({domain.z_unit})", f"{domain.f_label} ({domain.f_unit})"
    return [
        "Pick",
        "Name",
        "Shape",
        "On",
        survey.line_label,
        survey.trace_label,
        "X",
        "Y",
        z,
        frequency,
        "Amplitude",
        "Size",
        "Colour",
        "Note",
    ]


def _xy(survey: Survey, inline: float, crossline: float) -> Sequence[object]:
    position: tuple[Floats, Floats] | None
    if survey.geometry:
        position = survey.geometry.to_xy(np.array([inline]), np.array([crossline]))
    else:
        position = survey.xy(np.array([survey.grid[node(survey, inline, crossline)]]))
    return ("", "") if position is None else [f"{axis[0]:.2f}" for axis in position]


def write_picks(path: Path, picks: Sequence[Pick], survey: Survey, inputs: Iterable[Path] = ()) -> None:
    """One row a corner, in UTF-8 with the mark by which spreadsheets know it."""
    with replacing(path, inputs) as temporary, temporary.open("w", encoding="utf-8-sig", newline="") as file:
        table = csv.writer(file)
        table.writerow(_columns(survey))
        for number, pick in enumerate(picks, 1):
            size = (
                "" if pick.shape == "point" else dict(facts := measure(pick, survey)).get("Area", facts[0][1])
            )
            for inline, crossline, time in pick.points:
                z = "" if time is None else f"{time * survey.domain.z_scale:.10g}"
                start = [number, _as_text(pick.name), pick.shape, pick.on, inline, crossline]
                rest = [z, pick.frequency, pick.amplitude, size, pick.colour, _as_text(pick.note)]
                table.writerow([*start, *_xy(survey, inline, crossline), *rest])


def is_picks_file(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(40).removeprefix(b"\xef\xbb\xbf").startswith(b"Pick,Name,Shape,On,")


def read_picks(path: Path, survey: Survey, survey_id: str) -> list[Pick]:
    """What `write_picks` wrote."""
    try:
        table = csv.reader(io.StringIO(path.read_bytes().decode("utf-8-sig"), newline=""))
        if next(table, None) != _columns(survey):
            raise InputError(
                f"{path.name} does not have the columns of picks exported from this kind of survey."
            )
        rows = (row for row in table if any(row))
        return [_pick(list(corners), survey, survey_id) for _, corners in groupby(rows, lambda row: row[0])]
    except UnicodeDecodeError as error:
        raise InputError(f"{path.name} is not in UTF-8. Save it as 'CSV UTF-8' and open it again.") from error
    except InputError:
        raise
    except (ValueError, csv.Error) as error:
        raise InputError(
            f"{path.name} has a pick that cannot be read, at or just before line {table.line_num}."
        ) from error


def _pick(rows: list[list[str]], survey: Survey, survey_id: str) -> Pick:
    if any(len(row) != len(_columns(survey)) for row in rows):
        raise ValueError("a row has too few or too many cells")
    _, name, shape, on, *_, frequency, amplitude, _, colour, note = rows[0]
    points = [
        (row[4], row[5], round(float(row[8]) / survey.domain.z_scale, 9) if row[8] else None) for row in rows
    ]
    fields = {"name": _from_text(name), "note": _from_text(note), "shape": shape, "on": on, "colour": colour}
    reading = {"frequency": frequency or None, "amplitude": amplitude or None}
    return Pick.model_validate({**fields, **reading, "survey": survey_id, "points": points})
