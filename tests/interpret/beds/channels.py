"""A generated channel whose thickness is known, among weaker reflectors."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter

from tfgui import open_survey
from tfgui.survey import Survey, write_segy
from tfgui.synthetic.wavelets import add_noise, ricker

T0, SPAN, BIN = 0.8, 0.44, 25.0


def ormsby(t, corners):
    terms = [f**2 * np.sinc(f * t) ** 2 for f in corners]
    a, b, c, d = corners
    return ((terms[3] - terms[2]) / (d - c) - (terms[1] - terms[0]) / (b - a)) / (c + d - a - b)


def wavelet_of(band):
    """An Ormsby wavelet for four corners, or a Ricker for one frequency."""
    return lambda t: ricker(t, band) if np.isscalar(band) else ormsby(t, band)


@dataclass
class Channel:
    survey: Survey
    cube: np.ndarray
    top: np.ndarray
    thickness: np.ndarray
    sign: int

    def snapped(self):
        """The top as a tracker would pick it: the strongest trough, or peak, within 8 ms."""
        return self.extreme(self.top - 0.008, self.top + 0.008, self.sign)

    def extreme(self, start, stop, sign):
        from scipy.signal import resample

        fine = sign * resample(self.cube, 8 * self.cube.shape[-1], axis=-1)
        times = T0 + self.survey.dt / 8 * np.arange(fine.shape[-1])
        return times[
            np.where((times >= start[..., None]) & (times <= stop[..., None]), fine, -np.inf).argmax(-1)
        ]


def channel(
    folder, seed, band=(5, 10, 50, 70), dt=0.004, snr=15, sign=-1, dips=0.02, white=False, shape=(60, 80)
):
    """A sand up to 32 ms thick, whose contrast varies by 15 %; other reflectors are 0.1 to 0.2 as strong.

    They wander by `dips` seconds against the top. The noise has the wavelet's band unless it is `white`.
    """
    rng = np.random.default_rng(seed)
    rows, columns = np.indices(shape)

    def patches(size):
        field = gaussian_filter(rng.normal(size=shape), size)
        return (field - field.mean()) / field.std()

    along = columns / shape[1]
    phase = rng.uniform(0, 2 * np.pi, 2)
    axis = shape[0] * (0.5 + 0.22 * np.sin(rng.uniform(6, 10) * along + phase[0]))
    depth = np.maximum(1 - ((rows - axis) / (rng.uniform(0.14, 0.22) * shape[0])) ** 2, 0)
    thickness = depth * (0.026 + 0.006 * np.sin(5 * along + phase[1]))
    top = T0 + SPAN / 2 - 0.01 + 0.008 * patches(15) + 0.02 * (along - 0.5)
    contrast = sign * (1 + 0.15 * patches(6))

    lags = np.arange(-SPAN - 0.3, SPAN + 0.3, 1e-4)
    table = wavelet_of(band)(lags).astype(np.float32)
    times = (T0 + dt * np.arange(round(SPAN / dt))).astype(np.float32)

    def reflection(when, strength):
        steps = (times - (when[..., None] + lags[0]).astype(np.float32)) * 1e4 + 0.5
        return np.float32(strength)[..., None] * table[steps.astype(np.int32)]

    cube = reflection(top, contrast) - reflection(top + thickness, contrast)
    for level in rng.uniform(-SPAN / 2, SPAN / 2, 24):
        strength = rng.choice([-1, 1]) * rng.uniform(0.1, 0.2)
        cube += reflection(top + level + dips / 2 * patches(20), strength)
    if white:
        cube = add_noise(cube, snr, seed)
    else:
        noise = rng.normal(size=cube.shape) @ wavelet_of(band)(times[:, None] - times)
        cube = (cube + noise * cube.std() / noise.std() * 10 ** (-snr / 20)).astype(np.float32)
    path = folder / f"channel-{rng.integers(1e9)}-{len(list(folder.iterdir()))}.sgy"
    lines = {"ilines": 100 + rows, "xlines": 300 + columns, "x": 5e5 + BIN * columns, "y": 6e6 + BIN * rows}
    write_segy(path, cube.reshape(-1, len(times)), dt, t0=T0, **lines)
    return Channel(open_survey(path), cube, top, thickness, sign)
