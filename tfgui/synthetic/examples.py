"""The experiments of the five papers, each with the settings that it opens with."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from tfgui.arrays import Floats
from tfgui.synthetic import gas_models, wavelets
from tfgui.synthetic.wavelets import add_noise


@dataclass(frozen=True, kw_only=True)
class Example:
    """One experiment of a paper: its traces, and the method and view with which it opens."""

    key: str
    title: str
    paper: str
    summary: str
    dt: float
    clean: Callable[[], Floats] = field(repr=False)
    method: str
    window: dict[str, float]
    compare: tuple[str, ...]
    rows: tuple[float, float, float]  # first, last and step, in Hz
    rgb: tuple[float, float, float]
    trace: int = 0  # the one to show
    snr_db: float | None = None  # the paper's noise
    attribute: str | None = None  # the indicator that it is meant to show
    reconstruction: bool = False  # whether the error of the inverse is part of the experiment

    @property
    def fmax(self) -> float:
        return self.rows[1]

    @property
    def freqs(self) -> Floats:
        """The rows on which its concentration is measured."""
        first, last, step = self.rows
        return np.linspace(first, last, round((last - first) / step) + 1)

    def traces(self, snr_db: float | None = None, seed: int = 0) -> Floats:
        """Generate float32 (traces, samples), with white noise at `snr_db` unless that is None."""
        return add_noise(np.atleast_2d(self.clean()), snr_db, seed)


def _sampled(signal: Callable[[Floats], Floats], samples: int, dt: float) -> Callable[[], Floats]:
    return lambda: signal(np.arange(samples) * dt)


_EXAMPLES = (
    Example(
        key="li-rickers",
        title="Three Ricker wavelets",
        paper="Li et al. 2021",
        summary="A 30 Hz wavelet and a close 50 Hz pair. SET keeps only the crest of each.",
        dt=0.001,
        clean=_sampled(wavelets.three_rickers, 1000, 0.001),
        method="set",
        window={"sigma": 0.02},
        compare=("stft", "fsst", "set"),
        rows=(1, 120, 1),
        rgb=(30, 50, 70),
    ),
    Example(
        key="liu-chirps",
        title="Three chirps",
        paper="Liu et al. 2018",
        summary="Three slow sweeps that ST smears and a longer TPST window separates. Try Optimise.",
        dt=0.002,
        clean=_sampled(wavelets.three_chirps, 500, 0.002),
        method="tpst",
        window={"k": 0.5, "p": 0.8, "m": 2.0},
        compare=("st", "mst", "tpst"),
        rows=(2, 60, 1),
        rgb=(10, 22, 34),
    ),
    Example(
        key="liu-thin-beds",
        title="Thin beds",
        paper="Liu et al. 2018",
        summary="Beds of 30 and 40 ms under a 50 Hz wavelet. ST merges the 40 ms pair; TPST shows both.",
        dt=0.001,
        clean=_sampled(wavelets.thin_beds, 600, 0.001),
        method="tpst",
        window={"k": 0.9, "p": 1.1, "m": 8.0},
        compare=("st", "mst", "tpst"),
        rows=(2, 150, 1),
        rgb=(30, 50, 70),
    ),
    Example(
        key="yu-cosine",
        title="Modulated cosine",
        paper="Yu et al. 2022",
        summary="A steady tone, then one that swings between 29 and 71 Hz. GSST stays sharp on the swings.",
        dt=0.001,
        clean=_sampled(wavelets.tone_then_modulation, 1024, 0.001),
        method="gsst",
        window={"cycles": 1.0},
        compare=("cwt", "sst", "gsst", "sst2"),
        rows=(8, 120, 0.5),
        rgb=(33, 50, 67),
        reconstruction=True,
    ),
    Example(
        key="yu-morlets",
        title="Eight Morlet wavelets",
        paper="Yu et al. 2022",
        summary="Overlapping wavelets of 20 to 50 Hz in a little noise, more like a seismic trace.",
        dt=0.001,
        clean=_sampled(wavelets.eight_morlets, 1024, 0.001),
        method="gsst",
        window={"cycles": 1.0},
        compare=("cwt", "sst", "gsst"),
        rows=(5, 100, 0.5),
        rgb=(20, 35, 50),
        snr_db=20.0,
    ),
    Example(
        key="yu-flat-gas",
        title="Gas in a flat bed",
        paper="Yu et al. 2022",
        summary="Three gas pockets in a 10 m bed. They absorb high frequencies and cast a shadow below.",
        dt=gas_models.DT,
        clean=lambda: gas_models.flat_gas().traces,
        method="gsst",
        window={"cycles": 1.0},
        compare=("cwt", "sst", "gsst"),
        rows=(5, 80, 0.5),
        rgb=(15, 25, 35),
        trace=35,
        attribute="shadow",
    ),
    Example(
        key="yu-faulted-gas",
        title="Gas against a fault",
        paper="Yu et al. 2022",
        summary="A dipping sand with gas trapped at a fault, and the low-frequency shadow under the gas.",
        dt=gas_models.DT,
        clean=lambda: gas_models.faulted_gas().traces,
        method="gsst",
        window={"cycles": 1.0},
        compare=("cwt", "sst", "gsst"),
        rows=(5, 80, 0.5),
        rgb=(15, 25, 35),
        trace=80,
        attribute="shadow",
    ),
    Example(
        key="zhou-modes",
        title="Three modes",
        paper="Zhou et al. 2023",
        summary="Three modulated tones in noise, two of which cross. DSSST follows each along its ridge.",
        dt=0.01,
        clean=_sampled(wavelets.three_modes, 1000, 0.01),
        method="dssst",
        window={"cycles": 3.0, "modes": 3},
        compare=("st", "ssst", "dssst"),
        rows=(1, 15, 0.05),
        rgb=(3, 6, 9),
        snr_db=8.0,
    ),
    Example(
        key="liu-mixed",
        title="Tones and wavelets",
        paper="Liu et al. 2016",
        summary="Two tones and three short wavelets. SST sharpens them, and its inverse returns the trace.",
        dt=0.002,
        clean=_sampled(wavelets.tones_and_wavelets, 1000, 0.002),
        method="sst",
        window={"cycles": 1.0},
        compare=("cwt", "sst"),
        rows=(2, 150, 0.5),
        rgb=(20, 45, 70),
        reconstruction=True,
    ),
    Example(
        key="wedge",
        title="Wedge",
        paper="Tuning model",
        summary="A bed that thickens from 2 to 28 ms. Its peak frequency falls as it does.",
        dt=gas_models.DT,
        clean=lambda: gas_models.wedge().traces,
        method="stft",
        window={"sigma": 0.03},
        compare=("stft", "cwt", "sst", "tsst"),
        rows=(5, 80, 0.5),
        rgb=(18, 30, 45),
        trace=52,
        attribute="peak-frequency",
    ),
)

EXAMPLES = {example.key: example for example in _EXAMPLES}
