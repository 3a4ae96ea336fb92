"""The atlas of a survey from start to finish: from the cache, on this computer, or on a cluster."""

import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tfgui.arrays import Bools
from tfgui.batch.atlas_cache import atlas_path, load_atlas, load_leads, save_atlas, save_leads
from tfgui.batch.cluster import Cluster
from tfgui.batch.source_identity import WatchedSource
from tfgui.errors import InputError, Refusal
from tfgui.interpret.atlas.atlas_making import AtlasMaker, Preview
from tfgui.interpret.atlas.contents import Atlas, Find
from tfgui.interpret.atlas.tile_scan import ScanPlan, Tile, TileResult, scan_tile
from tfgui.interpret.layers import LayerStack, layer_stack
from tfgui.interpret.leads import Lead, find_leads
from tfgui.progress import Progress, part, silent
from tfgui.survey import Survey

# Solves the stack. It takes a progress callback, and a function to call with a rough stack first, or None.
StackSource = Callable[[Progress, Callable[[LayerStack], None] | None], LayerStack]

_POLL = 0.03  # s


def scan(
    survey: Survey,
    *,
    between: tuple[float, float] | None = None,
    within: ArrayLike | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> list[Find]:
    """Search every layer of a volume for channels and bright patches, and return the levels that hold them.

    A feature counts if it stands out on its level and has gone two to five periods above or below, which
    faults and footprint have not. The search goes tile by tile, so a survey may be larger than memory. The
    result for a file is kept in tfgui's cache. On a 2D line only bright patches can be told.

    Parameters
    ----------
    survey : Survey
        From `open_survey`.
    between : (float, float), optional
        Search only the levels whose median time lies between these, in s.
    within : (ilines, xlines) of bool, optional
        Search only these traces.
    scheduler : str, optional
        The address of a Dask scheduler, such as "tcp://HOST:8786", whose workers then take the tiles.
    progress : callable, optional
        Is called with the fraction done, and may raise to cancel.

    Returns
    -------
    list of Find
        Best first, one for each feature, and at most 12; empty if nothing stands out. Each has the level's
        `.times` (ilines, xlines) in s, a `.score`, and `.freqs` in Hz for its blend: `map_values(survey,
        find.times, "blend", freqs=find.freqs)`. `.time` is its median time, `.form` is "ribbon" or "patch",
        `.mask` is roughly where it lies, and `.place` is the (inline, crossline, time) of its strongest part.

    Examples
    --------
    >>> import numpy as np
    >>> import tfgui
    >>> from tfgui.survey import ArraySurvey
    >>> from tfgui.synthetic.folded_layers import folded_layers
    >>> cube = folded_layers((60, 80, 100), fold=0, throw=0, snr_db=20).cube
    >>> tfgui.scan(ArraySurvey(cube, 0.004))
    []
    >>> cube[26:34, :, 48:53] += 3 * np.array([-0.5, 0.5, 1, 0.5, -0.5])
    >>> [(find.form, round(find.time, 1)) for find in tfgui.scan(ArraySurvey(cube, 0.004))]
    [('ribbon', 0.2)]
    """
    atlas = atlas_of(survey, between, within, scheduler=scheduler, progress=progress, with_times=True)
    return list(atlas.finds)


def atlas_of(
    survey: Survey,
    between: tuple[float, float] | None = None,
    within: ArrayLike | None = None,
    *,
    solve: StackSource | None = None,
    stack_key: str = "",
    scheduler: str | None = None,
    progress: Progress = silent,
    preview: Preview | None = None,
    with_times: bool = False,
) -> Atlas:
    """Return the whole atlas. A `solve` that honours faults or horizons needs a `stack_key` of its own."""
    between, mask = _checked_scope(survey, between, within)
    solve = solve or (lambda progress, rough: layer_stack(survey, progress=progress, preview=rough))
    path = atlas_path(survey, between, mask, stack_key)
    if path and (stored := load_atlas(path, survey, lambda number: solve(silent, None).level(number).times)):
        progress(1.0)
        return stored

    def show_rough(rough: LayerStack) -> None:
        with suppress(Refusal):  # the true stack will tell
            draft = AtlasMaker(rough, between, mask, part(progress, 0, 0)).draft
            if preview:
                preview(lambda: draft)

    share = 0.2 if survey.n_traces < 200_000 else 0.2 * 200_000 / survey.n_traces  # the solve is bounded
    stack = solve(part(progress, 0, share), show_rough if preview else None)
    maker = AtlasMaker(stack, between, mask, part(progress, share, share))
    if preview:
        preview(lambda: maker.draft)
    runner = None if scheduler is None else partial(_on_cluster, scheduler, survey)
    atlas = maker.finish(part(progress, share, 1), preview, runner)
    survey.check()
    if path:
        save_atlas(path, atlas, with_times)
    progress(1.0)
    return atlas


def leads_of(
    survey: Survey,
    between: tuple[float, float] | None,
    within: ArrayLike | None,
    solve: StackSource,
    stack_key: str,
    progress: Progress = silent,
) -> list[Lead]:
    """Return the leads that go with `atlas_of` the same arguments."""
    between, mask = _checked_scope(survey, between, within)
    path = atlas_path(survey, between, mask, f"leads {stack_key}")
    leads = load_leads(path, survey, lambda at: solve(silent, None).layer([at]).times) if path else None
    if leads is None:
        stack = solve(part(progress, 0, 0.2), None)
        leads = find_leads(survey, stack=stack, between=between, within=mask, progress=part(progress, 0.2, 1))
        survey.check()
        if path:
            save_leads(path, leads)
    return leads


def _checked_scope(
    survey: Survey, between: Any, within: ArrayLike | None
) -> tuple[tuple[float, float] | None, Bools | None]:
    """Return the interval and the mask as they are used, or refuse them."""
    if survey.kind == "gathers":
        raise Refusal(
            f"{survey.name} holds gathers, which have no layers to scan. Give a stacked volume or line."
        )
    if between is not None:
        try:
            top, base = map(float, between)
        except (TypeError, ValueError):
            raise Refusal(
                "`between` must be two times in seconds: the first and the last to search."
            ) from None
        if not (top < base and top <= survey.times[-1] and base >= survey.times[0]):
            scale, unit = survey.domain.z_scale, survey.domain.z_unit
            first, last = survey.times[[0, -1]] * scale
            raise Refusal(
                f"The interval is {top * scale:g} to {base * scale:g} {unit}, but must run downward and meet "
                f"{survey.name}, which runs from {first:g} to {last:g} {unit}."
            )
        between = top, base
    if within is None:
        return between, None
    mask = np.asarray(within)
    if mask.shape != survey.grid.shape or mask.dtype != bool:
        raise Refusal(f"`within` must be True or False for each trace, in the shape {survey.grid.shape}.")
    if not (mask & (survey.grid >= 0)).any():
        raise Refusal(f"No trace of {survey.name} lies in the area to search.")
    return between, mask


@dataclass(frozen=True)
class _TileWork:
    """A worker solves the stack once for itself, which is quicker than sending it with every tile."""

    plan: ScanPlan
    targets: tuple[()] = ()

    def run(self, survey: Survey, block: Tile, progress: Progress, *, shared: bool = False) -> TileResult:
        stack = layer_stack(survey)
        if len(stack) != len(self.plan.freqs):
            raise InputError(
                f"A worker finds {len(stack)} levels where this computer finds {len(self.plan.freqs)}. "
                "Install the same numpy and numba on all, or scan without a scheduler."
            )
        return scan_tile(stack, self.plan, block, progress)


def _on_cluster(
    address: str, survey: Survey, plan: ScanPlan, tiles: Sequence[Tile], progress: Progress
) -> Iterator[tuple[Tile, TileResult]]:
    if not survey.size:
        raise Refusal(
            f"Workers read the survey's file, and {survey.name} has none. Scan it without a scheduler."
        )
    source, waiting = WatchedSource(survey), list(tiles)
    running: dict[Future[TileResult], Tile] = {}
    with closing(Cluster(address, survey, source, _TileWork(plan))) as cluster:
        while running or waiting:
            progress(1 - (len(running) + len(waiting)) / len(tiles))
            capacity = cluster.capacity()
            while waiting and len(running) < capacity:
                tile = waiting.pop(0)
                running[cluster.submit(tile)] = tile
            if not running:
                time.sleep(_POLL)
            for future in wait(running, _POLL, FIRST_COMPLETED).done:
                yield running.pop(future), future.result()
            source.check()
