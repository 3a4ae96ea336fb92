"""One click's layer, and tracking, against layers that are known; and the stack's speed and memory.

The argument is `lines`, `volumes` or `speed`.
"""

import sys
import time
import tracemalloc
from collections import defaultdict
from functools import partial
from itertools import chain

import numpy as np

import tfgui
from tests.benchmarks import layer_cases as cases
from tests.benchmarks.timing import machine, seconds, table
from tests.interpret.layers.recipe import recipe
from tfgui.survey import ArraySurvey

DRAW = 21  # of clicks and faults; it set no constant
HEADER = ["", "Cases", "Right (%): mean", "Median", "Range", "Sure but 20 ms off (%)", "Right and sure (%)"]


def misses(times, case):
    return np.nan_to_num(np.abs(times - case.truth), nan=np.inf)[np.isfinite(case.truth)] - 1e-9


def plain(case):
    return 100 * np.mean(misses(recipe(case.survey, case.seed), case) <= case.close)


def tracked(case):
    times = tfgui.track_horizon(case.survey, [case.seed]).times
    off, layer = misses(times, case), tfgui.follow_layers(case.survey, [case.seed]).times
    picked, agreed = np.isfinite(off), np.abs(times - layer)[np.isfinite(times)] <= case.close
    return (
        100 * picked.mean(),
        100 * np.mean(off[picked] <= case.close) if picked.any() else 0,
        100 * agreed.mean(),
    )


def row(name, group):
    scores, sure_when_right = [], []
    for case in group:
        layer = tfgui.follow_layers(case.survey, [case.seed])
        off, sure = misses(layer.times, case), layer.confidence[np.isfinite(case.truth)] >= 0.5
        scores.append([100 * np.mean(off <= case.close), 100 * np.mean(sure & (off > 0.02))])
        sure_when_right.extend(sure[off <= case.close])
    right, misled = np.transpose(scores)
    figures = f"{right.mean():.1f}", f"{np.median(right):.1f}", f"{right.min():.0f} to {right.max():.0f}"
    sure = f"{100 * np.mean(sure_when_right):.0f}" if right.mean() > 1 else ""
    return [name, str(len(right)), *figures, f"{misled.mean():.1f} (at most {misled.max():.0f})", sure]


def lines():
    groups = defaultdict(list)
    for case in chain(cases.campos(DRAW, 20), cases.interpreted(DRAW, cases.F3_LINES, clicks=6)):
        groups[f"F3, {case.name}" if case.name[0] == "H" else f"Campos, {case.name} marker"].append(case)
    print(table(HEADER, [row(name, group) for name, group in sorted(groups.items())]), end="\n\n")
    rows = []
    for name, group in sorted(groups.items()):
        some = group[:: len(group) // 10]
        covered, right, agreed = np.transpose([tracked(case) for case in some])
        figures = (
            covered.mean(),
            np.median(covered),
            *(np.average(v, weights=covered) for v in (right, agreed)),
        )
        rows.append([name, *(f"{each:.0f}" for each in (*figures, np.mean([plain(case) for case in some])))])
    header = [
        "",
        "Tracking covers (%): mean",
        "Median",
        "Its picks that are right",
        "That agree with the layer",
    ]
    print(table([*header, "Plain least squares is right"], rows))


def volumes():
    groups = {
        "F3's dome, H1": cases.interpreted(DRAW, ["f3-181x441"], ["H1"], 6),
        "F3's dome, H3": cases.interpreted(DRAW, ["f3-181x441"], ["H3"], 6),
        "Real cubes, beyond a fault of 20 to 80 ms": cases.planted(DRAW),
        "Real cubes, beyond a fault of 240 ms": cases.planted(DRAW, throws=[0.24]),
        "Generated, a fault of 40 ms": cases.generated_faults(DRAW),
        "Generated, a bright channel": cases.bright_channels(DRAW, 16),
    }
    print(table(HEADER, [row(name, group) for name, group in groups.items()]))


def speed():
    survey, seed = cases.opened("parihaka-260x270"), (2238, 4812, 1.296)
    cube = survey.read(survey.grid)
    tfgui.follow_layers(ArraySurvey(cube[:30, :30], survey.dt), [(1, 1, 0.1)])  # loads the kernels
    shown, start = [], time.perf_counter()
    stack = tfgui.layer_stack(survey, preview=lambda _: shown.append(time.perf_counter() - start))
    final, whole = time.perf_counter() - start, seconds(lambda: stack.times)
    click, correction = (
        seconds(partial(tfgui.follow_layers, survey, seeds)) for seeds in ([seed], [seed, (2200, 4700, 1.31)])
    )
    print(
        f"On Parihaka (260 × 270 × {survey.n_samples}) the rough stack takes {shown[0]:.2f} s and the "
        f"final one {final:.1f} s. All {len(stack)} levels at every trace take {whole:.1f} s more. "
        f"A click then takes {click:.2f} s and a correction {correction:.2f} s. Plain least squares takes "
        f"{seconds(partial(recipe, survey, seed)):.1f} s for one layer.\n"
    )
    rows = []
    for size in (300, 600, 1200):
        mirrored = np.pad(cube, ((0, size - 260), (0, size - 270), (0, 150 - cube.shape[2])), "symmetric")
        held = ArraySurvey(mirrored, survey.dt)
        tracemalloc.start()
        solved = seconds(partial(tfgui.layer_stack, held))
        clicked = seconds(partial(tfgui.follow_layers, held, [(100, 120, 0.15)]))
        memory = tracemalloc.get_traced_memory()[1] / 1e9
        tracemalloc.stop()
        rows.append(
            [" × ".join(map(str, mirrored.shape)), f"{solved:.1f}", f"{clicked:.2f}", f"{memory:.2f}"]
        )
    print(table(["Parihaka, mirrored", "Stack (s)", "A layer at every trace (s)", "Memory (GB)"], rows))
    print(f"\nMeasured on {machine()}.")


if __name__ == "__main__":
    {"lines": lines, "volumes": volumes, "speed": speed}[sys.argv[1]]()
