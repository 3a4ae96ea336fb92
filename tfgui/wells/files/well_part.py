"""What one file says about one well, in the file's own units."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from tfgui.arrays import Floats
from tfgui.survey.horizons.text import Text
from tfgui.wells.well_options import Answer, FileOptions, Kind, Question, WellNotes


@dataclass(frozen=True, eq=False)
class WellSource:
    """A file and the user's choices for it."""

    path: Path
    options: FileOptions
    preview: str
    notes: WellNotes = field(default_factory=WellNotes)

    @classmethod
    def of(cls, text: Text, options: FileOptions) -> "WellSource":
        return cls(text.path, options, "\n".join(line[:200].rstrip() for line in text.head[:200]))

    @property
    def name(self) -> str:
        return self.path.name

    def ask(self, question: str, answers: Sequence[Answer]) -> Question:
        return Question(self.path, f"{self.name}: {question}", answers, self.preview)

    def say(self, sentence: str, doubt: bool = False) -> None:
        self.notes.say(f"{self.name}: {sentence}", doubt)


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
