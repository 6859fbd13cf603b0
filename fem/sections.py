"""The stiffness of each slab element and each length of beam."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..mesh.mesh import Mesh
from ..model.arrays import Bools, Floats, Ints
from ..model.geometry import left_of, lengths
from ..model.model import Model
from ..model.objects import Beam, Column, Slab, Wall

_SHEAR_FACTOR = 5 / 6
_RIB_TORSION = 0.1  # of St Venant's: ribs have no closed links, and crack
_ACROSS_BEAM = np.array([-3, -1, 1, 3]) / 8


@dataclass(frozen=True, eq=False)
class BeamSections:
    """Per beam edge. The concrete that a beam shares with the slab is left to the slab."""

    top: Floats
    soffit: Floats
    shared: Floats  # (edges, 3) the width, top and soffit of the shared part
    area: Floats
    level: Floats
    axial: Floats  # EA
    bending: Floats  # EI
    shear: Floats  # 1 / GA, or zero
    torsion: Floats  # GJ
    lateral: Floats  # EI in plan


class ShellProperties(NamedTuple):
    """What the kernels of `shell` need of some elements."""

    bending: Floats
    compliance: Floats
    membrane: Floats
    level: Floats


@dataclass(frozen=True, eq=False)
class Sections:
    """Per element, as `shell` describes them. Levels are above `datum`."""

    thickness: Floats
    bending: Floats
    compliance: Floats
    membrane: Floats
    level: Floats
    kind: Ints  # equal where sections are equal
    beams: BeamSections
    datum: float
    offsets: bool
    freedoms: int  # bending alone needs 3

    def of(self, chosen: Bools | slice) -> ShellProperties:
        return ShellProperties(
            bending=self.bending[chosen],
            compliance=self.compliance[chosen],
            membrane=self.membrane[chosen],
            level=self.level[chosen],
        )

    def node_levels(self, mesh: Mesh) -> Floats:
        """Where a column or wall meets the floor."""
        level = np.zeros(len(mesh.xy))
        level[mesh.beam_edges[:, 1:]] = self.beams.level[:, None]
        level[mesh.corners] = self.level[:, None]
        return level


def modulus_of(model: Model, item: Slab | Beam | Column | Wall) -> float:
    modulus = model.concrete_of(item).E
    if modulus is None:
        raise ValueError("the design code must fill in each concrete's modulus before analysis")
    return modulus


def torsion_constant(a: Floats | float, b: Floats | float) -> Floats:
    short, long = np.minimum(a, b), np.maximum(a, b)
    return np.asarray(
        long * short**3 * (1 / 3 - 0.21 * short / long * (1 - (short / long) ** 4 / 12))
    )


def strain_rotation(radians: Floats | float) -> Floats:
    """(…, 3, 3) takes strains xx, yy, xy to those in axes turned by an angle."""
    c, s = np.cos(radians), np.sin(radians)
    rows = [[c * c, s * s, c * s], [s * s, c * c, -c * s], [-2 * c * s, 2 * c * s, c * c - s * s]]
    return np.moveaxis(np.array(rows), (0, 1), (-2, -1))


def floor_sections(model: Model, mesh: Mesh) -> Sections:
    bending, compliance, membrane, level = map(
        np.array, zip(*(_slab(model, s) for s in model.slabs), strict=True)
    )
    keys = [(s.thickness, s.top, s.ribs, s.stiffness, model.concrete_of(s)) for s in model.slabs]
    kind = np.array([keys.index(key) for key in keys])[mesh.slab]
    level, offsets = level[mesh.slab], model.analysis.offsets
    datum = float(np.average(level, weights=mesh.areas))
    level = (level - datum).round(6) if offsets else np.zeros_like(level)
    if model.analysis.plate == "thin":
        compliance = np.zeros_like(compliance)
    beams = _beams(model, mesh, datum)
    return Sections(
        thickness=np.array([slab.thickness for slab in model.slabs])[mesh.slab],
        bending=bending[mesh.slab],
        compliance=compliance[mesh.slab],
        membrane=membrane[mesh.slab],
        level=level,
        kind=kind,
        beams=beams,
        datum=datum,
        offsets=offsets,
        freedoms=6 if level.any() or beams.level.any() or model.tendons else 3,
    )


def _slab(model: Model, slab: Slab) -> tuple[Floats, Floats, Floats, float]:
    """Bending, compliance, membrane and level. Ribs are smeared over their spacing."""
    E, poisson = modulus_of(model, slab), model.concrete_of(slab).poisson
    G, t, h = E / (2 * (1 + poisson)), slab.solid_depth, slab.thickness
    plane = (
        np.array([[1, poisson, 0], [poisson, 1, 0], [0, 0, (1 - poisson) / 2]])
        * E
        / (1 - poisson**2)
    )
    bending, membrane, shear_depth, centroid = plane * t**3 / 12, plane * t, [t, t], t / 2
    angle = math.radians(slab.ribs.angle) if slab.ribs else 0.0
    for axis, share in enumerate(slab.ribs.shares if slab.ribs else ()):
        if share and slab.ribs:
            area = share * (h - t)
            centroid = t / 2 + area * h / 2 / (t + area)
            bending[axis, axis] += E * area * ((h - t) ** 2 / 12 + t / (t + area) * h**2 / 4)
            bending[2, 2] += (
                _RIB_TORSION * G * torsion_constant(slab.ribs.width, h - t) / slab.ribs.spacing / 4
            )
            membrane[axis, axis] += E * area
            shear_depth[axis] = max(share * h, t)
    turn = strain_rotation(angle)
    axes = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
    compliance = axes.T @ np.diag(1 / (_SHEAR_FACTOR * G * np.array(shear_depth))) @ axes
    return (
        slab.stiffness * turn.T @ bending @ turn,
        compliance,
        turn.T @ membrane @ turn,
        slab.top - centroid,
    )


def _beams(model: Model, mesh: Mesh, datum: float) -> BeamSections:
    def each(values: list[float]) -> Floats:
        return np.array(values, dtype=float)[mesh.beam_edges[:, 0]]

    beams, ends = model.beams, mesh.xy[mesh.beam_edges[:, 1:]]
    b, h = each([beam.width for beam in beams]), each([beam.depth for beam in beams])
    across = left_of(ends[:, 1] - ends[:, 0]) / lengths(ends[:, 1] - ends[:, 0])[:, None]
    samples = ends.mean(axis=1)[:, None] + (b[:, None] * _ACROSS_BEAM)[..., None] * across[:, None]
    element = mesh.locate(samples.reshape(-1, 2), 0.1).reshape(-1, len(_ACROSS_BEAM))
    slab = mesh.slab[element.max(axis=1, initial=-1)]
    in_slab = (element >= 0).any(axis=1)
    slab_top = np.array([s.top for s in model.slabs])[slab]
    slab_soffit = slab_top - np.array([s.solid_depth for s in model.slabs])[slab]
    top = each([math.nan if beam.top is None else beam.top for beam in beams])
    for index in range(len(beams)):  # one level along its length, in the slab or beyond it
        mine = mesh.beam_edges[:, 0] == index
        flush = slab_top[mine & in_slab]
        top[mine & np.isnan(top)] = np.median(flush) if len(flush) else model.slabs[0].top
    high = np.minimum(top, slab_top)
    low = np.minimum(np.maximum(top - h, slab_soffit), high)
    width = b * (element >= 0).mean(axis=1)

    common = width * (high - low)
    area = np.maximum(b * h - common, 1e-3 * b * h)
    apart = (high + low) / 2 - (top - h / 2)
    rise = -common * apart / area
    inertia = b * h**3 / 12 - common * (high - low) ** 2 / 12
    if model.analysis.offsets:
        inertia -= common * apart**2 + area * rise**2
    typed_inertia = each([beam.inertia or 0.0 for beam in beams])
    inertia = np.where(typed_inertia > 0, typed_inertia, np.maximum(inertia, 1e-6 * b * h**3))
    E, factor = (
        each([modulus_of(model, beam) for beam in beams]),
        each([x.stiffness for x in beams]),
    )
    G = E / (2 + 2 * each([model.concrete_of(beam).poisson for beam in beams]))
    level = (top - h / 2 + rise - datum).round(6)
    return BeamSections(
        top=top,
        soffit=top - h,
        shared=np.column_stack([width, high, low]),
        area=area,
        level=level if model.analysis.offsets else np.zeros_like(level),
        # The axial stiffness of an offset web is most of the tee's bending stiffness.
        axial=E * area * factor,
        bending=E * inertia * factor,
        shear=1 / (_SHEAR_FACTOR * G * b * h)
        if model.analysis.plate == "thick"
        else np.zeros_like(b),
        torsion=G * torsion_constant(b, h) * each([max(beam.torsion, 1e-6) for beam in beams]),
        lateral=E * area * b**2 / 12,
    )
