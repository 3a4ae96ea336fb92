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
from itertools import product
from pathlib import Path
from typing import NamedTuple

from tfgui.atomic import replace_together, write_error
from tfgui.batch.blocks import Destination, lost_part
from tfgui.errors import InputError
from tfgui.notes import Note, Notes
from tfgui.progress import Progress

VERSION = 2  # 1 had no notes
KEY_LENGTH = 12
SAVE_EVERY = 1.0  # s
_POLL = 0.03  # s
_ATTEMPTS = 8


class ExportPaused(InputError):
    """An export stopped for a cause outside itself, so what it has written is kept for the next run."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"{cause}. Run the same export again to go on from where it stopped.")


class JournalEntry(NamedTuple):
    """One record of an export's journal: how far the unfinished files are safely written."""

    blocks: int  # how many leading ones are on the disk
    sizes: list[int]  # that each file had then
    notes: list[Note]


def read_journal(path: Path) -> JournalEntry:
    with suppress(OSError):
        for line in reversed(path.read_bytes().splitlines()):
            with suppress(ValueError, KeyError, TypeError):  # a kill can tear the last line
                entry = json.loads(line)
                if entry["version"] <= VERSION:
                    notes = Notes(entry.get("notes", [])).dump()
                    return JournalEntry(int(entry["blocks"]), [int(size) for size in entry["sizes"]], notes)
    return JournalEntry(0, [], [])


class PartialOutputs:
    """The unfinished outputs of an export, of `size` bytes each. They take their names once all are whole."""

    def __init__(self, paths: Sequence[Path], key: str, size: int) -> None:
        key = key[:KEY_LENGTH]
        self.targets = tuple(Destination(path, path.with_name(f"{path.name}.{key}.part")) for path in paths)
        self.journal = paths[0].with_name(f"{paths[0].name}.{key}.journal")
        self.notes, self.done = Notes(), 0
        self._size = size
        self._saver = ThreadPoolExecutor(1, "tfgui-save")  # waiting for a disk must not hold up a cancel
        self._saving: Future[None] | None = None
        self._saved_at = time.monotonic()
        self._lock, self._discarded = threading.Lock(), False

    def adopt(self, other: "PartialOutputs", heads: Sequence[bytes]) -> None:
        """Take over the unfinished files of the same export from under another resume key."""
        with suppress(OSError):  # `start` then begins anew
            for theirs, ours, head in zip(other.targets, self.targets, heads, strict=True):
                with theirs.part.replace(ours.part).open("r+b") as file:
                    file.write(head)
            other.journal.replace(self.journal)

    def start(self, heads: Sequence[bytes]) -> None:
        """Make or find the files. `done` is then the number of blocks that they already hold."""
        done, sizes, notes = read_journal(self.journal)
        if len(sizes) == len(self.targets) and all(map(_is_intact, self.targets, heads, sizes)):
            self.notes, self.done = Notes(notes), done
        self._remove_stale("part", "journal")
        for target, head in zip(self.targets, heads, strict=True):
            try:
                if not self.done:
                    self.journal.unlink(missing_ok=True)
                    target.part.write_bytes(head)
            except OSError as error:
                raise write_error(target.path, error) from error
        self._check_space()

    def _remove_stale(self, *endings: str) -> None:
        """Remove the unfinished files that other, killed exports to these names left."""
        ours = {self.journal, *(target.part for target in self.targets)}
        for target, ending in product(self.targets, endings):
            pattern = f"{glob.escape(target.path.name)}.{'[0-9a-f]' * KEY_LENGTH}.{ending}"
            for path in set(target.path.parent.glob(pattern)) - ours:
                with suppress(OSError):
                    path.unlink()

    def _check_space(self) -> None:
        needed: dict[int, int] = {}
        for target in self.targets:
            status = target.part.stat()
            held = min(status.st_size, 512 * getattr(status, "st_blocks", status.st_size))
            needed[status.st_dev] = needed.get(status.st_dev, 0) + self._size - held
        for target in self.targets:
            wanted, free = needed[target.part.stat().st_dev], shutil.disk_usage(target.path.parent).free
            if wanted > free:
                cause = (
                    f"Cannot write {target.path}: the disk is too full. The export needs "
                    f"{wanted / 1e6:,.1f} MB and {free / 1e6:,.1f} MB are free. Free some space"
                )
                raise ExportPaused(cause) if self.done else InputError(f"{cause} or choose another disk.")

    def reached(self, done: int) -> None:
        """Record that the first `done` blocks are written, and now and then flush them to the disk."""
        self.done = done
        if self._saving:
            if not self._saving.done():
                return
            self._saving.result()
        if time.monotonic() - self._saved_at >= SAVE_EVERY:
            self._saving = self._saver.submit(self._save, done, self.notes.dump())
            self._saved_at = time.monotonic()

    def _save(self, done: int, notes: list[Note]) -> None:
        entry = {"version": VERSION, "blocks": done, "sizes": self._sync(), "notes": notes}
        try:
            with self._lock:
                if not self._discarded:
                    with self.journal.open("a") as journal:
                        journal.write("\n" + json.dumps(entry))
        except OSError as error:
            raise write_error(self.targets[0].path, error) from error

    def _sync(self) -> list[int]:
        sizes = []
        for target in self.targets:
            if self._discarded:
                break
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
        try:
            replace_together([(target.part, target.path) for target in self.targets])
        except InputError as error:
            cause = str(error).partition(". Choose")[0].rstrip(".")
            raise ExportPaused(
                f"{cause}. The older results are unchanged, and the new ones are kept"
            ) from error
        self._remove_stale("old")
        self.discard()

    def keep(self) -> None:
        """Flush what is written to the disk, so that the next run can go on from it."""
        self._saver.shutdown()
        if not self.done:
            self.discard()
            return
        with suppress(InputError):  # the last entry still holds
            self._save(self.done, self.notes.dump())

    def discard(self) -> None:
        """Remove whatever is unfinished."""
        with self._lock:
            self._discarded = True
        for attempt in range(_ATTEMPTS):
            held = False
            for path in (self.journal, *(target.part for target in self.targets)):
                with suppress(OSError):
                    path.unlink()
                held |= os.path.lexists(path)
            if not held:
                break
            # Windows removes no file that our saver, a worker or a virus scanner has open.
            self._saver.shutdown()
            time.sleep(_POLL * attempt)


def _is_intact(target: Destination, head: bytes, size: int) -> bool:
    try:
        with target.part.open("rb") as file:
            return file.read(len(head)) == head and target.part.stat().st_size >= size
    except OSError:
        return False
