"""The map, section and trace views."""
