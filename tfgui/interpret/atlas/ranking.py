"""From the pieces of all tiles to a score for each level, and one mark for each feature."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from tfgui.arrays import Floats, Ints
from tfgui.interpret.atlas.contents import Form
from tfgui.interpret.atlas.standing_out import Piece

LEAST_SCORE = 8.0  # of a find. Plain layers, with noise, footprint or faults, stay under it

_MOST_FINDS = 12
_KEPT = 24  # pieces on each level, which bounds the memory
_FALL = 0.75  # what each further piece of a level counts against the one before
_SAME_MAP = 3  # levels each side of a find that show what it shows
_TALLEST = 12  # levels each side that may belong to one feature
_FLANK, _OWN = 0.55, 35  # a further find has this share of all that its level holds, or this score
_BEHIND = 0.08  # and this share of the first find's score
_LOBES = 8  # levels over which the wavelet may spread a thin one
_THICK = 11  # levels from which a patch is marked near its top, and not at its middle
_RISE = 2.2  # by which the score must climb from a low for another feature to begin
_BLOCK = 4  # cells each way in which the places of pieces are compared
_ROW = 2**20  # blocks


@dataclass(frozen=True, eq=False)
class Feature:
    level: int  # in the stack
    score: float
    pieces: list[Piece]  # on that level, best first
    form: Form


class Ranking:
    """Gathers pieces, in any order, for the levels of a stack."""

    def __init__(self, count: int) -> None:
        self._levels: list[list[Piece]] = [[] for _ in range(count)]

    def add(self, pieces: Iterable[Piece]) -> None:
        for piece in pieces:
            kept = self._levels[piece.level]
            kept.append(piece)
            kept.sort(key=lambda each: (-each.score, *each.cells[:, 0]))
            del kept[_KEPT:]

    def curve(self) -> Floats:
        """Return how much each level holds."""
        return _curve(self._levels)

    def features(self) -> list[Feature]:
        """Take the best level, and with it all that is the same feature on other levels; and so on."""
        left = [list(each) for each in self._levels]
        found: list[Feature] = []
        whole = self.curve()
        while len(found) < _MOST_FINDS and (curve := _curve(left)).max() >= LEAST_SCORE:
            peak = max(_near(int(curve.argmax()), 1, len(left)), key=lambda level: _best(left[level])[0])
            parts = _feature(left, peak)
            level = _middle(parts, peak)
            score = float(curve.max())
            # What is left on the flank of a marked feature is more of the same.
            if not found or score >= max(min(_FLANK * whole[peak], _OWN), _BEHIND * found[0].score):
                pieces = _best(left[level])[1]
                nearby = [piece for each in _near(level, _SAME_MAP, len(left)) for piece in left[each]]
                found.append(Feature(level, score, pieces, _form(pieces[0], nearby)))
            for each, pieces in parts.items():
                left[each] = [piece for piece in left[each] if piece not in pieces]
            for each in (*_near(level, _SAME_MAP, len(left)), peak):
                left[each] = []
        return found


def _near(level: int, reach: int, count: int) -> range:
    return range(max(level - reach, 0), min(level + reach + 1, count))


def _best(pieces: list[Piece]) -> tuple[float, list[Piece]]:
    """Return the score of a level by its best measure, and the pieces that count. They come best first."""
    measures = defaultdict(list)
    for piece in pieces:
        measures[piece.measure].append(piece)
    scored = [
        (sum(each.score * _FALL**rank for rank, each in enumerate(some)), some) for some in measures.values()
    ]
    score, some = max(scored, key=lambda pair: pair[0], default=(0.0, []))
    return score, [piece for piece in some if piece.score >= 0.2 * some[0].score]


def _form(piece: Piece, nearby: list[Piece]) -> Form:
    """A ribbon that closes on itself within a bright patch is that patch's rim, where its bed tunes."""
    rows, columns = piece.cells - piece.cells.min(axis=1, keepdims=True)
    covered = np.zeros((rows.max() + 1, columns.max() + 1), bool)
    covered[rows, columns] = True
    is_ring = ndimage.binary_fill_holes(covered).sum() > 1.1 * len(rows)
    patches = (_strongest(each, 1) for each in nearby if each.form == "patch")
    is_rim = is_ring and any(np.isin(_strongest(piece, 1), each).mean() > 0.9 for each in patches)
    return "patch" if is_rim else piece.form


def _curve(levels: list[list[Piece]]) -> Floats:
    """A wavelet spreads a real feature over several levels, so one that is on a single level counts half."""
    scores = np.array([0, *(_best(pieces)[0] for pieces in levels), 0], float)
    return np.convolve(scores, [0.25, 0.5, 0.25], "valid")


def _middle(parts: dict[int, list[Piece]], peak: int) -> int:
    """Return the level that shows a feature best. A wavelet makes several about as strong as `peak`."""
    scores = {level: _best(pieces)[0] for level, pieces in parts.items()}
    weights = (np.array([*scores.values()]) - 0.25 * scores[peak]).clip(0, 0.35 * scores[peak])
    best = _best(parts[peak])[1][0]
    if best.form == "ribbon":
        weights *= np.array([_same_course(best, pieces) for pieces in parts.values()]) ** 3
    middle = np.average([*scores], weights=weights)
    strong = [level for level, score in scores.items() if score >= 0.35 * scores[peak]]
    if best.form == "patch" and len(strong) >= _THICK:  # its lower levels lie in its own shadow
        middle = max(min(strong) + 1, peak - 3)
    return min(
        (level for level in scores if scores[level] >= 0.4 * scores[peak]), key=lambda n: abs(n - middle)
    )


def _same_course(piece: Piece, others: list[Piece], block: int = 1) -> float:
    """Return the share of a piece's strongest cells at which, within a block, `others` are strong."""
    seen = [_strongest(each, 0.4, block) for each in others if each.measure == piece.measure or block > 1]
    return float(np.isin(_strongest(piece, 0.25, block), np.concatenate(seen)).mean()) if seen else 0


def _strongest(piece: Piece, share: float, block: int = 1) -> Ints:
    """Return a number for the place of each of a piece's strongest cells, in blocks of so many each way."""
    rows, columns = piece.cells[:, : int(share * piece.cells.shape[1]) + 1].astype(np.int64) // block
    return rows * _ROW + columns


def _feature(levels: list[list[Piece]], peak: int) -> dict[int, list[Piece]]:
    """Return, by level, the pieces that lie where those of `peak` do, until another feature begins."""
    own = _best(levels[peak])[1]
    around = [row * _ROW + column for row in (-1, 0, 1) for column in (-1, 0, 1)]
    place = np.unique(
        np.unique(np.concatenate([_strongest(piece, 0.5, _BLOCK) for piece in own]))[:, None] + around
    )

    def within(level: int) -> list[Piece]:
        return [
            piece for piece in levels[level] if np.isin(_strongest(piece, 0.5, _BLOCK), place).mean() >= 0.4
        ]

    parts = {peak: within(peak)}
    for way in (-1, 1):
        lowest, scores = peak, {peak: _best(own)[0]}
        for level in range(peak + way, peak + way * (_TALLEST + 1), way):
            if not 0 <= level < len(levels):
                break
            parts[level] = within(level)
            scores[level] = _best(parts[level])[0]
            # A strong channel's score may dip between the lobes of the wavelet.
            lobe = abs(level - peak) <= _LOBES and _same_course(own[0], parts[level], _BLOCK) >= 0.5
            if lobe:
                lowest = level
            if scores[level] > _RISE * scores[lowest] + 0.1 * scores[peak]:
                for beyond in range(lowest + way, level + way, way):
                    del parts[beyond]
                break
            lowest = min(lowest, level, key=scores.__getitem__)
    return parts
