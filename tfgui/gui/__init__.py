"""The window, its views and panels, and figures and reports: the only place with Qt."""
