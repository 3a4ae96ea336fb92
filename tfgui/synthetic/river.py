"""The sand that a meandering river leaves, as a map. Lengths are in bins, thicknesses in seconds."""

from collections.abc import Iterator

import numpy as np

from tfgui.arrays import Complexes, Floats
from tfgui.progress import Progress, silent

STEP = 2.0  # between the nodes of a course, which are complex: column + i·row
YEARS = 150


def _resample(course: Complexes, step: float) -> Complexes:
    along = np.concatenate([[0], np.cumsum(np.abs(np.diff(course)))])
    return np.interp(np.linspace(0, along[-1], round(along[-1] / step) + 1), along, course)


def _migrate(course: Complexes) -> Complexes:
    """One step of Howard and Knutson (1984): a bank erodes with the curvature here and just upstream."""
    tangent = np.gradient(course)
    tangent /= np.abs(tangent)
    curvature = np.gradient(np.unwrap(np.angle(tangent))) / STEP
    memory = np.exp(-np.arange(30) / 4.3)
    upstream = np.convolve(curvature, memory / memory.sum())[: len(course)]
    rate = np.tanh(6.7 * (2.5 * upstream - curvature)) * 0.67
    rate[:4] = rate[-4:] = 0
    return _resample(course - 1j * tangent * rate, STEP)


def _cut_off(course: Complexes, neck: float) -> tuple[Complexes, Complexes | None]:
    """The course with its first closed loop cut off, and that loop."""
    nodes = course[::3].astype(np.complex64)
    first, last = np.nonzero(np.triu(np.abs(nodes[:, None] - nodes) < neck, 8))
    if not len(first):
        return course, None
    start, stop = 3 * first[0], 3 * last[0]
    return _resample(np.concatenate([course[: start + 1], course[stop:]]), STEP), course[start:stop]


def _history(shape: tuple[int, int], seed: int) -> Iterator[tuple[Complexes, Complexes | None]]:
    """The course, year by year, with the oxbow that it has just left."""
    columns = np.arange(-140, shape[1] + 70, STEP)
    wobble = np.convolve(np.random.default_rng(seed).normal(size=len(columns)), np.hanning(25), "same")
    course = columns + 1j * (shape[0] * (0.27 + 0.46 * columns / shape[1]) + 1.6 * wobble)
    for year in range(YEARS):
        course, oxbow = _migrate(course), None
        if year % 5 == 0:
            course, oxbow = _cut_off(course, neck=12)
        yield course, oxbow


def _channel(shape: tuple[int, int], course: Complexes, half_width: float) -> Floats:
    """A map of the depth of a channel: 1 on its axis, 0 at its banks and beyond."""
    points = _resample(course, 0.7)[:, None]
    around = np.arange(-int(half_width) - 1, int(half_width) + 2)
    bins = np.round(points) + (around + 1j * around[:, None]).ravel()
    depth = 1 - np.abs(bins - points) ** 2 / half_width**2
    rows, columns = bins.imag.astype(int), bins.real.astype(int)
    inside = (depth > 0) & (rows >= 0) & (rows < shape[0]) & (columns >= 0) & (columns < shape[1])
    image = np.zeros(shape[0] * shape[1])
    np.maximum.at(image, (rows * shape[1] + columns)[inside], depth[inside])
    return image.reshape(shape)


def _creek(mouth: complex, heading: float, length: float, wavelength: float) -> Complexes:
    """A small sinuous stream (Langbein and Leopold, 1966), followed from its mouth."""
    phase = 2 * np.pi * np.arange(length) / wavelength
    swing = (0.9 + 0.35 * np.sin(0.37 * phase)) * np.sin(phase + 1.2 * np.sin(0.29 * phase))
    return mouth + np.cumsum(np.exp(1j * (heading + swing + 0.3 * np.sin(0.13 * phase))))


def river_sand(shape: tuple[int, int], seed: int, progress: Progress = silent) -> tuple[Floats, Floats]:
    """Thickness (s) and cleanness (0 to 1) of the sand: creeks, point bars, oxbows and the last channel."""
    thickness, cleanness = np.zeros(shape), np.zeros(shape)

    def deposit(course: Complexes, half_width: float, thick: Floats | float, clean: float) -> None:
        depth = _channel(shape, course, half_width)
        cover = np.minimum(2 * depth, 1)
        np.copyto(thickness, thickness + cover * (thick * (0.7 + 0.3 * depth) - thickness))
        np.copyto(cleanness, cleanness + cover * (clean - cleanness))

    history = []
    for year, stage in enumerate(_history(shape, seed)):
        history.append(stage)
        progress(0.5 * year / YEARS)
    last = history[-1][0]
    for column, heading, wavelength in ((0.42, 2.35, 44), (0.82, -2.1, 36)):
        mouth = last[np.argmin(np.abs(last.real - column * shape[1]))]
        creek = _creek(mouth, heading, 260, wavelength)
        deposit(creek, 2.1, 0.011, 0.8)
        deposit(_creek(creek[75], heading + 0.75, 200, 0.6 * wavelength), 1.5, 0.008, 0.7)
    for year, (course, oxbow) in enumerate(history):
        age = year / YEARS
        if age > 0.2 and year % 3 == 0:
            scroll = np.sin(year / 3.0)  # floods leave ridges and swales on a point bar
            deposit(course, 3.5, 0.006 + 0.009 * age + 0.002 * scroll, 0.2 + 0.45 * age + 0.14 * scroll)
        if oxbow is not None:
            deposit(oxbow, 4.4, 0.032, 0.6)
        progress(0.5 + 0.5 * age)
    downstream = np.linspace(0, 1, shape[1])
    deposit(last, 5.2, 0.031 - 0.012 * downstream + 0.003 * np.sin(13 * downstream), 1.0)
    return thickness, cleanness
