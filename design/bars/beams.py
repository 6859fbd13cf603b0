"""Simple bars for beams: the greatest steel of each face from end to end, and even links."""

import math
from collections.abc import Sequence

import numpy as np

from ...model.arrays import Ints
from ...model.notices import Notice
from ...model.objects import Beam
from ..checks import Check
from ..members.beams import Flange
from ..members.flexure import FACES
from ..members.results import MemberDesign
from ..members.shear import LINK
from .floor import BarFloor
from .outlines import angle_of, box
from .provided_steel import Depths
from .records import BarGroup, Links, bar_area
from .sizes import closest_spacing

_WIDEST = 300.0  # mm between bars, and between links
_WIDEST_LEGS = 600.0
_CLOSEST_LINKS = 75.0
_LINK_HOOKS = 20  # diameters, for both


def beam_bars(
    floor: BarFloor, design: MemberDesign, flanges: Sequence[Flange]
) -> tuple[list[BarGroup], list[Links], list[Check], list[Notice]]:
    basis, groups, links, checks, notices = floor.basis, [], [], [], []
    for index, (beam, flange) in enumerate(zip(basis.model.beams, flanges, strict=True)):
        rows = np.flatnonzero(design.member == index)
        if not len(rows):
            continue
        links.append(_links(floor, beam, design, rows))
        checks.append(_links_check(beam, links[-1], design, rows))
        bar = beam.bar or basis.model.design.bar
        for side, face in enumerate(FACES):
            width = beam.width - 2 * (basis.cover(face, beam) + LINK)
            steel = design.steel[rows, side] + design.torsion_steel[rows] / 2
            lift = np.full(len(rows), max(links[-1].diameter - LINK, 0))
            depths = Depths(design.d[rows, side], np.full(len(rows), bar), lift)
            for diameter in floor.sizes.from_size(bar):
                wanted = (steel / depths.worth(slice(None), diameter)).max() / bar_area(diameter)
                count = max(math.ceil(wanted), math.ceil(width / _WIDEST), 2)
                if (count - 1) * closest_spacing(diameter) + diameter <= width:
                    break
            else:
                text = f"{beam.label}: its {face} bars do not fit in one layer, as d assumes"
                notices.append(Notice(text, tuple(design.centre[rows[steel.argmax()]])))
            peak = rows[steel.argmax()]
            strength = design.steel_for_strength[peak, side] > 0.999 * design.steel[peak, side]
            rule = "flexure" if strength else "minimum steel"
            if design.torsion_steel[peak]:
                rule += " and torsion"
            check = Check("flexure", f"{face} bars", "beam", beam.name, tuple(design.centre[peak]))
            checks.append(check.measured(wanted / count))
            rule = rule if count <= math.ceil(wanted) else "holding the links"
            rule += f" in {beam.label}"
            for number, leg in enumerate(flange.web):
                # At a bend the bars of one length lap with those of the next.
                lap = floor.lap(diameter, face, beam.depth) / 2
                s0 = -lap if number > 0 else 0.0
                s1 = leg.length + lap if number < len(flange.web) - 1 else leg.length
                outline = leg.frame.origin + box(leg.frame.axis, s0, s1, -width / 2, width / 2)
                groups.append(
                    BarGroup(
                        kind="beam",
                        rule=rule,
                        face=face,
                        layer="",
                        diameter=diameter,
                        spacing=width / count,
                        angle=angle_of(leg.frame.axis),
                        outline=outline,
                        beam=beam.name,
                    )
                )
    return groups, links, checks, notices


def _links_check(beam: Beam, links: Links, design: MemberDesign, rows: Ints) -> Check:
    row = rows[design.links[rows].argmax()]
    check = Check("shear", "links", "beam", beam.name, tuple(design.centre[row]))
    legs = 2 if design.torsion_steel[rows].any() else links.legs
    # Rounded, as a spacing may be chosen to give exactly what is needed.
    return check.measured(
        round(design.links[row] * links.spacing / (legs * bar_area(links.diameter)), 9)
    )


def _links(floor: BarFloor, beam: Beam, design: MemberDesign, rows: Ints) -> Links:
    cover, wanted = floor.basis.cover("bottom", beam), float(design.links[rows].max())
    width, depth = beam.width - 2 * cover, beam.depth - 2 * cover
    loops = math.ceil((width / _WIDEST_LEGS + 1) / 2)
    # Only the outer link resists torsion.
    legs = 2 if design.torsion_steel[rows].any() else 2 * loops
    widest = min(float(design.d[rows].min()) / 2, _WIDEST)
    for diameter in floor.sizes.diameters:
        enough = legs * bar_area(diameter) / max(wanted, 1e-9)
        if enough >= _CLOSEST_LINKS:
            break
    step = floor.sizes.spacings[0] / 4
    spacing = math.floor(min(enough, widest) / step) * step or min(enough, widest)
    return Links(
        beam.name,
        "shear and torsion" if enough < widest else "largest spacing",
        diameter,
        spacing,
        2 * loops,
        loops * (math.ceil(beam.axis.length / spacing) + 1),
        2 * (width + depth) + _LINK_HOOKS * diameter,
    )
