"""Importing, drawing and tying wells."""
