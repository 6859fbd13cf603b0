"""Flexure and shear at the stations of strips and beams."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from ...fem.cuts import AXIAL, MOMENT, SHEAR
from ...model.arrays import Bools, Floats, Ints
from ...model.notices import Notice
from ...model.objects import Beam, Strip
from ...model.units import show_point
from ...tendons.cables import Cable
from ..codes.records import Member
from ..codes.rule_inputs import Recorder, RuleInputs
from ..codes.stress_block import Section
from ..design_basis import DesignBasis
from ..loading.cases import Cases, LoadArrangements
from ..prestress.strength import prestressed_faces, prestressed_shear, prestressed_shear_inputs
from ..prestress.stresses import Prestressing, StationPrestress, crossing_tendons, prestressing_of
from .cross_sections import Cuts
from .flexure import BOTTOM, FACES, TOP, design_faces
from .stations import Stations

LINK = 10.0  # mm; a beam's links, between its cover and its bars


@dataclass(frozen=True, eq=False)
class StrengthCases:
    """What the strength combinations ask for."""

    total: LoadArrangements
    flexural: LoadArrangements  # with only the secondary part of any prestress
    weights: Floats  # (vectors,) one for each pattern that they use
    prestressing: Prestressing | None


def strength_of(basis: DesignBasis, cases: Cases, cables: Sequence[Cable]) -> StrengthCases:
    trials = cases.trials([combination.name for combination in basis.strength])
    is_panel = cases.parent != np.arange(len(cases.parent))
    if not cables:
        return StrengthCases(trials, trials, trials.fixed.any(axis=1) * ~is_panel * 1.0, None)
    given = prestressing_of(basis, cables, cases, trials)
    factors = given.final @ (trials.fixed - given.loads.fixed)
    flexural = replace(trials, fixed=given.loads.fixed + np.outer(cases["PT_secondary"], factors))
    return StrengthCases(trials, flexural, given.loads.fixed.any(axis=1) * ~is_panel * 1.0, given)


@dataclass(frozen=True, eq=False)
class MemberDesign:
    """One row per station, member by member. Pairs are (bottom, top), and a combination is an
    index among the strength combinations."""

    member: Ints  # the strip or beam
    distance: Floats
    centre: Floats  # (n, 2) on its path
    along: Floats  # (n, 2) its direction
    line: Floats  # (n, 2, 2) the ends of the section, a hair to the side that it looks at
    is_skew: Bools  # the section follows a skew support
    width: Floats  # of the slab cut, square to the bars
    actions: Floats  # (n, 3, vectors) moment, shear and axial force, with no Wood-Armer addition
    d: Floats  # (n, 2)
    moment: Floats  # (n, 2) the envelope; Wood-Armer in strips
    steel: Floats  # (n, 2) with the minimum
    steel_for_strength: Floats  # (n, 2)
    combination: Ints  # (n, 2)
    flexure_fails: Bools
    shear_checked: Bools  # false within d of a support
    shear: Floats
    shear_resistance: Floats  # without links
    links: Floats  # mm² per mm along the member, for shear and torsion
    shear_combination: Ints
    shear_fails: Bools
    torque: Floats  # that a beam is designed for
    torsion_steel: Floats  # longitudinal, around the web
    prestress: StationPrestress
    inputs: RuleInputs

    @property
    def fails(self) -> Bools:
        return self.flexure_fails | self.shear_fails | (self.prestress.ratio > 1).any(axis=1)

    @classmethod
    def of_nothing(cls, vectors: int) -> "MemberDesign":
        shapes: dict[str, tuple[int, ...]] = {"actions": (0, 3, vectors), "line": (0, 2, 2)}
        shapes |= dict.fromkeys(
            ("centre", "along", "d", "moment", "steel", "steel_for_strength", "combination"), (0, 2)
        )
        kinds: dict[Any, type] = {Floats: float, Ints: np.int64, Bools: bool}
        arrays: dict[str, Any] = {
            f.name: np.zeros(shapes.get(f.name, 0), kinds[f.type]) for f in fields(cls)[:-2]
        }
        return cls(**arrays, prestress=StationPrestress.none(0), inputs=RuleInputs())


def design_members(
    basis: DesignBasis,
    kind: Member,
    strength: StrengthCases,
    stations: Stations,
    cuts: Cuts,
    insets: Floats,
    moments: Floats,
) -> MemberDesign:
    """`insets` is (2, stations) to the bars, and `moments` (2, stations, trials)."""
    if not len(stations.member):  # beams inside footprints, or strips inside flanges
        return MemberDesign.of_nothing(len(strength.weights))
    code, projection, trials = basis.code, stations.projection, strength.total
    concrete, (bottom, top) = cuts.concrete.scaled(projection), insets
    sections = (concrete.flanged(True, bottom, top), concrete.flanged(False, top, bottom))
    plain = [concrete.equivalent(section) for section in sections]
    if kind == "beam":
        web = np.array([beam.width for beam in basis.model.beams])[stations.member]
        plain = [each._replace(b=web) for each in plain]
        # Minimum steel goes by the flange only where that is in compression.
        shaped = [
            s._replace(b=web, bf=np.maximum(s.bf, web), centroid=None) if s.bf is not None else s
            for s in sections
        ]
    else:
        shaped = plain
    materials = basis.materials(concrete.fc, concrete.unit_weight)
    # Compression from arching or from the slab around is elastic, and is not relied on.
    axial = np.minimum(strength.flexural.low(cuts.actions[:, AXIAL]), 0) * projection[:, None]
    least = np.array([code.minimum_steel(kind, each, materials) for each in shaped])
    faces = design_faces(basis, sections, materials, moments, axial if axial.any() else None, least)
    recorder = Recorder(len(projection))
    for face, name in enumerate(FACES):
        recorder.note(f"least {name}", s=shaped[face], m=materials)
        for call, side in ((name, face), (f"opposite {name}", 1 - face)):
            actions = {"M": moments[side].T, "N": axial.T if axial.any() else None}
            recorder.note(call, faces.combination[face], s=sections[side], m=materials, **actions)
    given, found = strength.prestressing, StationPrestress.none(len(projection))
    if given:
        found = crossing_tendons(basis, given, kind, stations, cuts, recorder)
        faces = prestressed_faces(
            basis,
            given,
            found,
            kind,
            stations,
            cuts,
            sections,
            materials,
            moments,
            axial,
            faces,
            recorder,
        )

    # From here the rows are trials. Shear relies on the steel of the face in tension.
    hogging = (moments[TOP] > moments[BOTTOM]).T
    section = Section(*(np.where(hogging, t, b) for b, t in zip(*plain, strict=True)))
    section = section._replace(b=section.b / projection, bf=section.bf / projection)
    V, M = (trials.size(cuts.actions[:, which]).T for which in (SHEAR, MOMENT))
    N = np.minimum(trials.low(cuts.actions[:, AXIAL]), 0).T
    # Where the moment changes sign that face may need none, and the other's bars serve.
    either = np.where(faces.area > 0, faces.area, faces.area[::-1])
    As = np.where(hogging, either[TOP], either[BOTTOM]) * projection
    shear = code.shear(kind, section, materials, V, M, N, As)
    calls: dict[str, dict[str, Any]] = {
        "{}": {"s": section, "m": materials, "V": V, "M": M, "N": N, "As": As}
    }
    if given:
        calls["stressed {}"] = prestressed_shear_inputs(given, found, cuts, hogging, calls["{}"])
        shear = prestressed_shear(basis, found, kind, calls["stressed {}"], shear)
    links, fails, T, Al = shear.Av_s, shear.fails, 0 * V, 0 * V
    if kind == "beam":
        c = np.minimum(insets.min(axis=0), _link_inset(basis)[stations.member])
        T, section = trials.size(cuts.torque).T, section._replace(bf=None, hf=None, centroid=None)
        yields = np.array([beam.compatibility_torsion for beam in basis.model.beams])[
            stations.member
        ]
        T = np.where(yields, np.minimum(T, code.compatibility_torque(section, c, materials)), T)
        own = {"s": section, "c": c, "T": T, "N": N * section.area / concrete.area}
        calls["{} twist"] = calls["{}"] | own
        twisted = code.torsion(**calls["{} twist"])
        # With no torsion to carry, the prestressed shear rules stand alone.
        counts = (found.Aps == 0) | (twisted.At_s > 0)
        links, Al = np.maximum(links, twisted.links * counts), twisted.Al_design
        fails = fails | (twisted.fails & counts)
    checked, designed = ~stations.near_support, bool(basis.strength)
    worst = (V / np.maximum(shear.Vc, 1.0) + 1e3 * fails).argmax(axis=0), np.arange(len(checked))
    source = _nearest_checked(stations) if kind == "beam" else np.arange(len(checked))
    recorder.note("source", row=source)
    governing = {"shear": worst[0], "links": links.argmax(axis=0), "torsion": Al.argmax(axis=0)}
    for check, trial in governing.items():
        recorder.note(
            f"{check} trial", trial, case=trials.case[trial], twist_governs=links > shear.Av_s
        )
        for call, arguments in calls.items():
            recorder.note(call.format(check), trial, **arguments)
    return MemberDesign(
        member=stations.member,
        distance=stations.distance,
        centre=stations.centre,
        along=stations.along,
        line=np.stack([stations.start, stations.end], axis=1)
        + (stations.side[:, None] * stations.along / 4)[:, None],
        is_skew=projection < 1,
        width=cuts.width * projection,
        actions=cuts.actions,
        d=np.column_stack([each.d for each in sections]),
        moment=moments.max(axis=2).T,
        steel=faces.area.T * designed,
        steel_for_strength=faces.for_strength.T,
        combination=trials.case[faces.combination.T],
        flexure_fails=faces.fails[BOTTOM] | faces.fails[TOP],
        shear_checked=checked,
        shear=V[worst],
        shear_resistance=shear.Vc[worst],
        links=(links.max(axis=0) * (checked | (kind == "beam")))[source] * designed,
        shear_combination=trials.case[worst[0]],
        shear_fails=fails.any(axis=0) & checked,
        torque=T.max(axis=0),
        torsion_steel=Al.max(axis=0)[source],
        prestress=found,
        inputs=recorder.kept(),
    )


def _link_inset(basis: DesignBasis) -> Floats:
    return np.array([basis.cover("bottom", beam) + LINK / 2 for beam in basis.model.beams])


def _nearest_checked(stations: Stations) -> Ints:
    """The links at d from a support carry on to its face."""
    source = np.arange(len(stations.member))
    for row in np.flatnonzero(stations.near_support):
        others = np.flatnonzero((stations.member == stations.member[row]) & ~stations.near_support)
        if len(others):
            source[row] = others[
                np.abs(stations.distance[others] - stations.distance[row]).argmin()
            ]
    return source


_NO_SECTION = "is not designed: it has no section clear of its supports"


def member_failures(
    basis: DesignBasis, members: Sequence[Strip | Beam], design: MemberDesign
) -> list[Notice]:
    notices = [
        Notice("unchecked", f"{beam.label} {_NO_SECTION}", beam.path[0][:2])
        for index, beam in enumerate(members)
        if isinstance(beam, Beam) and index not in design.member
    ]
    heavier = design.steel_for_strength.argmax(axis=1), np.arange(len(design.member))
    checks = (
        ("flexure", design.flexure_fails, design.moment.max(axis=1), design.combination.T[heavier]),
        ("shear", design.shear_fails, design.shear, design.shear_combination),
    )
    for check, fails, demand, combination in checks:
        for index in np.unique(design.member[fails]):
            row, member = (
                np.where(fails & (design.member == index), demand, -1).argmax(),
                members[index],
            )
            (x, y), name = design.centre[row], basis.strength[combination[row]].name
            if isinstance(member, Strip):
                fault = f"too thin for {check.replace('shear', 'one-way shear')}"
            else:
                twisted = check == "shear" and bool(design.torsion_steel[row])
                fault = f"too small for {check}{' and torsion' * twisted}"
            text = (
                f"{member.label} is {fault} at {show_point(x, y, basis.model.units)}, under {name}"
            )
            notices.append(Notice("fail", text, (x, y)))
    return notices
