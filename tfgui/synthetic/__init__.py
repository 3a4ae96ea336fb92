"""Generated data: the demo survey and the published examples."""
