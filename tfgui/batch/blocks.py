"""One block of an export: read, compute, and write in place. The same code runs on a thread or a worker."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np

from tfgui.arrays import Bytes, Floats, Ints
from tfgui.atomic import write_error
from tfgui.batch.file_locks import shared_range
from tfgui.batch.output_headers import sample_type, trace_headers
from tfgui.errors import InputError
from tfgui.filters.patches import HOP
from tfgui.notes import Note, gathered
from tfgui.progress import Progress
from tfgui.survey import Survey
from tfgui.survey.segy.layout import HEAD_SIZE, HEADER_SIZE
from tfgui.threads import serial_blas, spans

Cut = Callable[[], Ints]  # its trace numbers, which are too many to hold for all blocks at once


def in_file_order(survey: Survey, samples: int) -> list[Cut]:
    """Cut a survey into runs of consecutive traces, of about `samples` samples each."""
    count = max(1, samples // survey.n_samples)
    return [partial(np.arange, span.start, span.stop) for span in spans(survey.n_traces, count)]


def in_squares(survey: Survey, samples: int) -> list[Cut]:
    """Cut a volume into squares of about `samples` samples, which have the fewest neighbours to read."""
    count, grid = max(1, samples // survey.n_samples), survey.grid
    side = HOP * max(1, math.isqrt(count) // HOP)  # on the denoiser's lattice

    def traces_in(box: tuple[slice, slice]) -> Ints:
        return np.sort(grid[box][grid[box] >= 0]).astype(np.int64)

    boxes = ((rows, columns) for rows in spans(len(grid), side) for columns in spans(grid.shape[1], side))
    cuts: list[Cut] = [partial(traces_in, box) for box in boxes if grid[box].max() >= 0]
    placed = np.zeros(survey.n_traces + 1, bool)
    placed[grid] = True
    strays = np.flatnonzero(~placed[:-1])
    return cuts + [strays[span].copy for span in spans(len(strays), count)]


@dataclass(frozen=True)
class Block:
    """The traces of one block of an export, and where they go in the outputs."""

    numbers: Ints  # the traces to read, -1 for a hole
    slots: Ints  # where each goes in the outputs; -1 for one that is read only as a neighbour
    horizon: Floats | None = None
    copied: bool = False  # the traces belong to no line


# Gives (traces, samples) for each output. It must pickle, and the same block must give the same bytes.
Operation = Callable[[Survey, Block, Progress], Sequence[Floats]]


@dataclass(frozen=True)
class Destination:
    """An output, and the name that it has until it is whole."""

    path: Path
    part: Path


def trace_size(survey: Survey) -> int:
    """Bytes of one trace in an output."""
    return HEADER_SIZE + 4 * survey.n_samples


@dataclass(frozen=True)
class BlockWork:
    """What is done to every block. Doing it twice does no harm, so a lost block is simply done again."""

    operation: Operation
    targets: tuple[Destination, ...]

    def run(self, survey: Survey, block: Block, progress: Progress, *, shared: bool = False) -> list[Note]:
        """Write the block, and return its notes. `shared` is for files that other computers write too."""
        with serial_blas(), gathered() as notes:
            results = self.operation(survey, block, progress)
        for target, runs in zip(self.targets, _runs(survey, block, results), strict=True):
            span = runs[0][0], runs[-1][0] + runs[-1][1].size
            try:
                with shared_range(target.part, *span) if shared else target.part.open("r+b") as file:
                    for position, records in runs:
                        file.seek(position)
                        file.write(records.data)
            except FileNotFoundError as error:
                raise lost_part(target) from error
            except OSError as error:
                raise write_error(target.path, error) from error
        return notes.dump()

    def is_written(self, survey: Survey, block: Block, progress: Progress) -> bool:
        """Whether the files already hold what `run` would write."""
        with serial_blas(), gathered():
            results = self.operation(survey, block, progress)
        return all(
            np.fromfile(target.part, np.uint8, records.size, offset=position).tobytes() == records.tobytes()
            for target, runs in zip(self.targets, _runs(survey, block, results), strict=True)
            for position, records in runs
        )


def _runs(survey: Survey, block: Block, results: Sequence[Floats]) -> Iterator[list[tuple[int, Bytes]]]:
    """For each output in turn, its runs of neighbouring traces and their positions. They share one buffer."""
    kept = np.flatnonzero(block.slots >= 0)
    kept = kept[np.argsort(block.slots[kept], kind="stable")]
    slots = block.slots[kept].astype(np.int64)
    everything = np.array_equal(kept, np.arange(len(block.slots)))
    records = np.empty((len(kept), trace_size(survey)), np.uint8)
    records[:, :HEADER_SIZE] = trace_headers(survey, block.numbers[kept])
    samples = records[:, HEADER_SIZE:].view(sample_type(survey))
    cuts = pairwise([0, *(np.flatnonzero(np.diff(slots) != 1) + 1).tolist(), len(slots)])
    runs = [(HEAD_SIZE + int(slots[start]) * records.shape[1], records[start:stop]) for start, stop in cuts]
    for result in results:
        samples[:] = result if everything else result[kept]
        yield runs


def lost_part(target: Destination) -> InputError:
    """Return the error for an unfinished output that was removed or changed under the export."""
    return InputError(
        f"Cannot finish {target.path}: its unfinished copy, {target.part.name}, was removed or changed. "
        "Run it again."
    )
