"""Dynamic warping of pairs of traces (Hale 2013), with each match's margin over the next cycle's."""

import math
from functools import partial

import numpy as np

from tfgui.arrays import Complexes, Floats, Ints
from tfgui.compiling import compiled
from tfgui.interpret.layers.analytic_traces import PERIOD, TURN

ROW = 4  # steps between the times at which a shift is found
_UNIT = 1024  # scores are whole numbers, whose maxima the compiler finds in vectors
_STRAIN, _JUMP = 0.4, 5.0  # the costs of a step of change in the shift, and of any change; a row scores 1.4
_CHANCE = 0.3  # the correlation that counts for nothing
_BREAK = 3.0  # steps by which a shift changes from row to row where a fault passes
_NEVER = -(2**29)

kernel = partial(compiled, fastmath={"reassoc", "contract", "nsz", "arcp"})


@kernel
def _carry(before: Ints, strain: int, jump: int, after: Ints) -> None:
    """The best score with which each lag can be entered. `before` has two lags of padding at each end."""
    best = np.int32(_NEVER)
    for lag in range(len(before)):
        best = max(best, before[lag])
    one, two, anywhere = np.int32(strain), np.int32(2 * strain), np.int32(best - jump)
    for lag in range(len(after)):
        near = np.int32(max(before[lag + 1], before[lag + 3]) - one)
        far = np.int32(max(before[lag], before[lag + 4]) - two)
        after[lag] = max(max(before[lag + 2], anywhere), max(near, far))


@kernel
def warp_pairs(
    traces: Complexes,
    pairs: Ints,
    reach: int,
    stiffness: float,
    shifts: Floats,
    margins: Floats,
    matches: Floats,
) -> None:
    """Find how much later each row of a pair's first trace comes on its second, within `reach` of `shifts`.

    `shifts`, `margins` and `matches` are (pairs, rows); `shifts` is overwritten. On entry `margins` holds the
    cost of each step away from the given shift. `matches` is a correlation, which unlike amplitudes lower.
    """
    count, rows, lags = traces.shape[1], shifts.shape[1], 2 * reach
    strain, jump, chance = (
        int(_UNIT * _STRAIN * stiffness),
        int(_UNIT * _JUMP * stiffness),
        np.float32(_CHANCE),
    )
    pad = lags + ROW
    parts = np.zeros((2, 3, count + 2 * pad), np.float32)  # cosine, sine and strength of both traces
    scores, forward = np.empty((rows, lags), np.int32), np.empty((rows, lags), np.int32)
    state, backward = np.full(lags + 4, _NEVER, np.int32), np.empty(lags, np.int32)
    firsts, path = np.empty(rows, np.int64), np.empty(rows, np.int64)
    sums = np.zeros((rows + 4, 4), np.float32)
    away = np.abs(np.arange(lags) - reach).astype(np.float32)
    inner = state[2:-2]
    for pair in range(len(pairs)):
        for side in range(2):
            trace = traces[pairs[pair, side]]
            cosine, sine, size = parts[side, 0, pad:], parts[side, 1, pad:], parts[side, 2, pad:]
            for n in range(count):
                size[n] = math.sqrt(trace[n].real ** 2 + trace[n].imag ** 2)
                scale = np.float32(1) / (size[n] + np.float32(1e-9))
                cosine[n], sine[n] = trace[n].real * scale, trace[n].imag * scale
        one, other = parts[0], parts[1]
        for row in range(rows):
            at = pad + ROW * row - 1
            first = firsts[row] = min(max(at + round(shifts[pair, row]) - reach, 0), count + pad)
            c0, s0, e0, c1, s1, e1 = (
                one[0, at],
                one[1, at],
                one[2, at],
                one[0, at + 2],
                one[1, at + 2],
                one[2, at + 2],
            )
            cosine, sine, size = other[0, first:], other[1, first:], other[2, first:]
            score, pull = scores[row], margins[pair, row]
            for lag in range(lags):
                early = min(e0, size[lag]) * (c0 * cosine[lag] + s0 * sine[lag] - chance)
                late = min(e1, size[lag + 2]) * (c1 * cosine[lag + 2] + s1 * sine[lag + 2] - chance)
                score[lag] = np.int32(np.float32(_UNIT) * (early + late - pull * away[lag]))
        inner[:] = 0
        for row in range(rows):
            total, score = forward[row], scores[row]
            _carry(state, strain, jump, total)
            for lag in range(lags):
                total[lag] += score[lag]
                inner[lag] = total[lag]
        inner[:] = 0
        for row in range(rows - 1, -1, -1):
            total, score = forward[row], scores[row]
            _carry(state, strain, jump, backward)
            best = np.int32(_NEVER)
            for lag in range(lags):
                inner[lag] = backward[lag] + score[lag]
                total[lag] += backward[lag]
                best = max(best, total[lag])
            chosen = np.int32(0)
            for lag in range(lags):
                chosen = max(chosen, np.int32(lag) if total[lag] == best else np.int32(0))
            rival, low, high = np.int32(_NEVER), np.int32(chosen - 5), np.int32(chosen + 5)
            for lag in range(lags):
                outside = (np.int32(lag) < low) | (np.int32(lag) > high)
                rival = max(rival, total[lag] if outside else np.int32(_NEVER))
            margins[pair, row], path[row] = (best - rival) / _UNIT, firsts[row] + chosen
            re = im = weight = np.float32(0)
            for step in (0, 2):
                a, b = pad + ROW * row - 1 + step, path[row] + step
                least = min(one[2, a], other[2, b])
                re += least * (one[0, a] * other[0, b] + one[1, a] * other[1, b])
                im += least * (one[1, a] * other[0, b] - one[0, a] * other[1, b])
                weight += max(one[2, a], other[2, b])
            sums[row + 2, 0], sums[row + 2, 1], sums[row + 2, 2] = re, im, weight
        for row in range(rows):
            whole = path[row] - (pad + ROW * row - 1)
            re = im = weight = np.float32(0)
            for near in range(max(row - 1, 0), min(row + 2, rows)):
                share = np.float32(1 if near == row else 0.6)
                # Rows on another whole lag are turned onto this one.
                turn = np.float32(TURN * min(max(path[near] - path[row] - ROW * (near - row), -2), 2))
                cos, sin = 1 - np.float32(0.43) * turn * turn, turn * (1 - np.float32(0.15) * turn * turn)
                re += share * (sums[near + 2, 0] * cos - sums[near + 2, 1] * sin)
                im += share * (sums[near + 2, 1] * cos + sums[near + 2, 0] * sin)
                weight += share * sums[near + 2, 2]
            size_ = math.sqrt(re * re + im * im)
            angle = (
                np.float32(3) * im / (np.float32(2) * size_ + re + np.float32(1e-9))
            )  # near the arctangent
            shifts[pair, row] = whole + angle * np.float32(PERIOD / (2 * math.pi))
            matches[pair, row] = size_ / (weight + np.float32(0.2))


@kernel
def shifts_between(levels: Floats, pairs: Ints, shifts: Floats) -> None:
    """The shift at each row that (nodes, levels) imply, carried on unchanged above and below them."""
    last = levels.shape[1] - 1
    for pair in range(len(pairs)):
        one, other, level = levels[pairs[pair, 0]], levels[pairs[pair, 1]], 0
        for row in range(shifts.shape[1]):
            at = np.float32(ROW * row)
            while level < last - 1 and one[level + 1] < at:
                level += 1
            share = (at - one[level]) / (one[level + 1] - one[level] + np.float32(1e-6))
            share = min(max(share, np.float32(0)), np.float32(1))
            above, below = other[level] - one[level], other[level + 1] - one[level + 1]
            shifts[pair, row] = above + share * (below - above)


@kernel
def sum_along_levels(traces: Complexes, levels: Floats, groups: Ints, sums: Complexes) -> None:
    """The sum of each group of nodes' traces, warped so that their levels lie at the first's. -1 is none."""
    count, last = traces.shape[1], levels.shape[1] - 1
    for group in range(len(groups)):
        one, total = levels[groups[group, 0]], sums[group]
        total[:] = traces[groups[group, 0]]
        for member in range(1, groups.shape[1]):
            if groups[group, member] < 0:
                continue
            trace, other = traces[groups[group, member]], levels[groups[group, member]]
            for level in range(last):
                slope = (other[level + 1] - other[level]) / (one[level + 1] - one[level] + np.float32(1e-6))
                for step in range(max(math.ceil(one[level]), 0), min(math.ceil(one[level + 1]), count)):
                    at = other[level] + slope * (np.float32(step) - one[level])
                    if 1 <= at < count - 2 and total[step] != 0:
                        whole = int(at)
                        u = at - np.float32(whole)
                        a, b, c, d = trace[whole - 1], trace[whole], trace[whole + 1], trace[whole + 2]
                        bend = np.float32(0.25) * u * (np.float32(1) - u)
                        near, far = np.float32(1) - u + bend, u + bend
                        total[step] += complex(
                            near * b.real + far * c.real - bend * (a.real + d.real),
                            near * b.imag + far * c.imag - bend * (a.imag + d.imag),
                        )


@kernel
def share_between_rows(shifts: Floats, weights: Floats, stiffness: float) -> None:
    """Let rows with little evidence take the shift, and some of the weight, of the rows above and below.

    It is a Kalman smoother of (pairs, rows), in which `stiffness` is the weight that layers are parallel.
    """
    rows = shifts.shape[1]
    held, pull = np.zeros((2, rows), np.float32), np.zeros((2, rows), np.float32)
    for pair in range(len(shifts)):
        shift, weight = shifts[pair], weights[pair]
        for side in range(2):
            for step in range(1, rows):
                row, last = (step, step - 1) if side == 0 else (rows - 1 - step, rows - step)
                tie = np.float32(stiffness) / (
                    np.float32(1) + ((shift[row] - shift[last]) / np.float32(_BREAK)) ** 4
                )
                total = held[side, last] + weight[last]
                kept = tie / (tie + total)
                held[side, row] = kept * total
                pull[side, row] = kept * (pull[side, last] + weight[last] * shift[last])
        for row in range(rows):
            total = weight[row] + held[0, row] + held[1, row]
            shift[row] = (weight[row] * shift[row] + pull[0, row] + pull[1, row]) / total
            weight[row] = total
