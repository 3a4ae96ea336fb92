"""Maps and volumes as files for other programs."""
