"""The main window, which lays out whatever the features offer."""
