"""Points, polylines, polygons and readings."""
