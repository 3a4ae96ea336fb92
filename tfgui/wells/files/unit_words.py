"""Units as well files spell them, and angles that are written with letters."""

import math
import re
from functools import lru_cache

from tfgui.survey.domain import FOOT

LENGTHS = {
    "m": 1.0,
    "ft": FOOT,
    "cm": 0.01,
    "mm": 0.001,
    "dm": 0.1,
    "km": 1000.0,
    "in": FOOT / 12,
    ".1in": FOOT / 120,
    "yd": 3 * FOOT,
    "kft": 1000 * FOOT,
}
IMPERIAL = ("ft", "in", ".1in", "yd", "kft")
ANGLES = {"deg": 1.0, "rad": 180 / math.pi, "gon": 0.9}
TIMES = {"s": 1.0, "ms": 1e-3, "us": 1e-6}

_FROM = r"(?:[ _.-]?(?:md|tvd|ss|[ab]?r?kb|b?rt|b?df|[ab]?msl|b?gl|srd|ah|asl))*"  # as in mMD and ftKB
_SPELT = {
    "m": f"(?:m|meters?|metres?|mtrs?|metros|м|метер|метр){_FROM}",
    "ft": f"(?:f|ft|feet|foot|ft.?us|us.?ft|us.?(?:survey.?)?feet|ift|'){_FROM}",
    "cm": "cm|centimet(?:er|re)s?",
    "mm": "mm|millimet(?:er|re)s?",
    "dm": "dm|decimet(?:er|re)s?",
    "km": "km|kilomet(?:er|re)s?",
    "in": "in|inch(?:es)?",
    ".1in": r"0?\.1 ?in(?:ch)?",
    "yd": "yds?|yards?",
    "kft": "kft",
    "deg": "°|º|deg[as]?|degrees?|град",
    "rad": "rads?|radians?",
    "gon": "gons?|grads|gradians?",  # "Grad" alone is German for degrees
    "ms": "(?:ms|msecs?|milliseconds?)(?: ?[ot]wt)?",
    "s": "(?:s|secs?|seconds?)(?: ?[ot]wt)?",
    "us": "[uµμ]s(?:ec)?|microseconds?",
}
_DECIMAL = r"\d+(?:[.,]\d+)?"
_SEXAGESIMAL = rf"({_DECIMAL})(?:[^\d.,]{{1,5}}({_DECIMAL}))?(?:[^\d.,]{{1,5}}({_DECIMAL}))?[^\dNSEW]{{0,5}}"


@lru_cache(4096)
def unit_of(word: str, *among: str) -> str | None:
    """Return the unit that a word spells: one of `among`, or any if none are given."""
    word = word.strip(" ()[]").rstrip(".").lower()
    return next((unit for unit in among or _SPELT if re.fullmatch(_SPELT[unit], word)), None)


def _degrees(*fields: str | None) -> float | None:
    whole, minutes, seconds = (float((each or "0").replace(",", ".")) for each in fields)
    return whole + minutes / 60 + seconds / 3600 if minutes < 60 and seconds <= 60 else None


def bearing(cell: str) -> float | None:
    """Return the azimuth in degrees of a quadrant bearing such as N45E or S 12°30' W; None if it is none."""
    cell = cell.upper().strip()
    if cell in (points := ["N", "NE", "E", "SE", "S", "SW", "W", "NW"]):
        return 45.0 * points.index(cell)
    found = re.fullmatch(rf"([NS])[ -]*{_SEXAGESIMAL}([EW])", cell)
    if not found or (angle := _degrees(*found.groups()[1:4])) is None or angle > 90:
        return None
    return {"NE": angle, "SE": 180 - angle, "SW": 180 + angle, "NW": 360 - angle}[found[1] + found[5]]


def signed_degrees(cell: str) -> float | None:
    """Return a latitude or longitude such as 40° 51' 35.1" N or -13/39/24.9 in degrees, or else None."""
    found = re.fullmatch(rf"([-+NSEW]?) ?{_SEXAGESIMAL}([NSEW]?)[A-Z ]*", cell.upper().strip())
    if not found or (angle := _degrees(*found.groups()[1:4])) is None or angle > 360:
        return None
    return -angle if {found[1], found[5]} & {"-", "S", "W"} else angle


def signed_offset(cell: str) -> float | None:
    """Return an offset such as '12.5 S' as a number that is positive to the north or east, or else None."""
    found = re.fullmatch(r"([NSEW]?) ?(\d[\d,]*\.?\d*) ?([NSEW]?)", cell.upper())
    if not found or len(letter := found[1] + found[3]) != 1:
        return None
    grouped = re.fullmatch(r"\d{1,3}(,\d{3})+\.\d*", found[2])
    try:
        value = float(found[2].replace(",", "" if grouped else "."))
    except ValueError:
        return None
    return -value if letter in "SW" else value
