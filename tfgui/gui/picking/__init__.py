"""Picking horizons, shapes and readings with the mouse."""
