"""The equivalent frame: a slab-beam of stepped stiffness on rotational springs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...model.arrays import Floats

EFFECTIVE_WIDTHS = (0.25, 0.5)  # of a flat plate's frame, under horizontal load
_GAUSS = 0.5 + np.array([-0.5, 0.5]) / math.sqrt(3)


@dataclass(frozen=True, eq=False)
class Member:
    """Made of cells, each of one stiffness and evenly loaded. Sagging is positive."""

    edges: Floats  # (cells + 1,) from zero to its length
    EI: Floats  # (cells,) may be infinite

    @property
    def length(self) -> float:
        return float(self.edges[-1])

    @cached_property
    def _samples(self) -> tuple[Floats, Floats, Floats]:
        """Gauss points; the moments there of a unit moment at each end; those times ds / EI."""
        size = np.diff(self.edges)
        x = (self.edges[:-1, None] + size[:, None] * _GAUSS).ravel()
        unit = np.array([1 - x / self.length, x / self.length])
        return x, unit, unit * np.repeat(size / self.EI / 2, 2)

    @cached_property
    def flexibility(self) -> Floats:
        """(2, 2) the ends' rotations into the span, under a sagging moment at each."""
        _, unit, weighted = self._samples
        return np.asarray(weighted @ unit.T)

    def free_moments(self, x: Floats, loads: Floats) -> Floats:
        """(points, cases) when simply supported, from (cells, cases) forces."""
        start, size = self.edges[:-1], np.diff(self.edges)
        passed = np.clip(x[:, None] - start, 0, size)
        held = x[:, None] * (1 - (start + size / 2) / self.length)
        return np.asarray((held - passed / size * (x[:, None] - start - passed / 2)) @ loads)

    def fixed_end_moments(self, loads: Floats) -> Floats:
        x, _, weighted = self._samples
        return np.asarray(
            -np.linalg.solve(self.flexibility, weighted @ self.free_moments(x, loads))
        )

    def moments(self, x: Floats, ends: Floats, loads: Floats) -> Floats:
        share = x[:, None] / self.length
        return np.asarray(self.free_moments(x, loads) + (1 - share) * ends[0] + share * ends[1])


class Solved(NamedTuple):
    ends: Floats  # (spans, 2, cases) moments at the supports' centres
    rotations: Floats  # (joints, cases) positive where the slab falls towards the next joint


def solve_frame(
    members: Sequence[Member],
    springs: Sequence[float],
    loads: Sequence[Floats],
    overhangs: Floats | None = None,
) -> Solved:
    """`overhangs` is (2, cases): the hogging moments of the cantilevers at the two ends."""
    inward = np.array([1.0, -1.0])
    of_members = [np.linalg.inv(member.flexibility) * inward for member in members]
    fixed = [member.fixed_end_moments(each) for member, each in zip(members, loads, strict=True)]
    stiffness, turning = (
        np.diag(np.array(springs, float)),
        np.zeros((len(springs), loads[0].shape[1])),
    )
    for index in range(len(members)):
        joints = slice(index, index + 2)
        stiffness[joints, joints] += inward[:, None] * of_members[index]
        turning[joints] -= inward[:, None] * fixed[index]
    if overhangs is not None:
        turning[[0, -1]] -= inward[:, None] * overhangs
    rotations = np.linalg.solve(stiffness, turning)
    ends = [fixed[i] + of_members[i] @ rotations[i : i + 2] for i in range(len(members))]
    return Solved(np.array(ends), rotations)


def column_stiffness(EI: float, length: float, joint: float = 0.0, pinned: bool = False) -> float:
    """Kc. The column is rigid within a joint `joint` deep, here and at a fixed far end."""
    arm = min(joint / 2, length / 4)
    edges = np.array([0, arm, length - (0 if pinned else arm), length])
    flexibility = Member(edges, np.array([np.inf, EI, np.inf])).flexibility
    return float(1 / flexibility[0, 0] if pinned else np.linalg.inv(flexibility)[0, 0])


def torsional_stiffness(E: float, C: float, across: Sequence[float], c2: float) -> float:
    """Kt of the members on each side, which span `across` to the next columns."""
    return sum(9 * E * C / (l2 * max(1 - c2 / l2, 1e-3) ** 3) for l2 in across)


def equivalent_column(Kc: float, Kt: float) -> float:
    return 1 / (1 / Kc + 1 / Kt) if Kc and Kt else 0.0


def joint_stiffening(c2: float, l2: float) -> float:
    """On the slab-beam's inertia, from a column's centre to its face."""
    return 1 / max(1 - c2 / l2, 0.05) ** 2


def load_patterns(spans: int, share: float) -> Floats:
    """(spans, patterns) of the live load: all of it everywhere, then a share of it on alternate
    spans and on the spans beside each support."""
    span = np.arange(spans)
    alternate = [span % 2 == parity for parity in range(2)]
    beside = [(span == joint - 1) | (span == joint) for joint in range(spans + 1)]
    return np.column_stack(
        [np.ones(spans), *(np.where(on, share, 0.0) for on in alternate + beside)]
    )


class StripSag(NamedTuple):
    reference: float  # of the whole frame with its ends fixed
    column: float
    middle: float


def strip_sag(
    line_load: float,
    span: float,
    E: float,
    inertias: tuple[float, float, float],
    shares: Sequence[float],
    rotations: float = 0.0,
) -> StripSag:
    """Midspan deflections for crossing strips.

    `inertias` are of the frame, the column strip and the middle strip; `shares` the column
    strip's at the start, middle and end; `rotations` the sum of the ends' into the span.
    """
    frame, column, middle = inertias
    reference = line_load * span**4 / (384 * E * frame)
    share, turned = (shares[0] + 2 * shares[1] + shares[2]) / 4, rotations * span / 8
    return StripSag(
        reference,
        reference * share * frame / column + turned,
        reference * (1 - share) * frame / middle + turned,
    )
