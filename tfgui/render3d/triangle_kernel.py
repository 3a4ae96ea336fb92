"""The kernel that fills a grid of textured triangles into a picture (Pineda 1988)."""

from typing import Any

import numpy as np

from tfgui.compiling import compiled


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


fill_mesh = compiled(_fill)
