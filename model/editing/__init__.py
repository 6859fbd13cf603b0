"""Edits that return a new model, and the templates that start one."""
