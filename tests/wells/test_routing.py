from dataclasses import replace

import numpy as np
import pytest

from tests.wells.test_placing import SLANT, cube
from tfgui.errors import Refusal
from tfgui.wells import Well
from tfgui.wells.section_route import route


def test_the_line_takes_the_wells_in_order_and_follows_a_slanted_one():
    wells = [Well("east", (1900, 2100), bottom=500), SLANT, Well("west", (1025, 2400), bottom=500)]
    corners = np.array(route([*wells, Well("outside", (0, 0))], cube()))[1:-1]
    np.testing.assert_allclose(corners[[0, 1, -1]], [(16, 2), (8, 8), (4, 72)])
    assert (corners[1:-1, 0] == 8).all() and corners[-2, 1] > 44 and (np.diff(corners[:, 1]) > 0).all()


def test_wells_that_are_all_outside_are_refused():
    with pytest.raises(Refusal, match="within"):
        route([replace(SLANT, head=(0, 0))], cube())
