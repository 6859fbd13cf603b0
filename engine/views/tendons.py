"""Tendons and concrete stresses as plain data."""

from typing import Any

import numpy as np

from ...design.members.results import MemberDesign
from ...design.prestress.stresses import STRESS_CHECKS
from ...model.arrays import Ints
from ...model.tendon import Tendon
from ...tendons.cables import Cable, half_depth
from ..designed_floor import DesignedFloor
from .display_units import Converter

_CHAIR_SPACING = 1000.0  # mm


def chairs(tendon: Tendon, cable: Cable) -> tuple[np.ndarray, np.ndarray]:
    """Distances along the tendon, and the height from the soffit to its underside at each."""
    profile = cable.profile
    spans = zip(profile.ends, profile.ends[1:], strict=False)
    s = np.unique(
        np.concatenate(
            [
                np.linspace(a, b, 2 * int(np.ceil((b - a) / _CHAIR_SPACING / 2)) + 1)
                for a, b in spans
            ]
        ).round(3)
    )
    return s, np.interp(s, profile.s, profile.z - profile.soffit) - half_depth(tendon)


def tendon_table(tendon: Tendon, cable: Cable, out: Converter) -> dict[str, Any]:
    stresses, (distances, heights) = cable.stresses, chairs(tendon, cable)
    last = len(stresses.final) - 1
    shown = np.unique(np.r_[0:last:4, stresses.transfer.argmax(), last])
    return {
        "strands": tendon.strands,
        "length": out(cable.profile.lengths.sum(), "length"),
        "jacking_force": out(tendon.jacking * tendon.area, "force"),
        "final_force": out(stresses.final.mean() * tendon.area, "force"),
        "elongation": out(stresses.elongation, "section"),
        "set_length": out(stresses.set_length, "length"),
        "stress_start": out(stresses.transfer[0], "stress"),
        "stress_end": out(stresses.transfer[-1], "stress"),
        "stress_peak": out(stresses.transfer.max(), "stress"),
        "chairs": {"distance": out(distances, "length"), "height": out(heights, "section")},
        "along": {
            "distance": out(cable.profile.s[shown], "length"),
            "transfer": out(stresses.transfer[shown], "stress"),
            "final": out(stresses.final[shown], "stress"),
        },
    }


def member_prestress(
    results: DesignedFloor, name: str, design: MemberDesign, rows: Ints, out: Converter
) -> dict[str, Any]:
    """Each stress check where it is worst, and each span's balance."""
    prestress, stresses = design.prestress, {}
    if not prestress.Aps[rows].any():
        return {}
    for index, check in enumerate(STRESS_CHECKS):
        row = rows[prestress.ratio[rows, index].argmax()]
        if np.isfinite(prestress.limit[row, index]):
            names = [each.name for each in results.combinations if each.kind == check.split("_")[0]]
            stresses[check] = {
                "stress": out(prestress.stress[row, index], "stress"),
                "limit": out(prestress.limit[row, index], "stress"),
                "ratio": float(prestress.ratio[row, index]),
                "combination": names[prestress.combination[row, index]],
                "at": out(design.centre[row], "length"),
            }
    spans = [
        {
            "start": out(each.start, "length"),
            "end": out(each.end, "length"),
            "precompression": out(each.precompression, "stress"),
            "balanced": each.balanced,
        }
        for each in results.balances
        if each.member == name
    ]
    return {"stresses": stresses, "spans": spans}
