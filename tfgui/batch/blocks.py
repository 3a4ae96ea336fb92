"""One block of an export: read, compute, and write in place. The same code runs on a thread or a worker."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.atomic import write_error
from tfgui.batch.headers import trace_headers
from tfgui.errors import InputError
from tfgui.progress import Progress
from tfgui.survey import Survey
from tfgui.survey.layout import HEAD_SIZE, HEADER_SIZE
from tfgui.threads import serial_blas


@dataclass(frozen=True)
class Block:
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

    def run(self, survey: Survey, block: Block, progress: Progress, *, sync: bool = False) -> None:
        with serial_blas():
            results = self.operation(survey, block, progress)
        kept = np.flatnonzero(block.slots >= 0)
        kept = kept[np.argsort(block.slots[kept], kind="stable")]
        slots = block.slots[kept].astype(np.int64)
        everything = np.array_equal(kept, np.arange(len(block.slots)))
        records = np.empty((len(kept), trace_size(survey)), np.uint8)
        records[:, :HEADER_SIZE] = trace_headers(survey, block.numbers[kept])
        samples = records[:, HEADER_SIZE:].view(survey.layout.order + "f4")
        runs = list(pairwise([0, *(np.flatnonzero(np.diff(slots) != 1) + 1).tolist(), len(slots)]))
        for target, result in zip(self.targets, results, strict=True):
            samples[:] = result if everything else result[kept]
            try:
                with target.part.open("r+b") as file:
                    for start, stop in runs:
                        file.seek(HEAD_SIZE + int(slots[start]) * records.shape[1])
                        file.write(records[start:stop].data)
                    if sync:
                        file.flush()
                        os.fsync(file.fileno())
            except FileNotFoundError as error:
                raise lost_part(target) from error
            except OSError as error:
                raise write_error(target.path, error) from error


def lost_part(target: Destination) -> InputError:
    return InputError(
        f"Cannot finish {target.path}: its unfinished copy, {target.part.name}, was removed or changed, "
        "perhaps by another export to the same name. Run it again."
    )
