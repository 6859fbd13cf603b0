"""Flexure with tendons, on any code's stress block.

The tendons' force acts on the section as a compression at their own depth, so bars are designed
as for an axial force. Their stress depends on the neutral axis and the bars, and is iterated.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from .records import Materials, PrestressedFlexure, Tendons, TendonStress
from .stress_block import (
    Block,
    Section,
    area_of_block,
    depth_for_force,
    design_flexure,
    moment_of_block,
)
from .trace import Num, step, untraced, value_of

StressRule = Callable[[Section, Materials, Tendons, Num, Num], TendonStress]

_ITERATIONS = 60


def design_prestressed(
    block: Block, stress_rule: StressRule, s: Section, m: Materials, t: Tendons, M: Num
) -> PrestressedFlexure:
    with untraced():
        x, As = _settled(stress_rule, _plain(block), _plain(s), _plain(m), _plain(t), value_of(M))
        M0 = _tendons_alone(stress_rule, _plain(block), _plain(s), _plain(m), _plain(t))
    x, As = step("x", x, "section", block.clause), step("As_added", As, "steel")
    stress = stress_rule(s, m, t, x, As)
    force = step("T_p", _force(block, s, t, stress), "force", block.clause)
    bars = design_flexure(block, s._replace(centroid=t.dp), M, force)
    return PrestressedFlexure(
        fps=stress.fps,
        M0=step("M0", M0, "moment", block.clause),
        As=bars.As,
        As_comp=bars.As_comp,
        fails=bars.fails,
    )


def _plain(record: Any) -> Any:
    """A copy of a record with bare numbers in place of any that record their working."""
    return type(record)(*map(value_of, record))


def _tendons_alone(
    stress_rule: StressRule, block: Block, s: Section, m: Materials, t: Tendons
) -> Num:
    x, _ = _settled(stress_rule, block, s, m, t, 0.0)
    a = depth_for_force(block.stress, s, _force(block, s, t, stress_rule(s, m, t, x, 0.0)))
    return np.maximum(moment_of_block(block.stress, s._replace(d=t.dp), a), 0)


def _force(block: Block, s: Section, t: Tendons, stress: TendonStress) -> Num:
    """The tendons' force at failure, up to what the code's deepest block can balance."""
    most = block.stress * area_of_block(s, block.depth * block.limit * np.maximum(s.d, t.dp))
    return np.minimum(t.Aps * stress.design, most)


def _settled(
    stress_rule: StressRule, block: Block, s: Section, m: Materials, t: Tendons, M: Num
) -> tuple[Num, Num]:
    """The neutral axis depth and the added bars."""
    x, As = 0.1 * t.dp, 0.0 * t.dp
    for _ in range(_ITERATIONS):
        force = _force(block, s, t, stress_rule(s, m, t, x, As))
        bars = design_flexure(block, s._replace(centroid=t.dp), M, force).As if np.any(M) else 0.0
        depth = depth_for_force(block.stress, s, force + bars * block.steel) / block.depth
        depth = np.clip(depth, 1e-3, block.limit * np.maximum(s.d, t.dp))
        if np.all(np.abs(depth - x) < 1e-3) and np.all(np.abs(bars - As) < 1e-2):
            return depth, bars
        x, As = x + 0.7 * (depth - x), As + 0.7 * (bars - As)
    return x, As
