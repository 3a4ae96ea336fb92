"""An operation over a whole SEG-Y file, block by block, on threads or on a Dask cluster."""

from tfgui.batch.decomposition import decompose
from tfgui.batch.filter_export import filter_survey

__all__ = ["decompose", "filter_survey"]
