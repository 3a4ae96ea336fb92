"""The demo survey: seismic shot over `earth`, with two horizons and three wells."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from tfgui.arrays import Complexes, Floats
from tfgui.atomic import write_error, write_text
from tfgui.progress import Progress, part, silent
from tfgui.survey.segy.segy_writer import write_segy
from tfgui.synthetic.drilling import Site, drill, well_texts
from tfgui.synthetic.earth import SHAPE, Earth
from tfgui.synthetic.wavelets import ricker
from tfgui.threads import serial_blas

VERSION = 1  # raise it when the data changes, so that cached copies are made again

DT, T0, SAMPLES = 0.004, 0.4, 300
ILINES, XLINES = 1001 + np.arange(SHAPE[0]), 2001 + np.arange(SHAPE[1])

# Settings that show it well.
RGB = (18.0, 32.0, 48.0)
CYCLES = 0.7
INLINE, CROSSLINE = 1105, 2122
GAS_INLINE = 1115
SEEDS = ((1161, 2026, 0.949), (1041, 2131, 0.946), (1041, 2256, 0.994))
# Through the channel and the gas; deviated, into the channel downstream; and dry, on the flood plain.
SITES = (Site("DEMO-1", 104, 121), Site("DEMO-2", 153, 222, 35), Site("DEMO-3", 160, 90))

_ORIGIN, _BIN, _ROTATION = 452_300 + 6_238_100j, 25.0, np.radians(12)  # UTM metres
_FINE, _MARGIN = 0.002, 0.08  # reflections are placed on this grid, which runs this far past the traces
_GRID = np.arange(T0 - _MARGIN, T0 + SAMPLES * DT + _MARGIN, _FINE)
_NOISE = 0.045
_TEXT = """tfgui demo survey. Generated data: no real place.
Post-stack time migration, zero phase; a peak is an increase in impedance.
Faulted dome. Meandering river near 950 ms.
Gas sand near 1170 ms, with a flat spot and a low-frequency shadow below."""


def _wavelets(times: Floats, peak: Floats) -> Floats:
    """Return (times, samples): the trace that a reflection at each time leaves, given its peak frequency."""
    lag = T0 + DT * np.arange(SAMPLES) - times[:, None]
    # Three Rickers make the broad band and small side lobes of well-processed data.
    wavelets = np.mean([ricker(scale * peak[:, None] * lag, 1.0) for scale in (0.62, 1.0, 1.35)], axis=0)
    return np.where(np.abs(wavelets) > 1e-9, wavelets, 0).astype(np.float32)  # subnormal numbers are slow


def _spikes(times: Floats, strengths: Floats) -> Floats:
    """Reflections on the fine grid, each shared among three nodes so that it keeps its exact time."""
    position = (times - _GRID[0]) / _FINE
    node = np.rint(position)
    shift = position - node
    strengths = strengths * ((node >= 1) & (node < len(_GRID) - 1))
    node = np.clip(node, 1, len(_GRID) - 2).astype(int) + len(_GRID) * np.arange(len(times))[:, None]
    shares = np.stack([shift * (shift - 1) / 2, 1 - shift**2, shift * (shift + 1) / 2]) * strengths
    nodes = np.stack([node - 1, node, node + 1])
    spikes = np.bincount(nodes.ravel(), shares.ravel(), len(times) * len(_GRID))
    return spikes.reshape(len(times), -1).astype(np.float32)


def _inlines(earth: Earth, progress: Progress) -> Iterator[Floats]:
    peak = 41 - 9 * _GRID  # the earth takes the high frequencies as it goes
    wavelets = _wavelets(_GRID, peak)
    dulling = 1.15 * _wavelets(_GRID, 0.5 * peak) - wavelets
    hiss = _NOISE * (0.5 + 0.5 * _GRID[::2, None]).astype(np.float32) * wavelets[::2]
    rng = np.random.default_rng(11)
    before = np.zeros((SHAPE[1], len(hiss)), np.float32)
    for row in range(SHAPE[0]):
        found = earth.reflections(row)
        traces = _spikes(found.times, found.strengths) @ wavelets
        dull = found.shadow.any(axis=1)
        if dull.any():
            traces[dull] += _spikes(found.times[dull], (found.strengths * found.shadow)[dull]) @ dulling
        # Migration smears noise over neighbouring traces.
        white = rng.standard_normal((SHAPE[1] + 2, len(hiss)), np.float32)
        before = 0.5 * before + 0.45 * (white[2:] + white[1:-1] + white[:-2])
        yield 2000 * (traces + before @ hiss)
        progress((row + 1) / SHAPE[0])


def _place(rows: ArrayLike, columns: ArrayLike) -> Complexes:
    """Return the coordinates of these rows and columns as complex numbers, X + iY."""
    return _ORIGIN + _BIN * np.exp(1j * _ROTATION) * (np.asarray(columns) + 1j * np.asarray(rows))


def _horizon_text(times_of: Callable[[int], Floats], progress: Progress) -> str:
    lines = ["# Inline Crossline Time (ms)\n"]
    for row, iline in enumerate(ILINES.tolist()):
        picks = zip(XLINES.tolist(), times_of(row).tolist(), strict=True)
        lines.append("".join(f"{iline} {xline} {1000 * time:.2f}\n" for xline, time in picks))
        progress(row / SHAPE[0])
    return "".join(lines)


def _make(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise write_error(folder, error) from error


def write_demo(folder: Path | str, progress: Progress = silent) -> tuple[Path, Path]:
    """Write `demo.sgy` and `demo-horizon.txt` into `folder`, and return their paths."""
    folder = Path(folder)
    _make(folder)
    volume, horizon = folder / "demo.sgy", folder / "demo-horizon.txt"
    rows, columns = np.indices(SHAPE).reshape(2, -1)
    places = _place(rows, columns)
    with serial_blas():
        earth = Earth(part(progress, 0, 0.15))
        picks = _horizon_text(earth.horizon, part(progress, 0.15, 0.25))
        write_segy(
            volume,
            _inlines(earth, part(progress, 0.25, 1)),
            DT,
            t0=T0,
            ilines=ILINES[rows],
            xlines=XLINES[columns],
            x=places.real,
            y=places.imag,
            text=_TEXT,
        )
    write_text(horizon, picks)
    return volume, horizon


def study_files(folder: Path) -> tuple[Path, dict[str, list[Path]]]:
    """Return the paths of the demo's second horizon, and of the files of each well."""
    ends = ".las", "-checkshots.txt", "-tops.txt", "-deviation.txt"
    wells = {
        site.name: [folder / "demo-wells" / f"{site.name}{end}" for end in ends[: 3 + bool(site.inclination)]]
        for site in SITES
    }
    return folder / "demo-reservoir.txt", wells


def write_study(folder: Path, progress: Progress = silent) -> list[Path]:
    """Write the `study_files`, and return their paths. They are apart so that the first map need not wait."""
    horizon, wells = study_files(folder)
    with serial_blas():
        earth = Earth(part(progress, 0, 0.5))
        texts = {horizon: _horizon_text(earth.reservoir, part(progress, 0.5, 0.9))}
        for site in SITES:
            head, azimuth = complex(_place(site.row, site.column)), 90 - np.degrees(_ROTATION)
            own = well_texts(drill(earth, site, _BIN), site.name, head, azimuth)
            texts |= {path: own[path.name.removeprefix(site.name)] for path in wells[site.name]}
    for path, text in texts.items():
        _make(path.parent)
        write_text(path, text)
    return list(texts)
