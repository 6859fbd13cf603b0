"""The checks that come of each loaded area's punching design."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..checks import NO_NUMBER, Check
from .floor import Punched
from .records import PunchingCheck


def punching_checks(punched: Sequence[Punched]) -> Iterator[Check]:
    for area, designs in punched:
        object_type = "load" if area.kind == "load" and not area.supports else "support"
        for design in designs:
            name = "punching outside the drop" if design.part else "punching"
            check = Check("shear", name, object_type, design.name, design.at, design.combination)
            yield from _of_perimeter(check, design)


def _of_perimeter(check: Check, design: PunchingCheck) -> Iterator[Check]:
    fault = f"punching at {design.title}: {design.reason}"
    if design.status == "unchecked":
        yield check.not_made(fault)
        return
    if not design.perimeter:
        yield check.passed(design.reason)
        return
    crushes, band_fails = design.crushing > 1, any(band.fails for band in design.bands)
    if steel := design.steel:
        # The steel is sized for the shear, so it is fully used.
        reason = f"{steel.rows} rows of {steel.kind} are sized for it"
        if design.reason:
            reason += f"; {design.reason}"
        yield replace(check, shear_steel=True).passed(reason, max(1.0, steel.outer_ratio))
    elif design.status == "fail" and not (crushes or band_fails):
        yield check.failed(fault, design.ratio)
    elif design.status == "ok":
        yield check.passed(design.reason, design.ratio)
    else:
        yield check.measured(design.ratio, fault)
    crushing = "crushing outside the drop" if design.part else "crushing"
    yield replace(check, name=crushing).measured(design.crushing, fault)
    if design.bands:
        transfer = replace(check, name="moment transfer")
        if band_fails:
            yield transfer.failed(fault)
        elif np.isfinite([(band.moment, band.steel) for band in design.bands]).all():
            yield transfer.passed("the bands over it can hold the steel that they need")
        else:
            yield transfer.not_made(NO_NUMBER)
