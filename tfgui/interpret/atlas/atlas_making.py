"""Making an atlas: a quick sheet from a few traces, and then every trace, tile by tile."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import ndimage

from tfgui.arrays import Bools, Floats, Ints
from tfgui.errors import Refusal
from tfgui.interpret.atlas.contents import CELL, Atlas, Find, Place
from tfgui.interpret.atlas.level_pictures import level_values, picture
from tfgui.interpret.atlas.level_voices import level_frequencies
from tfgui.interpret.atlas.ranking import Feature, Ranking
from tfgui.interpret.atlas.tile_scan import ScanPlan, Tile, TileResult, scan_tile, voices_at
from tfgui.interpret.colour_scales import Pixels
from tfgui.interpret.layers import LayerStack
from tfgui.progress import Progress, part, silent
from tfgui.survey import Survey
from tfgui.threads import run_blocks, spans

Preview = Callable[[Callable[[], Atlas]], object]  # is offered a function that makes the atlas so far
TileRunner = Callable[[ScanPlan, Sequence[Tile], Progress], Iterable[tuple[Tile, TileResult]]]

_TILE = 320  # traces each way, at most
_TILE_CELLS = 60_000_000  # traces times levels, at most
_DRAFT = 3600  # traces
_SIDE, _PIXELS = 300, 8_000_000  # at most: along a picture, and in all of them
_LEAST_SHARE, _ENOUGH = 0.3, 20_000  # a level is shown if it has this share of the fullest, or these traces


class AtlasMaker:
    """The atlas of a stack: of the levels whose median time lies `between`, and of the traces `within`."""

    def __init__(
        self,
        stack: LayerStack,
        between: tuple[float, float] | None = None,
        within: Bools | None = None,
        progress: Progress = silent,
    ) -> None:
        self._stack, survey = stack, stack.survey
        self._wanted = survey.grid >= 0 if within is None else (survey.grid >= 0) & within
        rows, columns = (np.flatnonzero(self._wanted.any(axis=axis)) for axis in (1, 0))
        self._box = (
            int(rows[0] // CELL * CELL),
            int(rows[-1] + 1),
            int(columns[0] // CELL * CELL),
            int(columns[-1] + 1),
        )
        self._freqs, self._gain = level_frequencies(stack), _gain(survey)
        self.draft = self._draft(between, progress)

    def _draft(self, between: tuple[float, float] | None, progress: Progress) -> Atlas:
        survey, (top, bottom, left, right) = self._stack.survey, self._box
        stride = math.ceil(math.sqrt(self._wanted.sum() / _DRAFT))
        rows, columns = (
            np.arange(a + min(stride, b - a) // 2, b, stride) for a, b in ((top, bottom), (left, right))
        )
        wanted, every = self._wanted[np.ix_(rows, columns)], np.arange(len(self._stack))
        levels: dict[int, tuple[int, Place, Pixels, Floats]] = {}
        for group in voices_at(self._stack, rows, columns, every, self._freqs, self._gain, progress):
            for number, times, confidence, voices in zip(*group, strict=True):
                values = level_values(voices) * wanted
                if (live := values[4] > 0).any():
                    row, column = _sure_place(times, confidence, live)
                    seed = _place(survey, rows[row], columns[column], times[row, column])
                    levels[number] = int(live.sum()), seed, picture(values, edges=False), times
        if not levels:
            raise Refusal(f"{survey.name} holds no reflections there, so there is nothing to scan.")
        least = min(_LEAST_SHARE * max(count for count, *_ in levels.values()), _ENOUGH / stride**2)
        numbers = np.array([number for number, (count, *_) in levels.items() if count >= least])
        if between:
            times = np.array([levels[number][1][2] for number in numbers])
            beyond = np.abs(times - times.clip(*between))
            if beyond.min() > self._stack.period:
                raise Refusal(f"No layer of {survey.name} lies in that interval. Widen it.")
            numbers = numbers[beyond == beyond.min()]
        _, seeds, pictures, rough = zip(*(levels[number] for number in numbers), strict=True)
        lines, holds = (survey.ilines[rows], survey.xlines[columns]), np.zeros(len(numbers))
        return Atlas(numbers, seeds, self._freqs[numbers], pictures, self._box, holds, lines, np.array(rough))

    def finish(
        self, progress: Progress = silent, preview: Preview | None = None, runner: TileRunner | None = None
    ) -> Atlas:
        """Search every trace: here, or wherever `runner` takes the tiles."""
        draft, (top, bottom, left, right) = self.draft, self._box
        height, width = bottom - top, right - left
        pixel = math.ceil(max(max(height, width) / _SIDE, math.sqrt(height * width * len(draft) / _PIXELS)))
        plan, tiles = ScanPlan(draft.numbers, self._freqs, self._gain, pixel), self._tiles(pixel)
        values = np.zeros((len(draft), 5, -(-height // pixel), -(-width // pixel)), np.float16)
        waiting = np.zeros(values.shape[2:], bool)  # pixels that the draft has to stand in for
        ranking, pictures, stale = Ranking(len(self._stack)), list(draft.pictures), set[int]()

        def area(tile: Tile) -> tuple[slice, slice]:
            rows, columns = tile.rows, tile.columns
            return (
                slice((rows.start - top) // pixel, -((top - rows.stop) // pixel)),
                slice((columns.start - left) // pixel, -((left - columns.stop) // pixel)),
            )

        def repaint(index: int) -> None:
            pictures[index] = fine = picture(values[index])
            if waiting.any():
                rough = draft.pictures[index]
                near = np.ix_(
                    *(np.arange(n) * m // n for n, m in zip(waiting.shape, rough.shape, strict=False))
                )
                fine[waiting] = rough[near][waiting]

        def so_far(features: Iterable[Feature] = ()) -> Atlas:
            run_blocks(repaint, sorted(stale))
            stale.clear()
            finds = tuple(map(self._find, features))
            return replace(draft, pictures=tuple(pictures), holds=ranking.curve()[draft.numbers], finds=finds)

        def made(indices: Ints, some: Floats) -> None:
            values[indices] = some
            stale.update(indices.tolist())
            if preview:
                preview(so_far)

        if runner is None and len(tiles) == 1:
            ranking.add(scan_tile(self._stack, plan, tiles[0], progress, made).pieces)
            return replace(so_far(ranking.features()), finished=True)
        for tile in tiles:
            waiting[area(tile)] = True
        for tile, result in (runner or self._here)(plan, tiles, progress):
            values[(..., *area(tile))], waiting[area(tile)] = result.values, False
            ranking.add(result.pieces)
            stale.update(range(len(draft)))
            if preview:
                preview(lambda: so_far(ranking.features()))
        return replace(so_far(ranking.features()), finished=True)

    def _here(
        self, plan: ScanPlan, tiles: Sequence[Tile], progress: Progress
    ) -> Iterable[tuple[Tile, TileResult]]:
        for index, tile in enumerate(tiles):
            yield (
                tile,
                scan_tile(
                    self._stack, plan, tile, part(progress, index / len(tiles), (index + 1) / len(tiles))
                ),
            )

    def _tiles(self, pixel: int) -> list[Tile]:
        """Cut the box into even tiles of whole cells and pixels, and leave out the empty ones."""
        top, bottom, left, right = self._box
        side = min(_TILE, max(96, math.isqrt(_TILE_CELLS // len(self._stack))))
        longest = side * max(1, side // (4 * min(bottom - top, right - left)))  # a line has long tiles
        unit, cuts = math.lcm(CELL, pixel), []
        for start, stop in ((top, bottom), (left, right)):
            size = unit * math.ceil((stop - start) / math.ceil((stop - start) / longest) / unit)
            cuts.append([slice(start + each.start, start + each.stop) for each in spans(stop - start, size)])
        return [
            Tile(rows, columns, self._wanted[Tile.with_halo(rows, columns)])
            for rows in cuts[0]
            for columns in cuts[1]
            if self._wanted[rows, columns].any()
        ]

    def _find(self, feature: Feature) -> Find:
        stack, draft, best = self._stack, self.draft, feature.pieces[0]
        index = int(np.searchsorted(draft.numbers, feature.level))
        # Of its strongest cells the middlemost, so that a section through it does not graze an end.
        strong = best.cells[:, : max(1, best.cells.shape[1] // 4)]
        strong = strong[:, np.argsort(((strong - strong.mean(axis=1, keepdims=True)) ** 2).sum(axis=0))[:16]]
        rows, columns = CELL * strong
        times = stack.along(rows, columns, np.array([feature.level]))[0][0]
        at, time = int(np.isfinite(times).argmax()), draft.seeds[index][2]
        red, green, blue = draft.freqs[index].tolist()
        return Find(
            time,
            round(feature.score, 1),
            (red, green, blue),
            feature.form,
            _place(stack.survey, rows[at], columns[at], np.nan_to_num(times[at], nan=time)),
            index,
            np.concatenate([piece.cells for piece in feature.pieces], axis=1),
            (len(stack.survey.ilines), len(stack.survey.xlines)),
            partial(_level_times, stack, feature.level),
        )


def _level_times(stack: LayerStack, number: int) -> Floats:
    return stack.level(number).times


def _place(survey: Survey, row: int, column: int, time: float) -> Place:
    time = np.clip(time, survey.times[0], survey.times[-1])
    return int(survey.ilines[row]), int(survey.xlines[column]), round(float(time), 6)


def _sure_place(times: Floats, confidence: Floats, live: Bools) -> tuple[int, int]:
    """Return the row and column of a point amid sure ones, at about the level's median time."""
    sure = ndimage.uniform_filter(confidence * live, 5, mode="constant") + 0.3 * confidence
    apart = np.where(live, np.abs(times - np.median(times[live])), np.inf)
    best = np.where(apart <= np.quantile(apart[live], 0.08), sure, -1).argmax()
    return divmod(int(best), times.shape[1])


def _gain(survey: Survey) -> float:
    """Return the factor that brings the survey's ordinary samples to about 1."""
    numbers = survey.grid[survey.grid >= 0]
    sizes = np.abs(survey.read(np.random.default_rng(0).choice(numbers, 200)))
    return min(1 / float(np.quantile(sizes[sizes > 0], 0.9)), 1e37) if sizes.any() else 1.0
