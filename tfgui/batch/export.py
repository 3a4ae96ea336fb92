"""An export from start to finish: its checks, its blocks, and what is left if it stops."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from tfgui.atomic import check_replaceable, refuse_overwriting, write_error
from tfgui.batch.blocks import Block, BlockWork, Operation, trace_size
from tfgui.batch.cluster import Cluster
from tfgui.batch.file_locks import locked_outputs
from tfgui.batch.output_headers import file_header
from tfgui.batch.partial_outputs import ExportPaused, PartialOutputs, read_journal
from tfgui.batch.runners import Runner, Threads
from tfgui.batch.source_identity import ResumeKeys, WatchedSource
from tfgui.errors import InputError, Refusal
from tfgui.notes import Note
from tfgui.progress import Progress, part
from tfgui.survey import Survey
from tfgui.survey.segy.layout import HEAD_SIZE

_POLL = 0.03  # s


@dataclass(frozen=True)
class Output:
    path: Path
    description: Sequence[str]  # for its text header


@dataclass(frozen=True)
class ExportPlan:
    """The operation and blocks of an export. Every run with the same survey and parameters cuts the same."""

    operation: Operation
    n_traces: int
    n_blocks: int
    block: Callable[[int], Block]
    parameters: bytes  # all that the samples depend on, apart from the source


def export(
    survey: Survey, plan: ExportPlan, outputs: Sequence[Output], scheduler: str | None, progress: Progress
) -> list[Path]:
    """Write the outputs, going on from where a killed run of the same export stopped."""
    paths = [output.path.absolute() for output in outputs]
    heads = [file_header(survey, output.description) for output in outputs]
    source = WatchedSource(survey)
    _prepare(survey, paths)
    size = HEAD_SIZE + plan.n_traces * trace_size(survey)
    keys = ResumeKeys(survey, source, paths, plan.n_blocks, plan.parameters)
    unfinished = PartialOutputs(paths, keys.current(heads), size)
    task = BlockWork(plan.operation, unfinished.targets)
    with locked_outputs(paths):
        for path in paths:
            check_replaceable(path)
        if key := keys.earlier(keys.current(heads)):
            older = PartialOutputs(paths, key, size)
            if _is_still_right(older, survey, plan, part(progress, 0, 0)):
                unfinished.adopt(older, heads)
        # Connect first: a mistyped address must not cost the blocks of an earlier run.
        runner = Threads(survey, task) if scheduler is None else Cluster(scheduler, survey, source, task)
        try:
            with closing(runner):
                unfinished.start(heads)
                _run(runner, plan, unfinished, source, part(progress, 0, 0.99))
            source.check(content=True)
            unfinished.finish(part(progress, 0.99, 1))
        except ExportPaused:
            unfinished.keep()
            raise
        except BaseException:
            unfinished.discard()
            raise
    unfinished.notes.tell()
    return [output.path for output in outputs]


def _is_still_right(older: PartialOutputs, survey: Survey, plan: ExportPlan, progress: Progress) -> bool:
    """Whether the last block of an earlier version is what this one writes: results have been corrected."""
    done = read_journal(older.journal).blocks
    task = BlockWork(plan.operation, older.targets)
    return 0 < done <= plan.n_blocks and task.is_written(survey, plan.block(done - 1), progress)


def _prepare(survey: Survey, paths: Sequence[Path]) -> None:
    # Names that differ only in case are one file on Windows and macOS.
    names = [str(path.resolve()).casefold() for path in paths]
    for path, name in zip(paths, names, strict=True):
        refuse_overwriting(path, [survey.path])
        if names.count(name) > 1:
            raise Refusal(f"Two results would be written to {path}. Give each its own name or frequency.")
        if path.exists() and not path.is_file():
            raise InputError(f"Cannot write {path}: a folder or a device has that name. Choose another name.")


def make_folder(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"Cannot write into {folder}: it is a file. Choose a folder.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise write_error(folder, error) from error


def _run(
    runner: Runner, plan: ExportPlan, unfinished: PartialOutputs, source: WatchedSource, progress: Progress
) -> None:
    running: dict[Future[list[Note]], int] = {}
    following, shown = unfinished.done, 0.0
    while running or following < plan.n_blocks:
        shown = max(shown, (following - len(running) + runner.under_way()) / plan.n_blocks)
        progress(min(shown, 1))
        capacity = runner.capacity()
        while len(running) < capacity and following < plan.n_blocks:
            running[runner.submit(plan.block(following))] = following
            following += 1
        if not running:
            time.sleep(_POLL)
        for future in wait(running, _POLL, FIRST_COMPLETED).done:
            unfinished.notes.add(future.result())
            del running[future]
        source.check()
        unfinished.reached(min(running.values(), default=following))
