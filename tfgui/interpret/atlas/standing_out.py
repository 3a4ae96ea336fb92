"""The ribbons and bright patches of a tile that belong to a few levels only.

Faults, footprint and dead traces go on through the levels above and below. Channels do not.
"""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from tfgui.arrays import Bools, Floats, Ints
from tfgui.interpret.atlas.contents import CELL, Form
from tfgui.interpret.atlas.level_pictures import pooled
from tfgui.interpret.atlas.ribbons import WIDTHS, local_mean, ribbon_strengths
from tfgui.progress import Progress, part
from tfgui.threads import run_blocks

NEAR, FAR = 8, 19  # levels above and below between which a feature must have gone

_RIM = 4  # levels from a mute or an end of the record, within which the windows are cut short
_UNIT = 64  # steps of a stored strength to 1
_RIBBON, _LASTING_RIBBON = (
    1.3,
    1.5,
)  # strengths from which a ribbon counts, and from which it is seen to go on
_PATCH, _LASTING_PATCH = 0.45, 0.6  # the same for a patch, as the logarithm of its brightness
_FAINT = 1.2  # a mean strength over many levels that noise does not reach
_DRIFT = 7  # cells across which a dipping fault may move
_LEANS = np.mgrid[-4:5, -4:5].reshape(2, -1) / 7  # cells a level, down the rows and along the columns
_PLANE = 0.2  # strength along a plane at which a ribbon counts half
_VERY_STRONG = 1.9, 2.3  # strengths between which a wide ribbon ceases to need banks
_BANKS = 1.1, 1.3  # strengths of the narrow measure along soft mottling, and along a channel
_STRIPE = 0.6  # excess under which a thin ribbon right along a line is footprint
_PATCH_SIZE = 21  # double cells: anything wider is the level's own brightness
_SHORTEST = 20  # traces
_MOSTLY = 0.6  # of the fullest level's area, under which a level counts for less
_MOST = 4  # pieces of each measure on a level
_NARROW = 6  # cells across, under which a survey is searched as a line


@dataclass(frozen=True, eq=False)
class Piece:
    """A connected part of one level that stands out."""

    level: int  # in the stack
    measure: int  # one of the ribbons' widths, or after them the patches
    score: float
    cells: Ints  # (2, cells): rows and columns in units of `CELL`, strongest first

    @property
    def form(self) -> Form:
        return "ribbon" if self.measure < len(WIDTHS) else "patch"


class TileSearch:
    """Is given each level of a tile, on any thread, and then finds the pieces. It keeps 8 bytes a cell."""

    def __init__(self, count: int, shape: tuple[int, ...]) -> None:
        cells = tuple(-(-each // CELL) for each in shape)
        self._is_line = min(cells) < _NARROW
        self._live = np.zeros((count, *cells), bool)
        self._clarity = np.zeros(count)  # how alike the neighbouring traces are
        self._strengths = np.zeros((count, len(WIDTHS) + 1, *cells), np.uint8)
        self._amplitudes = np.zeros((count, *(-(-each // 2) for each in cells)), np.float32)

    def add(self, index: int, values: Floats) -> None:
        """Take the `level_values` of a level."""
        cells = pooled(values, CELL)
        self._live[index] = live = cells[4] > 0
        if not live.any():
            return
        maps, weights = cells[:4] / cells[4].clip(0.1), live.astype(np.float32)
        if not live.all():  # a hole is no feature
            maps = np.where(live, maps, local_mean(maps, weights).clip(0))
        amplitudes, edges = maps[:3], maps[3]
        self._clarity[index] = 1 - np.median(edges[live])
        self._amplitudes[index] = pooled(amplitudes.mean(axis=0), 2)
        if not self._is_line:
            self._strengths[index, :-1] = _stored(ribbon_strengths(amplitudes, edges, weights))

    def pieces(self, indices: Ints, wanted: Bools, own: Bools, progress: Progress) -> list[Piece]:
        """Return the pieces of these levels, within the cells `wanted`, that lie largely in `own`."""
        count, live = len(self._live), self._live
        whole = np.zeros_like(live)
        whole[_RIM:-_RIM] = live[_RIM:-_RIM] & live[: -2 * _RIM] & live[2 * _RIM :]
        fullest = max(whole.sum(axis=(1, 2)).max(), 1)
        seen = np.zeros((count, 2, *live.shape[1:]), bool)

        def look(index: int) -> None:
            strengths = self._strengths[index]
            strengths[-1] = _stored(self._brightness(index))
            strengths *= whole[index]
            strong = (
                strengths[:2].max(axis=0) > _LASTING_RIBBON * _UNIT,
                strengths[-1] > _LASTING_PATCH * _UNIT,
            )
            seen[index] = ndimage.maximum_filter(np.array(strong), (1, _DRIFT, _DRIFT)) & whole[index]

        def search(index: int) -> list[Piece]:
            sides = slice(max(index - FAR, 0), max(index - NEAR + 1, 0)), slice(index + NEAR, index + FAR + 1)
            shares, means = [], []
            for side in sides:
                levels = whole[side].sum(axis=0, dtype=np.uint8).astype(np.float32)
                levels[levels < 3] = np.nan
                shares.append(seen[side].sum(axis=0, dtype=np.uint8) / levels)
                mean = np.nan_to_num(
                    self._strengths[side, :-1].sum(axis=0, dtype=np.uint16) / (_UNIT * levels)
                )
                means.append(ndimage.maximum_filter(mean, (1, _DRIFT, _DRIFT)) + 0 * levels)
            lasting = (np.nan_to_num(np.fmin(*shares)) - np.float32(0.25)).clip(0)
            excess = self._strengths[index] / np.float32(_UNIT)
            excess[:-1] -= _RIBBON + np.fmax(6 * lasting[0], 5 * (np.fmin(*means) - _FAINT))
            excess[-1] -= _PATCH + lasting[1]
            excess *= ndimage.minimum_filter(whole[index], 5) & wanted
            excess *= min(
                whole[index].sum() / (_MOSTLY * fullest), 1
            )  # a level that has mostly left is unsure
            return [
                piece
                for measure, each in enumerate(excess)
                for piece in self._connected(index, measure, each, own)
            ]

        run_blocks(look, range(count), part(progress, 0, 0.4))
        return [
            piece for some in run_blocks(search, indices.tolist(), part(progress, 0.4, 1)) for piece in some
        ]

    def _brightness(self, index: int) -> Floats:
        """Return the logarithm of the amplitude over that of the surroundings, or over the level's median."""
        live = self._live[index]
        if not live.any():
            return np.zeros(live.shape, np.float32)
        near = self._amplitudes[max(index - 2, 0) : index + 3].mean(axis=0)
        logs, spare = np.log(ndimage.gaussian_filter(near, 1) + np.float32(1e-6)), _PATCH_SIZE // 2
        around = ndimage.grey_opening(np.pad(logs, spare, mode="edge"), _PATCH_SIZE)[
            spare:-spare, spare:-spare
        ]
        bright = logs - np.maximum(around, np.median(logs[live[::2, ::2]] if live[::2, ::2].any() else logs))
        return np.asarray(bright.repeat(2, 0).repeat(2, 1)[: live.shape[0], : live.shape[1]])

    def _connected(self, index: int, measure: int, excess: Floats, own: Bools) -> list[Piece]:
        """Score each connected piece by its excess times its length, or a patch's width, in traces.

        Strong cells count for more, so that the faint twigs of a channel neither lengthen nor weaken it.
        """
        labels, count = ndimage.label(excess > 0, np.ones((3, 3)))
        if not count:
            return []
        rows, columns = np.nonzero(labels)
        which, values = labels[rows, columns] - 1, excess[rows, columns]
        sizes, totals = np.bincount(which), np.bincount(which, values)

        def mean(each: Floats | Ints | Bools) -> Floats:
            return np.bincount(which, each * values) / totals

        spread = mean(rows**2) - mean(rows) ** 2 + mean(columns**2) - mean(columns) ** 2
        length = CELL * np.sqrt(12 * spread.clip(0))
        if self._is_line:
            length = 2 * length
        elif measure == len(WIDTHS):
            length = CELL * 1.3 * np.sqrt(sizes)
        scores = mean(values) * (length - _SHORTEST) * (mean(own[rows, columns]) > 0.3)
        scores *= self._clarity[index] ** 2  # in chaos, much looks like something
        pieces = []
        for label in np.argsort(-scores)[:_MOST]:
            if (score := scores[label]) > 1:
                cells = np.flatnonzero(which == label)
                cells = cells[np.argsort(-values[cells], kind="stable")]
                place = np.array([rows[cells], columns[cells]], np.int32)
                if measure < len(WIDTHS):
                    score /= 1 + self._fault_odds(index, measure, place)
                if 0 < measure < len(WIDTHS):
                    score *= self._sharpness(index, measure, place)
                if measure == 0 and np.ptp(place, axis=1).min() <= 2 and values[cells[0]] < _STRIPE:
                    continue
                pieces.append(Piece(index, measure, float(score), place))
        return pieces

    def _sharpness(self, index: int, measure: int, cells: Ints) -> float:
        """Return 1 for a wide ribbon that is very strong or has banks, and less for soft mottling."""
        rows, columns = cells[:, : cells.shape[1] // 3 + 1]
        narrow, wide = self._strengths[index, [0, measure]][:, rows, columns].mean(axis=1) / _UNIT
        return float(max(np.interp(narrow, _BANKS, (0.1, 1)), np.interp(wide, _VERY_STRONG, (0.1, 1))))

    def _fault_odds(self, index: int, measure: int, cells: Ints) -> float:
        """Return the odds that a ribbon is where a fault cuts the level, from the best plane through it.

        Averaged along the ribbon and over many levels, the plane shows even where noise hides it on each. It
        goes on both ways, or at a fault's tip one way without a break.
        """
        strong = cells[:, : cells.shape[1] // 3 + 1]
        strong = strong[:, :: strong.shape[1] // 40 + 1]
        count, _, height, width = self._strengths.shape
        sides, unbroken = [], 0.0
        for way in (-1, 1):
            apart = way * np.arange(NEAR, FAR + 1, 2)
            apart = apart[(index + apart >= 0) & (index + apart < count)]
            rows, columns = strong[:, None, None] + np.rint(_LEANS[..., None] * apart).astype(int)[..., None]
            rows, columns = rows.clip(0, height - 1), columns.clip(0, width - 1)
            met = self._strengths[index + apart[:, None], measure, rows, columns]  # (leans, levels, cells)
            met = met[:, (met > 0).mean(axis=(0, 2)) > 0.3] if len(apart) else met
            if met.shape[1] >= 2:
                means = met.sum(axis=2) / (_UNIT * np.count_nonzero(met, axis=2).clip(1))
                means -= np.median(means, axis=0)
                sides.append(means.mean(axis=1))
                weaker = np.sort(means)[:, :3].mean(axis=1).max() if met.shape[1] >= 5 else 0
                unbroken = max(unbroken, float(weaker))
        both = max(float(np.min(sides, axis=0).max()), 0) if sides else 0
        return (both / _PLANE) ** 4 + (unbroken / _PLANE) ** 4


def _stored(strengths: Floats) -> Floats:
    return (strengths * _UNIT + 0.5).clip(0, 255)
