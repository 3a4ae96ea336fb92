"""Coordinate systems, by EPSG code. An export keeps the survey's own X and Y: the code only labels them."""

import re
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.notes import note
from tfgui.survey import Survey
from tfgui.survey.domain import FOOT

if TYPE_CHECKING:
    from pyproj import CRS

_MARGIN = 3.0  # degrees: surveys often run on into the next zone


def epsg_code(text: str) -> int | None:
    """The code in "EPSG:23031" or "23031"; None for "none" or nothing."""
    if text.strip().lower() in ("", "none"):
        return None
    if not (found := re.fullmatch(r"\s*(?:epsg\s*:*\s*)?([0-9]{1,9})\s*", text, re.I)):
        raise Refusal(f"{text[:40]!r} is not an EPSG code. Give one such as EPSG:23031.")
    system(int(found[1]))
    return int(found[1])


class ListedSystem(NamedTuple):
    code: int
    name: str
    area: str


@cache
def _projected_systems() -> list[ListedSystem]:
    from pyproj.database import query_crs_info
    from pyproj.enums import PJType

    listed = query_crs_info("EPSG", [PJType.PROJECTED_CRS])
    rows = {each.code: (each.name, getattr(each.area_of_use, "name", "")) for each in listed}
    return sorted(ListedSystem(int(code), *row) for code, row in rows.items() if int(code) < 32767)


def search_systems(text: str) -> list[ListedSystem]:
    """Find the map projections with this code, or with all these words in their name or area.

    Those that have the words in their name come first. A number matches only a whole number.
    """
    words = [word for word in re.findall(r"[^\W\d_]+|\d+", text.casefold()) if word != "epsg"]
    if exact := [each for each in _projected_systems() if [str(each.code)] == words]:
        return exact
    patterns = [
        re.compile(rf"(?<!\d){word}(?!\d)" if word.isdigit() else rf"(?<![a-z]){word}") for word in words
    ]

    def matches(described: str) -> bool:
        return bool(words) and all(pattern.search(described.casefold()) for pattern in patterns)

    found = [each for each in _projected_systems() if matches(f"{each.name} {each.area}")]
    return sorted(found, key=lambda each: not matches(each.name))


def system(epsg: int) -> "CRS":
    """The map projection with this code, without any heights."""
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        crs = CRS.from_epsg(epsg).to_2d()
    except CRSError:
        raise Refusal(f"There is no coordinate system EPSG:{epsg}. Check the code.") from None
    if not crs.is_projected or not 0 < (crs.to_epsg() or 0) < 32767:
        raise Refusal(
            f"EPSG:{epsg}, {crs.name}, is not a map projection. Give the system that the survey's X and Y "
            "are in, such as a UTM zone."
        )
    return crs


def misfit(epsg: int, survey: Survey) -> str:
    """Why the survey's coordinates are unlikely to be in this system; empty if they may well be."""
    from pyproj import Transformer

    crs = system(epsg)
    named, axis = f"EPSG:{epsg}, {crs.name},", crs.axis_info[0]
    if abs(axis.unit_conversion_factor / (FOOT if survey.xy_unit == "ft" else 1) - 1) > 1e-3:
        ours = "feet" if survey.xy_unit == "ft" else "metres"
        return f"The unit of {named} is the {axis.unit_name}, but {survey.name} is read as in {ours}."
    x, y = (float(np.nanmedian(each)) for each in some_coordinates(survey))
    east, north = Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True).transform(x, y)
    if crs.geodetic_crs is None or crs.area_of_use is None:
        return ""
    # Some old systems count in grads, or from Paris.
    to_degrees = np.degrees(crs.geodetic_crs.axis_info[0].unit_conversion_factor)
    meridian = crs.prime_meridian
    east = east * to_degrees + (
        np.degrees(meridian.longitude * float(meridian.unit_conversion_factor)) if meridian else 0
    )
    area = crs.area_of_use
    width = (area.east - area.west) % 360 or 360
    if (
        np.isfinite(east)
        and (east - area.west + _MARGIN) % 360 <= width + 2 * _MARGIN
        and area.south - _MARGIN <= north * to_degrees <= area.north + _MARGIN
    ):
        return ""
    return f"{survey.name} lies outside the area that {named} is meant for."


def checked_system(epsg: int | None, survey: Survey) -> "CRS | None":
    """The system for a file of this survey, with a note if there is none or it does not suit."""
    some_coordinates(survey)
    if epsg is None:
        note("No coordinate system is set, so the file names none, and a GIS will ask for it.")
        return None
    if doubt := misfit(epsg, survey):
        note(f"{doubt} Check the code.")
    return system(epsg)


def some_coordinates(survey: Survey) -> tuple[Floats, Floats]:
    """X and Y of traces from all over the survey. Raises if it has none."""
    numbers = survey.grid.ravel()[:: survey.grid.size // 1000 | 1]
    found = survey.xy(numbers[numbers >= 0] if (numbers >= 0).any() else [0])
    if found is None or (survey.kind == "3d" and survey.geometry is None):
        raise Refusal(
            f"{survey.name} has no usable coordinates, so a GIS could not place it. "
            "Set the bytes of its X and Y, or export text, which has line numbers."
        )
    return found
