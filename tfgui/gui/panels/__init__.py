"""The docks of controls and lists beside the views."""
