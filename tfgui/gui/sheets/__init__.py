"""Turning a scene into a sheet of pictures. Runs in background jobs and touches no widget."""
