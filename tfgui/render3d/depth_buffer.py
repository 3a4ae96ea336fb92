"""A picture with the nearness of each pixel, into which grids of triangles are drawn."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tfgui.arrays import Bools, Floats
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
        from tfgui.render3d.triangle_kernel import fill_mesh  # keeps numba off the start-up path

        if mesh.faces is not None and mesh.faces @ self.camera.axes[2] <= 0:
            return
        points, paint = mesh.thinned(most)
        fill_mesh(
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
        x, y = (np.nan_to_num(each, nan=-1).round().astype(int) for each in (columns, rows))
        inside = (x >= 0) & (x < width) & (y >= 0) & (y < height)
        return np.where(inside, self.nearness[y * inside, x * inside], -np.inf)

    def hides(self, points: Floats, margin: float) -> Bools:
        """Whether something opaque is more than `margin` in front of each of (n, 3) points."""
        columns, rows, nearness = self._on_pixels(points).T
        return self._nearness_at(columns, rows) > nearness + margin

    def point_at(self, right: float, up: float) -> Floats | None:
        """East, north and up of what is seen at a place in the picture; None for the background."""
        column, row, _ = self._on_pixels(self.camera.unproject(np.array([[right, up, 0.0]]))).T
        nearness = self._nearness_at(column, row)[0]
        return self.camera.unproject(np.array([right, up, nearness])) if np.isfinite(nearness) else None


def warm_up() -> None:
    """Compile the kernel, or load it."""
    corners = np.zeros((2, 2, 3), np.float32)
    buffer = DepthBuffer(Camera(0, 45), (0, 1), (0, 1), (2, 2))
    buffer.draw(Mesh(corners, corners, np.zeros((1, 1, 4), np.uint8)), 2)
