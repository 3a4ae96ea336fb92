from functools import partial

import numpy as np
import pytest

from tests.survey.horizons.surveys import (
    CROSSLINE,
    ILINES,
    INLINE,
    ORIGIN,
    XLINES,
    X,
    Y,
    Z,
    assert_reads,
    coordinates,
    layouts,
    mesh,
    plane,
    rows,
    volume,
    zmap,
)
from tfgui import InputError, open_survey
from tfgui.survey import write_segy

CENTRE = X[10, 15], Y[10, 15]


def by_lines(keep, z=Z):
    return rows("{} {} {:.4f}", INLINE[keep], CROSSLINE[keep], z[keep])


def by_xy(x, y):
    return rows("{:.2f} {:.2f} {:.4f}", x, y, plane(x, y))


def from_centre(x, y):
    return np.hypot(x - CENTRE[0], y - CENTRE[1])


def test_every_hole_of_a_full_horizon_stays_in_any_row_order(read):
    random = np.random.default_rng(0)
    keep = (random.random(Z.shape) > 0.1) & (INLINE != 220) & (CROSSLINE != 650)
    for content in (by_lines(keep), by_xy(X[keep], Y[keep])):
        assert_reads(read("\n".join(random.permutation(content.splitlines()))), np.where(keep, Z, np.nan))


@pytest.mark.parametrize("steps", [(2, 2), (5, 1), (4, 7)])
def test_a_coarser_horizon_is_interpolated_unless_asked_not_to(read, steps):
    keep = ((INLINE - 210) % steps[0] == 0) & (((CROSSLINE - 640) % steps[1] == 0) | (CROSSLINE == 670))
    assert_reads(read(by_lines(keep)), Z)
    assert_reads(read(by_xy(X[keep], Y[keep])), Z)
    assert_reads(read(by_lines(keep), interpolate=False), np.where(keep, Z, np.nan))


def test_a_hole_in_a_coarser_horizon_is_not_bridged(read):
    keep = (
        (INLINE % 2 == 0) & (CROSSLINE % 2 == 0) & ~((INLINE == 220) & (CROSSLINE == 650)) & (INLINE != 226)
    )
    hole = ((abs(INLINE - 220) < 2) & (abs(CROSSLINE - 650) < 2)) | (abs(INLINE - 226) < 2)
    assert_reads(read(by_lines(keep)), np.where(hole, np.nan, Z))


def test_a_denser_horizon_gives_its_picks_on_the_survey_lines(read, tmp_path):
    rough = Z + np.random.default_rng(0).normal(size=Z.shape)
    survey = volume(tmp_path, ilines=ILINES[::2], xlines=XLINES[1::3])
    assert_reads(read(by_lines(INLINE > 0, rough), on=survey), rough[::2, 1::3])


@pytest.mark.parametrize(("angle", "bins"), [(0, (50, 50)), (71, (10, 10)), (-20, (100, 12.5))])
def test_points_on_a_grid_of_their_own_are_resampled_around_their_holes(read, angle, bins):
    inline, crossline = mesh(*(np.arange(-1100 // size, 1100 // size) for size in bins))
    x, y = coordinates(inline + ILINES[0] + 0.3, crossline + XLINES[0] + 0.4, angle, bins)
    keep = (from_centre(x, y) > 90) & (from_centre(x, y) < 620)
    horizon = read(by_xy(x[keep], y[keep]))
    known = np.isfinite(horizon.times)
    assert known[from_centre(X, Y) > 200].all() and not known[from_centre(X, Y) < 60].any()
    assert np.abs(horizon.times * 1000 - Z)[from_centre(X, Y) > 200].max() < 0.01
    assert_reads(horizon, np.where(known, Z, np.nan), atol=0.1)  # the rim reaches 2 % of a cell into the hole


def test_a_null_node_of_a_grid_empties_only_its_own_cells(read):
    east, north = np.arange(450700.0, 451750, 50), np.arange(6209950.0, 6210900, 40)
    z = plane(*mesh(east, north))
    z[10, 11] = np.nan
    hole = (abs(X - east[10]) / 50 - 1).clip(max=0) * (abs(Y - north[11]) / 40 - 1).clip(max=0)
    times = read(zmap(east, north, z)).times
    assert np.isnan(times[hole > 0.03]).all() and np.isfinite(times[hole == 0]).all()


@pytest.mark.parametrize("count", [1500, 12000])
def test_scattered_points_are_interpolated_around_their_holes(read, count):
    x, y = np.random.default_rng(0).uniform(-600, 600, (2, count)) + np.array(CENTRE)[:, None]
    keep = from_centre(x, y) > 130
    content = by_xy(x[keep], y[keep])
    horizon = read(content)
    assert np.isnan(horizon.times[from_centre(X, Y) < 80]).all()
    assert np.abs(horizon.times * 1000 - Z)[from_centre(X, Y) > 180].max() < 0.01
    assert_reads(read(content, max_gap=15), Z)


def test_picks_on_2d_lines_do_not_fill_the_space_between_them(read):
    along = np.arange(0, 700, 6.25)
    x = np.concatenate([450900 + along, 450900 + 0.8 * along])
    y = np.concatenate([6210203 + 0.2 * along, 6210400 + 0.6 * along])
    horizon = read(by_xy(x, y))
    assert 40 < horizon.picks < 90
    assert np.nanmax(np.abs(horizon.times * 1000 - Z)) < 1


def test_a_repeated_position_is_doubted_and_its_rule_can_be_set(read):
    content = by_lines(INLINE > 0) + by_lines(INLINE > 0, Z + 10)
    assert read(content).doubtful
    assert not read(by_lines(INLINE > 0) * 2).doubtful
    for rule, shift in [("first", 0), ("last", 10), ("mean", 5)]:
        assert_reads(read(content, duplicates=rule), Z + shift)


def test_a_horizon_beside_the_survey_gets_both_ranges(read):
    ranges = "Inline 1210 to 1230, Crossline 640 to 670, and the survey Inline 210 to 230"
    with pytest.raises(InputError, match=f"outside the survey: it covers {ranges}"):
        read(rows("{} {} {}", INLINE + 1000, CROSSLINE, Z))
    with pytest.raises(InputError, match=r"covers X 550750 to 551650.*the survey X 450750 to 451650"):
        read(rows("{} {} {}", X + 1e5, Y, Z))


def test_picks_beyond_the_survey_are_counted_and_span_no_grid(read):
    horizon = read(by_lines(INLINE > 0) + "2000000000 2000000000 1500\n-2000000000 5 1500\n")
    assert_reads(horizon, Z)
    assert any(note.startswith("Partly outside the survey (2 of 653 picks)") for note in horizon.assumed)


@pytest.mark.parametrize("layout", ["xyz", "zmap"])
def test_coordinates_need_a_survey_that_has_them(read, tmp_path, layout):
    with pytest.raises(InputError, match="no usable coordinates"):
        read(layouts()[layout], on=volume(tmp_path, to_xy=None))


class TestOnA2DLine:
    CDP = np.arange(101, 161)
    EAST = ORIGIN[0] + 10.0 * np.arange(60)
    NORTH = ORIGIN[1] + 300 + 80 * np.sin(np.arange(60) / 20)
    TIMES = plane(EAST, NORTH)

    @pytest.fixture
    def on_line(self, read, tmp_path):
        write_segy(
            tmp_path / "line.sgy", np.ones((60, 151)), 0.02, xlines=self.CDP, x=self.EAST, y=self.NORTH
        )
        return partial(read, on=open_survey(tmp_path / "line.sgy"))

    @pytest.mark.parametrize(
        "row", ["{0} {3}", "7 {0} {3}", "{1} {2} {3}", "{0} {1} {2} {3}", '"L-7" {1} {2} {0} {3}']
    )
    def test_picks_are_placed_by_trace_or_coordinates_and_keep_their_gaps(self, on_line, row):
        keep = self.CDP != 120
        content = rows(row, *(column[keep] for column in (self.CDP, self.EAST, self.NORTH, self.TIMES)))
        assert_reads(on_line(content), [np.where(keep, self.TIMES, np.nan)])

    def test_coarse_picks_are_interpolated_and_other_lines_left_out(self, on_line):
        crossing = rows("{} {} 1700", np.full(40, 451203.0), 6210100.0 + 12.5 * np.arange(40))
        horizon = on_line(by_xy(self.EAST[::2], self.NORTH[::2]) + crossing)
        assert_reads(horizon, [[*self.TIMES[:-1], np.nan]], atol=0.02)

    @pytest.mark.parametrize("layout", ["zmap", "irap", "xyz"])
    def test_a_surface_is_cut_along_the_line(self, on_line, layout):
        times = on_line(layouts()[layout]).times[0] * 1000
        assert np.isfinite(times[:50]).all()
        assert np.nanmax(np.abs(times - self.TIMES)) < 0.05

    @pytest.mark.parametrize("layout", ["lines", "opendtect", "charisma", "xyz"])
    def test_a_line_cut_from_a_volume_takes_its_share_of_a_3d_horizon(self, read, tmp_path, layout):
        assert_reads(read(layouts()[layout], on=volume(tmp_path, ilines=ILINES[4:5])), Z[4:5])
        assert_reads(read(layouts()[layout], on=volume(tmp_path, xlines=XLINES[7:8])), Z[:, 7:8].T)
