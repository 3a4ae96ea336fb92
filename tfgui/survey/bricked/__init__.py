"""Volumes stored as small cubes: Petrel's ZGY, and VDS. Their libraries are the `formats` extra."""
