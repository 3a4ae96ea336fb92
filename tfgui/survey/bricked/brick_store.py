"""What the reader of a bricked format supplies."""

from dataclasses import dataclass
from typing import Protocol

from tfgui.arrays import Bools, Floats

Triple = tuple[int, int, int]  # inlines, crosslines, samples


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
    text: str = ""


class Store(Protocol):
    """Used by one thread at a time. A damaged file may raise anything."""

    description: Description

    def read(self, start: Triple, shape: Triple) -> Floats:
        """A new float32 box that lies inside the volume, with NaN where the file has no value."""
        ...

    def close(self) -> None: ...


def half_step(low: float, high: float, bits: int) -> float:
    """How far from zero the nearest level of integer samples may be; 0 if their range leaves zero out."""
    return 0.501 * (high - low) / (2**bits - 1) if low <= 0 <= high else 0.0
