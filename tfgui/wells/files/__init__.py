"""Each well file, read alone into parts."""
