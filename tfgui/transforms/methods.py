"""The table of methods. It drives the panel, the flags, the saved settings and the tests."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Literal

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal


@dataclass(frozen=True)
class Field:
    """One window argument. `minimum` and `maximum` bound the controls; a script may go beyond them."""

    name: str
    label: str
    hint: str
    default: float
    minimum: float
    maximum: float
    step: float
    kind: Literal["time", "number", "count"] = "number"


@dataclass(frozen=True)
class Law:
    """The window's standard deviation in seconds, σ(f) = 1 / |k·f^p + m|. Every method is a case of it."""

    k: float
    p: float
    m: float

    def __call__(self, freqs: Floats | float) -> Floats:
        with np.errstate(divide="ignore", over="ignore"):
            return 1 / np.abs(self.k * np.asarray(freqs, float) ** self.p + self.m)


Operator = Literal["linear", "squeeze", "squeeze2", "extract", "retime"]


@dataclass(frozen=True)
class Method:
    """One time-frequency method: its names, its window's settings, and what is done to its voices."""

    name: str
    label: str
    summary: str
    fields: tuple[Field, ...]
    operator: Operator
    log_rows: bool = False
    absolute_phase: bool = False  # referred to the first sample, not to the window's centre
    module: str = "engine"  # the module of this package that has its `tfr`, `slices` and `probe`

    @property
    def banded(self) -> bool:
        """Whether its slices gather a band of frequencies."""
        return self.operator not in ("linear", "retime")

    @property
    def ridged(self) -> bool:
        """Whether it follows ridges, which `ridges` returns."""
        return self.module == "demodulation"

    def window(self, given: Mapping[str, float]) -> dict[str, float]:
        """The window arguments, checked, with defaults for those not given."""
        return checked_window(self.name, self.fields, given)

    def law(self, given: Mapping[str, float]) -> Law:
        """The window law for these arguments."""
        window = self.window(given)
        if "sigma" in window:
            return Law(0, 1, 1 / window["sigma"])
        if "cycles" in window:
            return Law(1 / window["cycles"], 1, 0)
        if window["k"] == 0 and window["m"] == 0:
            raise Refusal("With k and m both 0 the window is endless; make one of them larger.")
        return Law(window["k"], window.get("p", 1), window["m"])


def checked_window(method: str, fields: tuple[Field, ...], given: Mapping[str, float]) -> dict[str, float]:
    """Check the settings `given` against a method's `fields`, and add the defaults of the others."""
    names = [field.name for field in fields]
    for name in given:
        if name not in names:
            raise Refusal(
                f"The method {method} has no setting '{name}'; it takes {', '.join(names) or 'none'}."
            )
    return {field.name: _checked(field, given.get(field.name, field.default)) for field in fields}


def _checked(field: Field, value: object) -> float:
    if not isinstance(value, Real) or not math.isfinite(value):
        raise Refusal(f"The setting {field.name} must be a number, not {value!r}.")
    number = float(value)
    if field.kind == "count":
        if not number.is_integer() or not field.minimum <= number <= field.maximum:
            raise Refusal(
                f"The setting {field.name} must be a whole number "
                f"from {field.minimum:g} to {field.maximum:g}."
            )
        return int(number)
    if field.name in ("sigma", "cycles") and number <= 0:
        raise Refusal(f"The setting {field.name} must be greater than zero.")
    if field.name == "p" and number < 0:
        raise Refusal("The setting p must be zero or more.")
    return number


SIGMA = Field(
    "sigma",
    "Window σ",
    "Shorter separates beds; longer separates frequencies.",
    0.03,
    0.002,
    1,
    0.002,
    "time",
)
CYCLES = Field("cycles", "Cycles", "Fewer separate beds; more separate frequencies.", 1.0, 0.3, 10, 0.1)
K = Field("k", "Slope k", "Larger shortens the window, most at high frequencies.", 1.0, 0, 20, 0.1)
P = Field("p", "Power p", "How fast the window shortens as frequency rises.", 0.9, 0, 2, 0.05)
M = Field("m", "Offset m", "Larger shortens the window at low frequencies.", 10.0, 0, 200, 1)
MODES = Field(
    "modes", "Modes", "How many ridges to follow; 0 finds up to four by itself.", 0, 0, 8, 1, "count"
)

_TABLE = (
    Method(
        "stft",
        "STFT – short-time Fourier",
        "One window length at every frequency: the classic spectral decomposition.",
        (SIGMA,),
        "linear",
    ),
    Method(
        "fsst",
        "FSST – synchrosqueezed Fourier",
        "The STFT sharpened in frequency.",
        (SIGMA,),
        "squeeze",
    ),
    Method(
        "set",
        "SET – synchroextracting",
        "Keeps only the spectral peaks: the sharpest picture, with an approximate inverse.",
        (SIGMA,),
        "extract",
    ),
    Method(
        "cwt",
        "CWT – Morlet wavelet",
        "The window shortens as frequency rises: smooth, robust maps.",
        (CYCLES,),
        "linear",
        log_rows=True,
    ),
    Method(
        "sst",
        "SST – synchrosqueezed wavelet",
        "The CWT sharpened in frequency: cleaner colours in a blend. A good first choice.",
        (CYCLES,),
        "squeeze",
        log_rows=True,
    ),
    Method(
        "gsst",
        "GSST – demodulated SST",
        "The SST, sharper where one event glides in frequency.",
        (CYCLES,),
        "squeeze",
        log_rows=True,
        module="demodulation",
    ),
    Method(
        "sst2",
        "SST2 – second-order SST",
        "Stays sharp where frequency changes quickly with time.",
        (CYCLES,),
        "squeeze2",
        log_rows=True,
    ),
    Method(
        "tsst",
        "TSST – time-squeezed wavelet",
        "Sharpened in time instead of frequency: separates thin beds.",
        (CYCLES,),
        "retime",
        absolute_phase=True,
    ),
    Method(
        "st",
        "ST – S-transform",
        "The amplitude of the CWT, with phase referred to the start of the trace.",
        (CYCLES,),
        "linear",
        absolute_phase=True,
    ),
    Method(
        "ssst",
        "SSST – synchrosqueezed S-transform",
        "The S-transform sharpened in frequency, on evenly spaced rows.",
        (CYCLES,),
        "squeeze",
    ),
    Method(
        "dssst",
        "DSSST – demodulated SSST",
        "The SSST, sharper along several long-lasting modes at once.",
        (CYCLES, MODES),
        "squeeze",
        module="demodulation",
    ),
    Method(
        "mst",
        "MST – modified S-transform",
        "An S-transform with better timing at low frequencies.",
        (K, M),
        "linear",
        absolute_phase=True,
    ),
    Method(
        "tpst",
        "TPST – three-parameter S-transform",
        "An S-transform whose window can be fitted to the data.",
        (K, P, M),
        "linear",
        absolute_phase=True,
    ),
    Method(
        "stpst",
        "STPST – synchrosqueezed TPST",
        "The TPST sharpened in frequency.",
        (K, P, M),
        "squeeze",
    ),
)

METHODS = {method.name: method for method in _TABLE}


def find_method(name: str) -> Method:
    """Look up a method by name, or refuse with the list of names."""
    if not isinstance(name, str) or name not in METHODS:
        raise Refusal(f"There is no method called {name!r}; choose one of {', '.join(METHODS)}.")
    return METHODS[name]
