"""What the user may say about a well and its files, and what they are asked when a file leaves it open."""

from typing import Any, Literal, TypeVar

from pydantic import Field

from tfgui.survey.domain import FOOT
from tfgui.versioned import Stored, options_from

Kind = Literal["logs", "deviation", "checkshots", "tops", "head"]
Length = Literal["m", "ft"]
Column = Literal[
    "md", "tvd", "tvdss", "tvdsd", "elevation", "depth", "time", "inclination", "dip", "azimuth",
    "x", "y", "east", "north", "longitude", "latitude", "well", "uwi", "top", "pick",
    "kb", "ground", "water", "sonic", "density", "log", "skip",
]  # fmt: skip

METRES = {"m": 1.0, "ft": FOOT}
SECONDS = {"s": 1.0, "ms": 0.001}
WORDS = {
    "m": "metres",
    "ft": "feet",
    "s": "seconds",
    "ms": "ms",
    "twt": "two-way",
    "owt": "one-way",
    "md": "measured depth",
    "tvd": "vertical depth below the KB",
    "tvdss": "depth below sea level",
    "tvdsd": "depth below the seismic datum",
}


class FileOptions(Stored):
    """How to read one well file. None means: work it out from the file and the well's other files."""

    kind: Kind | None = None
    name: str | None = None  # of a file of many wells, the one to take; otherwise the well that it belongs to
    encoding: str | None = Field(default=None, pattern=r"^[\w-]{1,40}$")
    decimal: Literal[".", ","] | None = None
    columns: tuple[Column, ...] | None = None  # what each column of a table holds
    units: tuple[str, ...] | None = None  # of each column; "" leaves it to the file
    sheet: str | None = None  # of a workbook; None reads them all
    separator: Literal[" ", "\t", ",", ";", "|"] | None = None
    first_row: int | None = Field(default=None, ge=1)  # the number of the first line of values
    depth_curve: str | None = None
    depth_unit: Length | None = None
    depth_kind: Literal["md", "tvd", "tvdss", "tvdsd", "elevation"] | None = None
    depths_from: Literal["kb", "ground", "sea"] | None = None  # where MD and TVD are zero
    datum: float | None = Field(default=None, ge=-500, le=9000)  # of its time zero, in m above sea level
    time_unit: Literal["ms", "s"] | None = None
    time_kind: Literal["twt", "owt"] | None = None
    sonic_unit: Literal["us/ft", "us/m", "m/s", "ft/s", "km/s"] | None = None
    angle_unit: Literal["deg", "rad", "gon"] | None = None
    north: Literal["grid", "true", "magnetic"] | None = None  # from which its azimuths count
    declination: float | None = Field(default=None, ge=-180, le=180)  # degrees east of true north
    head_from: Literal["header", "rows"] | None = None
    path_from: Literal["angles", "positions"] | None = None  # where a survey has both


class Reference(Stored):
    """The map projection and the seismic datum that a project's wells are brought to."""

    epsg: int | None = Field(default=None, gt=0)
    datum: float | None = Field(default=None, ge=-500, le=9000)  # of time zero, in m above sea level
    replacement_velocity: float | None = Field(default=None, ge=300, le=9000)  # m/s


class WellOptions(Stored):
    """What the user says about a well, over what its files say."""

    head: tuple[float, float] | None = None  # X and Y
    lines: tuple[float, float] | None = None  # the head's inline and crossline, in place of X and Y
    lonlat: tuple[float, float] | None = None  # or its longitude and latitude, in degrees
    xy_unit: Length | None = None  # None: that of the files, or else of the survey
    kb: float | None = Field(default=None, ge=-500, le=9000)  # metres above sea level
    start: float | None = Field(default=None, ge=-5, le=20)  # two-way seconds at the top of the sonic
    shift: float = Field(default=0, ge=-1, le=1)  # seconds added to all its times, as after a tie
    sonic: str | None = None  # names of curves
    density: str | None = None


Model = TypeVar("Model", bound=Stored)


def checked(model: type[Model], given: dict[str, Any]) -> Model:
    """Return the options, or refuse them in one sentence."""
    return options_from(model, given, "option")
