"""An open ZGY or VDS file."""

import platform
import sys
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import numpy as np

from tfgui.arrays import Bools, Floats, Ints
from tfgui.errors import InputError, Refusal
from tfgui.progress import Progress, silent
from tfgui.survey.bricked.brick_cache import BrickCache
from tfgui.survey.bricked.brick_store import Store, Triple
from tfgui.survey.bricked.bricked_axes import directions, find_frame
from tfgui.survey.segy_options import SegyOptions, note_bad_samples
from tfgui.survey.source_file import Source
from tfgui.survey.survey import Survey
from tfgui.survey.survey_frame import file_size
from tfgui.text.questions import ReadingNotes
from tfgui.threads import spans

OPTIONS = ("domain", "dt")  # the others say where SEG-Y keeps things
_BLOCK = 1 << 21  # samples


def _open_store(label: str, path: Path) -> Store:
    try:
        if label == "ZGY":
            from tfgui.survey.bricked.zgy import ZgyStore

            return ZgyStore(path)
        from tfgui.survey.bricked.vds import VdsStore

        return VdsStore(path)
    except ImportError as error:
        way_out = 'Install tfgui with its "formats" extra (pip install ".[formats]"), or export the data'
        if label == "VDS" and sys.platform == "darwin":
            way_out = "There is none for macOS, so export the data"
        elif label == "VDS" and (
            sys.version_info >= (3, 14) or platform.machine() not in ("x86_64", "AMD64")
        ):
            way_out = "It needs Python 3.13 or older on an x86 processor. Use that, or export the data"
        elif getattr(sys, "frozen", False):
            way_out = 'The app has none: use tfgui from pip with its "formats" extra, or export the data'
        raise InputError(
            f"{path.name} is a {label} file, whose reader is not installed. {way_out} as SEG-Y."
        ) from error


@contextmanager
def _as_damage(label: str, source: Source) -> Iterator[None]:
    """Turn any failure of a format's library into an InputError that calls the file damaged."""
    source.check()
    try:
        with np.errstate(all="ignore"):
            yield
    except Refusal:
        raise
    except Exception as error:
        source.check()
        raise InputError(
            f"{source.path.name} is a {label} file that is damaged, cut short or of an unknown version "
            f"({str(error).strip()[:100] or type(error).__name__}). Copy it again, or export it as SEG-Y."
        ) from error
    source.check()  # a library need not notice that a brick has gone


def _read(label: str, source: Source, store: Store, start: Triple, shape: Triple) -> Floats:
    with _as_damage(label, source):
        return store.read(start, shape)


def _close(store: Store, boxes: BrickCache) -> None:
    boxes.forget()
    with suppress(Exception):
        store.close()


class BrickedSurvey(Survey):
    """A ZGY or VDS volume, read brick by brick on demand. Traces are numbered inline by inline."""

    def __init__(self, path: Path, label: str, options: SegyOptions) -> None:
        given = options.model_dump(exclude_none=True)
        if wrong := [name for name, value in given.items() if name not in OPTIONS and value != "3d"]:
            raise Refusal(f"{path.name} is a {label} file, and {wrong[0]} is only for SEG-Y. Leave it out.")
        self._source, self._notes = Source(path), ReadingNotes()
        with _as_damage(label, self._source):
            store = _open_store(label, self._source.path)
        self._header = header = store.description
        self._bricks = BrickCache(partial(_read, label, self._source, store), header.shape, header.brick)
        weakref.finalize(self, _close, store, self._bricks)
        with _as_damage(label, self._source):
            super().__init__(self._source.path, find_frame(path.name, header, options, self._notes))
        self.options, self.size, self.text_header = options, self._source.size, header.text
        self.doubts, self._label = self._notes.doubts, label
        self._known_live, self._known_empty = np.zeros((2, self.n_traces), bool)
        self._bad_counts, self._all_checked = np.zeros(self.n_traces, np.int32), False
        # A file that is cut short has lost one of these.
        self._stored(np.array([0, self.n_traces - 1]), np.array([0, self.n_samples - 1]), 1, 0.0)

    @property
    def warnings(self) -> list[str]:
        return self._notes.assumed + note_bad_samples(self._bad_counts, self._all_checked)

    def facts(self) -> list[tuple[str, str]]:
        return [
            *super().facts(),
            ("Format", f"{self._label}, {self._header.storage}"),
            ("Size", file_size(self.size)),
        ]

    def check(self) -> None:
        self._source.check()

    def check_samples(self, progress: Progress = silent) -> None:
        for span in spans(self.n_traces, max(1, _BLOCK // self.n_samples)):
            self.traces(span.start, span.stop)
            progress(span.stop / self.n_traces)
        self._all_checked = True

    def _stored(self, numbers: Ints, starts: Ints, length: int, blank: float) -> Floats:
        rows, columns = (
            places if way > 0 else count - 1 - places
            for places, way, count in zip(
                self.places(numbers), directions(self._header), self.grid.shape, strict=True
            )
        )
        out = self._bricks.windows(rows, columns, starts, length)
        if not (good := np.isfinite(out)).all():
            out[~good] = blank
            self._bad_counts[numbers] = np.maximum(self._bad_counts[numbers], (~good).sum(axis=1))
        return out

    def _windows(self, numbers: Ints, starts: Ints, length: int, blank: float) -> Floats:
        self.check()
        out = self._stored(numbers, starts, length, blank)
        if blank != 0:
            quiet = np.flatnonzero(~(np.abs(out[:, length // 2]) > self._header.quiet))
            quiet = quiet[~self._have_sound(out[quiet])]
            out[quiet[self._are_empty(numbers[quiet], starts[quiet])]] = blank
        return out

    def _have_sound(self, windows: Floats) -> Bools:
        return np.any(np.abs(windows) > self._header.quiet, axis=1)

    def _are_empty(self, numbers: Ints, near: Ints) -> Bools:
        """Tell which traces are only padding. Short reads clear most without unpacking other bricks."""
        middle, whole = np.full_like(near, self.n_samples // 2), np.zeros_like(near)
        for starts, length in ((near - 8, 16), (middle, 16), (whole, self.n_samples)):
            unknown = np.flatnonzero(~(self._known_live[numbers] | self._known_empty[numbers]))
            for span in spans(len(unknown), max(1, _BLOCK // length)):
                some = numbers[unknown[span]]
                live = self._have_sound(self._stored(some, starts[unknown[span]], length, 0.0))
                self._known_live[some[live]] = True
                if starts is whole:
                    self._known_empty[some[~live]] = True
        return self._known_empty[numbers]
