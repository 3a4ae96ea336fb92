"""No verdict of the search for ground roll hangs on the exact value of a threshold."""

import numpy as np
import pytest

from tests.filters.land import LAND, read_shot
from tfgui.filters import cone
from tfgui.filters.ray_power import map_rays
from tfgui.filters.recipes import GroundRoll
from tfgui.filters.trace_panel import TracePanel
from tfgui.progress import silent
from tfgui.synthetic.shots import land_shot, spread

THRESHOLDS = [name for name, value in vars(cone).items() if name.isupper() and isinstance(value, int | float)]


def mapped(gather, dt, offsets):
    return map_rays(TracePanel.checked(gather, dt, 0, offsets), silent), dt


def cones(rays, dt):
    """With each threshold a fifth lower, then a fifth higher."""
    for name in THRESHOLDS:
        value = getattr(cone, name)
        for moved in (0.8 * value, 1.2 * value):
            with pytest.MonkeyPatch.context() as patch:
                patch.setattr(cone, name, round(moved) if isinstance(value, int) else moved)
                yield name, cone.cone_on(rays, dt)[0]


@pytest.mark.parametrize(("spacing", "train"), [(10, "sweep"), (25, "dispersive"), (25, "modes")])
def test_generated_ground_roll_stays_inside_the_cone(spacing, train):
    shot = land_shot(spread(spacing), dt=0.004, train=train, seed=31)
    times = shot.dt * np.arange(shot.gather.shape[1])
    assert len(THRESHOLDS) > 20
    for name, (vmin, vmax, fmax) in cones(*mapped(shot.gather, shot.dt, shot.offsets)):
        early, late = GroundRoll(vmin=vmin, vmax=vmax, apex=0.4).edges(shot.offsets[:, None])
        outside = shot.ground_roll[(times < early) | (times > late)]
        assert np.sum(outside**2) < 0.01 * np.sum(shot.ground_roll**2), name
        assert vmin > 150 and vmax < 1600 and 16 < fmax < 45, name


@pytest.mark.parametrize(("noise", "statics"), [(0, 0), (1, 0), (0.05, 0.004)])
def test_none_is_found_among_reflections(noise, statics):
    shot = land_shot(spread(25), dt=0.004, statics=statics, seed=32)
    gather = shot.reflections + noise * np.random.default_rng(0).standard_normal(shot.gather.shape)
    assert not [name for name, found in cones(*mapped(gather, shot.dt, shot.offsets)) if found.fmax]


def test_it_is_found_on_land_and_not_at_sea(data):
    for name in (*LAND, "viking-marine-4shots"):
        for threshold, found in cones(*mapped(*read_shot(data / "gathers" / f"{name}.sgy"))):
            assert bool(found.fmax) == (name in LAND), (name, threshold)
