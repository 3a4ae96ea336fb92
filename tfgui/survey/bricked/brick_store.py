"""What the reader of a bricked format supplies."""

from dataclasses import dataclass
from typing import Protocol

from tfgui.arrays import Bools, Floats

Triple = tuple[int, int, int]  # inlines, crosslines, samples

# Each unit's domain, and its size in that domain's ms, m or ft. The two feet differ by 2 parts in a million.
UNITS = {
    **dict.fromkeys(("ms", "msec", "millisecond", "milliseconds"), ("time", 1.0)),
    **dict.fromkeys(("s", "sec", "second", "seconds"), ("time", 1000.0)),
    **dict.fromkeys(("us", "µs"), ("time", 0.001)),
    **dict.fromkeys(("m", "meter", "meters", "metre", "metres"), ("m", 1.0)),
    **dict.fromkeys(("ft", "foot", "feet"), ("ft", 1.0)),
    **dict.fromkeys(("ussft", "usft", "ftus", "us-ft", "us survey foot", "us survey feet"), ("ft", 1.0)),
    "mm": ("m", 0.001),
    "cm": ("m", 0.01),
    "dm": ("m", 0.1),
    "km": ("m", 1000.0),
    "yd": ("ft", 3.0),
}


@dataclass(frozen=True)
class Description:
    """What the file says of itself, in its own order and units."""

    shape: Triple
    brick: Triple
    firsts: tuple[float, float, float]  # inline, crossline, time or depth
    steps: tuple[float, float, float]
    z_unit: str
    corner: Floats  # (3, 2): X and Y of the first trace, then their change to the next inline and crossline
    xy_unit: str
    storage: str  # such as "16-bit integers"
    quiet: float = 0.0  # the size up to which a sample stands for zero
    present: Bools | None = None  # (inlines, crosslines), if the file marks its holes
    text: str = ""  # the text header of the SEG-Y file from which it was made
    z_name: str = ""  # of the vertical axis
    was_in_feet: bool = False  # that SEG-Y file was
    doubts: tuple[str, ...] = ()


class Store(Protocol):
    """The reader of one bricked format. For one thread at a time; a damaged file may raise anything."""

    description: Description

    def read(self, start: Triple, shape: Triple) -> Floats:
        """A new float32 box that lies inside the volume, with NaN where the file has no value."""
        ...

    def close(self) -> None: ...


def half_step(low: float, high: float, bits: int) -> float:
    """How far from zero the nearest level of integer samples may be; 0 if their range leaves zero out."""
    return 0.501 * (high - low) / (2**bits - 1) if low <= 0 <= high else 0.0
