"""A survey seen through the denoiser. Only what is asked for is filtered, and no file is written."""

import threading
from collections import OrderedDict, defaultdict, deque
from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from tfgui.arrays import Floats, Ints
from tfgui.errors import Refusal
from tfgui.filters.recipes import Denoise
from tfgui.filters.volume_denoiser import Box, Volume
from tfgui.interpret.row_pieces import pieces, with_neighbours
from tfgui.notes import gathered
from tfgui.progress import Progress, silent
from tfgui.survey import Survey
from tfgui.survey.array_survey import cut_windows
from tfgui.threads import CORES, run_blocks

Key = tuple[int, ...]

MEMORY = 400 * 2**20
_TILE = 18  # cells each way that are filtered together under a map


def volume_of(survey: Survey) -> Volume:
    def read(box: Box) -> Floats:
        return survey.windows(survey.grid[box[:2]], box[2].start, box[2].stop - box[2].start, np.nan)

    return Volume((*survey.grid.shape, survey.n_samples), survey.dt, read)


class DenoisedSurvey(Survey):
    """A survey that reads as `tfgui filter --denoise` would write it. It caches up to `nbytes` of results.

    Scattered traces each cost the thousand around them: take statistics from `source`.
    """

    def __init__(self, source: Survey, strength: float = 1.0, memory: int = MEMORY) -> None:
        if not isinstance(strength, int | float | np.number) or not 0 <= strength <= 3:
            raise Refusal(f"The strength of cleaning runs from 0 to 3, so not {strength!r}.")
        super().__init__(source.path, source.frame)
        self.source = source
        self.strength = float(strength)
        self.name, self.options, self.text_header = source.name, source.options, source.text_header
        self.nbytes = min(memory, 4 * source.grid.size * source.n_samples)
        self._recipe = Denoise(strength=self.strength).suited_to(source.kind, source.grid.shape)
        self._volume = volume_of(source)
        self._kept: OrderedDict[Key, Floats] = OrderedDict()
        self._room, self._lock = memory, threading.Lock()
        self._turns: dict[Key, threading.Lock] = defaultdict(threading.Lock)

    @property
    def warnings(self) -> list[str]:
        return self.source.warnings

    def check(self) -> None:
        self.source.check()

    def xy(self, numbers: ArrayLike) -> tuple[Floats, Floats] | None:
        return self.source.xy(numbers)

    def offsets(self, numbers: ArrayLike) -> Floats | None:
        return self.source.offsets(numbers)

    def prepare(
        self, numbers: ArrayLike, starts: ArrayLike, length: int, progress: Progress = silent
    ) -> None:
        """Filter ahead what `windows` will be asked for, as far as it can be kept. It can be cancelled."""
        wanted = self._checked(numbers)
        firsts = np.broadcast_to(np.asarray(starts, np.int64), wanted.shape).ravel()
        rows, columns = self.places(wanted.ravel())
        ahead = np.flatnonzero(rows >= 0)[: MEMORY // (8 * (min(length, self.n_samples) + 32))]
        self._serve(rows[ahead], columns[ahead], firsts[ahead], length, None, progress)

    def _windows(self, numbers: Ints, starts: Ints, length: int, blank: float) -> Floats:
        out = np.zeros((len(numbers), length), np.float32)
        rows, columns = self.places(numbers)
        self._serve(rows, columns, starts, length, out, silent)
        # Traces off the grid have no neighbours, and only the source knows what is dead or bad.
        odd = np.flatnonzero((rows < 0) | np.isnan(out).any(axis=1) | ~out.any(axis=1))
        given = self.source.windows(numbers[odd], starts[odd], length, np.nan)
        out[odd] = np.where(np.isnan(given), blank, np.where(rows[odd, None] < 0, given, out[odd]))
        return out

    def _serve(
        self, rows: Ints, columns: Ints, starts: Ints, length: int, out: Floats | None, progress: Progress
    ) -> None:
        """Work tile by tile. Threads that want the same tiles share them out, so none is filtered twice."""
        in_3d = self._recipe.method == "3d"
        tiles = self._tiles(rows, columns) if in_3d else self._pieces(rows, columns)
        tiles[(rows < 0) | (starts >= self.n_samples) | (starts + length <= 0)] = -1
        order = np.argsort(tiles, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(tiles[order])) + 1)
        waiting = deque(group for group in groups if len(group) and tiles[group[0]] >= 0)
        whole_traces = length == self.n_samples and not starts.any()

        def work(_: int) -> None:
            with self._lock:
                for _ in range(min(len(waiting), CORES)):
                    if self._turns[(tiles[waiting[0][0]],)].locked():
                        waiting.rotate(-1)
                group = waiting.popleft()
                turn = self._turns[(tiles[group[0]],)]
            with turn:
                if in_3d:
                    cut = self._of_tile(rows[group], columns[group], starts[group], length, not whole_traces)
                else:
                    cut = self._of_piece(int(rows[group[0]]), columns[group], starts[group], length)
            if out is not None:
                out[group] = cut

        run_blocks(work, range(len(waiting)), progress)

    def _tile_size(self) -> Ints:
        """Return a tile's height and width in cells, chosen so that no sliver is left at the edge."""
        cells = self._volume.cells[:2]
        return -(-cells // -(-cells // _TILE))

    def _tiles(self, rows: Ints, columns: Ints) -> Ints:
        height, width = self._tile_size() * self._volume.cell[:2]
        return (rows // height).astype(np.int64) * len(self.xlines) + columns // width

    def _pieces(self, rows: Ints, columns: Ints) -> Ints:
        tiles = rows.astype(np.int64) * len(self.xlines)
        for row in np.unique(rows[rows >= 0]):
            firsts = [piece.start for piece in pieces(self.source, row, self._recipe)]
            tiles[rows == row] += np.searchsorted(firsts, columns[rows == row], "right") - 1
        return tiles

    def _of_tile(self, rows: Ints, columns: Ints, starts: Ints, length: int, ahead: bool) -> Floats:
        """Cut denoised windows from one tile. `ahead` filters all of it, as a map will ask for the rest."""
        (height, width, depth), counts = self._volume.cell, self._volume.cells
        frames = starts[:, None] // depth + np.arange((length + depth - 2) // depth + 1)
        inside = (frames >= 0) & (frames < counts[2]) & (frames * depth < starts[:, None] + length)
        flat = ((rows // height * counts[1] + columns // width)[:, None] * counts[2] + frames)[inside]
        numbers, which = np.unique(flat, return_inverse=True)
        cells = np.array(np.unravel_index(numbers, tuple(counts)))
        keys = list(map(tuple, cells.T.tolist()))
        found = self._recall(keys)
        if missing := [index for index, key in enumerate(keys) if key not in found]:
            todo = self._around(cells[:, missing]) if ahead else cells[:, missing]
            for box in self._volume.boxes(todo):
                found |= self._filter(box)
        slots = np.full(frames.shape, -1)
        slots[inside] = which
        stack = np.stack([*(found[key] for key in keys), np.zeros_like(found[keys[0]])])
        traces = stack[slots, rows[:, None] % height, columns[:, None] % width].reshape(len(rows), -1)
        return sliding_window_view(traces, length, axis=1)[np.arange(len(rows)), starts % depth]

    def _around(self, cells: Ints) -> Ints:
        size = self._tile_size()
        low = np.array([*(cells[:2, 0] // size * size), max(cells[2].min() - 1, 0)])
        high = np.minimum([*(low[:2] + size), cells[2].max() + 2], self._volume.cells)
        around = np.mgrid[tuple(map(slice, low, high))].reshape(3, -1)
        with self._lock:
            new = [tuple(cell) not in self._kept for cell in around.T.tolist()]
        return np.hstack([cells, around[:, new]])

    def _filter(self, box: Box) -> dict[Key, Floats]:
        size, cube = self._volume.cell, self._volume.denoised_box(box, self.strength)
        counts, first = cube.shape // size, [span.start for span in box] // size
        split = cube.reshape(np.column_stack([counts, size]).ravel()).transpose(0, 2, 4, 1, 3, 5)
        places = np.indices(tuple(counts)).reshape(3, -1).T
        made = {
            tuple(key): split[tuple(place)].copy()
            for key, place in zip((places + first).tolist(), places.tolist(), strict=True)
        }
        self._keep(made)
        return made

    def _of_piece(self, row: int, columns: Ints, starts: Ints, length: int) -> Floats:
        piece = next(each for each in pieces(self.source, row, self._recipe) if columns[0] < each.stop)
        read, key = with_neighbours(self.source, piece, self._recipe)[0], (row, piece.start)
        if (traces := self._recall([key]).get(key)) is None:
            given = self.source.read(self.grid[row, read], np.nan)
            with gathered():
                traces = self._recipe.apply(np.nan_to_num(given), self.dt)
            traces[np.isnan(given)] = np.nan
            self._keep({key: traces})
        return cut_windows(traces, columns - read[0], starts, length)

    def _recall(self, keys: Sequence[Key]) -> dict[Key, Floats]:
        with self._lock:
            found = {key: self._kept[key] for key in keys if key in self._kept}
            for key in found:
                self._kept.move_to_end(key)
        return found

    def _keep(self, made: dict[Key, Floats]) -> None:
        with self._lock:
            self._room -= sum(value.nbytes for key, value in made.items() if key not in self._kept)
            self._kept.update(made)
            while self._room < 0:
                self._room += self._kept.popitem(last=False)[1].nbytes


def prepare(survey: Survey, numbers: ArrayLike, starts: ArrayLike, length: int, progress: Progress) -> None:
    """Denoise these windows with `progress` before they are read bit by bit, if the survey is cleaned."""
    if isinstance(survey, DenoisedSurvey):
        survey.prepare(numbers, starts, length, progress)
