"""Results as plain data in a chosen unit system."""

from typing import Any

import numpy as np

from ...design.checks import Check, Verdict, status_of
from ...design.codes import find_code
from ...design.loading.cases import LoadArrangements, wood_armer_envelope
from ...design.loading.wood_armer import FIELDS
from ...design.members.flexure import BOTTOM, FACES, TOP
from ...design.members.results import MemberDesign
from ...design.punching.records import PunchingCheck
from ...model.arrays import Floats, Ints
from ...model.geometry import direction
from ...model.units import UnitSystem
from ..designed_floor import DesignedFloor
from ..stages.probes_and_cuts import CUT_VALUES, PROBE_VALUES
from .bars import bar_summary
from .display_units import Converter
from .service import deflection_summary, service_summary
from .tendons import member_prestress, tendon_table

Table = dict[str, Any]

QUANTITIES = {
    **dict.fromkeys(("mx", "my", "mxy", *FIELDS), "moment_per_width"),
    **dict.fromkeys(("vx", "vy"), "line_load"),
    "w": "section",
    "moment": "moment",
    "shear": "force",
    "axial": "force",
    "top_stress": "stress",
    "bottom_stress": "stress",
}


def _named(names: tuple[str, ...], values: Floats, out: Converter) -> Table:
    return {name: out(value, QUANTITIES[name]) for name, value in zip(names, values, strict=True)}


def summarise(results: DesignedFloor, units: UnitSystem) -> Table:
    out, mesh = Converter(units), results.mesh

    warnings = results.unchecked + [notice.text for notice in results.notices]
    if results.version_notice:
        warnings.append(results.version_notice)
    return {
        "made_by": results.made_by,
        "units": units,
        "code": find_code(results.model.code).name,
        "status": results.status,
        "verdicts": {verdict.kind: _verdict(verdict) for verdict in results.verdicts},
        "failures": results.failures,
        "unchecked": results.unchecked,
        "warnings": warnings,
        "out_of_scope": list(results.out_of_scope),
        "mesh": {
            "nodes": len(mesh.xy),
            "elements": len(mesh.elements),
            "area": out(mesh.areas.sum(), "area"),
            "min_angle": float(mesh.angles.min()),
            "size": out(mesh.size, "length"),
        },
        "coverage": dict(zip("AB", out(results.coverage), strict=True)),
        "combinations": {
            each.name: {"kind": each.kind, "factors": dict(each.factors)}
            for each in results.combinations
        },
        "cases": {name: _case(results, name, out) for name in results.cases.names},
        "strips": {
            strip.name: {
                "layer": strip.layer,
                "kind": strip.kind,
                **_member(results, results.stations, index, out),
            }
            for index, strip in enumerate(results.strips)
        },
        "beams": {
            b.name: _member(results, results.beams, i, out)
            for i, b in enumerate(results.model.beams)
        },
        "punching": _punching_tables(results.punching, out),
        "tendons": {
            t.name: tendon_table(t, c, out)
            for t, c in zip(results.model.tendons, results.tendons, strict=True)
        },
        **service_summary(results, out),
        **bar_summary(results, units),
        "checks": [_check(check, out) for check in results.checks],
        "timings": dict(results.timings),
    }


def _verdict(verdict: Verdict) -> Table:
    governing = verdict.governing
    return {
        "status": verdict.status,
        "count": len(verdict.checks),
        "utilisation": governing.utilisation if governing else None,
        "check": governing.name if governing else None,
        "object": governing.object if governing else None,
    }


def _check(check: Check, out: Converter) -> Table:
    return {
        "kind": check.kind,
        "check": check.name,
        "object": check.object,
        "object_type": check.object_type,
        "status": check.status,
        "utilisation": check.utilisation,
        "combination": check.combination or None,
        "at": out(np.array(check.at), "length") if check.at else None,
        "reason": check.reason or None,
    }


def _case(results: DesignedFloor, name: str, out: Converter) -> Table:
    """With every panel loaded. Skipped load adds the envelope, under `min` and `max`."""
    whole, trials = LoadArrangements.of(results.cases[name]), results.cases.trials([name])
    table = _extremes(results, name, whole, 1, out) | deflection_summary(results, name, out)
    if trials.panels.any():
        table |= {
            word: _extremes(results, name, trials, s, out) for word, s in (("min", -1), ("max", 1))
        }
    return table


def _extremes(
    results: DesignedFloor, name: str, trials: LoadArrangements, sign: int, out: Converter
) -> Table:
    model, fields, readings = results.model, results.fields, results.readings

    def extreme(values: Floats) -> Floats:
        return np.asarray(sign * trials.high(sign * values).max(axis=-1))

    w, angle = extreme(fields.movement[:, 0]), model.design.angle or 0.0
    bars = wood_armer_envelope(
        trials, readings.probes[:, 1:4], direction(angle), direction(angle + 90)
    )
    probes = np.hstack([extreme(readings.probes), bars.max(axis=2).T])
    # Design moments are upper bounds, so the least of them means nothing.
    probe_names = PROBE_VALUES + FIELDS if sign > 0 else PROBE_VALUES
    patterned = bool(trials.panels.any())
    table = {
        "load": out(extreme(fields.total_load), "force"),
        "reaction": out(extreme(fields.reactions[:, 0].sum(axis=0)), "force"),
        "max_deflection": out(w[(sign * w if patterned else np.abs(w)).argmax()], "section"),
        "reactions": {
            item.name: {
                "force": out(force, "force"),
                "mx": out(mx, "moment"),
                "my": out(my, "moment"),
            }
            for item, (force, mx, my) in zip(
                (*model.all_supports, *model.soils), extreme(fields.reactions), strict=True
            )
        },
        "probes": {
            probe.name: _named(probe_names, values[: len(probe_names)], out)
            for probe, values in zip(model.probes, probes, strict=True)
        },
        "cuts": {
            cut.name: _named(CUT_VALUES, values, out)
            for cut, values in zip(model.cuts, extreme(readings.cuts), strict=True)
        },
    }
    if model.soils:
        lifts = name in [each.name for each in results.combinations]
        table["soil"] = {
            "max_pressure": out(
                results.ground.pressure(model, results.mesh, w, lifts).max(), "pressure"
            ),
            "contact_area": out(results.ground.contact_area(results.mesh, w), "area"),
        }
    return table


def _member(results: DesignedFloor, design: MemberDesign, index: int, out: Converter) -> Table:
    rows = np.flatnonzero(design.member == index)
    names: list[str | None] = [each.name for each in results.strength]

    def combinations(chosen: Ints) -> list[Any]:
        return [names[each] if names else None for each in chosen]

    fails, checked = design.fails[rows], design.shear_checked[rows]
    columns: Table = {
        "distance": out(design.distance[rows], "length"),
        "at": out(design.centre[rows], "length"),
        "width": out(design.width[rows], "length"),
    }
    peaks: Table = {}

    def at_peak(key: str, ranked: Floats) -> Any:
        return columns[key][ranked.argmax()] if len(rows) else None

    for face in (TOP, BOTTOM):
        name = FACES[face]
        columns[f"{name}_moment"] = out(design.moment[rows, face], "moment")
        columns[f"{name}_steel"] = out(design.steel[rows, face], "steel")
        columns[f"{name}_d"] = out(design.d[rows, face], "section")
        columns[f"{name}_combination"] = combinations(design.combination[rows, face])
        peaks |= {
            key: max(columns[key], default=0.0) for key in (f"{name}_moment", f"{name}_steel")
        }
        peaks[f"{name}_combination"] = at_peak(
            f"{name}_combination", design.steel_for_strength[rows, face]
        )
    is_designed = design.flexure_is_finite[rows] & design.shear_is_finite[rows]
    passed = np.where(is_designed & bool(results.strength), "ok", "unchecked")
    columns |= {
        "shear": out(design.shear[rows], "force"),
        "shear_resistance": out(design.shear_resistance[rows], "force"),
        "shear_checked": checked.tolist(),
        "shear_combination": combinations(design.shear_combination[rows]),
        "links": out(design.links[rows], "steel_per_width"),
        "status": np.where(fails, "fail", passed).tolist(),
    }
    shear = np.where(checked, design.shear[rows], 0.0)
    ratio = shear / np.maximum(design.shear_resistance[rows], 1.0)
    if design is results.beams:
        columns["torque"] = out(design.torque[rows], "moment")
        columns["torsion_steel"] = out(design.torsion_steel[rows], "steel")
        peaks |= {key: max(columns[key], default=0.0) for key in ("torque", "torsion_steel")}
        ratio = shear
    else:
        peaks["shear_ratio"] = float(ratio.max(initial=0))
    member = (results.model.beams if design is results.beams else results.strips)[index]
    return {
        **peaks,
        **member_prestress(results, member.name, design, rows, out),
        "shear": at_peak("shear", ratio) if checked.any() else 0.0,
        "shear_combination": at_peak("shear_combination", ratio),
        "links": max(columns["links"], default=0.0),
        "status": member_status(results, design, index),
        "stations": [
            dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)
        ],
    }


def member_status(results: DesignedFloor, design: MemberDesign, index: int) -> str:
    """Of one strip or beam: "ok", "unchecked" or "fail"."""
    is_beam = design is results.beams
    member = results.model.beams[index] if is_beam else results.strips[index]
    if checks := results.checks_of("beam" if is_beam else "strip", member.name):
        return status_of(checks).replace("incomplete", "unchecked")
    # Version 0.1.0 kept no checks by object, so its verdict is read from its stations.
    rows = design.member == index
    if design.fails[rows].any():
        return "fail"
    return "ok" if results.strength and (rows.any() or not is_beam) else "unchecked"


def _punching_tables(checks: tuple[PunchingCheck, ...], out: Converter) -> Table:
    """The governing check of each site, with any others at that site inside it."""
    by_site: dict[str, list[PunchingCheck]] = {}
    for check in sorted(checks, key=lambda c: (c.status != "fail", -c.ratio)):
        by_site.setdefault(check.name, []).append(check)
    table = {}
    for name in dict.fromkeys(check.name for check in checks):
        table[name], *others = (punching_table(check, out) for check in by_site[name])
        if others:
            table[name]["others"] = others
    return table


def punching_table(check: PunchingCheck, out: Converter) -> Table:
    table: Table = {"status": check.status, "reason": check.reason or None}
    if not check.perimeter:
        return {**table, "ratio": 0.0}
    table |= {
        "around": "drop" if check.part else "loaded area",
        "position": check.position,
        "combination": check.combination,
        "perimeter": out(check.perimeter, "section"),
        "d": out(check.d, "section"),
        "rho": check.rho,
        "V": out(check.V, "force"),
        "Mx": out(check.moment[0], "moment"),
        "My": out(check.moment[1], "moment"),
        "v": out(check.v, "stress"),
        "vc": out(check.vc, "stress"),
        "ratio": check.ratio,
    }
    if check.bands:
        table["bands"] = [
            {
                "angle": band.angle,
                "width": out(band.width, "section"),
                "moment": out(band.moment, "moment"),
                "steel": out(band.steel, "steel"),
                "extra_steel": out(band.extra, "steel"),
            }
            for band in check.bands
        ]
    if steel := check.steel:
        table["steel"] = {
            "kind": steel.kind,
            "area_per_row": out(steel.Av_s * steel.spacing, "steel"),
            "area_per_leg": out(steel.Av_s * steel.spacing / steel.rails, "steel"),
            "rows": steel.rows,
            "rails": steel.rails,
            "first": out(steel.first, "section"),
            "spacing": out(steel.spacing, "section"),
            "outer_perimeter": out(steel.outer_perimeter, "section"),
            "outer_ratio": steel.outer_ratio,
        }
    return table
