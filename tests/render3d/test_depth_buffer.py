import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from tfgui.render3d.camera import Camera
from tfgui.render3d.depth_buffer import DepthBuffer, Mesh

RED, BLUE = (255, 0, 0, 255), (0, 0, 255, 255)


def square(height, texels, side=9, slope=0.0, **options):
    """From -1 to 1 both ways. The texture's columns run east, and its rows north."""
    texture = np.array(texels, np.uint8)
    north, east = np.mgrid[-1 : 1 : side * 1j, -1 : 1 : side * 1j]
    rows, columns = texture.shape[:2]
    paint = [(east + 1) / 2 * columns - 0.5, (north + 1) / 2 * rows - 0.5, np.ones_like(east)]
    points = np.dstack([east, north, height + slope * east])
    return Mesh(points.astype(np.float32), np.dstack(paint).astype(np.float32), texture, **options)


def drawn(camera, *meshes, most=100):
    buffer = DepthBuffer(camera, (-2, 2), (-2, 2), (200, 200))
    for mesh in meshes:
        buffer.draw(mesh, most)
    return buffer


def test_from_the_south_east_is_right_and_north_is_up():
    right, up, _ = Camera(180, 30).project(np.eye(3)).T
    np.testing.assert_allclose([right, up], [(1, 0, 0), (0, 0.5, np.sqrt(0.75))], atol=1e-12)


@given(st.floats(0, 360), st.floats(25, 89), st.floats(-0.3, 0.3), st.integers(2, 40))
def test_a_plane_fills_its_outline_without_seams_and_is_found_again(azimuth, elevation, slope, most):
    camera, mesh = Camera(azimuth, elevation), square(0.1, [[RED]], 33, slope)
    buffer = drawn(camera, mesh, most=most)
    outline = shapely.MultiPoint(camera.project(mesh.points.reshape(-1, 3))[:, :2]).convex_hull
    y, x = np.mgrid[-1.99:2:0.02, -1.99:2:0.02]
    filled = buffer.pixels[..., 3] == 255
    assert filled[shapely.contains_xy(outline.buffer(-0.002), x, y)].all()
    assert not filled[~shapely.contains_xy(outline.buffer(0.002), x, y)].any()
    east, _, up = buffer.point_at(0.01, 0.09)
    assert up == pytest.approx(0.1 + slope * east, abs=1e-3)


@pytest.mark.parametrize("order", [1, -1])
def test_the_nearer_sheet_hides_the_other_in_either_order(order):
    buffer = drawn(Camera(180, 90), *[square(0.5, [[RED]]), square(0, [[BLUE]])][::order])
    assert tuple(buffer.pixels[100, 100]) == RED
    assert buffer.hides(np.array([(0, 0, 0.0), (0, 0, 1), (1.5, 0, 0)]), 0.01).tolist() == [
        True,
        False,
        False,
    ]


def test_a_texture_lies_where_its_points_say_and_its_clear_texels_are_holes():
    pixels = drawn(Camera(180, 90), square(0, [[RED, BLUE], [(0, 0, 0, 0), RED]])).pixels
    assert [tuple(pixels[at]) for at in ((60, 60), (60, 140), (140, 60))] == [RED, BLUE, (0, 0, 0, 0)]


def test_a_see_through_sheet_mixes_and_shows_from_behind_only_if_asked():
    for through, colour in ((False, RED), (True, (128, 0, 128, 255))):
        under = square(0, [[BLUE]], opacity=0.5, shows_through=through)
        assert tuple(drawn(Camera(180, 90), square(0.5, [[RED]]), under).pixels[103, 108]) == colour
