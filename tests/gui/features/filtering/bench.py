"""Known signals, and the filter view as its tests use it."""

import numpy as np
from PySide6.QtTest import QTest

from tfgui.gui.features.filtering import filter_state
from tfgui.synthetic.shots import spread

DT = 0.004
TIMES = DT * np.arange(500)
OFFSETS = np.round(spread(20, 64, split=True, jitter=0.25))
INPUT, RESULT, REMOVED, BEFORE, AFTER, SPECTRA = range(6)


def tone():
    return np.cos(2 * np.pi * 15 * TIMES)


def chirp():
    return np.cos(2 * np.pi * (40 * TIMES + 5 * TIMES**2))


def decibels(signal, estimate):
    return 20 * np.log10(np.linalg.norm(signal) / np.linalg.norm(estimate - signal))


def during(start, stop):
    return slice(round(start / DT), round(stop / DT))


class Processor:
    """The driver, and the parts of the workbench by name."""

    def __init__(self, user):
        self.user, self.view, self.panel = user, user.dock("filter"), user.dock("filtering")

    def __getattr__(self, name):
        return getattr(self.user, name)

    def open(self, path, chosen=None):
        self.drop(path)
        self.command("Filter")
        if chosen:
            self.choose(self.panel.chooser, chosen)

    def shown(self, part):
        """The samples (traces, samples) behind one of the three pictures of the line."""
        return self.picture("filter", part).values.channels[0].T

    def pixels(self, part):
        return self.picture("filter", part).layers[0].image

    @property
    def masks(self):
        return filter_state.masks(self.state)

    @property
    def recipe(self):
        return filter_state.recipe(self.state)

    def box(self, field, chosen=None):
        return self.panel.recipes.boxes[chosen or filter_state.setup(self.state).chosen, field]

    def draw(self, tool, *points):
        """Points are (Hz, ms) on the Before picture."""
        self.push(self.panel.masks.tools[tool])
        self.drag("filter", *points, plot=BEFORE)

    def key(self, key):
        QTest.keyClick(self.window.focusWidget(), key)
        self.wait()

    def apply(self, path):
        self.push(self.panel.apply)
        self.name_file(path)
