"""Masks that follow a fan, against a high-pass and an f-k fan, on real shots with added reflections."""

from bisect import bisect_left

import numpy as np

from tests.benchmarks.surveys import DATA
from tests.benchmarks.timing import ranges, table
from tests.filters import land
from tests.filters.baselines import snr
from tfgui.filters.masks import Box, Masking

SEEDS, STATICS = (1, 2, 3), 0.004
WINDOW = {"cycles": 0.7}  # with which the Filter view starts


def scores(recipe, shots):
    """How truly the added reflections come through (dB): in the ground roll, and on the whole shot."""
    first = shots[0]  # the recorded shot is the same in all
    alone = recipe.apply(first.shot, first.dt, offsets=first.offsets)
    found = []
    for shot in shots:
        passed = recipe.apply(shot.shot + shot.reflections, shot.dt, offsets=shot.offsets) - alone
        found.append([snr(shot.reflections[shot.cone], passed[shot.cone]), snr(shot.reflections, passed)])
    return np.array(found)


def rival(families, shots, quieting):
    """The scores of the best of `families` of linear filters, each as mild as will quiet the fan as much."""
    firsts = [(row, bisect_left(row, quieting, key=shots[0].quieting)) for row in families]
    tuned = [scores(row[first], shots) for row, first in firsts if first < len(row)]
    return max(tuned, key=lambda found: found[:, 0].mean())


def main():
    rows = []
    for file, name in zip(land.LAND, ("Strong", "Weak"), strict=True):
        shots = [land.planted(DATA, file, seed, STATICS) for seed in SEEDS]
        slow, fast = land.LAND[file]
        fans = {
            "as found": shots[0].default().as_fan(),
            "set": Box(times=(0, 0.2), freqs=(0, 16), follow="fan", vmin=slow, vmax=fast),
        }
        for how, fan in fans.items():
            masking = Masking(window=WINDOW, masks=[fan])
            quieting = shots[0].quieting(masking)
            found = [
                scores(masking, shots),
                *(rival(each, shots, quieting) for each in (land.HIGH_PASSES, land.FANS)),
            ]
            cells = [" / ".join(ranges(each)) for each in found]
            settings = f"{fan.vmin:g} to {fan.vmax:g} m/s, {fan.freqs[1]:g} Hz"
            rows.append([name, f"{how}: {settings}", f"{quieting:.1f}", *cells])
    print(
        table(["Real ground roll", "Fan", "Quieter by", "Fan mask", "Best high-pass", "Best f-k fan"], rows)
    )


if __name__ == "__main__":
    main()
