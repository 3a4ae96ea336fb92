"""The filter workbench: its view, its panel, and drawing masks."""
