"""What a horizon's Z values mean: which are nulls, their unit, and which way is down."""

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import InputError
from tfgui.survey.domain import FOOT
from tfgui.survey.horizons.horizon import Assumptions, ZUnit, span
from tfgui.survey.horizons.remarks import Remarks
from tfgui.survey.segy_options import counted
from tfgui.survey.survey import Survey

HUGE = 1e29  # anything beyond is a null in every layout

_SCALES: dict[ZUnit, float] = {"ms": 1e-3, "s": 1.0, "m": 1e-3, "ft": FOOT * 1e-3}
_UNIT_NAMES = {"ms": "milliseconds", "s": "seconds", "m": "metres", "ft": "feet"}
_IMPOSSIBLE = 99999  # no time in ms and no depth in m or ft is this large
_USUAL_NULLS = (-999.25, -999.0, -999.99, -9999.0, -9999.25, -9999.99)
_OCCASIONAL_NULLS = (0.0, -1.0, -99.0, 999.25, 9999.0, 9999.99)


def without_nulls(z: Floats, remarks: Remarks, notes: Assumptions) -> Floats:
    """A copy of `z` with NaN for its nulls."""
    z = np.where(np.abs(z) > HUGE, np.nan, z)
    nulls = notes.options.nulls
    if nulls is None:
        nulls = () if remarks.ours else _likely_nulls(z[np.isfinite(z)], remarks, notes)
    for null in nulls:
        z[z == null] = np.nan
    if blank := int(np.isnan(z).sum()):
        listed = ", ".join(f"{null:.10g}" for null in nulls)
        which = f"Z of {listed} means no pick" if nulls else "Nulls mean no pick"
        notes.say(f"{which}: {counted(blank, 'point')} left out.", nulls=nulls or None)
    return z


def _likely_nulls(z: Floats, remarks: Remarks, notes: Assumptions) -> tuple[float, ...]:
    nulls = [] if remarks.null is None else [remarks.null]
    impossible = np.unique(z[np.abs(z) >= _IMPOSSIBLE])
    if len(impossible) <= 2:  # more are a wrong column, which the range will show
        nulls += impossible.tolist()
    present = [null for null in _USUAL_NULLS + _OCCASIONAL_NULLS if (z == null).any()]
    others = z[~np.isin(z, nulls + present)]
    if not others.size:
        return tuple({*nulls, *(null for null in present if null in _USUAL_NULLS)})
    low, high = others.min(), others.max()
    for null in present:
        margin = max(0.25 * (high - low), 0.05 * abs(null))
        far = not low - margin <= null <= high + margin
        if null in _OCCASIONAL_NULLS:
            if far and (null != -1 or low > 0):
                nulls.append(null)
        elif far or _stands_out(z, null):
            nulls.append(null)
            if not far and null != remarks.null:
                notes.say(f"{null:g} is taken as a null, though real picks lie near it.", doubt=True)
        elif null != remarks.null:
            notes.say(f"{null:g} is taken as a real pick, since its neighbours lie near it.", doubt=True)
    return tuple(dict.fromkeys(nulls))


def _stands_out(z: Floats, value: float) -> bool:
    """Whether a value within the range of the picks is too common, or too unlike its neighbours, for one."""
    here = z == value
    near = z[~here & (np.abs(z - value) < 20)]
    if not near.size or here.sum() > 3 + 3 * np.unique(near, return_counts=True)[1].max():
        return True
    steps, beside = np.abs(np.diff(z)), here[1:] != here[:-1]
    return bool((~beside).any() and np.median(steps[beside]) > 3 * np.percentile(steps[~beside], 90))


def fraction_inside(z: Floats, survey: Survey) -> float:
    """The most of these raw values that any unit and sign puts within the survey's traces."""
    z = np.abs(z[np.abs(z) < HUGE])
    return max(_inside(z * _SCALES[unit], survey) for unit in _plausible_units(z, survey))


def to_times(z: Floats, name: str, remarks: Remarks, survey: Survey, notes: Assumptions) -> Floats:
    """Convert placed Z values to the survey's own unit (s, or km in depth), positive down."""
    picks = z[np.isfinite(z)]
    unit = _unit(picks, name, remarks, survey, notes)
    scale = _SCALES[unit]
    down = notes.options.down or ("positive" if remarks.ours else None)
    unsure = False
    if down is None:
        as_is, flipped = (_inside(sign * picks * scale, survey) for sign in (1, -1))
        down = "negative" if picks.mean() < 0 and flipped >= as_is else "positive"
        unsure = bool(picks.mean() < 0 and min(as_is, flipped) > 0.5)
    notes.say(f"Z is {down} downwards.", doubt=unsure, down=down)
    scale *= -1 if down == "negative" else 1

    domain = survey.domain
    inside = _inside(picks * scale, survey)
    ours = f"{span(np.array(_limits(survey)) * domain.z_scale)} {domain.z_unit}"
    if not inside:
        sideways = "".join(f" {each}" for each in notes.misplaced)
        raise InputError(
            f"{name} lies outside the survey in {domain.z_label.lower()}: its Z is {span(picks)} {unit}, and "
            f"the traces cover {ours}.{sideways} "
            "Check its Z column, unit and sign, and that it belongs to this survey."
        )
    if outside := round((1 - inside) * picks.size):
        notes.say(
            f"{outside:,} of {counted(picks.size, 'pick')} lie above or below the traces: the horizon spans "
            f"{span(picks * scale * domain.z_scale)} {domain.z_unit} and the survey {ours}.",
            doubt=inside < 0.5,
        )
    # Dividing keeps 1502.5 ms exactly 1.5025 s.
    return z / (1 / scale) + 0.0


def _unit(picks: Floats, name: str, remarks: Remarks, survey: Survey, notes: Assumptions) -> ZUnit:
    in_time = survey.domain.z_unit == "ms"
    own: ZUnit = "ms" if in_time else "ft" if survey.domain.z_unit == "ft" else "m"
    stated = notes.options.z_unit or remarks.z_unit or (own if remarks.ours else None)
    if stated and (stated in ("ms", "s")) != in_time:
        conflict = f"{name} is in {_UNIT_NAMES[stated]}, but the survey is in {survey.domain.z_label.lower()}"
        # A SEG-Y file cannot say that it is in depth, so unless its user has, the horizon may know better.
        if (
            notes.options.z_unit
            or not in_time
            or survey.options.domain
            or not _inside(np.abs(picks) / 1e3, survey)
        ):
            raise InputError(
                f"{conflict}. Convert the horizon, or correct its Z unit or the survey's domain."
            )
        notes.say(f"{conflict}: its Z is used as if it were milliseconds.", doubt=True, z_unit=own)
        return own

    def fit(unit: ZUnit) -> float:
        return max(_inside(sign * picks * _SCALES[unit], survey) for sign in (1, -1))

    units = _plausible_units(picks, survey)
    best = max(units, key=fit)
    if not stated and (word := remarks.other_domain(not in_time, name, notes.file)):
        conflict = (
            f"{name} seems to be in {'depth' if in_time else 'time'}, since its file says “{word}”, but the "
            f"survey is in {survey.domain.z_label.lower()}"
        )
        if not fit(best):
            raise InputError(f"{conflict}. Convert the horizon, or correct the survey's domain.")
        notes.say(f"{conflict}: its Z is used as if it were {_UNIT_NAMES[best]}.", doubt=True, z_unit=best)
        return best
    if stated and (notes.options.z_unit or remarks.ours or (stated in units and fit(stated)) or not in_time):
        told = "" if notes.options.z_unit else ", as the file says"
        notes.say(f"Z is in {_UNIT_NAMES[stated]}{told}.", z_unit=stated)
        return stated
    if stated and fit(best):
        notes.say(f"Z is in {_UNIT_NAMES[best]}, though the file says {stated}.", doubt=True, z_unit=best)
    else:
        small = in_time and best == "ms" and np.abs(picks).max() < 20
        reason = "which fits the survey's traces" if in_time else "like the survey"
        notes.say(f"Z is in {_UNIT_NAMES[best]}, {reason}.", doubt=bool(small), z_unit=best)
    return best


def _plausible_units(z: Floats, survey: Survey) -> list[ZUnit]:
    """List the units that Z may have, likeliest first. 1.5 fits as ms too, but nobody picks so early."""
    if survey.domain.z_unit != "ms":
        return ["ft" if survey.domain.z_unit == "ft" else "m"]
    typical = float(np.median(np.abs(z[:: max(z.size // 5000, 1)]))) if z.size else 0.0
    if typical >= 20:
        return ["ms", "s"] if typical <= _limits(survey)[1] else ["ms"]
    return ["s", "ms"] if typical >= min(10, 10_000 * survey.dt) else ["s"]


def _limits(survey: Survey) -> tuple[float, float]:
    return survey.t0, survey.t0 + (survey.n_samples - 1) * survey.dt


def _inside(times: Floats, survey: Survey) -> float:
    first, last = _limits(survey)
    within = (times >= first - survey.dt / 2) & (times <= last + survey.dt / 2)
    return float(within.mean()) if times.size else 0.0
