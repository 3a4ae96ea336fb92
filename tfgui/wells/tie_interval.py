"""The interval over which a well is tied."""

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.survey import Survey
from tfgui.wells.well import Log, Well

SHORTEST = 0.1  # s
_PART = 0.5  # s, over which a sonic drifts little from the seismic
_EDGE = 0.03  # s at each end of the logs, where the seismic holds reflections from rock that was not logged


def _measured(log: Log) -> tuple[float, float]:
    """Its span without the blocks of one value with which processed logs are filled up to the surface."""
    changing = np.abs(np.diff(log.values)) > 0
    busy = log.md[1:][(np.convolve(changing, np.ones(41))[20:-20] > 20) & changing]
    return (float(busy[0]), float(busy[-1])) if len(busy) > 200 else log.span


def logged_span(well: Well) -> tuple[float, float]:
    """The times between which sonic and density were both measured; or the sonic, if they hardly overlap."""
    spans = np.array([well.time_at(_measured(log)) for log in (well.velocity, well.density) if log])
    top, base = spans[:, 0].max(), spans[:, 1].min()
    return (
        (float(top), float(base)) if base - top > 3 * SHORTEST else (float(spans[0, 0]), float(spans[0, 1]))
    )


def samples_between(times: Floats, between: tuple[float, float]) -> slice:
    return slice(*np.searchsorted(times, [between[0] - 1e-9, between[1] + 1e-9]).tolist())


def span_text(span: tuple[float, float]) -> str:
    return f"{span[0] * 1000:.0f} to {span[1] * 1000:.0f} ms"


def parts_of(span: tuple[float, float], times: Floats, seismic: Floats) -> list[tuple[float, float]]:
    """Live intervals that overlap by half or more and cover a long one; none if it is short itself."""
    spare = span[1] - span[0] - _PART
    tops = np.linspace(span[0], span[0] + spare, int(np.ceil(2 * spare / _PART)) + 1 if spare > 0.1 else 0)
    parts = [(float(top), float(top + _PART)) for top in tops]
    return [part for part in parts if (seismic[samples_between(times, part)] != 0).mean() > 0.9]


def find_interval(
    well: Well, survey: Survey, seismic: Floats, wanted: tuple[float, float] | None
) -> tuple[tuple[float, float], list[str]]:
    """The part of the interval that has both logs and seismic, and what to say about it."""

    def shared(*spans: tuple[float, float]) -> tuple[float, float]:
        return float(max(span[0] for span in spans)), float(min(span[1] for span in spans))

    assert well.velocity
    live = survey.times[seismic != 0]
    if not len(live) or not np.ptp(seismic):
        raise Refusal(f"The traces of {survey.name} along {well.name} are dead.")
    sonic, recorded = tuple(well.time_at(well.velocity.span)), (live[0], live[-1])
    density = tuple(well.time_at(well.density.span)) if well.density else (0.0, 0.0)
    if wanted is not None and not (len(wanted) == 2 and wanted[0] < wanted[1]):
        raise Refusal("An interval is two times, the earlier one first.")
    first, last = logged_span(well)
    top, base = shared(sonic, recorded, wanted or (first + _EDGE, last - _EDGE))
    if wanted is None and base - top < 2 * SHORTEST:
        top, base = shared(sonic, recorded)
    if base - top < max(SHORTEST - 1e-9, 12 * survey.dt) or not np.ptp(
        seismic[samples_between(survey.times, (top, base))]
    ):
        asked = f", and the interval from {span_text(wanted)}" if wanted else ""
        raise Refusal(
            f"A tie needs {SHORTEST * 1000:.0f} ms of both logs and seismic. The sonic of {well.name} runs "
            f"from {span_text(sonic)}, the seismic from {span_text(recorded)}{asked}."
        )
    notes = []
    if wanted and max(top - wanted[0], wanted[1] - base) > 0.01:
        notes.append(f"Only {span_text((top, base))} has both logs and seismic.")
    if max(density[0] - top, base - density[1]) > 0.02:
        notes.append("Where there is no density log, Gardner's relation stands in for it.")
    return (top, base), notes
