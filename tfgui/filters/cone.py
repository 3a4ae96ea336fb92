"""Finding the cone of ground roll: the patch of the ray map that is strong, slow and of low frequency.

The cone is drawn generously. Ground roll left outside it stays, while reflections inside it are spared.
Ground roll has no sharp definition, so the thresholds are judgements, each with its reason. None is finely
tuned: `tests/filters/test_cone.py` moves each by a fifth, and the verdicts stand.
"""

from typing import NamedTuple

import numpy as np

from tfgui.arrays import Bools, Floats
from tfgui.filters.ray_power import RAYS, RayMap, map_rays
from tfgui.filters.receiver_layout import Bounds
from tfgui.filters.trace_panel import TracePanel
from tfgui.progress import Progress, silent

# Is there ground roll? Shares and factors are of power. The peak is the strongest slow cell of the map.
_HIGHEST_PEAK = 5  # the band of about one and a half times the spectrum's low flank
_MOSTLY_SLOW = 0.75  # of the peak's cell; reflections with statics read up to about half slow
_SLOW_IF_DRAWN = 0.3  # the same inside a cone that the user drew, who vouches that it is there
_WORTH_REMOVING = 0.002  # of the map's strongest cell: under a twentieth of its amplitude
_ABOVE_NOISE = 6  # times the floor, which the medians of random noise do not reach
_PAST_THE_WAVE = 0.1  # of the peak: where its own train has ended
_NOTHING_FOLLOWS = 1e-3  # of the peak: later rays this weak have no spectrum to compare with
_HIGHER_PITCH = 1.3  # reflections' mean frequency over the peak's: more than one band of the map apart

# How wide is it? From the peak, rays are taken for as long as they pass all three of the next tests.
_EDGE_SLOW = 0.55  # of the ray's power: more slow than not
_EDGE_ABOVE_NOISE = 2  # times the floor: as much wave as noise
_EDGE_FAINTEST = 3e-4  # of the peak, 35 dB down: under the reflections of even a strong shot
_SLOWEST_MODE = 4  # times slower than the peak; what comes later is ringing, which has no ray
_FASTEST_MODE = 1.5  # times faster than the peak, which is allowed even beyond `RayMap.fastest`
_LATE_MARGIN = 0.78  # five rays of 5 %, for the train's weak tail and the filter's taper
_EARLY_MARGIN = 1.35  # six rays, since the early edge hides among first breaks and is found too late
_WIDEST_EARLY = _FASTEST_MODE * _EARLY_MARGIN
_APEX_PERIODS = 5  # a source rings for about three, and the taper needs room

# How high does it reach? The cone's middle is compared with the rays beside it, band by band.
_BESIDE = 2  # rays: just outside an edge
_BESIDE_CORE = 7  # rays, 40 % faster than the strong core: clear of it, yet before the first breaks
_RAISED = 3  # times the rays beside it: twice as much ground roll as anything else
_PARTLY_SLOW = 0.2  # of the band's power; less is the scatter of reflections
_TOP_FAINTEST = 2e-4  # of the peak's band, 37 dB down: what leaks from it through the window
_LOWEST_CORNER = 2.2  # times the peak's frequency, where a Ricker wavelet is 20 dB down
_HIGHEST_CORNER = 3.5  # and where it is gone: anything higher is another wave
_TAPER_ROOM = 1.1  # the filter fades over about the last tenth below its corner

_CLOSE_CORNER = 0.75  # of the corner: a mask's taper lies outside it, and the SST draws the flank inwards
_CLOSE_APEX = 0.6  # of the apex: the three periods for which a source rings

_NEAR_NYQUIST = 0.9  # of it: the highest corner that leaves a band in which to measure reflections
_LONGEST, _SLOWEST, _FASTEST, _HIGHEST = 5, 1, 20_000, 5000  # s, m/s, m/s and Hz: the recipe's limits
_DRAWN_APEX, _DRAWN_PERIODS = 0.25, 8  # s, or periods of the corner if those are shorter


class Cone(NamedTuple):
    """Velocities (m/s) of the late and early edges, and the corner (Hz), which is 0 without ground roll."""

    vmin: float
    vmax: float
    fmax: float


_NO_CONE = Cone(300.0, 1000.0, 0.0)  # usual velocities, for the user to start from


def estimate_cone(gather: Floats, dt: float, offsets: Floats | None, t0: float = 0.0) -> Cone:
    """The cone that `suppress_ground_roll` would use on this shot `gather` (traces, samples)."""
    return _find(TracePanel.checked(gather, dt, t0, offsets), None, silent)[0]


def complete(given: Bounds, panel: TracePanel, progress: Progress = silent) -> Bounds:
    """Estimate from the gather whichever of the cone's velocities, corner and apex `given` leaves open."""
    vmin, vmax, fmax, apex = given
    if vmin is None or vmax is None or fmax is None:
        drawn = (vmin, vmax) if vmin and vmax else None
        cone, frequency = _find(panel, drawn, progress)
        if apex is None and frequency and not drawn:
            apex = round(min(_APEX_PERIODS / frequency, _LONGEST), 3)
        ratio = cone.vmax / cone.vmin
        if vmin is None:
            vmin = cone.vmin if vmax is None or cone.vmin < vmax else max(vmax / ratio, _SLOWEST)
        if vmax is None:
            vmax = cone.vmax if cone.vmax > vmin else min(vmin * ratio, _FASTEST)
        fmax = cone.fmax if fmax is None else fmax
    if apex is None:  # a cone that was given is kept close to its lines
        apex = round(min(_DRAWN_PERIODS / fmax, _DRAWN_APEX), 3) if fmax else _DRAWN_APEX
    return Bounds(vmin, vmax, fmax, apex)


def without_margins(cone: Bounds) -> Bounds:
    """Draw an estimated cone close round the ground roll, for a mask, which spares nothing inside it."""
    assert cone.vmin and cone.vmax and cone.fmax is not None and cone.apex is not None
    vmin, vmax = sorted((cone.vmin / _LATE_MARGIN, cone.vmax / _EARLY_MARGIN))
    close = vmin, vmax, _CLOSE_CORNER * cone.fmax, _CLOSE_APEX * cone.apex
    return Bounds(*(float(f"{value:.3g}") for value in close))


def _find(panel: TracePanel, drawn: tuple[float, float] | None, progress: Progress) -> tuple[Cone, float]:
    """The cone, and the frequency at which its ground roll is strongest, looking within `drawn` if given."""
    rays = map_rays(panel, progress)
    return (_NO_CONE, 0) if rays is None else cone_on(rays, panel.dt, drawn)


def cone_on(rays: RayMap, dt: float, drawn: tuple[float, float] | None = None) -> tuple[Cone, float]:
    """Find the cone on a map of rays, and the frequency (Hz) of its strongest wave: 0 without one."""
    if (peak := _peak(rays, drawn)) is None:
        return _NO_CONE, 0
    ray, band = peak
    low = slice(1, band + 2)
    least = np.maximum(_EDGE_SLOW * rays.total[:, low], _EDGE_ABOVE_NOISE * rays.floor[low])
    rolling = (rays.slow[:, low] > np.maximum(least, _EDGE_FAINTEST * rays.slow[peak])).any(axis=1)
    rolling &= (RAYS[ray] / _SLOWEST_MODE < RAYS) & (max(rays.fastest, _FASTEST_MODE * RAYS[ray]) > RAYS)
    late, early = _end_of_run(rolling, ray, -1), _end_of_run(rolling, ray, 1)
    vmax = min(_EARLY_MARGIN * RAYS[early], max(rays.fastest, _WIDEST_EARLY * RAYS[ray]))
    fmax = min(_corner(rays, ray, band, late, early), _NEAR_NYQUIST / (2 * dt), _HIGHEST)
    rounded = (float(f"{value:.3g}") for value in (_LATE_MARGIN * RAYS[late], vmax, fmax))
    return Cone(*rounded), float(rays.freqs[band])


def _peak(rays: RayMap, drawn: tuple[float, float] | None) -> tuple[int, int] | None:
    """Ray and band of the strongest slow wave. Unless a cone was drawn round it, it has to stand out."""
    slowest, fastest = drawn or (0, rays.fastest)
    candidates = rays.slow > (_SLOW_IF_DRAWN if drawn else _MOSTLY_SLOW) * rays.total
    candidates[(slowest > RAYS) | (fastest < RAYS)] = False
    candidates[:, 0] = candidates[:, _HIGHEST_PEAK + 1 :] = False
    score = np.where(candidates, rays.slow, 0)
    ray, band = (int(index) for index in np.unravel_index(score.argmax(), score.shape))
    if drawn:
        return (ray, band) if score[ray, band] else None
    stands_out = score[ray, band] > max(_WORTH_REMOVING * rays.total.max(), _ABOVE_NOISE * rays.floor[band])
    return (ray, band) if stands_out and _lower_than_reflections(rays, ray, band) else None


def _lower_than_reflections(rays: RayMap, ray: int, band: int) -> bool:
    """Whether a slow wave has a lower frequency than what follows it.

    With too small a spacing first breaks look slow too, but they have the spectrum of the reflections.
    """
    later = (rays.slow[:, band] < _PAST_THE_WAVE * rays.slow[ray, band]) & (RAYS[ray] > RAYS)
    fast = (rays.total - rays.slow)[later].sum(axis=0)
    if fast.max() < _NOTHING_FOLLOWS * rays.slow[ray, band]:
        return True
    return bool(fast @ rays.freqs > _HIGHER_PITCH * rays.freqs[band] * fast.sum())


def _corner(rays: RayMap, ray: int, band: int, late: int, early: int) -> float:
    """Return the corner (Hz): just above the highest band in which the cone is stronger than its sides."""
    core = min(_end_of_run(rays.slow[:, band] > _PAST_THE_WAVE * rays.slow[ray, band], ray, 1), early)
    sides = np.clip(
        [late - _BESIDE, min(core + _BESIDE_CORE, early + _BESIDE), early + _BESIDE], 0, len(RAYS) - 1
    )
    slow, total = rays.slow[late : core + 1].max(axis=0), rays.total[late : core + 1].max(axis=0)
    raised = slow > _RAISED * np.maximum(rays.slow[sides].max(axis=0), rays.floor)
    raised &= slow > _PARTLY_SLOW * total
    raised |= total > _RAISED * rays.total[sides].max(axis=0)  # aliased ground roll can pass for fast
    raised &= (total > _TOP_FAINTEST * total[band]) & (rays.freqs < _HIGHEST_CORNER * rays.freqs[band])
    top = np.flatnonzero(raised).max(initial=band)
    return float(max(_TAPER_ROOM * (rays.freqs[top] + rays.freqs[1]), _LOWEST_CORNER * rays.freqs[band]))


def _end_of_run(flags: Bools, start: int, step: int) -> int:
    """The last index, from `start` in steps of `step`, up to which `flags` hold."""
    while 0 <= start + step < len(flags) and flags[start + step]:
        start += step
    return start
