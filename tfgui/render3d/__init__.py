"""Drawing textured surfaces in 3D with neither a graphics card nor a screen."""
