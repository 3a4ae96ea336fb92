"""Importing, picking, tracking and repairing horizons."""
