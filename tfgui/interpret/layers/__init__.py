"""Surfaces that follow the layering through a point, solved for as a whole."""

from tfgui.interpret.layers.layer_following import Following, Layer, follow_layers

__all__ = ["Following", "Layer", "follow_layers"]
