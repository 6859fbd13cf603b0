"""The plan view, its layers and its drawing tools."""
