"""The stages of a run, which make its results."""
