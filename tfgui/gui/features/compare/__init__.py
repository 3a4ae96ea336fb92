"""Several methods, frequencies or volumes side by side."""
