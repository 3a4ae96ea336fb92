"""Finding the cone of ground roll: the patch of the ray map that is strong, slow and of low frequency.

The cone is drawn generously. Ground roll left outside it stays, while reflections inside it are spared.
"""

from typing import NamedTuple

import numpy as np

from tfgui.arrays import Bools, Floats
from tfgui.filters.panel import Panel
from tfgui.filters.rays import RAYS, RayMap, map_rays
from tfgui.filters.recipes import GroundRoll
from tfgui.progress import Progress, silent

_HIGHEST_PEAK = 5  # the band of about one and a half times the spectrum's low flank
_APEX_PERIODS = 5


class Cone(NamedTuple):
    """Velocities (m/s) of the late and early edges, and the corner (Hz), which is 0 without ground roll."""

    vmin: float
    vmax: float
    fmax: float


_NO_CONE = Cone(300.0, 1000.0, 0.0)


def estimate_cone(gather: Floats, dt: float, offsets: Floats | None, t0: float = 0.0) -> Cone:
    """The cone that `suppress_ground_roll` would use on this shot `gather` (traces, samples)."""
    return _find(Panel.checked(gather, dt, t0, offsets), None, silent)[0]


def complete(recipe: GroundRoll, panel: Panel, progress: Progress = silent) -> GroundRoll:
    """`recipe` with estimates for the settings that it leaves open."""
    vmin, vmax, fmax, apex = recipe.vmin, recipe.vmax, recipe.fmax, recipe.apex
    if vmin is None or vmax is None or fmax is None:
        drawn = (vmin, vmax) if vmin and vmax else None
        cone, frequency = _find(panel, drawn, progress)
        if apex is None and frequency and not drawn:
            apex = round(min(_APEX_PERIODS / frequency, 5), 3)
        ratio = cone.vmax / cone.vmin
        if vmin is None:
            vmin = cone.vmin if vmax is None or cone.vmin < vmax else max(vmax / ratio, 1)
        if vmax is None:
            vmax = cone.vmax if cone.vmax > vmin else min(vmin * ratio, 20_000)
        fmax = cone.fmax if fmax is None else fmax
    if apex is None:  # a cone that was given is kept close to its lines
        apex = round(8 / max(fmax, 32), 3)
    return recipe.changed(vmin=vmin, vmax=vmax, fmax=fmax, apex=apex)


def _find(panel: Panel, drawn: tuple[float, float] | None, progress: Progress) -> tuple[Cone, float]:
    """The cone, and the frequency at which its ground roll is strongest, looking within `drawn` if given."""
    rays = map_rays(panel, progress)
    if rays is None or (peak := _peak(rays, drawn)) is None:
        return _NO_CONE, 0
    ray, band = peak
    low = slice(1, band + 2)
    least = np.maximum(np.maximum(0.55 * rays.total[:, low], 2 * rays.floor[low]), 3e-4 * rays.slow[peak])
    rolling = (rays.slow[:, low] > least).any(axis=1)
    rolling &= (RAYS[ray] / 4 < RAYS) & (max(rays.fastest, 1.5 * RAYS[ray]) > RAYS)
    late, early = _end_of_run(rolling, ray, -1), _end_of_run(rolling, ray, 1)
    vmax = min(1.35 * RAYS[early], max(rays.fastest, 2 * RAYS[ray]))
    fmax = min(_corner(rays, ray, band, late, early), 0.45 / panel.dt, 5000)
    return Cone(*(float(f"{value:.3g}") for value in (0.85 * RAYS[late], vmax, fmax))), float(
        rays.freqs[band]
    )


def _peak(rays: RayMap, drawn: tuple[float, float] | None) -> tuple[int, int] | None:
    """Ray and band of the strongest slow wave. Unless a cone was drawn round it, it has to stand out."""
    slowest, fastest = drawn or (0, rays.fastest)
    candidates = rays.slow > (0.3 if drawn else 0.75) * rays.total
    candidates[(slowest > RAYS) | (fastest < RAYS)] = False
    candidates[:, 0] = candidates[:, _HIGHEST_PEAK + 1 :] = False
    score = np.where(candidates, rays.slow, 0)
    ray, band = (int(index) for index in np.unravel_index(score.argmax(), score.shape))
    if drawn:
        return (ray, band) if score[ray, band] else None
    stands_out = score[ray, band] > max(0.002 * rays.total.max(), 6 * rays.floor[band])
    return (ray, band) if stands_out and _lower_than_reflections(rays, ray, band) else None


def _lower_than_reflections(rays: RayMap, ray: int, band: int) -> bool:
    """With too small a spacing first breaks look slow, but they have the spectrum of what follows them."""
    later = (rays.slow[:, band] < 0.1 * rays.slow[ray, band]) & (RAYS[ray] > RAYS)
    fast = (rays.total - rays.slow)[later].sum(axis=0)
    if fast.max() < 1e-3 * rays.slow[ray, band]:
        return True
    return bool(fast @ rays.freqs > 1.3 * rays.freqs[band] * fast.sum())


def _corner(rays: RayMap, ray: int, band: int, late: int, early: int) -> float:
    """Just above the highest band in which the cone's middle is stronger than both its sides."""
    core = min(_end_of_run(rays.slow[:, band] > 0.1 * rays.slow[ray, band], ray, 1), early)
    sides = np.clip([late - 2, min(core + 7, early + 2), early + 2], 0, len(RAYS) - 1)
    slow, total = rays.slow[late : core + 1].max(axis=0), rays.total[late : core + 1].max(axis=0)
    raised = (slow > 3 * np.maximum(rays.slow[sides].max(axis=0), rays.floor)) & (slow > 0.2 * total)
    raised |= total > 3 * rays.total[sides].max(axis=0)  # aliased ground roll can pass for fast
    raised &= (total > 2e-4 * total[band]) & (rays.freqs < 3.5 * rays.freqs[band])
    top = np.flatnonzero(raised).max(initial=band)
    return float(max(1.1 * (rays.freqs[top] + rays.freqs[1]), 2.2 * rays.freqs[band]))


def _end_of_run(flags: Bools, start: int, step: int) -> int:
    """The last index, from `start` in steps of `step`, up to which `flags` hold."""
    while 0 <= start + step < len(flags) and flags[start + step]:
        start += step
    return start
