"""The unfinished outputs of an export, and the journal from which a killed export goes on.

`NAME.KEY.part` grows into `NAME`. The key stands for the source and every parameter, so an export
never continues the work of a different one.
"""

import glob
import json
import os
import shutil
import threading
import time
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path

from tfgui.atomic import write_error
from tfgui.batch.blocks import Destination, lost_part
from tfgui.errors import InputError
from tfgui.progress import Progress

VERSION = 1
KEY_LENGTH = 12
SAVE_EVERY = 1.0  # s
_POLL = 0.03  # s


def read_journal(path: Path) -> tuple[int, list[int]]:
    """How many leading blocks are on the disk, and the size that each file had then."""
    with suppress(OSError):
        for line in reversed(path.read_bytes().splitlines()):
            with suppress(ValueError, KeyError, TypeError):  # a kill can tear the last line
                entry = json.loads(line)
                if entry["version"] == VERSION:
                    return int(entry["blocks"]), [int(size) for size in entry["sizes"]]
    return 0, []


class Drafts:
    """Files of `size` bytes each, which take their names together once all are whole."""

    def __init__(self, paths: Sequence[Path], key: str, size: int) -> None:
        key = key[:KEY_LENGTH]
        self.targets = tuple(Destination(path, path.with_name(f"{path.name}.{key}.part")) for path in paths)
        self._journal = paths[0].with_name(f"{paths[0].name}.{key}.journal")
        self._size = size
        self._saver = ThreadPoolExecutor(1, "tfgui-save")  # waiting for a disk must not hold up a cancel
        self._saving: Future[None] | None = None
        self._saved_at = time.monotonic()
        self._lock, self._discarded = threading.Lock(), False

    def start(self, heads: Sequence[bytes]) -> int:
        """Make or find the files, and return the number of blocks that they already hold."""
        done, sizes = read_journal(self._journal)
        if len(sizes) != len(self.targets) or not all(map(_is_intact, self.targets, heads, sizes)):
            done = 0
        for target, head in zip(self.targets, heads, strict=True):
            try:
                self._remove_stale(target)
                if not done:
                    self._journal.unlink(missing_ok=True)
                    target.part.touch()
                    with target.part.open("r+b") as file:
                        file.write(head)
            except OSError as error:
                raise write_error(target.path, error) from error
        self._check_space()
        return done

    def _remove_stale(self, target: Destination) -> None:
        """What killed exports to this name left, with other parameters."""
        for ending in ("part", "journal"):
            pattern = f"{glob.escape(target.path.name)}.{'[0-9a-f]' * KEY_LENGTH}.{ending}"
            for path in set(target.path.parent.glob(pattern)) - {target.part, self._journal}:
                path.unlink(missing_ok=True)

    def _check_space(self) -> None:
        needed: dict[int, int] = {}
        for target in self.targets:
            status = target.part.stat()
            held = min(status.st_size, 512 * getattr(status, "st_blocks", status.st_size))
            needed[status.st_dev] = needed.get(status.st_dev, 0) + self._size - held
        for target in self.targets:
            wanted, free = needed[target.part.stat().st_dev], shutil.disk_usage(target.path.parent).free
            if wanted > free:
                raise InputError(
                    f"Cannot write {target.path}: the disk is too full. The export needs "
                    f"{wanted / 1e6:,.1f} MB and {free / 1e6:,.1f} MB are free. "
                    "Free some space or choose another disk."
                )

    def reached(self, done: int) -> None:
        """The first `done` blocks are written. Now and then this is made to last."""
        if self._saving:
            if not self._saving.done():
                return
            self._saving.result()
        if time.monotonic() - self._saved_at >= SAVE_EVERY:
            self._saving, self._saved_at = self._saver.submit(self._save, done), time.monotonic()

    def _save(self, done: int) -> None:
        try:
            entry = {"version": VERSION, "blocks": done, "sizes": self._sync()}
            with self._lock:
                if not self._discarded:
                    with self._journal.open("a") as journal:
                        journal.write("\n" + json.dumps(entry))
        except OSError as error:
            raise write_error(self.targets[0].path, error) from error
        finally:
            if self._discarded:  # Windows could not remove what this thread had open
                self.discard()

    def _sync(self) -> list[int]:
        sizes = []
        for target in self.targets:
            try:
                with target.part.open("r+b") as file:
                    sizes.append(os.fstat(file.fileno()).st_size)
                    os.fsync(file.fileno())
            except FileNotFoundError as error:
                raise lost_part(target) from error
            except OSError as error:
                raise write_error(target.path, error) from error
        return sizes

    def finish(self, progress: Progress) -> None:
        """Give the files their names."""
        syncing = self._saver.submit(self._sync)
        while wait([syncing], _POLL).not_done:
            progress(0)
        if self._saving:
            self._saving.result()  # a disk reports a failed write only once
        progress(1)
        for target, size in zip(self.targets, syncing.result(), strict=True):
            if size != self._size:
                raise lost_part(target)
        for target in self.targets:
            try:
                target.part.replace(target.path)
            except OSError as error:
                raise write_error(target.path, error) from error
        self.discard()

    def discard(self) -> None:
        """Remove whatever is unfinished."""
        with self._lock:
            self._discarded = True
            for path in (self._journal, *(target.part for target in self.targets)):
                with suppress(OSError):
                    path.unlink()


def _is_intact(target: Destination, head: bytes, size: int) -> bool:
    try:
        with target.part.open("rb") as file:
            return file.read(len(head)) == head and target.part.stat().st_size >= size
    except OSError:
        return False
