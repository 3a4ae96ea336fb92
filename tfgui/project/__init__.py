"""What a user keeps: the project, its parts and its file."""
