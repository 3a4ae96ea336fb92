"""Filtering with drawn masks, and the file that holds them."""

import json
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from tfgui import limits
from tfgui.arrays import Floats, Ints
from tfgui.atomic import write_text
from tfgui.errors import Refusal
from tfgui.filters.filter_recipe import BaseRecipe
from tfgui.filters.mask_shapes import Band, Box, Mask, Polygon
from tfgui.filters.receiver_layout import doubt_about
from tfgui.filters.trace_panel import TracePanel
from tfgui.notes import note
from tfgui.progress import Progress
from tfgui.threads import run_blocks
from tfgui.transforms.methods import METHODS
from tfgui.versioned import read_versioned

__all__ = ["Band", "Box", "Mask", "Masking", "Polygon", "load_masks", "save_masks"]


class Masking(BaseRecipe):
    """The filter that keeps what `keep` masks cover (or all), less what `remove` masks cover."""

    label = "Masks"
    summary = "Keep or remove what you draw on the time-frequency picture"

    kind: Literal["mask"] = "mask"
    method: str = Field(default="sst", title="Transform", description="The picture in which the masks act")
    window: dict[str, float] = Field(
        default={}, title="Window", description="The transform's window settings"
    )
    masks: tuple[Mask, ...] = ()

    @field_validator("masks", mode="before")
    @classmethod
    def _not_too_many(cls, masks: Any) -> Any:
        """Refuse too many masks before they are parsed, which would take long."""
        if isinstance(masks, list | tuple):
            limits.check_count(len(masks), limits.MASKS, "masks")
        return masks

    @model_validator(mode="after")
    def _not_too_fine(self) -> Self:
        corners = sum(len(mask.points) for mask in self.masks if not isinstance(mask, Box))
        limits.check_count(corners, limits.MASK_CORNERS, "corners in the masks")
        return self

    @model_validator(mode="after")
    def _known_transform(self) -> Self:
        if self.method not in METHODS:
            raise Refusal(f"There is no method {self.method!r}; the methods are {', '.join(METHODS)}")
        fields = {field.name: field for field in METHODS[self.method].fields}
        for name, value in self.window.items():
            if name not in fields:
                raise Refusal(f"The window of {self.method} takes {', '.join(fields)}, not {name!r}")
            if value < 0 <= fields[name].minimum:
                raise Refusal(f"The window's {name} cannot be negative")
        return self

    def __hash__(self) -> int:
        return hash((self.method, frozenset(self.window.items()), self.masks))

    @property
    def needs_offsets(self) -> bool:
        return any(mask.follow in ("offset", "fan") for mask in self.masks)

    @property
    def needs_horizon(self) -> bool:
        return any(mask.follow == "horizon" for mask in self.masks)

    def describe(self) -> str:
        shapes = ", ".join(f"{mask.action} {mask.shape}{_fan_text(mask)}" for mask in self.masks)
        return f"{self.method.upper()} masks: {shapes or 'none'}"

    def weights(
        self, times: Floats, freqs: Floats, *, offset: float | None = None, horizon: float | None = None
    ) -> Floats:
        """Return weights (freqs, times), 1 for kept, on the trace at `offset` (m) and `horizon` (s)."""
        shifts = [mask.shift(offset, horizon) for mask in self.masks]
        covers = [
            mask.on_trace(offset, horizon).cover(times, freqs) if np.isfinite(shift) else None
            for mask, shift in zip(self.masks, shifts, strict=True)
        ]
        return self._combine(covers, (len(freqs), len(times)))

    def _combine(self, covers: Sequence[Floats | None], shape: tuple[int, int]) -> Floats:
        """Combine the masks' covers into weights. None is a mask with no pick, which removes nothing."""
        pairs = list(zip(self.masks, covers, strict=True))
        keeps = [1.0 if cover is None else cover for mask, cover in pairs if mask.action == "keep"]
        weights = np.full(shape, 0 if keeps else 1, np.float32)
        for keep in keeps:
            np.maximum(weights, keep, out=weights)
        for mask, cover in pairs:
            if mask.action == "remove" and cover is not None:
                np.minimum(weights, 1 - cover, out=weights)
        return weights

    def _filter(self, panel: TracePanel, progress: Progress) -> Floats:
        if not self.masks:
            return panel.traces
        offsets = panel.known_offsets() if self.needs_offsets else np.zeros(len(panel.traces))
        if self.needs_offsets and (doubt := doubt_about(offsets[panel.alive], panel.times[-1])):
            note(doubt)

        def cover_of(mask: Mask, freqs: Floats) -> Callable[[int], Floats | None]:
            if mask.follow == "fan":
                return lambda trace: mask.on_trace(offsets[trace]).cover(panel.times, freqs)
            return _SlidingMask(mask, mask.shift(offsets, panel.horizon), panel, freqs).at

        def removed(freqs: Floats) -> Callable[[int], Floats]:
            covers, shape = [cover_of(mask, freqs) for mask in self.masks], (len(freqs), len(panel.times))
            return lambda trace: 1 - self._combine([cover(trace) for cover in covers], shape)

        return subtract_masked(panel, self.method, self.window, removed, progress)


def _fan_text(mask: Mask) -> str:
    return f" from {mask.vmin:.4g} to {mask.vmax:.4g} m/s" if mask.follow == "fan" else ""


def subtract_masked(
    panel: TracePanel,
    method: str,
    window: dict[str, Any],
    removed: Callable[[Floats], Callable[[int], Floats]],
    progress: Progress,
) -> Floats:
    """The traces less the inverse of their pictures times `removed(freqs)(trace)`, which is (freqs, samples).

    Subtracting keeps the rest exact, also where a method's inverse is approximate.
    """
    from tfgui.transforms import tfr

    weights_at = removed(tfr(panel.traces[0], panel.dt, method, **window).freqs)
    result = panel.traces.copy()

    def work(numbers: Ints) -> None:
        weights = np.stack([weights_at(number) for number in numbers])
        if weights.any():
            result[numbers] -= tfr(panel.traces[numbers], panel.dt, method, **window).inverse(weights)

    run_blocks(work, panel.live_blocks(), progress)
    return result


class _SlidingMask:
    """A mask drawn once, and slid to each trace: drawing a polygon costs more than the transform."""

    def __init__(self, mask: Mask, shifts: Floats, panel: TracePanel, freqs: Floats) -> None:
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


class _MaskFile(Masking):
    version: int = 2  # which added fans, so version 1 reads as it is
    masks: tuple[Mask, ...] = Field(...)  # required, so that no other JSON file passes for an empty list


def save_masks(path: Path | str, masking: Masking) -> None:
    """Write the masks and their transform as a JSON file of the newest version."""
    fields = _MaskFile(**dict(masking)).model_dump(mode="json", exclude_none=True)
    text = json.dumps({"version": fields.pop("version")} | fields, indent=2)
    one_line_a_pair = re.sub(r"\[\s+([-+.\de]+),\s+([-+.\de]+)\s+\]", r"[\1, \2]", text)
    write_text(Path(path), one_line_a_pair + "\n")


def load_masks(path: Path | str) -> Masking:
    """Read a mask file in UTF-8, -16 or -32. InputError if it is damaged or from a newer tfgui."""
    stored = read_versioned(Path(path), _MaskFile, "mask file")
    return Masking(method=stored.method, window=stored.window, masks=stored.masks)
