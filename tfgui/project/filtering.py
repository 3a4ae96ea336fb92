"""The settings of the filter workbench."""

from tfgui.filters.masks import Masking
from tfgui.versioned import Stored


class Filtering(Stored):
    masking: Masking = Masking()
