"""A survey whose samples are an array in memory."""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from tfgui.arrays import Floats, Ints
from tfgui.errors import Refusal
from tfgui.survey.domain import TIME, Domain
from tfgui.survey.geometry import Geometry
from tfgui.survey.survey import Survey
from tfgui.survey.survey_frame import full_frame


def cut_windows(traces: Floats, which: Ints, starts: Ints, length: int) -> Floats:
    """Cut `length` samples from `starts` in the rows `which` of (traces, samples), zero beyond the ends."""
    samples = starts[:, None] + np.arange(length)
    out: Floats = traces[which[:, None], np.clip(samples, 0, traces.shape[1] - 1)]
    out[(samples < 0) | (samples >= traces.shape[1])] = 0
    return out


class ArraySurvey(Survey):
    """A survey over an array (ilines, xlines, samples), or (traces, samples) for a 2D line.

    `dt` and `t0` are in s. Lines count from 1 unless their numbers are given.
    """

    def __init__(
        self,
        samples: ArrayLike,
        dt: float,
        *,
        t0: float = 0.0,
        ilines: ArrayLike | None = None,
        xlines: ArrayLike | None = None,
        geometry: Geometry | None = None,
        domain: Domain = TIME,
        name: str = "array",
    ) -> None:
        cube = np.asarray(samples, np.float32)
        if cube.ndim not in (2, 3) or cube.size == 0:
            raise Refusal(f"Give (ilines, xlines, samples) or (traces, samples), not the shape {cube.shape}.")
        cube = cube.reshape(-1, *cube.shape[-2:])
        rows, columns = (
            np.arange(1, count + 1) if given is None else np.asarray(given, np.int64)
            for given, count in zip((ilines, xlines), cube.shape, strict=False)
        )
        if rows.shape + columns.shape != cube.shape[:2] or any(
            (np.diff(n) <= 0).any() for n in (rows, columns)
        ):
            raise Refusal("Give one number for each inline and each crossline, in rising order.")
        super().__init__(Path(name), full_frame(rows, columns, cube.shape[2], dt, t0, geometry, domain))
        self._traces = cube.reshape(self.n_traces, -1)
        self._empty = ~(np.isfinite(self._traces) & (self._traces != 0)).any(axis=1)

    def _windows(self, numbers: Ints, starts: Ints, length: int, blank: float) -> Floats:
        out = cut_windows(self._traces, numbers, starts, length)
        out[~np.isfinite(out)] = blank
        out[self._empty[numbers]] = blank
        return out
