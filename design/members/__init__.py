"""Flexure, shear and torsion at the stations of strips and beams."""
