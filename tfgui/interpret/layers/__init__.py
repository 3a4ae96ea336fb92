"""Surfaces that follow the layering through a point, solved for as a whole."""

from tfgui.interpret.layers.following import Layer, Preview, follow_layers

__all__ = ["Layer", "Preview", "follow_layers"]
