import numpy as np
import pytest

from tests.survey.horizons.surveys import CROSSLINE, INLINE, Z, assert_reads, rows, volume
from tfgui import InputError

HOLE = (INLINE == 215) & (CROSSLINE < 645)


def table(z, null=None):
    return rows("{} {} {}", INLINE, CROSSLINE, z if null is None else np.where(HOLE, null, z.astype(str)))


@pytest.mark.parametrize("scale", [1, -1, 1e-3, -1e-3])
@pytest.mark.parametrize(
    "null",
    ["-999.25", "-999", "-9999", "-99999.0", "1e30", "3.4028235E+38", "9999900", "0", "NaN", "N/A", ""],
)
def test_nulls_are_holes_in_any_unit_and_sign(read, null, scale):
    horizon = read(table(Z * scale, null))
    assert_reads(horizon, np.where(HOLE, np.nan, Z))
    assert not horizon.doubtful


def test_a_usual_null_among_real_picks_is_told_by_its_neighbours(read):
    z = np.round(Z) - 500
    real = read(table(-z))
    assert (z == 999).any() and real.doubtful
    assert_reads(real, z)
    steep = 1000 + 5 * (Z - 1500.1)
    assert_reads(read(table(-steep, "-999.25")), np.where(HOLE, np.nan, steep))


def test_nulls_can_be_set_or_turned_off(read):
    assert read(table(Z, "1234"), nulls=(1234,)).picks == (~HOLE).sum()
    assert read("# Null: 1234\n" + table(Z, "1234")).picks == (~HOLE).sum()
    assert read(table(Z, "0"), nulls=()).picks == Z.size
    with pytest.raises(InputError, match="is a null"):
        read(table(np.full(Z.shape, -999.25)))


def test_unit_and_sign_are_reported_and_can_be_set(read, tmp_path):
    horizon = read(table(-Z / 1000))
    assert (horizon.used.z_unit, horizon.used.down) == ("s", "negative")
    assert "Z is negative downwards." in horizon.assumed
    assert_reads(read(table(Z / 1000), z_unit="ms"), Z / 1000)
    early = volume(tmp_path, t0=-1.6, dt=0.04)
    assert read(table(-Z), on=early).doubtful
    assert_reads(read(table(-Z), on=early, down="positive"), -Z)


@pytest.mark.parametrize(("z", "shown"), [(5000.0, "5000 ms"), (5.0, "5 s")])
def test_a_horizon_below_the_traces_gets_both_ranges(read, z, shown):
    with pytest.raises(InputError, match=f"its Z is {shown}, and the traces cover 0 to 3000 ms"):
        read(table(np.full(Z.shape, z)))


def test_picks_partly_below_the_traces_are_kept_and_counted(read):
    z = np.where(HOLE, 3100, Z + 1400)
    horizon = read(table(z))
    assert_reads(horizon, z)
    assert any(note.startswith("5 of 651 picks lie above or below") for note in horizon.assumed)


@pytest.mark.parametrize(
    ("domain", "heading", "z", "metres"),
    [("m", "", -Z, Z), ("ft", "", Z, Z * 0.3048), ("m", "IL XL Depth (ft)\n", Z, Z * 0.3048)],
)
def test_depths_become_kilometres(read, tmp_path, domain, heading, z, metres):
    assert_reads(read(heading + table(z), on=volume(tmp_path, domain=domain)), metres)


def test_time_and_depth_are_not_mixed_silently(read, tmp_path):
    depths = "# Z unit: metres\n" + table(Z)
    assert "in metres, but the survey is in time" in read(depths).doubts[0]
    with pytest.raises(InputError, match="in metres, but the survey is in time"):
        read(depths, on=volume(tmp_path, domain="time"))
    with pytest.raises(InputError, match="in milliseconds, but the survey is in depth"):
        read("IL XL TWT (ms)\n" + table(Z), on=volume(tmp_path, domain="m"))
