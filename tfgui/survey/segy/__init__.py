"""The SEG-Y reader and writer."""
