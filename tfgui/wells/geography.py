"""Longitude, latitude and true north on the map projection of a project."""

import math
import re
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from tfgui.errors import Refusal
from tfgui.survey.domain import FOOT

if TYPE_CHECKING:
    from pyproj import CRS, Transformer

_GEODETIC = {
    r"wgs.?84|world geodetic": 4326,
    r"nad.?27|american.*1927": 4267,
    r"nad.?83|american.*1983": 4269,
    r"ed.?50|european.*1950": 4230,
    r"etrs.?89|euref": 4258,
    r"gda.?94": 4283,
    r"gda.?2020": 7844,
    r"agd.?66": 4202,
    r"agd.?84": 4203,
    r"nzgd.?2000": 4167,
    r"nzgd.?49": 4272,
    r"sirgas": 4674,
    r"sad.?69": 4618,
}


@lru_cache(8)
def _projection(epsg: int) -> "CRS":
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        crs = CRS.from_epsg(epsg).to_2d()
    except CRSError:
        raise Refusal(f"There is no coordinate system EPSG:{epsg}. Check the code.") from None
    if not crs.is_projected:
        raise Refusal(f"EPSG:{epsg}, {crs.name}, is not a map projection. Give that of the survey's X and Y.")
    return crs


@lru_cache(16)
def _transformer(epsg: int, geodetic: int | None) -> "Transformer":
    from pyproj import Transformer

    crs = _projection(epsg)
    own = crs.geodetic_crs
    # Some old systems count in grads, or from Paris, and files do not.
    usual = (
        own
        and own.axis_info[0].unit_name == "degree"
        and not (own.prime_meridian and own.prime_meridian.longitude)
    )
    return Transformer.from_crs(geodetic or (own if usual else 4326), crs, always_xy=True)


def map_unit(epsg: int) -> str:
    """Return the unit of a projection's X and Y: "ft" for any kind of foot, and otherwise "m"."""
    return "ft" if abs(_projection(epsg).axis_info[0].unit_conversion_factor / FOOT - 1) < 1e-3 else "m"


def geodetic_code(name: str) -> int | None:
    """Return the EPSG code of a geodetic datum that a file names, if it is a common one."""
    return next((code for pattern, code in _GEODETIC.items() if re.search(pattern, name, re.I)), None)


def projected(longitude: Any, latitude: Any, epsg: int, geodetic_datum: str = "") -> tuple[Any, Any]:
    """Return X and Y of points in degrees, on the projection's own datum unless another is named."""
    x, y = _transformer(epsg, geodetic_code(geodetic_datum)).transform(longitude, latitude)
    return x, y


def is_within(longitude: float, latitude: float, epsg: int) -> bool:
    """Whether a point lies within 15° of the area that a projection is meant for."""
    if (area := _projection(epsg).area_of_use) is None:
        return True
    width = (area.east - area.west) % 360 or 360
    return (longitude - area.west + 15) % 360 <= width + 30 and area.south - 15 <= latitude <= area.north + 15


def convergence(x: float, y: float, epsg: int) -> float | None:
    """Return the degrees by which grid north lies clockwise of true north; None off the projection."""
    transformer = _transformer(epsg, None)
    longitude, latitude = transformer.transform(x, y, direction="INVERSE")
    east, north = transformer.transform(longitude, latitude + 1e-4)
    return -math.degrees(math.atan2(east - x, north - y)) if math.hypot(east - x, north - y) < 100 else None
