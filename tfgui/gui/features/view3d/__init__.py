"""The map draped on its surface, with sections, horizons, faults, wells and bodies around it."""

from tfgui.gui.features.view3d.pane_3d import SHOW, Pane3D
from tfgui.gui.plots.feature import Feature

FEATURE = Feature(panes=(Pane3D,), actions={"View": (SHOW,)}, toolbar=(SHOW,))
