"""Samples from the file, in blocks that fit the processor's cache and release the GIL."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tfgui.arrays import Bools, Floats, Ints
from tfgui.survey.segy.layout import Layout
from tfgui.survey.segy.sample_formats import FLOAT_FORMATS, decode
from tfgui.survey.source_file import Source, require_memory
from tfgui.threads import spans

_BLOCK = 1 << 17  # samples


class SampleReader:
    """Reads traces by number. Safe to share between threads: they can only learn the same facts twice."""

    def __init__(self, source: Source, layout: Layout, weights: Ints) -> None:
        self._source, self._layout, self._weights = source, layout, weights
        self._known_live = np.zeros(layout.n_traces, bool)
        self._known_empty = np.zeros(layout.n_traces, bool)
        self.bad_counts = np.zeros(layout.n_traces, np.int32)  # NaN and infinite samples met so far

    def windows(self, numbers: Ints, starts: Ints, length: int, blank: float) -> Floats:
        """Read windows (traces, length), zero beyond the ends and `blank` for bad samples and for -1."""
        count = len(numbers)
        require_memory(4 * count * length, f"Reading {count:,} traces at once", "Read them in parts")
        out = np.empty((count, length), np.float32)
        if length == 0:
            return out
        # Short windows cost a page of the file each, whatever their length.
        for span in spans(count, max(1, _BLOCK // max(length, 8))):
            present = numbers[span] >= 0
            if present.all():
                self._fill(numbers[span], starts[span], out[span], blank)
                continue
            some = np.empty((np.count_nonzero(present), length), np.float32)
            self._fill(numbers[span][present], starts[span][present], some, blank)
            out[span][present] = some
            out[span][~present] = blank
        return out

    def _fill(self, numbers: Ints, starts: Ints, out: Floats, blank: float) -> None:
        length, n_samples = out.shape[1], self._layout.n_samples
        inner = min(length, n_samples)
        inside = np.clip(starts, 0, n_samples - inner)
        self._decode(numbers, inside, out[:, :inner], blank)
        # A window that hangs over an end was read from just inside it, and now slides back.
        over = np.flatnonzero((inside != starts) | (inner < length))
        if len(over):
            padded = np.zeros((len(over), 2 * length + inner), np.float32)
            padded[:, length : length + inner] = out[over, :inner]
            firsts = length + np.clip(starts[over] - inside[over], -length, inner)
            out[over] = sliding_window_view(padded, length, axis=1)[np.arange(len(over)), firsts]

    def _decode(self, numbers: Ints, starts: Ints, out: Floats, blank: float) -> None:
        layout = self._layout
        positions = layout.positions(numbers) + layout.header_size + starts * layout.width
        decode(self._source.gather(positions, out.shape[1] * layout.width), layout.format, layout.order, out)
        if len(self._weights):
            out *= np.exp2(-self._weights[numbers, None].astype(np.float32))
        if layout.format in FLOAT_FORMATS and not (good := np.isfinite(out)).all():
            out[~good] = blank
            self.bad_counts[numbers] = np.maximum(self.bad_counts[numbers], (~good).sum(axis=1))

    def are_empty(self, numbers: Ints) -> Bools:
        """Whether each trace holds nothing but zeros and bad samples."""
        n_samples = self._layout.n_samples
        # A glance at the middle clears most traces without reading them whole.
        for start, length in ((n_samples // 2, 16), (0, n_samples)):
            unknown = numbers[~(self._known_live[numbers] | self._known_empty[numbers])]
            for span in spans(len(unknown), max(1, _BLOCK // length)):
                some = unknown[span]
                live = self.windows(some, np.full(len(some), start), length, 0.0).any(axis=1)
                self._known_live[some[live]] = True
                if length == n_samples and start == 0:
                    self._known_empty[some[~live]] = True
        return self._known_empty[numbers]
