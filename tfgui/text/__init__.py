"""Text that users bring: its encoding, separators and numbers, and the notes and questions of reading it."""
