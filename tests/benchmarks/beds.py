"""Thickness and bodies on generated channels, beside trough-to-peak picks and an amplitude threshold.

python -m tests.benchmarks.beds [FIRST_SEED [COUNT]]
python -m tests.benchmarks.beds --stacked
"""

import sys
import warnings

import numpy as np
from scipy import ndimage
from scipy.signal import resample

import tfgui
from tests.conftest import DATA
from tests.interpret.beds import stacks
from tests.interpret.beds.rivers import river

COLUMNS = ("above", "below", "none", "held %", "picks: above", "below", "none", "click %", "threshold %")


def errors(found, made):
    """Mean, in ms: above tuning, below it, and where there is no sand."""
    truth, error = made.thickness, 1000 * np.abs(found - made.thickness)
    parts = truth >= made.tuning, (truth > 0) & (truth < made.tuning), truth == 0
    return [error[each].mean() for each in parts]


def trough_to_peak(made, sign):
    """Between the strongest events near the top; no sand where they are under half the brightest."""
    fine = sign * resample(made.cube, 8 * made.cube.shape[-1], axis=-1)
    lags = np.arange(fine.shape[-1]) * made.survey.dt / 8 - made.top[..., None]
    top = np.where(np.abs(lags) < 0.008, fine, -np.inf)
    base = np.where((lags > 0) & (lags < 0.04), -fine, -np.inf)
    strength = top.max(axis=-1) + base.max(axis=-1)
    apart = (base.argmax(axis=-1) - top.argmax(axis=-1)) * made.survey.dt / 8
    return np.where(strength > 0.5 * np.quantile(strength, 0.99), apart, 0)


def overlap(one, other):
    return 100 * (one & other).sum() / (one | other).sum()


def figures(seed):
    made = river(seed)
    survey, sand = made.survey, made.thickness > 0
    bed = tfgui.thickness(survey, made.top)
    held = 100 * ((bed.low <= made.thickness) & (made.thickness <= bed.high))[sand].mean()
    row = 10 + seed * 7 % 40
    column = made.thickness[row].argmax()
    body = tfgui.grow_body(survey, made.top, [(survey.ilines[row], survey.xlines[column])])
    rms = tfgui.map_values(survey, made.top, "amplitude", above=0.008, below=0.032)[0]
    labels = ndimage.label(rms > np.quantile(rms, [0.3, 0.99]).mean())[0]
    simple = errors(trough_to_peak(made, -1 if bed.soft else 1), made)
    bodies = overlap(body.mask, sand), overlap(labels == labels[row, column], sand)
    return made.words, [*errors(bed.times, made), held, *simple, *bodies]


def main(first=200, count=24):
    warnings.simplefilter("ignore")
    print(*COLUMNS, sep=" | ")
    rows = []
    for seed in range(first, first + count):
        words, row = figures(seed)
        rows.append(row)
        print(*(f"{each:6.2f}" for each in row), seed, words, flush=True)
    for name, summary in (("least", np.min), ("mean", np.mean), ("most", np.max)):
        print(*(f"{each:6.2f}" for each in summary(rows, axis=0)), name)


def stacked():
    """Net sand on Stanford V's layers, from the top of the layer and of the first sand, beside one bed."""
    warnings.simplefilter("ignore")
    print("Case | model | shown, held, width (ms), error (ms): least, then most")
    bands = [{"band": band} for band in ((5, 10, 50, 70), 30, (8, 14, 40, 55))]
    cases = {
        "15 dB": bands,
        "other layers": [{"others": 0.15}, {"others": 0.3}],
        "8 dB": [{"band": 30, "snr": 8}],
    }
    for name, options in cases.items():
        made = [
            stacks.stack(stacks.stanford(DATA, n)[1::2, 1::2], 50 + n, **each)
            for n in range(3)
            for each in options
        ]
        for model in (None, False):
            found = [
                m.scores(tfgui.thickness(m.survey, top, stacked=model))
                for m in made
                for top in (m.top, m.first)
            ]
            print(
                name,
                "net sand" if model is None else "one bed",
                *np.round(np.quantile(found, [0, 1], 0), 2),
                sep=" | ",
            )


if __name__ == "__main__":
    stacked() if "--stacked" in sys.argv else main(*map(int, sys.argv[1:]))
