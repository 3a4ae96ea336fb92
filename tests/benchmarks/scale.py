"""Time and memory on a survey ten times the field survey. Needs 8 GB of temporary space, which it frees."""

import multiprocessing
import os
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor, wait
from pathlib import Path

import numpy as np
import psutil

from tests.benchmarks.surveys import SIDE, field_survey, write_survey
from tests.benchmarks.timing import machine, table
from tfgui import open_survey, read_horizon
from tfgui.batch import filter_survey
from tfgui.filters.recipes import Denoise
from tfgui.interpret import lines
from tfgui.interpret.analysis import Analysis, section_slices
from tfgui.interpret.map_spectra import MapSpectra
from tfgui.interpret.section_slices import read_line
from tfgui.interpret.surface_sampling import amplitude_map
from tfgui.interpret.surfaces import time_slice
from tfgui.synthetic.demo import RGB
from tfgui.warming import warm_up

LARGE_SIDE = 1268
SST = Analysis.of("sst", {})


def opening(volume, horizon, folder):
    open_survey(volume)


def browsing(volume, horizon, folder):
    survey = open_survey(volume)
    for number in np.linspace(1, len(survey.ilines), 3).astype(int):
        for line in (lines.inline(survey, number), lines.crossline(survey, number)):
            section_slices(read_line(survey, line), survey.dt, RGB, SST)
    amplitude_map(survey, time_slice(survey, 2.0).times)


def mapping(volume, horizon, folder):
    survey = open_survey(volume)
    spectra = MapSpectra(survey, read_horizon(horizon, survey).times, SST)
    spectra.fill()
    spectra.amplitude(RGB)


def denoising(volume, horizon, folder):
    survey = open_survey(volume)
    filter_survey(survey, Denoise(method="3d"), folder / "result.sgy", lines=range(len(survey.ilines) // 10))


STEPS = {
    "Open": opening,
    "Open again": opening,
    "Browse: six `sst` sections and a time slice": browsing,
    "Read a horizon and map its whole `sst` spectrum": mapping,
    "`filter --denoise` in 3D, a tenth of the inlines": denoising,
}


def timed(step, *arguments):
    wall, cpu = time.perf_counter(), time.process_time()
    step(*arguments)
    return time.perf_counter() - wall, time.process_time() - cpu


def own_memory(process):
    """Resident bytes that no file backs. Only Linux tells the two apart; elsewhere mapped pages count too."""
    memory = process.memory_info()
    return memory.rss - getattr(memory, "shared", 0)


def measure(step, files, scratch):
    """Seconds on the clock, CPU seconds and peak bytes, in a process of its own."""
    with (
        tempfile.TemporaryDirectory(dir=scratch) as folder,
        ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), initializer=warm_up) as pool,
    ):
        process = psutil.Process(pool.submit(os.getpid).result())
        future, peak = pool.submit(timed, step, *files, Path(folder)), own_memory(process)
        while wait([future], 0.01).not_done:
            peak = max(peak, own_memory(process))
        return (*future.result(), peak)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        small, large = field_survey(), write_survey(Path(scratch), LARGE_SIDE)
        sizes = [f"{files[0].stat().st_size / 1e9:.1f} GB" for files in (small, large)]
        growth = f"CPU time for {(LARGE_SIDE / SIDE) ** 2:.0f}× the data"
        print(table(["Work", *sizes, growth, "Peak memory"], []))
        os.utime(small[0])  # so that its cached index is out of date, and it opens as for the first time
        for label, step in STEPS.items():
            (wall, cpu, _), (large_wall, large_cpu, peak) = (
                measure(step, f, scratch) for f in (small, large)
            )
            times = f"{wall:.3g} s ({cpu:.3g} s CPU) | {large_wall:.3g} s ({large_cpu:.3g} s CPU)"
            print(f"| {label} | {times} | {large_cpu / cpu:.1f}× | {peak / 1e9:.2f} GB |", flush=True)
    print(f"\nMeasured on {machine()}.")


if __name__ == "__main__":
    main()
