"""Nothing waits for a compiler once `warm_up` has run."""

import json
import pkgutil
import subprocess
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import numpy as np

import tfgui
from tfgui.errors import Refusal
from tfgui.filters.recipes import Denoise
from tfgui.interpret.attributes import ATTRIBUTES
from tfgui.survey import ArraySurvey
from tfgui.transforms import METHODS, ridges
from tfgui.warming import warm_up

ROOT = Path(__file__).parents[1]


def use_everything():
    cube = np.random.default_rng(0).normal(size=(12, 14, 200))
    survey = ArraySurvey(cube, 0.004)
    for method in METHODS:
        tfgui.tfr(cube[0, 0], 0.004, method).inverse()
        tfgui.slices(cube[0], 0.004, [20, 30], method)
        tfgui.map_values(survey, 0.4, "blend", freqs=[20, 30, 40], method=method)
    for method in ("gsst", "dssst"):
        ridges(cube[0, 0], 0.004, method)
    for name, attribute in ATTRIBUTES.items():
        with suppress(Refusal):  # a few need another kind of surface
            tfgui.map_values(
                survey, 0.4, name, freqs=[20, 30, 40][: 1 if attribute.tuned_by == "frequency" else 3]
            )
    tfgui.map_values(survey, 0.4, "coherence", denoise=1.0)
    tfgui.follow_layers(survey, [(6, 6, 0.4), (9, 2, 0.42)], faults=[[(1, 4), (12, 4)]])
    tfgui.track_horizon(ArraySurvey(cube[:1], 0.004), [(1, 6, 0.4)])
    tfgui.denoise(cube, 0.002, strength=2)
    tfgui.denoise(cube[0], 0.004)
    tfgui.denoise(cube, 0.004)
    Denoise(method="fx").apply(cube[0], 0.004)
    tfgui.suppress_ground_roll(cube[0], 0.004, 10.0 * np.arange(14))


def report():
    """The kernels that `warm_up` misses, and those that are compiled again for other types afterwards."""
    from tfgui.compiling import KERNELS

    for module in pkgutil.walk_packages(tfgui.__path__, "tfgui."):
        if not module.name.startswith(("tfgui.gui", "tfgui.__")):
            source = Path(module.module_finder.find_spec(module.name).origin).read_text("utf-8")
            if "tfgui.compiling" in source or "@kernel" in source:
                import_module(module.name)
    inner = {name for kernel in KERNELS for name in kernel.py_func.__code__.co_names}
    outer = [kernel for kernel in KERNELS if kernel.__name__ not in inner]
    warm_up()
    ready = {kernel: len(kernel.overloads) for kernel in outer}
    use_everything()
    missed = [each.__name__ for each in outer if not ready[each]]
    late = [f"{each.__name__}{types}" for each in outer for types in each.signatures[ready[each] :]]
    print(json.dumps({"kernels": len(outer), "missed": missed, "late": late}))


def test_warming_up_reaches_every_kernel_with_the_types_of_real_use():
    """In a new process, where no other test has compiled anything."""
    command = [sys.executable, "-W", "ignore", "-c", "from tests.test_warming import report; report()"]
    found = json.loads(subprocess.check_output(command, cwd=ROOT))
    assert found.pop("kernels") > 10
    assert found == {"missed": [], "late": []}


def test_no_kernel_uses_numbas_own_cache():
    sources = (ROOT / "tfgui").rglob("*.py")
    assert [path.name for path in sources if "cache=True" in path.read_text("utf-8")] == []
