"""Following the layers from a click."""
