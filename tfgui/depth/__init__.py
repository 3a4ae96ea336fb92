"""Answers in metres: surfaces in depth, their closures, and the rock that they enclose."""
