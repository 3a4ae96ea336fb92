"""Captures, figures and reports."""
