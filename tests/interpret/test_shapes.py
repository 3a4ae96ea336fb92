import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tfgui.interpret import plane_geometry

ELL = np.array([(0, 0), (4, 0), (4, 1), (1, 1), (1, 3), (0, 3)], float)


def test_length_and_area_of_an_l_shape():
    assert plane_geometry.length(ELL) == 11
    assert plane_geometry.area(ELL + 6e6) == pytest.approx(6)


@given(st.floats(0, 6.3))
def test_the_nodes_inside_a_polygon_count_its_area(angle):
    turned = ELL @ np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    axis = np.arange(-5, 5, 0.02) + 0.001
    assert plane_geometry.inside(turned, axis, axis).sum() * 0.02**2 == pytest.approx(6, rel=0.02)
