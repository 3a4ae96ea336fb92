"""Compiling every kernel ahead of its use."""

import threading
from contextlib import suppress

import numpy as np
from numba.core import event

from tfgui.errors import Cancelled
from tfgui.progress import Progress, silent
from tfgui.transforms.api import PointSlices, PointSpectrum, slices
from tfgui.transforms.methods import METHODS

_FUNCTIONS = 110  # about how many numba compiles on a first start


class _Compiling(event.Listener):
    """Reports progress each time numba has compiled a function for this thread."""

    def __init__(self, progress: Progress) -> None:
        self._progress, self._thread, self._count = progress, threading.get_ident(), 0

    def report(self) -> None:
        self._progress(min(self._count / _FUNCTIONS, 0.99))

    def on_start(self, _: event.Event) -> None:
        """Only the ends are counted."""

    def on_end(self, _: event.Event) -> None:
        if threading.get_ident() == self._thread:
            self._count += 1
            with suppress(Cancelled):  # numba cannot be stopped midway; the next `report` raises it
                self.report()


def _try_out(method: str) -> None:
    trace, centre = np.cos(np.arange(128, dtype=np.float32)), np.zeros(1)
    spots, probe = PointSlices(0.004, len(trace), [30], method), PointSpectrum(0.004, len(trace), method)
    spots.amplitude(np.resize(trace, (1, 2 * spots.reach + 1)), centre)
    probe.amplitude(probe.spectra(np.resize(trace, (1, 2 * probe.reach + 1)), centre), [30])
    slices(trace, 0.004, [30], method)


def warm_up(progress: Progress = silent) -> None:
    """Compile every kernel, or load it from the cache."""
    compiling = _Compiling(progress)
    with event.install_listener("numba:compile", compiling):
        for name in METHODS:
            compiling.report()
            _try_out(name)
    progress(1)
