"""Wells in the window: opening them, drawing them, and the tie view."""
