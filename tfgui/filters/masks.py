"""Filtering with drawn masks, and the file that holds them."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, ValidationError, model_validator

from tfgui.arrays import Floats
from tfgui.atomic import write_text
from tfgui.errors import InputError
from tfgui.filters.base import BaseRecipe, first_problem
from tfgui.filters.panel import Panel
from tfgui.filters.shapes import Band, Box, Mask, Polygon
from tfgui.progress import Progress
from tfgui.threads import run_blocks, spans

__all__ = ["Band", "Box", "Mask", "Masking", "Polygon", "load_masks", "save_masks"]

FORMAT = "tfgui masks"
VERSION = 1
_LARGEST_FILE = 20_000_000
_BLOCK_SAMPLES = 4000


class Masking(BaseRecipe):
    """Keeps what any `keep` mask covers (everything if there is none), less what any `remove` mask covers."""

    label = "Masks"
    summary = "Keep or remove what you draw on the time-frequency picture"

    kind: Literal["mask"] = "mask"
    method: str = Field("sst", title="Transform", description="The picture in which the masks act")
    window: dict[str, float] = Field({}, title="Window", description="The transform's window settings")
    masks: tuple[Mask, ...] = ()

    @model_validator(mode="after")
    def _known_transform(self) -> Self:
        from tfgui.transforms.methods import METHODS

        if self.method not in METHODS:
            raise ValueError(f"There is no method {self.method!r}; the methods are {', '.join(METHODS)}")
        names = [field.name for field in METHODS[self.method].fields]
        if unknown := [name for name in self.window if name not in names]:
            raise ValueError(f"The window of {self.method} takes {', '.join(names)}, not {unknown[0]!r}")
        return self

    def __hash__(self) -> int:
        return hash((self.method, frozenset(self.window.items()), self.masks))

    @property
    def needs_offsets(self) -> bool:
        return any(mask.follow == "offset" for mask in self.masks)

    @property
    def needs_horizon(self) -> bool:
        return any(mask.follow == "horizon" for mask in self.masks)

    def describe(self) -> str:
        shapes = ", ".join(f"{mask.action} {mask.shape}" for mask in self.masks)
        return f"{self.method.upper()} masks: {shapes or 'none'}"

    def weights(
        self, times: Floats, freqs: Floats, *, offset: float | None = None, horizon: float | None = None
    ) -> Floats:
        """(freqs, times), 0 for removed to 1 for kept, on the trace at `offset` (m) and `horizon` (s)."""
        shifts = [mask.shift(offset, horizon) for mask in self.masks]
        covers = [
            mask.cover(times - shift, freqs) if np.isfinite(shift) else None
            for mask, shift in zip(self.masks, shifts, strict=True)
        ]
        return self._combine(covers, (len(freqs), len(times)))

    def _combine(self, covers: Sequence[Floats | None], shape: tuple[int, int]) -> Floats:
        """A cover of None has no pick to hang from. It removes nothing, and so keeps everything."""
        pairs = list(zip(self.masks, covers, strict=True))
        keeps = [1.0 if cover is None else cover for mask, cover in pairs if mask.action == "keep"]
        weights = np.full(shape, 0 if keeps else 1, np.float32)
        for keep in keeps:
            np.maximum(weights, keep, out=weights)
        for mask, cover in pairs:
            if mask.action == "remove" and cover is not None:
                np.minimum(weights, 1 - cover, out=weights)
        return weights

    def _filter(self, panel: Panel, progress: Progress) -> Floats:
        from tfgui.transforms import tfr

        if not self.masks:
            return panel.traces
        count, samples = panel.traces.shape
        offsets = panel.known_offsets() if self.needs_offsets else np.zeros(count)
        window: dict[str, Any] = self.window
        freqs = tfr(panel.traces[0], panel.dt, self.method, **window).freqs
        placed = [_Placed(mask, mask.shift(offsets, panel.horizon), panel, freqs) for mask in self.masks]
        result = panel.traces.copy()

        def work(block: slice) -> None:
            numbers = np.arange(count)[block][panel.alive[block]]
            if len(numbers):
                shape = (len(freqs), samples)
                weights = np.stack([self._combine([mask.at(n) for mask in placed], shape) for n in numbers])
                picture = tfr(panel.traces[numbers], panel.dt, self.method, **window)
                # Subtracting what is removed keeps the rest exact, also where the inverse is approximate.
                result[numbers] -= picture.inverse(1 - weights)

        run_blocks(work, spans(count, max(1, _BLOCK_SAMPLES // samples)), progress)
        return result


class _Placed:
    """A mask drawn once, and slid to each trace: drawing a polygon costs more than the transform."""

    def __init__(self, mask: Mask, shifts: Floats, panel: Panel, freqs: Floats) -> None:
        self._mask, self._shifts, self._times, self._freqs = mask, shifts, panel.times, freqs
        self._samples = len(panel.times)
        self._steps = shifts / panel.dt
        known = self._steps[np.isfinite(self._steps)]
        self._latest = int(np.ceil(known.max())) if len(known) else 0
        spread = self._latest - int(np.floor(known.min())) if len(known) else 0
        self._cover = None
        if spread <= 20 * self._samples:
            steps = np.arange(self._samples + spread + 1) - self._latest
            self._cover = mask.cover(panel.t0 + panel.dt * steps, freqs)

    def at(self, trace: int) -> Floats | None:
        if not np.isfinite(self._steps[trace]):
            return None
        if self._cover is None:
            return self._mask.cover(self._times - self._shifts[trace], self._freqs)
        start, fraction = divmod(float(self._latest - self._steps[trace]), 1)
        cover = self._cover[:, int(start) : int(start) + self._samples + 1]
        return cover[:, :-1] + fraction * (cover[:, 1:] - cover[:, :-1]) if fraction else cover[:, :-1]


def save_masks(path: Path | str, masking: Masking) -> None:
    content = {"format": FORMAT, "version": VERSION} | masking.model_dump(mode="json", exclude={"kind"})
    write_text(Path(path), json.dumps(content, indent=2) + "\n")


def load_masks(path: Path | str) -> Masking:
    """Read a mask file in UTF-8, -16 or -32. InputError if it is damaged or from a newer tfgui."""
    content = _read_json(Path(path))
    if not isinstance(content, dict) or content.pop("format", None) != FORMAT:
        raise InputError(f"{path} is not a tfgui mask file. Choose one saved from the Filter view.")
    version = content.pop("version", None)
    if type(version) not in (int, float) or not version >= 1:
        raise InputError(f'{path} has no valid version. Add "version": {VERSION}, or save the masks again.')
    if version > VERSION:
        raise InputError(
            f"{path} was saved by a newer tfgui (mask version {version}). Update tfgui to open it."
        )
    try:
        return Masking.model_validate({"masks": None} | content)
    except ValidationError as error:
        raise InputError(
            f"{path} is damaged ({first_problem(error)}). Mend it, or save the masks again."
        ) from None


def _read_json(path: Path) -> Any:
    try:
        with path.open("rb") as file:
            raw = file.read(_LARGEST_FILE)
    except OSError as error:
        raise InputError(
            f"Cannot read {path}: {error.strerror}. Check the name and its permissions."
        ) from error
    try:
        return json.loads(raw)
    except json.JSONDecodeError as error:
        cause = (
            f"it stops being JSON at line {error.lineno}, column {error.colno}"
            if raw.strip()
            else "it is empty"
        )
    except (ValueError, RecursionError):
        cause = "it is not JSON text"
    raise InputError(f"{path} is damaged or not a mask file: {cause}. Mend it, or save the masks again.")
