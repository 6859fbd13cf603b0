"""Lightweight aggregate concrete, known by its unit weight (EN 1992-1-1 section 11)."""

import numpy as np

from ..mechanics import is_light
from ..records import Materials
from ..trace import Num, constant, step, value_of


def by_weight(m: Materials, normal: Num, light: Num) -> Num:
    """The value for this concrete. The working for normal concrete does not show the choice."""
    if not np.count_nonzero(value_of(is_light(m.unit_weight))):
        return normal
    chosen = step("lightweight", is_light(m.unit_weight), "", "EN 1992-1-1:2004 section 11")
    return np.where(chosen, light, normal)


def density_ratio(unit_weight: Num) -> Num:
    """Oven-dry density over 2200 kg/m³. Water and bars add 150 kg/m³ to it (Table 11.1)."""
    density = unit_weight / constant(9.80665e-9, "g") - constant(150, "150 kg/m³")
    return np.maximum(density, constant(800, "800 kg/m³")) / constant(2200, "2200 kg/m³")
