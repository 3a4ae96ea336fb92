"""The tree of the project's surveys and items."""
