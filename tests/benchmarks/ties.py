"""The figures of docs/validation.md: ties of public wells, and how often they pass on a wrong trace.

python -m tests.benchmarks.ties [--stretch]
"""

import sys

import numpy as np

import tfgui
from tests.conftest import DATA
from tfgui.survey import ArraySurvey
from tfgui.wells.well_tie import WAVELETS

TRIALS = 120  # for each well
WELLS = DATA / "wells"
# Seismic, interval, logs, checkshots and other options.
CASES = {
    "Torosa-1": (
        "wells/poseidon/Torosa-1-along-well.sgy",
        (2.46, 2.98),
        "poseidon/Torosa-1-calibrated.las",
        None,
        {},
    ),
    "Boreas-1": (
        "wells/poseidon/Boreas-1-along-well.sgy",
        (2.75, 3.27),
        "poseidon/Boreas-1.las",
        "poseidon/Boreas-1-checkshot.txt",
        {},
    ),
    "15/9-19 A": (
        "wells/volve/19A-along-well.sgy",
        (2.49, 2.74),
        "volve/19A-logs.csv",
        "volve/19A-checkshot.txt",
        {"deviation": WELLS / "volve/19A-deviation.txt"},
    ),
    "L-30": (
        "lines/penobscot-xl1155.sgy",
        (1.0, 1.5),
        "penobscot/L-30.las",
        None,
        {"lines": (1177, 1155), "start": 0.4105},
    ),
    "F02-1": ("lines/f3-il362.sgy", (0.55, 1.1), "f3/F02-1.las", "f3/F02-1-checkshot.txt", {}),
}


def main(stretch):
    rng = np.random.default_rng(0)
    surveys = {name: tfgui.open_survey(DATA / case[0]) for name, case in CASES.items()}
    for name, (_, between, logs, checkshots, options) in CASES.items():
        well = tfgui.read_well(WELLS / logs, checkshots=checkshots and WELLS / checkshots, **options)
        tie = tfgui.tie_well(well, surveys[name], between, stretch=stretch)
        others, wrong = [survey for other, survey in surveys.items() if other != name], []
        while (trial := len(wrong)) < TRIALS:
            other = others[rng.integers(len(others))]
            start = rng.integers(130, min(other.n_samples, 750) - 160)
            piece = other.windows([rng.integers(other.n_traces)], start, 160)
            if not piece[0, :10].any():  # muted
                continue
            survey = ArraySurvey(piece, other.dt, t0=between[0])
            wrong.append(tfgui.tie_well(well, survey, between, wavelet=WAVELETS[trial % 3], stretch=stretch))
        beat, passed = np.mean([(each.correlation > each.chance, each.ties) for each in wrong], axis=0)
        print(f"{tie.verdict} {tie.figures}. Wrong traces: {beat:.0%} beat chance, {passed:.0%} tie.")


if __name__ == "__main__":
    main("--stretch" in sys.argv)
