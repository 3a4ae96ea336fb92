"""The panel that sets the method, frequencies and display."""
