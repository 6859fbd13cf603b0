"""The design of post-tensioned floors, and the layout of their tendons."""
