"""Opening and closing seismic files."""
