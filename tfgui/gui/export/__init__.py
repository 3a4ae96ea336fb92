"""Figures, captures and reports."""
