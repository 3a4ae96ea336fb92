"""Draw resources/icon.png: a meander in red, green and blue light. The build derives the other formats."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy.spatial import KDTree

SIZE = 512
TILE, CORNER = 0.46, 0.2  # half the width of the tile, and its corner radius; the picture is 1 wide
TOP, BOTTOM = np.array([32, 38, 66]), np.array([10, 12, 24])
LIGHTS = {-0.06: (255, 14, 0), 0.0: (0, 196, 30), 0.06: (10, 66, 255)}  # by distance from the centre line
HALF_WIDTH = 0.04


def centre_line() -> NDArray[np.float64]:
    """A sine-generated curve, the shape of a river's bends, from the lower left to the upper right."""
    along = np.linspace(-1, 1, 4000)
    heading = -np.pi / 4 + 1.55 * np.cos(2 * np.pi * along.clip(-0.7, 0.7))  # straight at both ends
    points = np.cumsum(np.exp(1j * heading)) * 2.62 / len(along)
    points -= points.mean()
    return np.column_stack([points.real, points.imag])


def inside(distance: NDArray[np.float64], blur: float = 1 / SIZE) -> NDArray[np.float64]:
    """Coverage, 0 to 1, from the signed distance to an edge."""
    return np.clip(0.5 - distance / blur, 0, 1)[..., None]


def draw() -> Image.Image:
    axis = (np.arange(SIZE) + 0.5) / SIZE - 0.5
    pixels = np.stack(np.meshgrid(axis, axis), axis=-1)
    line = centre_line()
    distance, nearest = KDTree(line).query(pixels)
    ahead, away = np.gradient(line, axis=0)[nearest], pixels - line[nearest]
    across = distance * np.sign(ahead[..., 0] * away[..., 1] - ahead[..., 1] * away[..., 0])

    colour = TOP + (BOTTOM - TOP) * (pixels[..., 1:] + 0.5)
    for offset, light in LIGHTS.items():
        colour += inside(abs(across - offset) - HALF_WIDTH) * light
    past_corner = np.linalg.norm(np.maximum(abs(pixels) - (TILE - CORNER), 0), axis=-1)
    alpha = 255 * inside(past_corner - CORNER)
    return Image.fromarray(np.concatenate([colour.clip(0, 255), alpha], axis=-1).round().astype(np.uint8))


if __name__ == "__main__":
    draw().save(Path(__file__).resolve().parents[1] / "resources" / "icon.png", optimize=True)
