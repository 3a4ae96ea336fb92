import numpy as np
import pytest
from scipy import stats

from tfgui.errors import Refusal
from tfgui.survey import ArraySurvey
from tfgui.wells.map_at_wells import against_log, against_thickness
from tfgui.wells.well import Log, TimeDepth, Well

SURVEY = ArraySurvey(np.ones((8, 9, 300)), 0.004)
VALUES = np.random.default_rng(0).normal(size=(8, 9))
MD = np.arange(0.0, 1200)


def well(n, unit="api"):
    """At row and column n, with a metre to each ms and a log that reads its depth plus n squared."""
    return Well(
        f"W{n}",
        bottom=1199,
        lines=(SURVEY.ilines[n], SURVEY.xlines[n]),
        tops={"Top": 500, "Base": 510 + n * n},
        logs={"Gr": Log("Gr", unit, MD, MD + n * n)},
        time_depth=TimeDepth(MD, MD / 1000, "checkshots"),
    )


def test_the_figures_are_those_of_scipy_and_of_leaving_each_well_out():
    found = against_thickness(VALUES, SURVEY, map(well, range(7)), "Top", "Base")
    x, y = VALUES.diagonal()[:7], 10 + np.arange(7) ** 2
    assert (found.correlation, found.chance) == pytest.approx(tuple(stats.pearsonr(x, y)))
    others = ~np.eye(7, dtype=bool)
    misses = [
        (np.polyval(np.polyfit(x[o], y[o], 1), x[n]) - y[n], y[o].mean() - y[n]) for n, o in enumerate(others)
    ]
    assert found.errors == pytest.approx(np.sqrt(np.mean(np.square(misses), axis=0)))


def test_a_log_is_averaged_between_the_surfaces_and_never_mixed_with_another_unit():
    wells, top = [well(1), well(2, "cps"), well(3, "API")], np.full((8, 9), 0.6)
    found = against_log(VALUES, SURVEY, wells, "GR", top, top + 0.04)
    assert found.measured == pytest.approx([621, 629]) and found.unused == ("W2 has no GR in api.",)
    with pytest.raises(Refusal, match="W1 does not pass through"):
        against_log(VALUES, SURVEY, wells, "GR", top + 1, top + 2)
