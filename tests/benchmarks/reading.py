"""What it costs to survive a file that is shortened during a read, in processor time."""

import time
from unittest.mock import patch

import numpy as np

import tfgui
from tests.benchmarks.surveys import field_survey
from tests.benchmarks.timing import machine, table
from tfgui.interpret.analysis import Analysis
from tfgui.interpret.map_spectra import MapSpectra
from tfgui.survey import memory_map

ROUNDS = 9


def main():
    volume, horizon = field_survey()
    mapped = tfgui.open_survey(volume)
    times = tfgui.read_horizon(horizon, mapped).times
    plain = tfgui.open_survey(volume)
    plain._source.mapped = lambda starts, length: None
    ways = (mapped, lambda: None), (mapped, memory_map._install_handler), (plain, lambda: None)
    works = {
        "A blend in the window": lambda survey: MapSpectra(survey, times, Analysis.of("sst", {})).fill(),
        "A blend in a script": lambda survey: tfgui.map_values(survey, times, "blend", freqs=(18, 32, 48)),
        "An amplitude map": lambda survey: tfgui.map_values(survey, times, "amplitude"),
        "Ten crosslines": lambda survey: [survey.read(survey.grid[:, n]) for n in range(0, 400, 40)],
    }

    def cost(work, survey, guard):
        with patch.object(memory_map, "_install_handler", guard):
            start = time.process_time()
            work(survey)
            return time.process_time() - start

    rows = []
    for name, work in works.items():
        base, *others = np.median([[cost(work, *way) for way in ways] for _ in range(ROUNDS)], axis=0)
        rows.append([name, f"{base:.3f} s", *(f"{each:.3f} s ({each / base:.2f})" for each in others)])
    print(table(["Work", "Unguarded memory map", "Guarded memory map", "Plain reads"], rows))
    print(
        "\n401 × 401 generated traces of 1,000 samples, in the system's cache; processor time of all cores, "
        f"median of {ROUNDS}. Measured on {machine()}."
    )


if __name__ == "__main__":
    main()
