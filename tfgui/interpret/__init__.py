"""Sections and maps of a survey, blends, indicators and tracking: arrays out, no drawing."""
