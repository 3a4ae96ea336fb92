import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tfgui
from tfgui.wells.well_path import minimum_curvature


def test_a_steady_build_is_a_circle_between_stations_too():
    radius = 600
    stations, md = np.linspace(0, np.pi / 2 * radius, 4), np.linspace(0, np.pi / 2 * radius, 50)
    path = minimum_curvature(stations, np.degrees(stations / radius), np.full(4, 90.0))
    circle = radius * np.column_stack([1 - np.cos(md / radius), 0 * md, np.sin(md / radius)])
    np.testing.assert_allclose(path.at(md), circle, atol=1e-6)
    np.testing.assert_allclose(path.md_at(circle[:40, 2]), md[:40], atol=0.01)


@settings(max_examples=15)
@given(st.integers(0, 10**6))
def test_paths_agree_with_wellpathpy(seed):
    wellpathpy = pytest.importorskip("wellpathpy")
    rng = np.random.default_rng(seed)
    md = np.cumsum([0, *rng.uniform(5, 90, 40)])
    inclination = np.abs(np.cumsum([0, *rng.normal(2, 3, 40)]))
    azimuth = np.cumsum(rng.normal(0, 25, 41)) % 360
    peer = wellpathpy.deviation(md, inclination, azimuth).minimum_curvature()
    expected = np.column_stack([peer.easting, peer.northing, peer.depth])
    np.testing.assert_allclose(minimum_curvature(md, inclination, azimuth).at(md), expected, atol=1e-4)


@pytest.mark.filterwarnings("ignore::tfgui.ResultWarning")
def test_volve_top_hugin_is_where_it_is_published(volve, files):
    assert volve.position_at(3821.5)[2] + volve.kb == pytest.approx(3037.99, abs=0.05)
    assert volve.time_at(3821.5) == pytest.approx(2.6463, abs=0.0005)
    f12 = tfgui.read_well(deviation=files / "volve/F-12-deviation.dev", tops=files / "volve/well-picks.csv")
    assert f12.tops["Hugin Fm. VOLVE Top"] == 3126
    assert f12.position_at(3126) == pytest.approx((435029.3, 6478277.7, 2873.29 - 54.9), abs=0.3)
    assert f12.time_at(3126) == pytest.approx(2.5168, abs=0.0005)
