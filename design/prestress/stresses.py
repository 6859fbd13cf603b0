"""The tendons that cross each station, and the stresses in its concrete."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ...fem.cuts import AXIAL, MOMENT
from ...model import geometry
from ...model.arrays import Bools, Floats, Ints
from ...model.errors import InputError
from ...model.model import Model
from ...tendons.cables import Cable
from ..codes.base import Code
from ..codes.records import Member, StressLimits, Tendons
from ..codes.rule_inputs import Recorder
from ..design_basis import DesignBasis
from ..loading.cases import Cases, LoadArrangements
from ..members.cross_sections import Cuts, SteppedSections
from ..members.flexure import BOTTOM
from ..members.stations import Stations

STRESS_CHECKS = StressLimits._fields
_ACROSS = 0.25  # cosine; a tendon more skew than this belongs to the other layer


@dataclass(frozen=True, eq=False)
class Prestressing:
    """The floor's tendons and the cases that they are checked under."""

    model: Model
    cables: Sequence[Cable]
    final: Floats  # (vectors,) the factors of PT_final
    loads: LoadArrangements  # the strength combinations without it
    stages: dict[str, tuple[LoadArrangements, list[str]]]  # by kind of combination

    @cached_property
    def pieces(self) -> tuple[shapely.STRtree, Floats, Floats]:
        """Every straight piece of tendon: its line, its (2, 3) ends and its properties.

        Those are its area, fpe, fpu, fpy, Ep, span, length per hinge, and 1 if it is bonded.
        """
        ends, rows = [], []
        for tendon, cable in zip(self.model.tendons, self.cables, strict=True):
            profile, stress = cable.profile, cable.stresses.final
            points, spans = np.column_stack([profile.xy, profile.z]), len(tendon.spans)
            ends.append(np.stack([points[:-1], points[1:]], axis=1))
            # One span fails at a time, with a hinge in it and half of one at each inner support.
            per_hinge = profile.s[-1] / min(1 + (spans - 1) / 2, 2)
            properties = np.broadcast_arrays(
                tendon.area,
                (stress[:-1] + stress[1:]) / 2,
                tendon.fpu,
                tendon.yield_stress,
                tendon.modulus,
                np.diff(profile.ends).max(),
                per_hinge,
                tendon.bonded,
            )
            rows.append(np.column_stack(properties))
        joined = np.concatenate(ends)
        return shapely.STRtree(shapely.linestrings(joined[..., :2])), joined, np.vstack(rows)


def prestressing_of(
    basis: DesignBasis, cables: Sequence[Cable], cases: Cases, total: LoadArrangements
) -> Prestressing:
    model, final = basis.model, cases["PT_final"]
    factors = np.array(
        [dict(each.factors).get("PT_final", 0.0) for each in basis.strength] or [0.0]
    )
    loads = LoadArrangements(
        total.fixed - np.outer(final, factors[total.case]), total.panels, total.case
    )
    stages = {}
    for kind in ("transfer", "service", "sustained"):
        if names := [each.name for each in model.combinations if each.kind == kind]:
            stages[kind] = cases.trials(names), names
    return Prestressing(model, cables, final, loads, stages)


@dataclass(frozen=True, eq=False)
class StationPrestress:
    """Per station, and zero where no tendon crosses."""

    Aps: Floats  # square to the section
    level: Floats
    properties: Floats  # (n, 6) fpe, fpu, fpy, Ep, span and length per hinge
    bonded: Bools  # all of them are
    precompression: Floats
    stress: Floats  # (n, STRESS_CHECKS) the worst compression or tension, positive
    limit: Floats  # infinite where there is none, or no combination of that kind
    combination: Ints  # among those of the check's kind

    @classmethod
    def none(cls, count: int) -> "StationPrestress":
        zero, checks = np.zeros(count), np.zeros((count, len(STRESS_CHECKS)))
        return cls(
            zero,
            zero,
            np.zeros((count, 6)),
            zero > 0,
            zero,
            checks,
            checks + np.inf,
            checks.astype(np.int64),
        )

    @property
    def ratio(self) -> Floats:
        return self.stress / np.maximum(self.limit, 0.01)

    def tendons(self, concrete: SteppedSections, face: int) -> Tendons:
        """The tendons at each station, as a code's rules take them with that face in tension."""
        depth = np.abs(concrete.face_level(face == BOTTOM) - self.level)
        fpe, fpu, fpy, Ep, span, per_hinge = np.maximum(self.properties.T, 1.0)
        return Tendons(self.Aps, np.maximum(depth, 1.0), fpe, fpu, fpy, Ep, span, False, per_hinge)


def crossing_tendons(
    basis: DesignBasis,
    prestressing: Prestressing,
    kind: Member,
    stations: Stations,
    cuts: Cuts,
    recorder: Recorder,
) -> StationPrestress:
    tree, ends, properties = prestressing.pieces
    lines, count = cuts.lines, len(stations.member)
    start, length = lines.nudged_start, geometry.lengths(lines.end - lines.start)
    reach = lines.tangent
    line, piece = tree.query(
        shapely.linestrings(
            np.stack([start - reach, start + lines.end - lines.start + reach], axis=1)
        ),
        "intersects",
    )
    right = ((ends[piece, :, :2] - start[line, None]) * lines.normal[line, None]).sum(axis=2)
    share = right[:, 0] / np.where(right[:, 0] == right[:, 1], np.inf, right[:, 0] - right[:, 1])
    point = ends[piece, 0] + share[:, None] * (ends[piece, 1] - ends[piece, 0])
    t = ((point[:, :2] - start[line]) * lines.tangent[line]).sum(axis=1)
    step = ends[piece, 1] - ends[piece, 0]
    cosine = np.abs((step[:, :2] * lines.normal[line]).sum(axis=1)) / np.linalg.norm(step, axis=1)
    # A tendon on the line between two strips counts in one of them.
    low = np.where(lines.tangent[line] @ [1, 0.618] > 0, -0.05, 0.05)
    real = (
        ((right[:, 0] > 0) != (right[:, 1] > 0))
        & (t >= low)
        & (t < length[line] + low)
        & (cosine > _ACROSS)
    )
    station, crossing = cuts.owner[line[real]], properties[piece[real]]
    area = crossing[:, 0] * cosine[real] * stations.projection[station]
    Aps = np.bincount(station, area, count).astype(float)

    def mean(values: Floats) -> Floats:
        return np.asarray(np.bincount(station, area * values, count) / np.maximum(Aps, 1e-9))

    stress, limit, combination = _stress_checks(basis, prestressing, kind, cuts, recorder)
    precompression = cuts.actions[:, AXIAL] @ prestressing.final / cuts.concrete.area
    return StationPrestress(
        Aps=Aps,
        level=mean(point[real, 2]),
        properties=np.column_stack([mean(crossing[:, k]) for k in range(1, 7)]),
        bonded=mean(crossing[:, 7]) > 0.999,
        precompression=np.where(Aps > 0, precompression, 0.0),
        stress=np.where((Aps > 0)[:, None], stress, 0.0),
        limit=limit,
        combination=combination,
    )


def chosen_class(code: Code, model: Model) -> str:
    chosen = model.design.prestress_class or code.prestress_classes[0]
    if chosen not in code.prestress_classes:
        classes = ", ".join(code.prestress_classes)
        raise InputError(f"design: prestress_class must be one of {classes} in {code.title}")
    return chosen


def _stress_limits(
    basis: DesignBasis, kind: Member, concrete: SteppedSections, recorder: Recorder
) -> Floats:
    """(stations, STRESS_CHECKS)"""
    strengths = sorted((each.fc, each.fci or each.fc) for each in basis.model.concretes)
    final, at_transfer = np.array(strengths).T
    fci = np.interp(concrete.fc, final, at_transfer)
    materials, (bottom, top) = basis.materials(concrete.fc, concrete.unit_weight), concrete.fibres
    recorder.note(
        "fibres", bottom=bottom, top=top, A=concrete.area, I=concrete.inertia, m=materials, fci=fci
    )
    limits = basis.code.stress_limits(kind, materials, fci, chosen_class(basis.code, basis.model))
    return np.column_stack([np.broadcast_to(limit, fci.shape) for limit in limits])


def _stress_checks(
    basis: DesignBasis, prestressing: Prestressing, kind: Member, cuts: Cuts, recorder: Recorder
) -> tuple[Floats, Floats, Ints]:
    fibres = cuts.concrete.stresses(cuts.actions[:, MOMENT], cuts.actions[:, AXIAL])
    limit = _stress_limits(basis, kind, cuts.concrete, recorder)
    stress, combination = np.zeros(limit.shape), np.zeros(limit.shape, dtype=np.int64)
    for index, check in enumerate(STRESS_CHECKS):
        stage, sense = check.split("_")
        if stage in prestressing.stages:
            trials = prestressing.stages[stage][0]
            worst = trials.high(fibres if sense == "compression" else -fibres).max(axis=0)
            stress[:, index], combination[:, index] = (
                np.maximum(worst.max(axis=1), 0),
                trials.case[worst.argmax(axis=1)],
            )
        else:
            limit[:, index] = np.inf
    return stress, limit, combination
