"""What tendons do for the flexural and shear strength of stations."""

from collections.abc import Callable, Sequence
from typing import Any, cast

import numpy as np

from ...fem.cuts import AXIAL, MOMENT, SHEAR
from ...model.arrays import Bools, Floats
from ..codes.records import Materials, Member, Prestress, ServiceState, Shear, Tendons
from ..codes.rule_inputs import Recorder
from ..codes.stress_block import Section
from ..design_basis import DesignBasis
from ..members.cross_sections import Cuts
from ..members.flexure import BOTTOM, FACES, TOP, FaceSteel
from ..members.stations import Stations
from .stresses import Prestressing, StationPrestress

_OVER_COLUMN = 1 / 6  # of the span, each side of a column's faces


def _by_bond(
    at_stations: StationPrestress,
    rule: Callable[[Callable[[Any], Any], bool], Any],
    into: Sequence[Any],
) -> None:
    """Runs a rule on the bonded and then the unbonded stations, and writes its results `into`."""
    for bonded in (True, False):
        mine = (at_stations.Aps > 0) & (at_stations.bonded == bonded)

        def pick(value: Any, mine: Bools = mine) -> Any:
            if hasattr(value, "_fields"):
                return type(value)(*map(pick, value))
            return value[..., mine] if np.ndim(value) else value

        for target, values in zip(into, rule(pick, bonded), strict=True) if mine.any() else ():
            target[..., mine] = values


def prestressed_faces(
    basis: DesignBasis,
    prestressing: Prestressing,
    at_stations: StationPrestress,
    kind: Member,
    stations: Stations,
    cuts: Cuts,
    sections: tuple[Section, Section],
    materials: Materials,
    moments: Floats,
    axial: Floats,
    reinforced: FaceSteel,
    recorder: Recorder,
) -> FaceSteel:
    """The `reinforced` design, with the stations that tendons cross designed again."""
    code, concrete = basis.code, cuts.concrete.scaled(stations.projection)
    area, needed = reinforced.area, reinforced.for_strength.copy()
    trial, fails = reinforced.combination.copy(), reinforced.fails.copy()
    crossed, other_face = at_stations.Aps > 0, np.zeros_like(area)
    least = np.zeros_like(area)
    # A strip that meets no column spans one way, and takes a beam's minimum.
    one_way = ~np.isin(stations.member, stations.member[stations.at_column >= 0])
    for face, s in enumerate(sections):
        # Tension from the supports' restraint is taken as a moment about the compression face.
        M = moments[face] - axial * np.asarray(s.centroid_depth)[:, None]
        t, state = (
            at_stations.tendons(concrete, face),
            _service_state(prestressing, at_stations, stations, cuts, face),
        )
        trial[face, crossed] = M.argmax(axis=1)[crossed]
        with_bond = t._replace(bonded=cast(bool, at_stations.bonded))
        recorder.note(f"stressed {FACES[face]}", s=s, m=materials, t=with_bond, M=M.max(axis=1))
        recorder.note(
            f"stressed least {FACES[face]}",
            s=s,
            m=materials,
            t=with_bond,
            state=state,
            one_way=one_way,
        )

        def design(
            pick: Callable[[Any], Any],
            bonded: bool,
            s: Section = s,
            t: Tendons = t,
            M: Floats = M,
            state: ServiceState = state,
        ) -> Any:
            section, m, tendons = pick(s), pick(materials), pick(t)._replace(bonded=bonded)
            strength = code.prestressed_flexure(section, m, tendons, pick(M.max(axis=1)))
            as_beam = code.prestressed_minimum("beam", section, m, tendons, pick(state))
            as_member = code.prestressed_minimum(kind, section, m, tendons, pick(state))
            minimum = np.where(pick(one_way), as_beam, as_member)
            return strength.As, strength.As_comp, strength.fails, minimum

        _by_bond(
            at_stations, design, (needed[face], other_face[1 - face], fails[face], least[face])
        )
    needed = np.maximum(needed, other_face)
    if not basis.model.design.minimum_steel:
        least = np.zeros_like(least)
    area = np.where(crossed, np.maximum(needed, least), area)
    return FaceSteel(area, needed, trial, fails)


def _service_state(
    prestressing: Prestressing,
    at_stations: StationPrestress,
    stations: Stations,
    cuts: Cuts,
    face: int,
) -> ServiceState:
    concrete = cuts.concrete
    fibres = concrete.stresses(cuts.actions[:, MOMENT], cuts.actions[:, AXIAL])
    y, depth = np.abs(concrete.fibres[face]), np.ptp(concrete.fibres, axis=0)
    tension = opposite = 0 * y
    if "service" in prestressing.stages:
        trials = prestressing.stages["service"][0]
        tension = np.maximum(trials.high(-fibres[face]).max(axis=1), 0)
        opposite = np.maximum(trials.high(fibres[1 - face]).max(axis=1), 0)
    beyond = (
        (concrete.centroid[:, None] - concrete.soffit)
        if face == BOTTOM
        else (concrete.top - concrete.centroid[:, None])
    )
    Act = (concrete.widths * np.clip(beyond, 0, concrete.top - concrete.soffit)).sum(axis=1)
    force = tension**2 / np.maximum(tension + opposite, 1e-9) * depth * Act / y / 2
    span, over_column = at_stations.properties[:, 4], np.zeros(len(y), dtype=bool)
    bay = span.copy()  # the longer way, which for a narrow strip may be across it
    for row in np.flatnonzero(stations.at_column >= 0) if face == TOP else ():
        near = np.abs(stations.distance - stations.distance[row]) <= _OVER_COLUMN * span[row]
        near &= stations.member == stations.member[row]
        over_column |= near
        bay[near] = np.maximum(bay[near], span[stations.at_column == stations.at_column[row]].max())
    Acf = np.maximum(concrete.area, concrete.area / np.maximum(cuts.width, 1) * bay)
    return ServiceState(
        tension=tension,
        tension_force=force,
        Act=Act,
        Z=concrete.inertia / y,
        f_pe=fibres[face] @ prestressing.final,
        over_column=over_column,
        Acf=Acf,
    )


def prestressed_shear_inputs(
    prestressing: Prestressing,
    at_stations: StationPrestress,
    cuts: Cuts,
    hogging: Bools,
    plain: dict[str, Any],
) -> dict[str, Any]:
    """The arguments of the prestressed rule, from those of the reinforced one."""
    concrete = cuts.concrete
    bottom, top = (at_stations.tendons(concrete, face) for face in (BOTTOM, TOP))
    t = bottom._replace(
        dp=np.where(hogging, top.dp, bottom.dp), bonded=cast(bool, at_stations.bonded)
    )
    f_bottom, f_top = concrete.stresses(
        cuts.actions[:, MOMENT] @ prestressing.final, cuts.actions[:, AXIAL] @ prestressing.final
    )
    Z_bottom, Z_top = concrete.inertia / np.abs(concrete.fibres)
    V_load, M_load = (
        prestressing.loads.size(cuts.actions[:, which]).T for which in (SHEAR, MOMENT)
    )
    p = Prestress(
        fpc=at_stations.precompression,
        f_pe=np.where(hogging, f_top, f_bottom),
        Z=np.where(hogging, Z_top, Z_bottom),
        V_load=V_load,
        M_load=M_load,
    )
    return {name: value for name, value in plain.items() if name != "N"} | {"t": t, "p": p}


def prestressed_shear(
    basis: DesignBasis,
    at_stations: StationPrestress,
    kind: Member,
    inputs: dict[str, Any],
    reinforced: Shear,
) -> Shear:
    result = Shear(*(np.array(np.broadcast_to(each, inputs["V"].shape)) for each in reinforced))

    def design(pick: Callable[[Any], Any], bonded: bool) -> Shear:
        arguments = {name: pick(value) for name, value in inputs.items()}
        arguments["t"] = arguments["t"]._replace(bonded=bonded)
        return basis.code.prestressed_shear(kind, **arguments)

    _by_bond(at_stations, design, result)
    return result
