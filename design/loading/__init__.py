"""Patterns, combinations and skipped live load, and the design moments that they give."""
