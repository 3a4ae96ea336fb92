"""Carry coarse levels to every trace: choose its side of any fault, then fit its phase to the nodes'."""

import math
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from tfgui.arrays import Complexes, Floats, Ints
from tfgui.interpret.layers.analytic_traces import PERIOD, TURN
from tfgui.interpret.layers.coarse_stack import CoarseStack
from tfgui.interpret.layers.trace_warping import kernel
from tfgui.progress import Progress, silent
from tfgui.survey import Survey
from tfgui.threads import run_blocks, spans

CONTEXT = 4  # levels each side of one that are compared
ABOVE = 3  # levels over those asked for, which they must not cross
_SAME = 0.4 * PERIOD  # steps: nodes that foretell a level within this lie on one side of any fault
_TELLING = 0.75  # the correlation from which a trace may side with a node that is not its nearest
_BLOCK = 250_000  # steps at a time


class Refined(NamedTuple):
    """Each is (traces, levels)."""

    steps: Floats
    confidence: Floats


class LevelRefiner:
    """Gives the levels `first` to `stop` of a coarse stack at any traces. `trust` is like its levels."""

    def __init__(self, survey: Survey, coarse: CoarseStack, trust: Floats, first: int, stop: int) -> None:
        first -= ABOVE
        self._survey, self._count = survey, stop - first
        trust = trust.take(np.arange(first, stop), axis=2, mode="clip")
        self._coarse = near = coarse.renumbered(np.arange(first - CONTEXT, stop + CONTEXT))
        self._slopes, self._trust = near.slopes(), np.ascontiguousarray(trust, np.float32)
        width = 5 if near.stride == 1 else 3
        parts = near.flattened().view(np.float32)
        self._models = ndimage.uniform_filter(parts, (width, width, 1), mode="nearest").view(np.complex64)
        reach = np.abs(self._slopes[..., [0, -1]]).sum(axis=0) + 2
        self._tops = ndimage.minimum_filter(near.levels[..., 0] - reach[..., 0], 2, origin=-1, mode="nearest")
        self._bases = ndimage.maximum_filter(
            near.levels[..., -1] + reach[..., 1], 2, origin=-1, mode="nearest"
        )

    def at(self, rows: Ints, columns: Ints, progress: Progress = silent) -> Refined:
        """Refine the levels at these rows and columns of the stack's grid."""
        coarse, shape = self._coarse, (len(rows), self._count)
        found = Refined(np.empty(shape, np.float32), np.empty(shape, np.float32))

        def refine(span: slice) -> None:
            cells = rows[span] // coarse.stride, columns[span] // coarse.stride
            tops, bases = (each[cells].clip(-2, coarse.axis.count + 2) for each in (self._tops, self._bases))
            places = np.column_stack([rows[span], columns[span]]).astype(np.float32) / np.float32(
                coarse.stride
            )
            count = 4 * int((bases - tops).max() / 4 + 2)
            traces, starts = coarse.axis.read(
                self._survey, coarse.grid[rows[span], columns[span]], tops, count
            )
            outputs = (each[span] for each in found)
            _refine(traces, starts, places, coarse.levels, self._slopes, self._models, self._trust, *outputs)

        run_blocks(refine, spans(len(rows), max(_BLOCK // (4 * coarse.count + 16), 1)), progress)
        return Refined(found.steps[:, ABOVE:], found.confidence[:, ABOVE:])


@kernel
def _refine(
    traces: Complexes,
    starts: Floats,
    places: Floats,
    levels: Floats,
    slopes: Floats,
    models: Complexes,
    trust: Floats,
    steps: Floats,
    confidence: Floats,
) -> None:
    """Each of the four nodes around a trace foretells its levels. The one that matches best is corrected."""
    height, width, count = levels.shape
    zero, one = np.float32(0), np.float32(1)
    told, guess = np.empty((4, count), np.float32), np.empty((4, count), np.float32)
    terms = np.empty((4, count, 3), np.float32)  # of the correlation: real, imaginary, and their largest sum
    seen, model = np.empty((4, count), np.complex64), np.empty(count, np.complex64)
    shares, rows, columns = np.empty(4, np.float32), np.empty(4, np.int64), np.empty(4, np.int64)
    taper = (np.cos(np.arange(-CONTEXT, CONTEXT + 1) * (math.pi / (2 * CONTEXT + 2))) ** 2).astype(np.float32)
    for trace in range(len(traces)):
        y, x = places[trace, 0], places[trace, 1]
        model[:] = 0
        for k in range(4):
            row, column = min(int(y) + k // 2, height - 1), min(int(x) + k % 2, width - 1)
            dy, dx = y - np.float32(row), x - np.float32(column)
            shares[k], rows[k], columns[k] = (one - abs(dy)) * (one - abs(dx)) + np.float32(1e-6), row, column
            for n in range(count):
                told[k, n] = (
                    levels[row, column, n] + dy * slopes[0, row, column, n] + dx * slopes[1, row, column, n]
                )
                model[n] += shares[k] * models[row, column, n]
        sides = 1
        for n in range(count):
            high, low = (
                max(told[0, n], told[1, n], told[2, n], told[3, n]),
                min(told[0, n], told[1, n], told[2, n], told[3, n]),
            )
            sides = 4 if high - low >= _SAME else sides
        nearest = shares.argmax() if sides > 1 else 0
        for k in range(sides):
            for n in range(count):
                total = weight = zero
                for other in range(4):
                    share = shares[other] if abs(told[other, n] - told[k, n]) < _SAME else zero
                    total, weight = total + share * told[other, n], weight + share
                guess[k, n] = total / weight
                at = guess[k, n] - starts[trace]
                value = np.complex64(0)
                if 0 <= at < traces.shape[1] - 1:
                    whole = int(at)
                    value = traces[trace, whole] + (at - np.float32(whole)) * (
                        traces[trace, whole + 1] - traces[trace, whole]
                    )
                seen[k, n] = value
                size = math.sqrt(value.real**2 + value.imag**2) + np.float32(1e-12)
                product = model[n] * value.conjugate() * (one / math.sqrt(size))
                terms[k, n, 0], terms[k, n, 1] = product.real, product.imag
                terms[k, n, 2] = math.sqrt(product.real**2 + product.imag**2)
        for n in range(count - 2 * CONTEXT):
            best, side, re, im = np.float32(-9), 0, zero, zero
            for k in range(sides):
                a = b = most = zero
                for m in range(2 * CONTEXT + 1):
                    a, b, most = (
                        a + taper[m] * terms[k, n + m, 0],
                        b + taper[m] * terms[k, n + m, 1],
                        most + taper[m] * terms[k, n + m, 2],
                    )
                a, b = a / (most + np.float32(1e-12)), b / (most + np.float32(1e-12))
                score = math.sqrt(a * a + b * b) + np.float32(0.5) * a + np.float32(0.1) * shares[k]
                # In chaos the nearest node holds, or each level would choose for itself and cross the next.
                if score > best and (k == nearest or (shares[k] > 1e-3 and a > _TELLING)):
                    best, side, re, im = score, k, a, b
            match = math.sqrt(re * re + im * im)
            # A poor match is mostly noise, and moves the level little.
            angle = np.float32(3) * im / (np.float32(2) * match + re + np.float32(1e-9)) * match * match
            steps[trace, n] = max(
                guess[side, n + CONTEXT] + angle * np.float32(1 / TURN), steps[trace, n - 1] if n else -1e9
            )
            sure = weight = zero
            for k in range(4):
                share = shares[k] if abs(told[k, n + CONTEXT] - told[side, n + CONTEXT]) < _SAME else zero
                sure, weight = sure + share * trust[rows[k], columns[k], n], weight + share
            alike = min(max((np.float32(0.5) * (match + re) - np.float32(0.2)) / np.float32(0.7), zero), one)
            confidence[trace, n] = min(sure / weight, alike) if seen[side, n + CONTEXT] != 0 else zero
