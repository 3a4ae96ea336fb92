"""The sidebars: docks of controls and lists beside the views."""
