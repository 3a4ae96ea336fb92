"""Blocks on Dask distributed. Workers read and write the files themselves; only trace numbers travel."""

import logging
import threading
import time
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from tfgui import __version__
from tfgui.batch.blocks import Block, BlockWork
from tfgui.errors import InputError, Refusal
from tfgui.progress import silent
from tfgui.survey import SegyOptions, Survey, open_survey

CONNECT_TIMEOUT = 5.0  # s
WORKER_TIMEOUT = 60.0  # s without any worker
_COUNT_EVERY = 1.0  # s
_opening = threading.Lock()


class ClusterLost(Refusal):
    """The cluster failed, not the export, so what is written is kept."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"{cause}. Run the same command again to go on from where it stopped.")


@dataclass(frozen=True)
class _Source:
    """What a worker needs to open the same survey."""

    path: Path
    options: SegyOptions
    size: int
    changed: int
    version: str


@lru_cache(maxsize=1)
def _open(source: _Source) -> Survey:
    if source.version != __version__:
        raise Refusal(
            f"A worker has tfgui {__version__} and this computer {source.version}. Install the same on all."
        )
    if not source.path.is_file() or source.path.stat().st_size != source.size:
        raise _not_shared(source.path)
    return open_survey(source.path, **source.options.model_dump(exclude_none=True))


def _not_shared(path: Path) -> InputError:
    return InputError(
        f"A worker does not see {path} as this computer does. Keep the files unchanged on storage that "
        "every worker has under the same path."
    )


def _run_block(source: _Source, task: BlockWork, block: Block) -> Exception | None:
    """On a worker. A refusal is returned, since Dask would log a raised one as a crash."""
    try:
        with _opening:
            survey = _open(source)
        for target in task.targets:
            if not target.part.exists():
                raise _not_shared(target.part)
        task.run(survey, block, silent, sync=True)
    except ValueError as error:
        return InputError(str(error)) if isinstance(error, InputError) else Refusal(str(error))
    return None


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

    def __init__(self, address: str, survey: Survey, task: BlockWork) -> None:
        self._address, self._task = address, task
        changed = survey.path.stat().st_mtime_ns
        self._source = _Source(survey.path, survey.options, survey.layout.size, changed, __version__)
        self._client = _connect(address)
        self._remote: set[Any] = set()  # Dask forgets a task as soon as nobody holds its future
        self._threads, self._counted_at, self._staffed_at = 0, -_COUNT_EVERY, time.monotonic()

    def submit(self, block: Block) -> Future[None]:
        local: Future[None] = Future()

        def settle(remote: Any) -> None:
            try:
                error = self._outcome(remote)
            except Exception as bug:
                error = bug
            self._remote.discard(remote)
            if error:
                local.set_exception(error)
            else:
                local.set_result(None)

        if self._client.status != "running":
            raise self._lost()
        remote = self._client.submit(_run_block, self._source, self._task, block, pure=False)
        self._remote.add(remote)
        remote.add_done_callback(settle)
        return local

    def _outcome(self, remote: Any) -> Exception | None:
        from distributed import KilledWorker

        try:
            return remote.result()
        except KilledWorker:
            return ClusterLost("Several workers died on the same block; they may need more memory")
        except (CancelledError, OSError):
            return self._lost()

    def _lost(self) -> ClusterLost:
        return ClusterLost(f"The connection to the scheduler at {self._address} was lost")

    def capacity(self) -> int:
        now = time.monotonic()
        if now - self._counted_at > _COUNT_EVERY:
            if self._client.status != "running":
                raise self._lost()
            try:
                self._threads, self._counted_at = sum(self._client.nthreads().values()), now
            except OSError as error:
                raise self._lost() from error
            if self._threads:
                self._staffed_at = now
            elif now - self._staffed_at > WORKER_TIMEOUT:
                raise ClusterLost(
                    f"The scheduler at {self._address} has no workers. Start some with `dask worker`"
                )
        return 3 * self._threads

    def under_way(self) -> float:
        return 0.0

    def close(self) -> None:
        # Closing after a lost connection logs a traceback, and the user has been told the cause already.
        log = logging.getLogger("distributed.client")
        disabled, log.disabled = log.disabled, True
        try:
            self._client.close()
        finally:
            log.disabled = disabled
