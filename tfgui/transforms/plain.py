"""The kernels of `sweeps.py` in plain numpy, for a first start. The maths is explained in `operators.py`.

Units are samples and cycles a sample. Voices are along the last axis but one.
"""

import math

import numpy as np
import scipy  # its `fft` loads at first use

from tfgui.arrays import Complexes, Floats, Ints
from tfgui.threads import spans
from tfgui.transforms import filterbank_kernels
from tfgui.transforms.filterbank_kernels import SINC_REACH, Plan, Target
from tfgui.transforms.operators import BRIEF, CODES, SILENCE, VANISHING

_POINTS = 100_000  # voices × samples at a time


def _admitted(traces: Floats) -> tuple[Floats, Floats]:
    """With peaks of 1 and zeros for NaN and infinity; and the peaks."""
    clean = np.where(np.isfinite(traces), traces, np.float32(0))
    peaks = np.abs(clean).max(axis=1)
    return clean / np.where(peaks > 0, peaks, 1)[:, None], peaks


def _column(values: Floats) -> Floats:
    return values.astype(np.float32)[:, None]


def _triangle(distance: Floats) -> Floats:
    return np.maximum(1 - np.abs(distance), 0)


def _finish(plan: Plan, channels: Complexes) -> tuple[Complexes, Floats]:
    """The weighted values of (channels, ..., voices, points), and the frequency or delay of each."""
    values = channels[0] * _column(plan.weights)
    if plan.operator == filterbank_kernels.LINEAR:
        return values, np.zeros(0, np.float32)
    inverse = channels[0].conj() * (1 / (channels[0].real ** 2 + channels[0].imag ** 2 + SILENCE))
    ratio = channels[1] * inverse
    if plan.operator == filterbank_kernels.RETIME:
        return values, ratio.real * _column(plan.sigmas)
    if plan.operator == filterbank_kernels.SQUEEZE2:
        d = 1 + channels[2] * inverse - ratio.astype(complex) ** 2
        size = np.abs(d) ** 2
        trust = size / (size**2 + (d.real**2 / (size * BRIEF**2 + SILENCE)) ** 2 + VANISHING**4)
        ratio = (ratio - (size - d.conj()) * trust * ratio).astype(np.complex64)
    away = ratio.imag * _column(1 / (2 * math.pi * plan.sigmas))
    return (
        _extracted(plan, values, away)
        if plan.operator == filterbank_kernels.EXTRACT
        else (values, away + _column(plan.freqs))
    )


def _extracted(plan: Plan, values: Complexes, after: Floats) -> tuple[Complexes, Floats]:
    gaps = np.diff(plan.freqs, prepend=plan.freqs[0])
    before, old = np.roll(after, 1, axis=-2), np.roll(values, 1, axis=-2)
    crossed = (before > 0) & (after <= 0) & (gaps[:, None] > 0)
    share = np.divide(before, before - after, out=np.zeros_like(before), where=crossed)
    curvature = _column(2 * (math.pi * plan.sigmas) ** 2 * gaps)
    lift = 1 + np.minimum(share * (1 - share) * (before - after) * curvature, 0.1)
    return (old + (values - old) * share) * (lift * crossed), (share - 1) * _column(gaps) + _column(
        plan.freqs
    )


def _voices(
    traces: Floats, plan: Plan, kernels: Complexes, beyond: int, size: int
) -> tuple[Complexes, Floats]:
    """From `beyond` samples before the traces to as many after. `kernels` are spectra of `size` points."""
    scaled, peaks = _admitted(traces)
    times = np.arange(-beyond, traces.shape[1] + beyond)
    spectra = scipy.fft.fft(np.pad(scaled, ((0, 0), (beyond, 0))), size)
    values, places = _finish(plan, scipy.fft.ifft(kernels[:, None] * spectra[:, None])[..., : len(times)])
    if plan.absolute_phase:
        values *= np.exp(-2j * np.pi * plan.freqs[:, None] * times).astype(np.complex64)
    return values * peaks[:, None, None], places


def _spectra(kernels: Complexes, samples: int) -> tuple[Complexes, int]:
    half = kernels.shape[2] // 2
    size = scipy.fft.next_fast_len(max(samples + half, 2 * half + 1))
    padded = np.pad(kernels[..., ::-1], ((0, 0), (0, 0), (0, size - kernels.shape[2])))
    return scipy.fft.fft(np.roll(padded, -half, axis=2)), size


def _scattered(values: Complexes, places: Floats, count: int, axis: int) -> Complexes:
    """`values` shared between the two of `count` cells along `axis` around their `places`, −1 to `count`."""
    shape = list(values.shape)
    shape[axis] = count + 3
    below = np.floor(places)
    indices: list[np.ndarray] = list(np.indices(values.shape, sparse=True))
    out = np.zeros(shape, np.complex64)
    for step, share in ((1, below + 1 - places), (2, places - below)):
        indices[axis] = below.astype(np.intp) + step
        cells = np.ravel_multi_index(indices, shape).ravel()
        np.add.at(out.ravel(), cells, (values * share).astype(np.complex64).ravel())
    return out.take(np.arange(1, count + 1), axis)


def gathered(values: Complexes, heard: Floats, target: Target) -> Floats:
    """The amplitude of each slice, in place of the voices."""
    sums = [
        (values[..., a:b, :] * _triangle((heard[..., a:b, :] - centre) / np.float32(target.width))).sum(
            axis=-2
        )
        for centre, (a, b) in zip(target.freqs, target.reach, strict=True)
    ]
    return np.abs(np.stack(sums, axis=-2))


def sweep(traces: Floats, plan: Plan, kernels: Complexes, target: Target, out: Floats | Complexes) -> None:
    """`kernels` is (channels, voices, lags), with lag 0 in the middle."""
    samples, rows = traces.shape[1], out.shape[1]
    spectra, size = _spectra(kernels, samples + 2 * plan.beyond)
    for block in spans(len(traces), max(1, _POINTS // (len(plan.freqs) * size))):
        values, places = _voices(traces[block], plan, spectra, plan.beyond, size)
        if target.kind == filterbank_kernels.BANDS:
            out[block] = gathered(values, places, target)
        elif target.kind == filterbank_kernels.TIMES:
            times = places + np.arange(-plan.beyond, samples + plan.beyond)
            out[block] = _scattered(values, times.clip(0, samples - 1), samples, 2)
        elif target.kind == filterbank_kernels.ROWS:
            places = np.interp(places, target.freqs, np.arange(-1, rows + 1))
            places = places.clip(0, rows - 1) if target.keep_all else places
            out[block] = _scattered(
                values, np.rint(places) if plan.operator == filterbank_kernels.EXTRACT else places, rows, 1
            )
        else:
            out[block] = values if target.kind == filterbank_kernels.VALUES else np.abs(values)


def probe_retimed(frames: Floats, fractions: Floats, plan: Plan, kernels: Complexes, out: Complexes) -> None:
    spectra, size = _spectra(kernels, frames.shape[1])
    bells = _column(
        np.sqrt(
            np.maximum(filterbank_kernels.BELL * plan.sigmas, filterbank_kernels.NARROWEST_BELL) ** 2 + 7 / 6
        )
    )
    lags = np.arange(frames.shape[1], dtype=np.float32) - frames.shape[1] // 2
    for block in spans(len(frames), max(1, _POINTS // (len(plan.freqs) * size))):
        values, delays = _voices(frames[block], plan, spectra, 0, size)
        weights = np.maximum(1 - ((delays + lags - fractions[block, None, None]) / bells) ** 2, 0) ** 2
        out[:, block] = (values * weights).sum(axis=2).T * (15 / 16 / bells)


def probe(
    frames: Floats, taps: Floats, shifts: Ints, plan: Plan, kernels: Complexes, low: float, high: float
) -> Complexes:
    """(voices, frames), packed as `sweeps.probe` does. Each frame is moved by its row of `taps`."""
    scaled, peaks = _admitted(frames)
    size, length = scipy.fft.next_fast_len(frames.shape[1], real=True), frames.shape[1] - 2 * SINC_REACH
    moved = scipy.fft.irfft(scipy.fft.rfft(scaled, size) * scipy.fft.rfft(taps, size).conj()[shifts], size)[
        :, :length
    ]
    matrix = np.ascontiguousarray(kernels.reshape(-1, length).T).view(np.float32)
    channels = (moved @ matrix).view(np.complex64).T.reshape(*kernels.shape[:2], -1)
    values, heard = _finish(plan, channels)
    out = np.ascontiguousarray(values * peaks)
    if low < high:
        codes = ((heard - low) * (CODES / (high - low)) + 0.5).clip(0, CODES).astype(np.uint16)
        last = out.view(np.uint8)
        last[:, 0::8], last[:, 4::8] = codes >> 8, codes & 255
    return out


def look_up(spectra: Complexes, low: float, high: float, target: Target, out: Floats) -> None:
    for block in spans(out.shape[1], max(1, _POINTS // len(spectra))):
        bits = spectra[:, block].view(np.uint32)
        codes = (bits[:, 0::2] & 255) << 8 | bits[:, 1::2] & 255
        heard = codes.astype(np.float32) * np.float32((high - low) / CODES) + np.float32(low)
        out[:, block] = gathered((bits & 0xFFFFFF00).view(np.complex64), heard, target)
