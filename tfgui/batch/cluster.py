"""Blocks on Dask distributed. Workers read and write the files themselves, so no traces travel."""

import logging
import threading
import time
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, Protocol

from tfgui import __version__
from tfgui.batch.blocks import Destination
from tfgui.batch.partial_outputs import ExportPaused
from tfgui.batch.source_identity import WatchedSource, fingerprint
from tfgui.errors import EXPECTED, InputError, Refusal, explain
from tfgui.progress import Progress, silent
from tfgui.survey import SegyOptions, Survey, open_survey
from tfgui.threads import Pool

CONNECT_TIMEOUT = 5.0  # s
WORKER_TIMEOUT = 60.0  # s without any worker
_COUNT_EVERY = 1.0  # s
_VERSION = "tfgui.batch.cluster:__version__"  # asked for by name, which needs no tfgui at the other end
_opening = threading.Lock()


class Work(Protocol):
    """What a worker does with each block, such as a block of an export or a tile of an atlas."""

    @property
    def targets(self) -> tuple[Destination, ...]: ...

    def run(self, survey: Survey, block: Any, progress: Progress, *, shared: bool = False) -> Any: ...


@dataclass(frozen=True)
class _Source:
    """What a worker needs to open the same survey."""

    path: Path
    options: SegyOptions
    content: str
    changed: tuple[int, int]  # so that a worker opens a changed file anew


@lru_cache(maxsize=1)
def _open(source: _Source) -> Survey:
    if not source.path.is_file() or fingerprint(source.path) != source.content:
        raise _not_shared(source.path)
    return open_survey(source.path, **source.options.model_dump(exclude_none=True))


def _not_shared(path: Path) -> InputError:
    return InputError(
        f"A worker does not see {path} as this computer does. Keep the files unchanged on storage that "
        "every worker has under the same path."
    )


def _run_block(source: _Source, task: Work, block: Any) -> Any:
    """Do one block on a worker. A refusal is returned, since Dask would log a raised one as a crash."""
    try:
        with _opening:
            survey = _open(source)
        for target in task.targets:
            if not target.part.exists():
                raise _not_shared(target.part)
        with Pool(1, "tfgui-export") as thread:  # Dask's own may have too little stack to compile
            return thread.submit(task.run, survey, block, silent, shared=True).result()
    except EXPECTED as error:
        return (InputError if isinstance(error, InputError) else Refusal)(explain(error))


def _check_version(where: str, answer: object) -> None:
    """Stop unless `answer`, a remote version of tfgui or the error met in looking for it, is ours."""
    if isinstance(answer, ImportError):
        raise ExportPaused(
            f'{where} cannot run tfgui ({answer}). Install tfgui {__version__} there with its "cluster" extra'
        )
    if isinstance(answer, str) and answer != __version__:
        raise ExportPaused(
            f"{where} has tfgui {answer} and this computer {__version__}. Install the same on all"
        )


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise Refusal(
            'A scheduler needs Dask, which is not installed. Install tfgui with its "cluster" extra.'
        ) from None
    # A client that fails to connect must still be closed, or it hangs and prints a traceback as Python exits.
    client = Client.__new__(Client)
    try:
        Client.__init__(client, address, timeout=CONNECT_TIMEOUT, set_as_default=False)
    except BaseException as error:
        with suppress(Exception):
            client.close()
        if not isinstance(error, OSError | ValueError | TypeError | RuntimeError):
            raise
        raise Refusal(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, and give the address "
            "that it prints, such as tcp://HOST:8786."
        ) from error
    return client


class Cluster:
    """A `Runner` on the workers of a scheduler. The scheduler gives a lost worker's blocks to another."""

    def __init__(self, address: str, survey: Survey, source: WatchedSource, task: Work) -> None:
        self._address, self._task = address, task
        changed = source.status.st_mtime_ns, source.status.st_ctime_ns
        self._source = _Source(survey.path, survey.options, source.content, changed)
        self._client = _connect(address)
        self._remote: set[Any] = set()  # Dask forgets a task as soon as nobody holds its future
        # A result that is fetched while the client closes never comes. Dask has one thread for all callbacks,
        # so that would hang every later export too.
        self._fetching, self._closed = threading.Lock(), False
        self._workers: dict[str, int] = {}  # the threads of each
        self._counted_at, self._staffed_at = -_COUNT_EVERY, time.monotonic()
        try:
            self._check_scheduler()
            self.capacity()
        except BaseException:
            self.close()
            raise

    def _check_scheduler(self) -> None:
        """Check that the scheduler has our version of tfgui, which it needs to unpack the tasks."""
        try:
            answer = self._client.run_on_scheduler(resolve_name, _VERSION)
        except (ImportError, OSError) as error:
            answer = error
        _check_version(f"The scheduler at {self._address}", answer)

    def submit(self, block: Any) -> Future[Any]:
        local: Future[Any] = Future()

        def settle(remote: Any) -> None:
            try:
                with self._fetching:
                    outcome = self._lost() if self._closed else self._outcome(remote)
            except Exception as bug:
                outcome = bug
            self._remote.discard(remote)
            if isinstance(outcome, Exception):
                local.set_exception(outcome)
            else:
                local.set_result(outcome)

        if self._client.status != "running":
            raise self._lost()
        remote = self._client.submit(_run_block, self._source, self._task, block, pure=False)
        self._remote.add(remote)
        remote.add_done_callback(settle)
        return local

    def _outcome(self, remote: Any) -> Any:
        from distributed import KilledWorker

        try:
            return remote.result()
        except KilledWorker:
            return ExportPaused("Several workers died on the same block; they may lack memory, or tfgui")
        except (CancelledError, OSError):
            return self._lost()

    def _lost(self) -> ExportPaused:
        return ExportPaused(f"The connection to the scheduler at {self._address} was lost")

    def capacity(self) -> int:
        now = time.monotonic()
        if now - self._counted_at > _COUNT_EVERY:
            self._count_workers()
            self._counted_at = now
            if self._workers:
                self._staffed_at = now
            elif now - self._staffed_at > WORKER_TIMEOUT:
                raise ExportPaused(
                    f"The scheduler at {self._address} has no workers. Start some with `dask worker`"
                )
        return 3 * sum(self._workers.values())

    def _count_workers(self) -> None:
        """List the workers and check new ones' version: one without tfgui would die silently."""
        if self._client.status != "running":
            raise self._lost()
        try:
            workers = self._client.nthreads()
            if new := sorted(workers.keys() - self._workers.keys()):
                answers = self._client.run(resolve_name, _VERSION, workers=new, on_error="return")
                for worker, answer in answers.items():
                    _check_version(f"The worker at {worker}", answer)
        except OSError as error:
            raise self._lost() from error
        self._workers = workers

    def under_way(self) -> float:
        return 0.0

    def close(self) -> None:
        self._closed = True
        if self._fetching.acquire(timeout=CONNECT_TIMEOUT):
            self._fetching.release()
        # Closing after a lost connection logs a traceback, and the user has been told the cause already.
        log = logging.getLogger("distributed.client")
        disabled, log.disabled = log.disabled, True
        try:
            self._client.close()
        finally:
            log.disabled = disabled
