"""A lead, and its evidence in words."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from tfgui.arrays import Bools, Floats
from tfgui.survey import Domain

Polarity = Literal["trough", "peak", "unclear"]

SURE = 0.5  # the confidence from which a layer is trusted


@dataclass(frozen=True, eq=False)
class Lead:
    """A bright spot. Times are in s, maps are (ilines, xlines), and NaN is what could not be measured."""

    mask: Bools = field(repr=False)
    top: Floats = field(repr=False)  # NaN outside the mask
    base: Floats = field(repr=False)
    inline: int  # with `xline` and `time`, where it is brightest
    xline: int
    time: float
    score: float
    brightness: float  # its envelope, over the 70th percentile of that along its layer
    polarity: Polarity  # of its first strong reflection
    shadow: float  # Hz: the mean frequency beneath it, less that beside. Negative is a shadow
    structure: float  # the share of the layer around it that lies deeper: 1 on a crest, 0 in a low
    conformance: float  # 1 if its edge follows a contour; under 0.3 if it takes no notice of them
    confidence: float  # of its layer, from 0 to 1
    _level: Callable[[], Floats] = field(repr=False)

    @cached_property
    def times(self) -> Floats:
        """The whole level that passes through it, for a map. It is computed when first asked for."""
        return self._level()

    def evidence(self, domain: Domain) -> dict[str, str]:
        """Return a row of a table: a few words under each heading, in the units that `domain` shows."""
        return {
            "Brightness": f"{self.brightness:.1f}× its layer"
            + ", which is unsure" * (self.confidence < SURE),
            "Top": self.polarity.capitalize(),
            "Beneath": self._shadow_text(domain.f_unit),
            "Structure": _graded(self.structure, {0.75: "On a high", 0.25: "On a flank", 0: "In a low"}),
            "Edge": _graded(
                self.conformance, {0.5: "Follows a contour", 0.35: "Near a contour", 0: "Crosses contours"}
            ),
        }

    def _shadow_text(self, unit: str) -> str:
        if math.isnan(self.shadow):
            return "Unknown"
        return f"{abs(self.shadow):.1f} {unit} {'lower' if self.shadow < 0 else 'higher'} than beside"


def _graded(value: float, words: dict[float, str]) -> str:
    """Return the words of the first grade that `value` reaches."""
    return next((text for least, text in words.items() if value >= least), "Unknown")
