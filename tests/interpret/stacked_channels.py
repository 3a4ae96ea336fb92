"""Generated channels on three close levels, and channels put into real data, with what is known of them."""

from types import SimpleNamespace

import numpy as np
from scipy import fft, ndimage

from tfgui.survey import ArraySurvey


def course(rng, shape, width):
    """A sinuous channel across a map: 1 on its axis, 0 at its banks and beyond."""
    size = max(shape)
    along = np.linspace(-size, size, 8 * size)
    phases, length = rng.uniform(0, 6.3, 2), rng.uniform(45, 80)
    swing = 0.16 * length * np.sin(6.3 * along / length + phases[0]) + 9 * np.sin(along / 31 + phases[1])
    middle = complex(*(np.array(shape) * rng.uniform(0.3, 0.7, 2)))
    points = middle + (along + 1j * swing) * np.exp(1j * rng.uniform(0, np.pi))
    rows, columns = np.rint([points.real, points.imag]).astype(int)
    inside = (rows >= 0) & (rows < shape[0]) & (columns >= 0) & (columns < shape[1])
    off = np.ones(shape, bool)
    off[rows[inside], columns[inside]] = False
    return np.clip(1 - (ndimage.distance_transform_edt(off) / (width / 2)) ** 2, 0, 1)


def bed_spectrum(freqs, centre, thickness):
    """Of the two reflections of a soft bed, (..., freqs)."""
    return (
        -2j * np.sin(np.pi * freqs * thickness[..., None]) * np.exp(-2j * np.pi * freqs * centre[..., None])
    )


def stacked(seed, shape=(80, 80), width=12):
    """Channels of 2 to 20 ms on a level, 20 ms above and 24 ms below, in dense layering and noise.

    The wavelet lies around 35 Hz and has up to 45° of phase.
    """
    rng = np.random.default_rng(seed)
    dt = (0.002, 0.004)[seed // 2 % 2]
    count = round(0.4 / dt)
    freqs = np.fft.rfftfreq(count, dt)

    def smooth(size, *more):
        field = ndimage.gaussian_filter(rng.normal(size=(*shape, *more)), size, axes=(0, 1))
        return field / field.std()

    level = 0.2 + 0.006 * smooth(25)
    beds = rng.normal(size=count) + 0.5 * smooth(8, count)
    spectra = 0.13 * np.sqrt(dt / 0.002) * fft.rfft(beds) * np.exp(-2j * np.pi * freqs * level[..., None])
    thicknesses = []
    for offset in (0, -0.020, 0.024):
        depth = course(rng, shape, width)
        swell = smooth(14)
        thickness = (
            0.002 + 0.018 * (swell.argsort(None).argsort() / swell.size).reshape(shape)
        ) * depth**0.25
        spectra += (1.2 if offset else 1) * bed_spectrum(freqs, level + offset, thickness)
        thicknesses.append(thickness)
    peak = rng.uniform(26, 36)
    ricker = (freqs / peak) ** 2 * np.exp(-((freqs / peak) ** 2))
    ormsby = np.interp(freqs, peak * np.array([0.15, 0.35, 1.5, 2.1]), [0, 1, 1, 0])
    wavelet = (ricker, ormsby)[seed // 4 % 2] * np.exp(1j * np.radians(rng.uniform(-45, 45)))
    cube = fft.irfft(spectra * wavelet, count)
    noise = fft.irfft(fft.rfft(rng.normal(size=cube.shape)) / (1 + (freqs / 90) ** 4), count)
    cube += noise * cube.std() / noise.std() * 10 ** (-(10, 20)[seed % 2] / 20)
    own, others = thicknesses[0], np.maximum(*thicknesses[1:])
    return SimpleNamespace(
        survey=ArraySurvey(cube, dt), cube=cube, level=level, own=own, others=others,
        freqs=np.array([20, 35, 50]),
    )  # fmt: skip


def leak(blend, made):
    """The contrast of the other levels' channels over that of the level's own."""
    bright = (blend / np.sqrt(np.nanmean(blend**2, axis=(1, 2), keepdims=True))).mean(axis=0)
    own, others = made.own > 0, made.others > 0
    plain = np.nanmean(bright[~own & ~others])
    return abs(np.nanmean(bright[others & ~own]) - plain) / (np.nanmean(bright[own & ~others]) - plain)


def thickness_from_colour(blend, made):
    """R² of a quadratic in the shares of red and blue, within the level's channel."""
    inside = made.own > 0.002
    colours = blend[:, inside] / blend[:, inside].mean(axis=1, keepdims=True)
    red, _, blue = colours / colours.sum(axis=0)
    terms = np.stack([red**0, red, blue, red * red, red * blue, blue * blue], axis=1)
    fit = terms @ np.linalg.lstsq(terms, made.own[inside])[0]
    return 1 - np.var(made.own[inside] - fit) / np.var(made.own[inside])


def likeness(blend, made):
    """The mean correlation of each colour with the spectrum of the level's bed alone."""
    truth = np.abs(np.sin(np.pi * made.freqs[:, None, None] * made.own))
    return np.mean([np.corrcoef(a.ravel(), b.ravel())[0, 1] for a, b in zip(blend, truth, strict=True)])


def planted(survey, cube, level, rng, strength=2.0, width=8, thickest=0.012):
    """What a sand on `level` adds to `cube`, peaking at `strength` times the local RMS; and its map."""
    depth = course(rng, level.shape, width) * np.isfinite(level)
    rows, columns = np.nonzero(depth)
    count = 2 * survey.n_samples
    freqs = np.fft.rfftfreq(count, survey.dt)
    centres = level[rows, columns] - survey.t0
    lags = survey.dt * np.arange(survey.n_samples) - centres[:, None]
    near = cube[rows, columns] * np.cos(np.pi / 2 * (lags / 0.1).clip(-1, 1)) ** 2
    wavelet = ndimage.gaussian_filter1d(np.abs(fft.rfft(near, count)).mean(axis=0), 4 / freqs[1])
    sand = bed_spectrum(freqs, centres, thickest * np.sqrt(depth[rows, columns]))
    traces = fft.irfft(sand * wavelet, count)[:, : survey.n_samples]
    local = np.sqrt(np.mean(cube[rows, columns][np.abs(lags) < 0.05] ** 2))
    added = np.zeros_like(cube)
    added[rows, columns] = traces * strength * local / np.abs(traces).max()
    return added, depth > 0
