"""The floor in plan, with near misses closed."""
