"""Bodies, thickness and the wedge in the window."""
