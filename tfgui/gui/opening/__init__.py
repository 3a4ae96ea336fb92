"""Opening and closing files and projects, with the questions that this may raise."""
