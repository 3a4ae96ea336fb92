"""The figures of docs/validation.md: depth conversion on Volve's picks, each well left out in turn.

python -m tests.benchmarks.depths
"""

import warnings

import numpy as np

from tests.conftest import DATA
from tests.depth import volve


def held(points, wells, top):
    """The share of wells that lie in the range which the others give."""
    found = []
    for n, own in enumerate(volve.converted(points, wells, top).wells):
        depth, node = (
            volve.converted(points, wells[:n] + wells[n + 1 :], top),
            (round(own.row), round(own.column)),
        )
        found.append(depth.low[node] <= own.depth <= depth.high[node])
    return np.mean(found)


def main():
    warnings.simplefilter("ignore")
    print("Top | Wells | tfgui (m) | Simple (m) | In range")
    for top in volve.TOPS + volve.OTHER_TOPS:
        points, wells = volve.picks(DATA, top)
        error, simple = volve.converted(points, wells, top).error, volve.simple_error(points)
        print(
            f"{top} | {len(wells)} | {error:.1f} | {simple:.1f} | {held(points, wells, top):.0%}", flush=True
        )


if __name__ == "__main__":
    main()
