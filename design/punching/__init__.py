"""Punching shear at columns, piles, wall ends and concentrated loads."""
