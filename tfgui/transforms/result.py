"""What `tfr` returns."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from tfgui.arrays import Complexes, Floats
from tfgui.errors import Refusal
from tfgui.threads import run_blocks, spans

# From values (traces, freqs, samples) to traces (traces, samples).
Synthesis = Callable[[Complexes], Floats]

_BLOCK_VALUES = 1_000_000


@dataclass(eq=False)
class Transform:
    """Complex `values` (..., freqs, samples) at `freqs` in Hz."""

    values: Complexes
    freqs: Floats
    synthesis: Synthesis = field(repr=False)

    def inverse(self, mask: ArrayLike | None = None) -> Floats:
        """The traces (..., samples) of `values`, each weighted first by `mask`, 0 to 1, broadcast against it.

        On the default rows this returns the input, except for `set`, whose inverse is approximate. On rows
        of your own it returns the part of the input that lies in their band, to a few per cent if they are
        closely spaced; a lone row of a linear method gives the input band-passed by that voice.
        """
        *leading, rows, samples = self.values.shape
        values = self.values.reshape(-1, rows, samples)
        weights = None if mask is None else self._weights(mask)
        traces = np.empty((len(values), samples), np.float32)

        def invert(block: slice) -> None:
            chosen = values[block]
            if weights is not None:
                numbers = np.arange(block.start, block.stop)
                chosen = chosen * weights[np.unravel_index(numbers, weights.shape[:-2])]
            traces[block] = self.synthesis(chosen)

        run_blocks(invert, spans(len(values), max(1, _BLOCK_VALUES // (rows * samples))))
        return traces.reshape(*leading, samples)

    def _weights(self, mask: ArrayLike) -> Floats:
        weights = np.asarray(mask)
        if weights.dtype.kind not in "biuf" or not (
            weights.size and -1e-6 <= weights.min() <= weights.max() <= 1 + 1e-6
        ):
            raise Refusal("A mask must hold weights from 0 to 1.")
        try:
            return np.broadcast_to(weights.astype(np.float32, copy=False), self.values.shape)[None]
        except ValueError:
            raise Refusal(
                f"A mask of shape {weights.shape} does not fit values of shape {self.values.shape}; "
                "give it one weight a row and sample."
            ) from None
