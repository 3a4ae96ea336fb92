"""Files for a GIS: maps as GeoTIFFs, and outlines, picks and wells as shapefiles."""
