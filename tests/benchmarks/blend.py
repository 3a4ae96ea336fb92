"""`map_values` against a short numpy script that computes only at the pick, in processor time."""

import time

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

import tfgui
from tests.benchmarks.surveys import field_survey
from tests.benchmarks.timing import machine, table
from tfgui.threads import serial_blas

FREQS, BAND, ROUNDS = (18, 32, 48), 10.5, 7
BLOCK = 2000  # traces


def script(path, samples, dt, times, cycles=1.0):
    """An SST blend of a big-endian IEEE file at the samples nearest `times`: 129 samples, 60 voices."""
    traces = np.memmap(path, ">f4", "r", 3600).reshape(-1, 60 + samples)[:, 60:]
    windows, starts = sliding_window_view(traces, 129, 1), np.rint(times.ravel() / dt).astype(int) - 64
    u = dt * np.arange(-64, 65)[:, None] * (f := np.geomspace(8, 110, 60, dtype="f4")) / cycles
    kernel = f * np.exp(-0.5 * u**2 - 2j * np.pi * cycles * u) * (abs(u) < 6)  # subnormal tails would be slow
    kernels = np.hstack([kernel, kernel * u]).astype("c8").view("f4")
    blend = np.empty((len(FREQS), times.size), "f4")
    for first in range(0, times.size, BLOCK):  # blocks stay in the processor's cache
        block = np.arange(first, min(first + BLOCK, times.size))
        w, slope = np.split((windows[block, starts[block]].astype("f4") @ kernels).view("c8"), 2, 1)
        heard = f + f * (slope / w).imag / np.float32(2 * np.pi * cycles)
        blend[:, block] = [
            np.abs((w * np.maximum(1 - np.abs(heard - each) / BAND, 0)).sum(1)) for each in FREQS
        ]
    return blend


def processor_time(work):
    start = time.process_time()
    work()
    return time.process_time() - start


def measure(volume, survey, times, cycles):
    def ours(opened=survey):
        return tfgui.map_values(opened, times, "blend", freqs=FREQS, cycles=cycles)

    def theirs():
        with serial_blas():  # idle BLAS threads spin, which would count against the script
            return script(volume, survey.n_samples, survey.dt, times, cycles)

    alike = min(np.corrcoef(a.ravel(), b)[0, 1] for a, b in zip(ours(), theirs(), strict=True))
    works = theirs, ours, lambda: ours(tfgui.open_survey(volume))
    other, *mine = np.median([[processor_time(work) for work in works] for _ in range(ROUNDS)], axis=0)
    shares = [f"{each:.3f} s ({each / other:.2f})" for each in mine]
    return [f"{cycles:g}", f"{other:.3f} s", *shares, f"{alike:.3f}"]


def main():
    volume, horizon = field_survey()
    survey = tfgui.open_survey(volume)
    times = tfgui.read_horizon(horizon, survey).times
    header = ["Cycles", "numpy script", "`map_values` (share)", "With opening the survey", "Correlation"]
    print(table(header, [measure(volume, survey, times, cycles) for cycles in (0.7, 1.0, 2.0)]))
    print(
        "\nAn `sst` blend on a horizon of 401 × 401 generated traces, from the file in the system's cache; "
        f"processor time of all cores, median of {ROUNDS}. The script works in blocks of {BLOCK:,} traces, "
        "takes the nearest sample and cuts every window to 129 samples; tfgui interpolates, and keeps whole "
        f"windows. Measured on {machine()}."
    )


if __name__ == "__main__":
    main()
