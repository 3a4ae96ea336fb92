"""What a scan gives: a picture of each level, a curve of how much each holds, and the finds."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from tfgui.arrays import Bools, Floats, Ints
from tfgui.interpret.colour_scales import Pixels

CELL = 2  # traces each way in a cell of the search

Form = Literal["ribbon", "patch"]
Place = tuple[int, int, float]  # inline, crossline, and time in s
FORMS: dict[Form, str] = {"ribbon": "Channel-like", "patch": "Bright patch"}


@dataclass(frozen=True, eq=False)
class Find:
    """A level on which a feature stands out from its surroundings, and from the levels above and below.

    Attributes
    ----------
    times : (ilines, xlines)
        The level, in s, with NaN where it has left the data. It is computed when it is first asked for.
    score : float
        The feature's strength times its length in traces. Under 20 is faint, and over 50 is plain to see.
    freqs : (float, float, float)
        Red, green and blue for a blend of the level, in Hz.
    time : float
        The level's median time, in s.
    form : "ribbon" or "patch"
        Long and narrow like a channel, or a bright area.
    mask : (ilines, xlines)
        Roughly where the feature is.
    place : (int, int, float)
        The inline, the crossline and the time at which it is strongest.
    """

    time: float
    score: float
    freqs: tuple[float, float, float]
    form: Form
    place: Place
    index: int = field(repr=False)  # of its level in the atlas
    cells: Ints = field(repr=False)  # (2, cells): their rows and columns, in units of `CELL`
    shape: tuple[int, int] = field(repr=False)  # of the survey's grid
    level: Callable[[], Floats] = field(repr=False)

    @cached_property
    def times(self) -> Floats:
        return self.level()

    @property
    def mask(self) -> Bools:
        height, width = self.shape
        cells = np.zeros((-(-height // CELL), -(-width // CELL)), bool)
        cells[tuple(self.cells)] = True
        return cells.repeat(CELL, 0).repeat(CELL, 1)[:height, :width]


@dataclass(frozen=True, eq=False)
class Atlas:
    """The levels of a stack, top first. Their pictures are rough until it is `finished`."""

    numbers: Ints  # in the stack
    seeds: tuple[Place, ...]  # a sure point at about the median time: the layer through it is the level
    freqs: Floats  # (levels, 3) in Hz
    pictures: tuple[Pixels, ...]  # each covers `box`, with its first row at the first inline
    box: tuple[int, int, int, int]  # first row, row beyond, first column, column beyond
    holds: Floats  # the score of what stands out on each
    lines: tuple[Ints, Ints]  # some inlines and some crosslines, evenly over the box
    rough_times: Floats  # (levels, ilines, xlines) on those
    finds: tuple[Find, ...] = ()  # best first
    finished: bool = False

    def __len__(self) -> int:
        return len(self.numbers)

    @property
    def times(self) -> Floats:
        return np.array([time for _, _, time in self.seeds])

    @property
    def nbytes(self) -> int:
        return sum(picture.nbytes for picture in self.pictures) + self.rough_times.nbytes

    def index_at(self, place: Place) -> int | None:
        """Return the level that passes through a point, or None if the atlas does not reach there."""
        if place in self.seeds:
            return self.seeds.index(place)
        node = []
        for lines, number in zip(self.lines, place, strict=False):
            node.append(np.abs(lines - number).argmin())
            if len(lines) > 1 and abs(lines[node[-1]] - number) > lines[1] - lines[0]:
                return None
        apart = np.nan_to_num(np.abs(self.rough_times[:, node[0], node[1]] - place[2]), nan=np.inf)
        return int(apart.argmin()) if apart.min() <= 0.4 / self.freqs[:, 1].min() else None

    def rank_of(self, index: int) -> int | None:
        """Return which find, counted from 1, is on a level."""
        return next((rank for rank, find in enumerate(self.finds, 1) if find.index == index), None)
