"""The docks, tabs and bars around the plan."""
