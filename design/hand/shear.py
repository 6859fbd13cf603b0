"""The preliminary punching check, and ACI 318's bent bars and shearheads at interior columns.

`strength` is φ·λ·√f'c, with the root taken in psi.
"""

import math
from typing import NamedTuple

# They stand for the unbalanced moment, before it is known.
MOMENT_ALLOWANCE = {"interior": 1.2, "edge": 1.6, "corner": 2.0}
_PHI_FLEXURE = 0.9
_ARMS = 4


def preliminary_stress(V: float, perimeter: float, d: float, position: str) -> float:
    return MOMENT_ALLOWANCE[position] * V / (perimeter * d)


def needed_perimeter(V: float, d: float, stress: float) -> float:
    """The perimeter at which the concrete alone carries the shear."""
    return V / (stress * d)


class BentBars(NamedTuple):
    concrete: float  # its design share
    steel: float  # the design share left to the bars
    most_steel: float
    area: float  # all the legs of one set
    sets: int  # each covers 0.75 d
    outer_perimeter: float
    outer_resistance: float


def bent_bars(
    V: float,
    perimeter: float,
    d: float,
    strength: float,
    steel_stress: float,
    degrees: float = 45.0,
    outer_factor: float = 2.0,
) -> BentBars:
    """`steel_stress` is φ·fy. Beyond the bars the concrete holds `outer_factor` × `strength`."""
    concrete = 2 * strength * perimeter * d
    steel = max(V - concrete, 0.0)
    growth = 8 * 0.75 * d  # of a square-cornered perimeter, past each set
    sets = max(math.ceil((needed_perimeter(V, d, outer_factor * strength) - perimeter) / growth), 1)
    outer = perimeter + sets * growth
    return BentBars(
        concrete=concrete,
        steel=steel,
        most_steel=3 * strength * perimeter * d,
        area=steel / (steel_stress * math.sin(math.radians(degrees))),
        sets=sets,
        outer_perimeter=outer,
        outer_resistance=outer_factor * strength * outer * d,
    )


class Shearhead(NamedTuple):
    most_shear: float
    perimeter: float  # that the concrete needs
    arm: float  # from the column's centre


def shearhead(V: float, perimeter: float, d: float, strength: float, column: float) -> Shearhead:
    """Four equal arms. The section crosses each at three quarters of its projection."""
    needed = needed_perimeter(V, d, 4 * strength)
    projection = max(needed / (_ARMS * math.sqrt(2)) - column / 2, d / 2) / 0.75
    return Shearhead(7 * strength * perimeter * d, needed, column / 2 + projection)


def arm_moments(V: float, depth: float, projection: float, stiffness: float) -> tuple[float, float]:
    """The plastic moment that an arm needs, and the most that it takes off the column strip."""
    plastic = V * (depth + stiffness * projection) / (2 * _ARMS * _PHI_FLEXURE)
    return plastic, min(_PHI_FLEXURE * stiffness * V * projection / (2 * _ARMS), plastic)


def cracked_composite(
    width: float, n: float, steels: list[tuple[float, float, float]]
) -> tuple[float, float]:
    """The neutral axis and inertia of the slab around an arm, as concrete.

    Each steel is its area, its height above the soffit and its own inertia.
    """
    area, first = n * sum(a for a, _, _ in steels), n * sum(a * y for a, y, _ in steels)
    axis = (math.sqrt(area**2 + 2 * width * first) - area) / width
    of_steel = sum(inertia + a * (y - axis) ** 2 for a, y, inertia in steels)
    return axis, width * axis**3 / 3 + n * of_steel
