"""What one file says about one well, in the file's own units."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from tfgui.arrays import Floats
from tfgui.text.number_cells import find_decimal, parse_column
from tfgui.text.questions import Answer, Question, ReadingNotes
from tfgui.text.text_file import Text
from tfgui.wells.well_options import FileOptions, Kind

NULLS = (-999, -999.25, -999.99, -9999, -9999.25, -99999, -999999)


@dataclass(frozen=True, eq=False)
class WellSource:
    """A file and the user's choices for it."""

    path: Path
    options: FileOptions
    preview: str
    notes: ReadingNotes = field(default_factory=ReadingNotes)

    @classmethod
    def of(cls, text: Text, options: FileOptions) -> "WellSource":
        return cls(text.path, options, "\n".join(line[:200].rstrip() for line in text.head[:200]))

    @property
    def name(self) -> str:
        return self.path.name

    def ask(self, question: str, answers: Sequence[Answer]) -> Question:
        return Question(f"{self.name}: {question}", answers, path=self.path, preview=self.preview)

    def say(self, sentence: str, doubt: bool = False) -> None:
        self.notes.say(f"{self.name}: {sentence}", doubt)

    def decimal(self, cells: Sequence[str], separator: str) -> str:
        """The decimal mark that the user chose, or else the one that these cells show."""
        return self.options.decimal or find_decimal(cells, separator, self.ask)

    def numbers(self, cells: Sequence[str], lines: Sequence[int], decimal: str = ".") -> Floats:
        """The values of a column, with NaN for blanks and for the usual null values."""
        values = parse_column(cells, decimal, self.name, lines)
        values[np.isin(values, NULLS) | (np.abs(values) >= 1e29)] = np.nan
        return values


@dataclass(frozen=True, eq=False)
class RawCurve:
    name: str
    unit: str
    values: Floats
    description: str = ""


@dataclass(eq=False)
class Part:
    """Columns are named as in `headings.ROLES`. A unit is None where the file does not state it."""

    source: WellSource
    kind: Kind
    well: str | None = None
    columns: dict[str, Floats] = field(default_factory=dict)
    tops: list[str] = field(default_factory=list)  # one a row
    curves: list[RawCurve] = field(default_factory=list)
    depth_unit: str | None = None
    time_unit: str | None = None
    time_kind: str | None = None
    xy_unit: str | None = None
    head: tuple[float, float] | None = None
    kb: float | None = None  # above sea level, in `height_unit` or else in the unit of depth
    ground: float | None = None  # the same; negative for the sea bed
    height_unit: str | None = None
