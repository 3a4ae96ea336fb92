"""Wells: their files, paths, times and ties to the seismic."""
