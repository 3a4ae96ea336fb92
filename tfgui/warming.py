"""Compiling every kernel ahead of its use: when tfgui is built, or else behind the window's first pictures.

A new kernel needs a small call here that reaches it, with the types of array that real use gives it.
"""

import os
import subprocess
import sys
from pathlib import Path

from tfgui import filters, transforms
from tfgui.progress import Progress, part, silent


def warm_up(progress: Progress = silent) -> None:
    """Compile every kernel, or load it. Those that the first pictures need come first."""
    _warm_layers_and_maps(part(progress, 0, 0.1))
    _warm_filters_and_transforms(part(progress, 0.1, 1))


def _warm_layers_and_maps(progress: Progress = silent) -> None:
    from tfgui.render3d import depth_buffer

    _follow_a_layer(progress)
    _scan_a_volume()
    _find_a_closure()
    _measure_coherence()
    depth_buffer.warm_up()


def _warm_filters_and_transforms(progress: Progress = silent) -> None:
    filters.warm_up(part(progress, 0, 1 / 3))
    transforms.warm_up(part(progress, 1 / 3, 1))


def _follow_a_layer(progress: Progress) -> None:
    import numpy as np

    from tfgui.interpret.layers import follow_layers
    from tfgui.survey import ArraySurvey

    survey = ArraySurvey(np.broadcast_to(np.cos(np.arange(64)), (24, 24, 64)), 0.004)
    follow_layers(survey, [(survey.ilines[0], survey.xlines[0], 0.1)], progress=progress)


def _scan_a_volume() -> None:
    import numpy as np

    from tfgui.interpret.atlas.atlas_making import AtlasMaker
    from tfgui.interpret.layers import layer_stack
    from tfgui.survey import ArraySurvey

    AtlasMaker(layer_stack(ArraySurvey(np.broadcast_to(np.cos(np.arange(24)), (12, 12, 24)), 0.004))).finish()


def _find_a_closure() -> None:
    import numpy as np

    from tfgui.depth.closure import spill_levels

    spill_levels(np.zeros((3, 3)))


def _measure_coherence() -> None:
    import numpy as np

    from tfgui.interpret.coherence import coherence_on
    from tfgui.survey import ArraySurvey

    coherence_on(ArraySurvey(np.broadcast_to(np.cos(np.arange(64)), (4, 4, 64)), 0.004), np.full((4, 4), 0.1))


def ship(folder: Path, best_only: bool = False) -> None:
    """Fill `folder` with every kernel, for each family of processor whose code runs here."""
    from tfgui.compiling import families

    builds = []
    for name, features in families()[: 1 if best_only else None]:
        settings = {"NUMBA_CACHE_DIR": str(folder), "NUMBA_CPU_NAME": name, "NUMBA_CPU_FEATURES": features}
        for half in (_warm_layers_and_maps, _warm_filters_and_transforms):  # numba compiles on one core
            command = [sys.executable, "-B", "-c", f"from tfgui import warming; warming.{half.__name__}()"]
            builds.append(subprocess.Popen(command, cwd=Path(__file__).parents[1], env=os.environ | settings))
    if any([build.wait() for build in builds]):  # noqa: C419 (wait for all)
        sys.exit("The kernels could not be compiled; the cause is above.")


if __name__ == "__main__":
    ship(Path(sys.argv[1]).absolute(), best_only=True)
