"""Design strips: their layout, their shapes and their moments."""
