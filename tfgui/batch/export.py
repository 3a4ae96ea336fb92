"""An export from start to finish: its checks, its blocks, and what is left if it stops."""

import hashlib
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from tfgui.atomic import refuse_overwriting, write_error
from tfgui.batch.blocks import Block, BlockWork, Operation, trace_size
from tfgui.batch.cluster import Cluster, ClusterLost
from tfgui.batch.drafts import Drafts
from tfgui.batch.headers import file_header
from tfgui.batch.runners import Runner, Threads
from tfgui.errors import InputError, Refusal
from tfgui.progress import Progress, part
from tfgui.survey import Survey
from tfgui.survey.layout import HEAD_SIZE

_POLL = 0.03  # s


@dataclass(frozen=True)
class Output:
    path: Path
    description: Sequence[str]  # for its text header


@dataclass(frozen=True)
class ExportPlan:
    """The blocks depend on the survey and the parameters alone, so that every run cuts the same ones."""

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
    key = _key(survey, plan, paths, heads)
    _prepare(survey, paths)
    drafts = Drafts(paths, key, HEAD_SIZE + plan.n_traces * trace_size(survey))
    task = BlockWork(plan.operation, drafts.targets)
    # Connect first: a mistyped address must not cost the blocks of an earlier run.
    runner = Threads(survey, task) if scheduler is None else Cluster(scheduler, survey, task)
    try:
        with closing(runner):
            _run(runner, plan, drafts, drafts.start(heads), part(progress, 0, 0.99))
        _check_source(survey)
        drafts.finish(part(progress, 0.99, 1))
    except ClusterLost:
        raise
    except BaseException:
        drafts.discard()
        raise
    return [output.path for output in outputs]


def _check_source(survey: Survey) -> None:
    """Any read raises if the file has changed since it was opened."""
    survey.headers([0])


def _key(survey: Survey, plan: ExportPlan, paths: Sequence[Path], heads: Sequence[bytes]) -> str:
    _check_source(survey)
    status = survey.path.stat()
    source = survey.path, status.st_size, status.st_mtime_ns, status.st_ctime_ns, survey.options
    facts = repr((source, paths, heads, plan.n_blocks)).encode(errors="backslashreplace")
    return hashlib.sha256(facts + plan.parameters).hexdigest()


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


def _run(runner: Runner, plan: ExportPlan, drafts: Drafts, first: int, progress: Progress) -> None:
    running: dict[Future[None], int] = {}
    following, shown = first, 0.0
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
            future.result()
            del running[future]
        drafts.reached(min(running.values(), default=following))
