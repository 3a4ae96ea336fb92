"""The window's features, a folder each."""
