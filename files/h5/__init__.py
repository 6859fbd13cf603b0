"""The .h5 project: its names, its checked datasets, and its earlier formats."""
