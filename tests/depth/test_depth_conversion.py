from dataclasses import replace

import numpy as np
import pytest

import tfgui
from tests.depth import volve
from tfgui.errors import Refusal
from tfgui.survey import DOMAINS, ArraySurvey
from tfgui.wells.well import TimeDepth, Well
from tfgui.wells.well_path import minimum_curvature

Y, X = np.mgrid[:81, :101] * np.array([50.0, 40.0])[:, None, None]
TIMES = 2 - 0.15 * np.exp(-((X - 2000) ** 2 + (Y - 2000) ** 2) / 1200**2)
NODES = (40, 50), (10, 15), (70, 30), (25, 85), (60, 70)


def true_depth(time, x=0.0):
    """Under v = v0 + 0.5 z, with a v0 that rises by 2 % across the map."""
    return 1800 * (1 + x / 200_000) * np.expm1(time / 4) / 0.5


def well_at(node, late=0.0):
    """Its checkshots are `late` against the seismic."""
    clock, x = np.linspace(0, 2.5, 200), X[node]
    curve, top = TimeDepth(true_depth(clock, x), clock + late, "checkshots"), true_depth(TIMES[node], x)
    return Well(f"W{node[0]}", (x, Y[node]), kb=30, bottom=3000, tops={"Sand": top + 30}, time_depth=curve)


def test_a_typed_velocity_follows_its_formula_and_keeps_holes(survey):
    times = np.where(X > 3000, np.nan, TIMES)
    depth = tfgui.to_depth(survey, times, velocity=1800, gradient=0.5)
    np.testing.assert_allclose(depth.depths, true_depth(times), atol=0.01)
    np.testing.assert_allclose(
        tfgui.to_depth(survey, times, velocity=2000, datum=300).depths, 1000 * times - 300
    )
    assert np.nanmin(depth.high - depth.low) > 100 and not depth.wells


def test_it_passes_through_each_top_and_its_range_grows_away_from_them(survey):
    wells = [well_at(node, late) for node, late in zip(NODES, (0.01, 0, -0.008, 0.004, 0), strict=True)]
    depth, truth = tfgui.to_depth(survey, TIMES, wells, top="sand"), true_depth(TIMES, X)
    width = depth.high - depth.low
    for node in NODES:
        assert depth.depths[node] == pytest.approx(truth[node], abs=0.01) and width[node] < 0.1
    assert width[40, 51] < width[40, 55] < width[40, 62] < width[80, 100]
    assert np.abs(depth.depths - truth).mean() < 6  # of 47 m that the velocity adds across the map
    assert ((depth.low <= truth + 0.01) & (truth - 0.01 <= depth.high)).mean() > 0.8
    np.testing.assert_allclose(depth.at(TIMES), depth.depths)
    assert np.abs(depth.at(TIMES + 0.1) - true_depth(TIMES + 0.1, X)).mean() < 7
    assert depth.at(0.0, 3, 4) == pytest.approx(0, abs=3)


def test_a_wells_error_is_what_the_map_without_it_gives(survey):
    wells = [well_at(node) for node in NODES]
    for n, found in enumerate(tfgui.to_depth(survey, TIMES, wells, "Sand").wells):
        without = tfgui.to_depth(survey, TIMES, wells[:n] + wells[n + 1 :], "Sand")
        assert found.error == pytest.approx(without.depths[NODES[n]] - found.depth, abs=1e-3)


def test_one_well_gives_its_own_curve_and_one_without_times_still_fixes_its_top(survey):
    well = well_at(NODES[0])
    depth = tfgui.to_depth(survey, TIMES, well)
    np.testing.assert_allclose(depth.depths, true_depth(TIMES, 2000), atol=0.1)
    assert np.isnan(depth.error) and (depth.high - depth.low).min() > 10
    for options in ({}, {"velocity": 2100}):
        bare = tfgui.to_depth(survey, TIMES, [replace(well, time_depth=None)], "Sand", **options)
        assert bare.depths[NODES[0]] == pytest.approx(depth.depths[NODES[0]], abs=0.1)


@pytest.mark.filterwarnings("ignore:Sand lies far")
def test_a_deviated_well_is_honoured_where_it_meets_the_top(survey):
    path = minimum_curvature(np.array([0.0, 4000]), np.array([30.0, 30]), np.array([90.0, 90]))
    well = replace(well_at((40, 20)), path=path, kb=0, tops={"Sand": 2400.0})  # 1,200 m east of its head
    assert tfgui.to_depth(survey, TIMES, [well], "Sand").depths[40, 50] == pytest.approx(
        2400 * 0.75**0.5, abs=0.1
    )


def test_a_line_and_a_survey_in_depth(survey):
    line = ArraySurvey(np.ones((101, 8)), 0.4)
    well = replace(well_at((40, 50)), lines=(1, 51))
    depth = tfgui.to_depth(line, TIMES[40:41], [well], "Sand")
    np.testing.assert_allclose(depth.depths, true_depth(TIMES[40:41], 2000), atol=0.1)
    deep = ArraySurvey(np.ones((101, 8)), 0.4, domain=DOMAINS["ft"])
    np.testing.assert_allclose(tfgui.to_depth(deep, 2.1).depths, 2100)
    np.testing.assert_allclose(tfgui.to_depth(deep, 2.1, [well], "Sand").depths, well.tops["Sand"] - 30)


def test_wells_that_are_left_out_or_far_from_the_surface_are_named(survey):
    wells = [
        well_at(NODES[0], 0.06),
        replace(well_at(NODES[1]), tops={}),
        replace(well_at(NODES[2]), head=(9e4, 0)),
    ]
    with pytest.warns(tfgui.ResultWarning) as told:
        assert len(tfgui.to_depth(survey, TIMES, wells, "Sand").wells) == 1
    said = " ".join(str(each.message) for each in told)
    assert "without Sand: W10" in said and "off the map: W70" in said and "W40 (+60 ms)" in said


@pytest.mark.parametrize(
    ("options", "why"),
    [
        ({}, "or else a velocity"),
        ({"velocity": 2.5}, "100 to 10,000"),
        ({"gradient": 0.5}, "needs the velocity"),
        ({"velocity": 2000, "gradient": np.nan}, "gradient runs"),
        ({"wells": ["a.las"]}, "read_well"),
        ({"wells": [well_at(NODES[0])], "top": "Chalk"}, "Their tops are Sand"),
        ({"velocity": 2000, "surface": 1000 * TIMES}, "seconds, not ms"),
        ({"velocity": 2000, "surface": np.nan * TIMES}, "no picks"),
    ],
)
def test_what_cannot_be_converted_is_refused(survey, options, why):
    with pytest.raises(Refusal, match=why):
        tfgui.to_depth(survey, **{"surface": TIMES} | options)


@pytest.mark.filterwarnings("ignore::tfgui.ResultWarning")
@pytest.mark.parametrize("top", volve.TOPS)
def test_on_volve_a_well_left_out_is_missed_by_no_more_than_the_simple_method(data, top):
    points, wells = volve.picks(data, top)
    depth = volve.converted(points, wells, top)
    assert len(depth.wells) == len(wells)
    assert depth.error <= volve.simple_error(points)
