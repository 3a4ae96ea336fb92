"""A picture with the nearness of each pixel, into which grids of triangles are drawn (Pineda 1988)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tfgui.arrays import Bools, Floats
from tfgui.compiling import compiled
from tfgui.render3d.camera import Camera


@dataclass(frozen=True, eq=False)
class Mesh:
    """A grid of points joined into triangles, and the picture that covers it. NaN leaves a hole."""

    points: Floats  # (rows, columns, 3) float32: east, north and up
    # (rows, columns, 3) float32: each point's column and row in the texture, and its brightness
    paint: Floats
    texture: NDArray[np.uint8]  # (rows, columns, RGBA), premultiplied; clear texels are holes
    opacity: float = 1.0
    shows_through: bool = False  # it is drawn even where something hides it
    faces: Floats | None = None  # if given, it is seen only from the side to which this points

    @property
    def nbytes(self) -> int:
        return self.points.nbytes + self.paint.nbytes + self.texture.nbytes

    def thinned(self, most: int) -> tuple[Floats, Floats]:
        """Its points and paint with at most about `most` rows and columns. The edges stay."""
        rows, columns = (
            np.unique(np.r_[0 : size : -(-size // most), size - 1]) for size in self.points.shape[:2]
        )
        if (len(rows), len(columns)) == self.points.shape[:2]:
            return self.points, self.paint
        return self.points[rows[:, None], columns], self.paint[rows[:, None], columns]


class DepthBuffer:
    """The part `across` by `up` of what `camera` sees. Row 0 is the lowest."""

    def __init__(
        self, camera: Camera, across: tuple[float, float], up: tuple[float, float], size: tuple[int, int]
    ) -> None:
        self.camera, self.across, self.up = camera, across, up
        width, height = size
        self.pixels = np.zeros((height, width, 4), np.uint8)  # premultiplied RGBA
        self.nearness = np.full((height, width), -np.inf, np.float32)
        scale = np.array([width / (across[1] - across[0]), height / (up[1] - up[0]), 1])
        self._turn = (camera.axes.T * scale).astype(np.float32)
        self._offset = (np.array([across[0], up[0], 0]) * scale + (0.5, 0.5, 0)).astype(np.float32)

    def _on_pixels(self, points: Floats) -> Floats:
        """Column, row and nearness. The middles of pixels are at whole numbers."""
        flat = points.reshape(-1, 3) @ self._turn
        flat -= self._offset
        return flat.reshape(points.shape)

    def draw(self, mesh: Mesh, most: int) -> None:
        """Draw a mesh at up to `most` points a side. Draw the opaque ones first: the others hide nothing."""
        if mesh.faces is not None and mesh.faces @ self.camera.axes[2] <= 0:
            return
        points, paint = mesh.thinned(most)
        _fill_mesh(
            self._on_pixels(points),
            paint,
            mesh.texture,
            np.float32(mesh.opacity),
            mesh.shows_through,
            self.pixels,
            self.nearness,
        )

    def _nearness_at(self, columns: Floats, rows: Floats) -> Floats:
        height, width = self.nearness.shape
        columns, rows = (np.nan_to_num(each, nan=-1).round().astype(int) for each in (columns, rows))
        inside = (columns >= 0) & (columns < width) & (rows >= 0) & (rows < height)
        return np.where(inside, self.nearness[rows * inside, columns * inside], -np.inf)

    def hides(self, points: Floats, margin: float) -> Bools:
        """Whether something opaque is more than `margin` in front of each of (n, 3) points."""
        columns, rows, nearness = self._on_pixels(points).T
        return self._nearness_at(columns, rows) > nearness + margin

    def point_at(self, right: float, up: float) -> Floats | None:
        """East, north and up of what is seen at a place in the picture; None for the background."""
        column, row, _ = self._on_pixels(self.camera.unproject(np.array([[right, up, 0.0]]))).T
        nearness = self._nearness_at(column, row)[0]
        return self.camera.unproject(np.array([right, up, nearness])) if np.isfinite(nearness) else None


def _fill(
    points: Any, paint: Any, texture: Any, opacity: Any, through: Any, pixels: Any, nearest: Any
) -> None:
    height, width = nearest.shape
    last_u, last_v = np.float32(texture.shape[1] - 1), np.float32(texture.shape[0] - 1)
    zero, one, slack = np.float32(0), np.float32(1), np.float32(-1e-4)  # so that no pixel falls in a seam
    solid = opacity >= one
    for row in range(points.shape[0] - 1):
        for half in range(2 * (points.shape[1] - 1)):
            # The corners are (i, j), (row, k + 1) and (row + 1, k).
            k, i = half >> 1, row + (half & 1)
            j = k + (half & 1)
            x0, x1, x2 = points[i, j, 0], points[row, k + 1, 0], points[row + 1, k, 0]
            y0, y1, y2 = points[i, j, 1], points[row, k + 1, 1], points[row + 1, k, 1]
            area = (x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0)
            if not abs(area) > 1e-9:  # NaN too
                continue
            left, right = max(np.ceil(min(x0, x1, x2)), zero), min(np.floor(max(x0, x1, x2)), width - 1)
            low, high = max(np.ceil(min(y0, y1, y2)), zero), min(np.floor(max(y0, y1, y2)), height - 1)
            if left > right or low > high:
                continue
            scale, edge = one / area, slack if solid else zero
            for y in range(np.int64(low), np.int64(high) + 1):
                for x in range(np.int64(left), np.int64(right) + 1):
                    dx, dy = np.float32(x) - x0, np.float32(y) - y0
                    b = (dx * (y2 - y0) - (x2 - x0) * dy) * scale
                    c = ((x1 - x0) * dy - dx * (y1 - y0)) * scale
                    a = one - b - c
                    if min(a, b, c) < edge:
                        continue
                    near = a * points[i, j, 2] + b * points[row, k + 1, 2] + c * points[row + 1, k, 2]
                    if near <= nearest[y, x] and not through:
                        continue
                    u = a * paint[i, j, 0] + b * paint[row, k + 1, 0] + c * paint[row + 1, k, 0]
                    v = a * paint[i, j, 1] + b * paint[row, k + 1, 1] + c * paint[row + 1, k, 1]
                    light = a * paint[i, j, 2] + b * paint[row, k + 1, 2] + c * paint[row + 1, k, 2]
                    u = min(u, last_u) if u > zero else zero
                    v = min(v, last_v) if v > zero else zero
                    u0, v0 = np.uint32(u), np.uint32(v)
                    u1, v1 = np.uint32(min(u + one, last_u)), np.uint32(min(v + one, last_v))
                    du, dv = u - np.float32(u0), v - np.float32(v0)
                    w00, w01, w10, w11 = (one - du) * (one - dv), du * (one - dv), (one - du) * dv, du * dv
                    cover = w00 * texture[v0, u0, 3] + w01 * texture[v0, u1, 3]
                    cover += w10 * texture[v1, u0, 3] + w11 * texture[v1, u1, 3]
                    if cover < 128:
                        continue
                    light *= np.float32(255) / cover
                    for channel in range(3):
                        value = w00 * texture[v0, u0, channel] + w01 * texture[v0, u1, channel]
                        value += w10 * texture[v1, u0, channel] + w11 * texture[v1, u1, channel]
                        value = min(value * light, np.float32(255))
                        value = opacity * value + (one - opacity) * pixels[y, x, channel]
                        pixels[y, x, channel] = np.uint8(value + np.float32(0.5))
                    alpha = opacity * np.float32(255) + (one - opacity) * pixels[y, x, 3]
                    pixels[y, x, 3] = np.uint8(alpha + np.float32(0.5))
                    if solid:
                        nearest[y, x] = near


_fill_mesh = compiled(_fill)


def warm_up() -> None:
    """Compile the kernel, or load it."""
    corners = np.zeros((2, 2, 3), np.float32)
    buffer = DepthBuffer(Camera(0, 45), (0, 1), (0, 1), (2, 2))
    buffer.draw(Mesh(corners, corners, np.zeros((1, 1, 4), np.uint8)), 2)
