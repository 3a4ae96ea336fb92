"""The window's features, a folder each. To add one, give its folder a `FEATURE` and list it here.

`surveys` and `projects` have no record: they serve the shell's own File menu, and the other features.
"""

from importlib import import_module

from tfgui.gui.plots.feature import FEATURES

_FOLDERS = (
    "views",
    "atlas",
    "horizons",
    "layers",
    "faults",
    "shapes",
    "filtering",
    "compare",
    "view3d",
    "wells",
    "beds",
    "transform",
    "depth",
    "browser",
    "report",
    "exchange",
    "manual",
)

FEATURES.extend(import_module(f"{__name__}.{name}").FEATURE for name in _FOLDERS)
