"""Atlases and leads kept on disk, so that a file that has been scanned opens on them at once."""

import hashlib
import json
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from tfgui import __version__
from tfgui.arrays import Bools, Floats
from tfgui.atomic import replacing
from tfgui.errors import InputError
from tfgui.folders import cache_folder, trim_cache
from tfgui.interpret.atlas.contents import Atlas, Find, Place
from tfgui.interpret.leads import Lead
from tfgui.survey import Survey

VERSION = 1  # raise it when the format changes, and when the same file would give another atlas
BUDGET = 1_000_000_000

_ARRAYS = "numbers", "freqs", "holds", "rough_times"
_NOT_NUMBERS = "mask", "top", "base", "_level"  # among the fields of a lead
_KEPT_TIMES = 300_000  # traces up to which the finds' levels are kept too


def atlas_path(
    survey: Survey, between: tuple[float, float] | None, within: Bools | None, key: str
) -> Path | None:
    """Name the cache's file for this very survey and scope. None for a survey that is not a file's own."""
    if not survey.size:
        return None
    survey.check()
    try:
        status = survey.path.stat()
    except OSError:
        return None
    stamp = str(survey.path.resolve()), status.st_size, status.st_mtime_ns, status.st_ctime_ns
    what = __version__, type(survey).__name__, survey.options.model_dump_json(), survey.dt, between, key
    digest = hashlib.sha256(ascii((stamp, what)).encode())
    # Some samples too, as a copy or an editor may have put the times back.
    digest.update(survey.read(np.linspace(0, survey.n_traces - 1, 32).astype(int)).tobytes())
    digest.update(b"" if within is None else np.packbits(within).tobytes())
    return cache_folder() / "atlases" / f"{digest.hexdigest()[:32]}.npz"


def save_atlas(path: Path, atlas: Atlas, with_times: bool = False) -> None:
    """Keep it if the disk allows. `with_times` computes the levels of its finds and keeps them too."""
    finds = [(each.time, each.score, each.freqs, each.form, each.place, each.index) for each in atlas.finds]
    arrays = {f"cells{rank}": each.cells for rank, each in enumerate(atlas.finds)}
    for rank, each in enumerate(atlas.finds):
        if with_times and each.shape[0] * each.shape[1] <= _KEPT_TIMES:
            arrays[f"times{rank}"] = each.times.astype(np.float32)
    arrays |= {name: np.asarray(getattr(atlas, name)) for name in (*_ARRAYS, "pictures")}
    arrays["ilines"], arrays["xlines"] = atlas.lines
    arrays["facts"] = np.array(json.dumps({"seeds": atlas.seeds, "box": atlas.box, "finds": finds}))
    _save(path, arrays)


def _save(path: Path, arrays: dict[str, Any]) -> None:
    with suppress(OSError, InputError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as temporary, temporary.open("wb") as file:
            np.savez(file, allow_pickle=False, version=VERSION, **arrays)
        trim_cache(path.parent, BUDGET)


def load_atlas(path: Path, survey: Survey, level: Callable[[int], Floats]) -> Atlas | None:
    """Return None if it is absent, of another version or damaged. `level` gives a level's times."""
    try:
        with path.open("rb") as file, np.load(file) as stored:
            if stored["version"] != VERSION:
                return None
            facts, numbers, finds = json.loads(str(stored["facts"])), stored["numbers"], []
            shape = len(survey.ilines), len(survey.xlines)
            for rank, (time, score, freqs, form, place, index) in enumerate(facts["finds"]):
                kept = stored.get(f"times{rank}")
                times = partial(level, int(numbers[index])) if kept is None else partial(kept.astype, float)
                cells = stored[f"cells{rank}"]
                finds.append(Find(time, score, tuple(freqs), form, tuple(place), index, cells, shape, times))
            atlas = Atlas(
                seeds=tuple(map(tuple, facts["seeds"])),
                pictures=tuple(stored["pictures"]),
                box=tuple(facts["box"]),
                lines=(stored["ilines"], stored["xlines"]),
                finds=tuple(finds),
                finished=True,
                **{name: stored[name] for name in _ARRAYS},
            )
    except Exception:  # a damaged archive fails in many ways, and the cure is always to scan again
        return None
    with suppress(OSError):
        os.utime(path)
    return atlas


def save_leads(path: Path, leads: list[Lead]) -> None:
    """Keep them if the disk allows."""
    names = [each.name for each in fields(Lead) if each.name not in _NOT_NUMBERS]
    facts = [{name: np.asarray(getattr(lead, name)).item() for name in names} for lead in leads]
    arrays = {"facts": np.array(json.dumps(facts))}
    for rank, lead in enumerate(leads):
        arrays[f"traces{rank}"] = np.flatnonzero(lead.mask)
        arrays[f"ends{rank}"] = np.array([lead.top[lead.mask], lead.base[lead.mask]])
    _save(path, arrays)


def load_leads(path: Path, survey: Survey, layer: Callable[[Place], Floats]) -> list[Lead] | None:
    """Return None if they are absent, of another version or damaged. `layer` is that through a point."""
    try:
        with path.open("rb") as file, np.load(file) as stored:
            if stored["version"] != VERSION:
                return None
            leads = []
            for rank, facts in enumerate(json.loads(str(stored["facts"]))):
                mask, ends = np.zeros(survey.grid.shape, bool), stored[f"ends{rank}"]
                mask.flat[stored[f"traces{rank}"]] = True
                top, base = maps = np.full((2, *mask.shape), np.nan, ends.dtype)
                maps[:, mask] = ends
                level = partial(layer, (facts["inline"], facts["xline"], facts["time"]))
                leads.append(Lead(mask=mask, top=top, base=base, _level=level, **facts))
    except Exception:  # as for an atlas
        return None
    return leads
