"""A horizon, the choices that reading one involves, and the record of what was chosen."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
from pydantic import Field, FiniteFloat, PositiveInt

from tfgui.arrays import Floats
from tfgui.text.dialects import Separator
from tfgui.text.questions import ReadingNotes
from tfgui.versioned import Stored

Layout = Literal["table", "iesx", "zmap", "irap", "cps3", "surfer", "esri", "grass", "gxf"]
Positions = Literal["lines", "xy", "trace"]
ZUnit = Literal["ms", "s", "m", "ft"]


class HorizonOptions(Stored):
    """How to read a horizon file. None means: work it out from the file and the survey."""

    name: str | None = None  # which of the file's horizons
    layout: Layout | None = None
    encoding: str | None = Field(default=None, pattern=r"^[\w-]{1,40}$")
    separator: Separator | None = None
    decimal: Literal[".", ","] | None = None
    skip_bad_rows: bool | None = None
    positions: Positions | None = None
    # Counted from 1, among the columns that hold numbers: inline and crossline, X and Y, or the trace.
    position_columns: tuple[PositiveInt, ...] | None = Field(default=None, min_length=1, max_length=2)
    z_column: PositiveInt | None = None
    z_unit: ZUnit | None = None
    down: Literal["positive", "negative"] | None = None
    nulls: tuple[FiniteFloat, ...] | None = None  # () keeps every value
    duplicates: Literal["first", "last", "mean"] | None = None
    interpolate: bool | None = None
    max_gap: float | None = Field(default=None, gt=0, le=1e6)  # in traces, between scattered points
    grid_order: Literal["columns", "rows"] | None = None


@dataclass(frozen=True, eq=False)
class Horizon:
    """A surface on a survey's grid: `times` is (ilines, xlines) in s (km in depth), NaN without a pick."""

    name: str
    times: Floats
    assumed: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()  # those of `assumed` that were real guesses
    used: HorizonOptions = field(default_factory=HorizonOptions)  # what detection settled on

    @property
    def doubtful(self) -> bool:
        """Whether the user should check how the file was read."""
        return bool(self.doubts)

    @property
    def picks(self) -> int:
        return int(np.isfinite(self.times).sum())


@dataclass
class Assumptions(ReadingNotes):
    """The notes on one horizon file, with the user's options and the values that detection chose."""

    file: str = ""
    options: HorizonOptions = field(default_factory=HorizonOptions)
    used: dict[str, Any] = field(default_factory=dict)
    misplaced: tuple[str, ...] = ()  # those of `assumed` that speak for another survey

    def say(self, sentence: str, doubt: bool = False, **used: Any) -> None:
        super().say(sentence, doubt)
        self.used.update(used)

    def suspect(self, sentence: str, *, doubt: bool) -> None:
        self.say(sentence, doubt=doubt)
        self.misplaced += (sentence,)

    def fork(self) -> "Assumptions":
        """A copy for one horizon of the file."""
        return replace(self, assumed=[*self.assumed], doubts=[*self.doubts], used=dict(self.used))

    def horizon(self, name: str, times: Floats) -> Horizon:
        used = self.options.model_copy(update=self.used)
        return Horizon(name, times, tuple(self.assumed), tuple(self.doubts), used)


def span(values: Floats) -> str:
    """Write the range of the finite values as "low to high", for a message."""
    finite = values[np.isfinite(values)]
    if not finite.size:
        return "none"
    low, high = (f"{round(float(end), 3) + 0.0:.10g}" for end in (finite.min(), finite.max()))
    return low if low == high else f"{low} to {high}"
