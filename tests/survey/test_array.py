import numpy as np
import pytest

from tfgui.errors import Refusal
from tfgui.survey import DOMAINS, ArraySurvey, Geometry, open_survey, write_segy

CUBE = np.random.default_rng(0).normal(size=(4, 5, 30)).astype(np.float32)
GEOMETRY = Geometry((500_000, 6_000_000), (0, 25), (12.5, 0))


def test_an_array_reads_as_the_segy_of_the_same_samples(tmp_path):
    cube = CUBE.copy()
    cube[1, 2], cube[2, 2, 7] = 0, np.nan
    ilines, xlines = np.meshgrid(np.arange(1, 5), np.arange(1, 6), indexing="ij")
    x, y = GEOMETRY.to_xy(ilines, xlines)
    write_segy(tmp_path / "a.sgy", cube.reshape(20, 30), 0.002, ilines=ilines, xlines=xlines, x=x, y=y)
    file, array = open_survey(tmp_path / "a.sgy"), ArraySurvey(cube, 0.002, geometry=GEOMETRY)
    numbers, starts = np.arange(-1, 20), np.arange(-20, 43, 3)
    np.testing.assert_array_equal(*(each.windows(numbers, starts, 12, np.nan) for each in (file, array)))
    np.testing.assert_allclose(file.xy(numbers), array.xy(numbers))
    assert array.facts() == file.facts()[: len(array.facts())]
    assert array.same_grid(file)
    assert [each.tolist() for each in file.places([7, -1])] == [[1, -1], [2, -1]]


@pytest.mark.parametrize(
    ("changes", "same"),
    [
        ({"t0": 0.5}, True),
        ({"geometry": None}, True),
        ({"geometry": Geometry((500_002, 6_000_000), (0, 25), (12.5, 0))}, True),
        ({"geometry": Geometry((500_012.5, 6_000_000), (0, 25), (12.5, 0))}, False),
        ({"ilines": [2, 3, 4, 5]}, False),
        ({"domain": DOMAINS["m"]}, False),
    ],
)
def test_volumes_share_a_grid_if_picks_mean_the_same_on_both(changes, same):
    other = ArraySurvey(CUBE[..., :20], 0.004, **{"geometry": GEOMETRY} | changes)
    assert ArraySurvey(CUBE, 0.002, geometry=GEOMETRY).same_grid(other) is same


def test_line_numbers_must_match_the_array():
    with pytest.raises(Refusal, match="one number for each inline"):
        ArraySurvey(CUBE, 0.002, ilines=[1, 2])
