"""The model as plain tables of keys, and the limits on their size."""
