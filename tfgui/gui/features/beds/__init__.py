"""Thickness, the wedge, calibration and bodies."""
