"""Trying a filter on a line, and applying it to the file."""
