"""A generated cube with a thin channel and a fault, and the plain 3D Wiener filter that ours must match."""

import numpy as np
from scipy import fft, ndimage

from tfgui import open_survey

DT = 0.004
CHANNEL_SAMPLE = 40


def layered_cube(shape=(48, 48, 96), seed=0, throw=0.0, channel=0.0, dip=(0.15, 0.25)):
    """Layers under a 30 Hz Ricker. `dip` is in samples a trace; the fault lies before the middle crossline.

    The channel is a winding reflector three traces wide, of `channel` times the layers' RMS.
    """
    rows, columns = np.indices(shape[:2])
    shift = DT * (dip[0] * (rows - shape[0] / 2) + dip[1] * (columns - shape[1] / 2) + np.sin(rows / 9))
    shift = shift + throw * (columns >= shape[1] // 2)
    size = 4 * shape[2]
    freqs = fft.rfftfreq(size, DT)
    wavelet = freqs**2 * np.exp(-((freqs / 30) ** 2))
    layers = wavelet * fft.rfft(np.random.default_rng(seed).standard_normal(size))
    bed = wavelet * np.exp(-2j * np.pi * freqs * CHANNEL_SAMPLE * DT)
    inside = np.abs(columns - np.round(shape[1] / 4 + 4 * np.sin(rows / 6))) <= 1
    spectra = layers / fft.irfft(layers).std() + channel * inside[..., None] * bed / fft.irfft(bed).max()
    cube = fft.irfft(spectra * np.exp(-2j * np.pi * freqs * shift[..., None]))
    return cube[..., : shape[2]].astype(np.float32)


def real_crop(data, name, seed, shape=(64, 64, 128)):
    """A piece of a public volume, placed by lot, with an RMS of 1, and its sample interval."""
    survey, rng = open_survey(data / f"volumes/{name}.sgy"), np.random.default_rng(seed)
    first = rng.integers(np.subtract((*survey.grid.shape, survey.n_samples), shape) + 1)
    rows, columns, samples = map(slice, first, first + shape)
    cube = survey.read(survey.grid[rows, columns])[..., samples]
    return cube / cube.std(), survey.dt


def decibels(clean, result):
    return 10 * np.log10(
        np.sum(np.square(clean, dtype=float)) / np.sum(np.square(result - clean, dtype=float))
    )


def stripes(clean, result):
    """Differences between inlines over those between crosslines, against the same of the clean cube."""
    ours, true = (np.diff(cube, axis=0).std() / np.diff(cube, axis=1).std() for cube in (result, clean))
    return ours / true


def channel_kept(method, noise, seed=0, height=2.0):
    """The share of the channel's amplitude that `method` leaves."""
    without, with_it = (layered_cube(seed=seed, channel=size) for size in (0, height))
    channel = with_it - without
    return np.sum((method(with_it + noise) - method(without + noise)) * channel) / np.sum(channel**2)


def step_kept(method, noise, seed=0, throw=0.008):
    """The share that `method` leaves of the difference between the two traces beside the fault."""
    clean = layered_cube(seed=seed, throw=throw)
    true, found = (cube[:, 24] - cube[:, 23] for cube in (clean, method(clean + noise)))
    return np.sum(true * found) / np.sum(true**2)


def wiener(cube):
    """Two passes over half-overlapping patches; the second takes the signal's power from the first."""
    return _wiener_pass(cube, (12, 12, 24), _wiener_pass(cube, (16, 16, 32)))


def _wiener_pass(cube, size, pilot=None):
    hops = np.array(size) // 2
    pads = [(hop, hop + -count % hop) for hop, count in zip(hops, cube.shape, strict=True)]
    noisy, guide = (np.pad(each, pads, "reflect") for each in (cube, cube if pilot is None else pilot))
    a, b, c = (np.sin(np.pi * (np.arange(n) + 0.5) / n).astype(np.float32) for n in size)
    taper, result = a[:, None, None] * b[:, None] * c, np.zeros_like(noisy)
    high = np.abs(fft.fftfreq(size[0])) >= 0.3
    for corner in np.ndindex(*(noisy.shape // hops - 1)):
        patch = tuple(slice(i * hop, (i + 2) * hop) for i, hop in zip(corner, hops, strict=True))
        spectrum = fft.rfftn(noisy[patch] * taper)
        power = np.abs(spectrum) ** 2
        noise = np.median(power[high][:, high], axis=(0, 1)) / np.log(2) + 1e-20
        if pilot is None:
            signal = np.maximum(ndimage.uniform_filter(power, (3, 3, 1), mode="wrap") - 1.6 * noise, 0)
        else:
            signal = np.abs(fft.rfftn(guide[patch] * taper)) ** 2
        result[patch] += fft.irfftn(spectrum * signal / (signal + noise), size) * taper
    return result[tuple(slice(hop, hop + count) for hop, count in zip(hops, cube.shape, strict=True))]
