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

DEPTHS = ("md", "tvd", "tvdss", "tvdsd", "depth")
NULLS = (-999, -999.25, -999.99, -9999, -9999.25, -9999.99, -99999, -99999.99, -999999)


@dataclass(frozen=True, eq=False)
class WellSource:
    """A file and the user's choices for it."""

    path: Path
    options: FileOptions
    preview: str
    notes: ReadingNotes = field(default_factory=ReadingNotes)
    by_name: dict[tuple[str, ...], list["Part"]] = field(default_factory=dict)  # kept by `well_names.pick`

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
        values[np.abs(values) < 1e-30] = 0  # dividing by them would overflow
        return values


@dataclass(frozen=True, eq=False)
class RawCurve:
    """A curve of a LAS file or a column of a table, with its unit as the file spells it."""

    name: str
    unit: str
    values: Floats
    description: str = ""
    use: str = ""  # "sonic" or "density", if the user has said so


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
    lonlat: tuple[float, float] | None = None  # of the head, in degrees
    geodetic_datum: str = ""  # of `lonlat`, as the file names it
    aliases: tuple[str, ...] = ()  # other names of the well, such as its UWI
    # Heights above sea level: of the depths' zero, of the ground or sea bed, and of the times' zero.
    kb: float | None = None
    ground: float | None = None
    datum: float | None = None
    units: dict[str, str] = field(default_factory=dict)  # stated for those heights, offsets and angles
    depths_from: str | None = None  # "ground" or "sea", if MD and TVD do not count from the rig
    deepest_in_file: float = 0.0  # of all its wells, which share one unit
    unit_guessed: bool = False  # whether nothing stated or showed `depth_unit`
    signed: bool = False  # whether `tvdss` is known to be positive downwards
    north: str | None = None  # "grid", "true" or "magnetic"
    declination: float | None = None  # degrees from true to magnetic north, clockwise
    convergence: float | None = None  # and from true to grid north
    notes: ReadingNotes = field(default_factory=ReadingNotes)  # on this well alone

    def rows(self, *roles: str) -> list[Floats]:
        """Return these columns where all have values, in order of the first; nothing if there are none."""
        if not self.columns.keys() >= set(roles):
            return []
        values = np.array([self.columns[role] for role in roles])
        values = values[:, np.isfinite(values).all(axis=0)]
        if (values[0, 1:] <= values[0, :-1]).any():
            values = values[:, np.unique(values[0], return_index=True)[1]]
        return list(values) if values.size else []

    def say(self, sentence: str, doubt: bool = False) -> None:
        self.notes.say(f"{self.source.name}: {sentence}", doubt)


def listed(words: Sequence[object], most: int = 5) -> str:
    """Join the first few of these for a message."""
    return ", ".join(map(str, words[:most])) + (f" and {len(words) - most} more" if words[most:] else "")
