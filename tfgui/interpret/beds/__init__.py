"""What thickness and bodies are worked out with."""
