"""Header indexes kept on disk, so that a large file opens again without a pass over its traces."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

import numpy as np
from pydantic import TypeAdapter

from tfgui.atomic import replacing
from tfgui.errors import InputError
from tfgui.folders import cache_folder, trim_cache
from tfgui.progress import Progress
from tfgui.survey.segy.header_index import Index, Summary, build_index
from tfgui.survey.segy.layout import Layout
from tfgui.survey.segy_options import SegyOptions
from tfgui.survey.source_file import Source

VERSION = 2  # raise it when the format changes, and when the same headers would be read differently
BUDGET = 500_000_000
MIN_TRACES = 2000  # fewer are scanned as fast as they are loaded
_ARRAYS = ("ilines", "xlines", "grid", "dead", "shifts", "weights")
_SUMMARY = TypeAdapter(Summary)


def cached_index(source: Source, layout: Layout, options: SegyOptions, progress: Progress) -> Index:
    """The stored index if it is of this very file and these options, or else a new one."""
    if layout.n_traces < MIN_TRACES:
        return build_index(source, layout, options, progress)
    name = hashlib.sha256(os.fsencode(source.path) + options.model_dump_json().encode()).hexdigest()[:32]
    path, stamp = cache_folder() / "indexes" / f"{name}.npz", _stamp(source, layout)
    if index := load_index(path, stamp):
        with suppress(OSError):
            os.utime(path)
        return index
    index = build_index(source, layout, options, progress)
    with suppress(OSError, InputError):
        path.parent.mkdir(parents=True, exist_ok=True)
        save_index(path, index, stamp)
        trim_cache(path.parent, BUDGET)
    return index


def _stamp(source: Source, layout: Layout) -> str:
    """Identify a version of a file, even if a copy or an editor has put its modification time back."""
    status = source.status
    content = hashlib.sha256(layout.head + layout.headers(source, layout.spread(16)).tobytes()).hexdigest()
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns} {content}"


def save_index(path: Path, index: Index, stamp: str) -> None:
    arrays = {name: getattr(index, name) for name in _ARRAYS}
    summary = np.frombuffer(_SUMMARY.dump_json(index.summary, by_alias=True), np.uint8)
    with replacing(path) as temporary, temporary.open("wb") as file:
        np.savez(file, version=VERSION, stamp=stamp, summary=summary, **arrays)


def load_index(path: Path, stamp: str) -> Index | None:
    """Read a stored index. None if it is absent, stale, of another version or damaged."""
    try:
        with path.open("rb") as file, np.load(file) as stored:
            if stored["version"] != VERSION or stored["stamp"] != stamp:
                return None
            summary = _SUMMARY.validate_json(stored["summary"].tobytes())
            return Index(summary, *(stored[name] for name in _ARRAYS))
    except Exception:  # a damaged archive fails in many ways, and the cure is always to rebuild it
        return None
