"""The figures of docs/validation.md: ties of public wells, and how often they pass on a wrong trace.

python -m tests.benchmarks.ties [--stretch | --drift]
"""

import sys
from dataclasses import replace

import numpy as np

import tfgui
from tests.conftest import DATA
from tfgui.survey import ArraySurvey
from tfgui.wells.well_tie import WAVELETS

TRIALS = {False: 120, True: 42}  # for each well, without a stretch and with one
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
        while (trial := len(wrong)) < TRIALS[stretch]:
            other = others[rng.integers(len(others))]
            start = rng.integers(130, min(other.n_samples, 750) - 160)
            piece = other.windows([rng.integers(other.n_traces)], start, 160)
            if not piece[0, :10].any():  # muted
                continue
            survey = ArraySurvey(piece, other.dt, t0=between[0])
            wrong.append(tfgui.tie_well(well, survey, between, wavelet=WAVELETS[trial % 3], stretch=stretch))
        beat, passed = np.mean([(each.correlation > each.chance, each.ties) for each in wrong], axis=0)
        print(f"{tie.verdict} {tie.figures}. Wrong traces: {beat:.0%} beat chance, {passed:.0%} tie.")


def drift():
    """Torosa-1 with 12 ms of drift added in several shapes, and all of L-30."""
    file, between, logs, *_ = CASES["Torosa-1"]
    survey, well = tfgui.open_survey(DATA / file), tfgui.read_well(WELLS / logs)
    curve = well.time_depth
    along = np.clip((curve.times - between[0]) / np.ptp(between), 0, 1)
    for name, shape in {
        "ramp": along,
        "bow": np.sin(np.pi * along),
        "step": np.clip(3 * along - 1, 0, 1),
    }.items():
        for size in (0.012, -0.012):
            late = replace(well, time_depth=replace(curve, times=curve.times + size * shape))
            plain, tie = (tfgui.tie_well(late, survey, between, stretch=each) for each in (False, True))
            print(f"{name} {1000 * size:+g} ms: {plain.correlation:.2f} plain. {tie.verdict} {tie.figures}")
    file, _, logs, _, options = CASES["L-30"]
    survey, well = tfgui.open_survey(DATA / file), tfgui.read_well(WELLS / logs, **options)
    for stretch in (False, True):
        tie = tfgui.tie_well(well, survey, (1.0, 2.7), stretch=stretch)
        print(tie.verdict, tie.figures)


if __name__ == "__main__":
    drift() if "--drift" in sys.argv else main("--stretch" in sys.argv)
