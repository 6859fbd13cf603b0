"""Punching on one control perimeter: its stresses, and whether it holds or needs steel."""

from dataclasses import replace

import numpy as np

from ...model.arrays import Floats
from ...model.memoise import remembered
from ..checks import NO_NUMBER
from ..codes.base import Code
from ..codes.perimeter import Perimeter
from ..codes.records import Materials, PunchedSlab, Punching, PunchingLoad, PunchingSteel
from ..codes.rule_inputs import Recorder
from .find_perimeters import SlabColumnConnection
from .records import PerimeterTrial, PunchingCheck
from .reinforcement import MOST_ROWS, lay_out_steel


@remembered
def try_perimeter(
    code: Code,
    perimeter: Perimeter,
    slab: PunchedSlab,
    materials: Materials,
    actions: Floats,
    steel: PunchingSteel,
) -> PerimeterTrial:
    """`actions` is (4, combinations): net V, its moments along x and y, and V at the face."""
    sign = np.where(actions[0] < 0, -1.0, 1.0)
    Mx, My = perimeter.axes @ actions[1:3] * sign
    load = PunchingLoad(actions[0] * sign, Mx, My, np.abs(actions[3]))
    result = code.punching(perimeter, slab, materials, load, steel)
    result = Punching(*(np.full(len(sign), each) for each in result))
    return PerimeterTrial(perimeter, slab, materials, load, result, steel)


@remembered
def check_perimeter(
    code: Code,
    connection: SlabColumnConnection,
    trial: PerimeterTrial,
    steel: PunchingSteel | None,
    name: str,
    centre: Floats,
    combinations: list[str],
) -> PunchingCheck:
    """The verdict on a trial. `steel` is None where the engineer allows none."""
    if not trial.is_finite:
        return PunchingCheck(name, tuple(centre), "unchecked", NO_NUMBER)
    result, perimeter, load = trial.result, trial.perimeter, trial.load
    crushes = result.crushing.max() > 1
    worst = int((result.crushing if crushes else result.ratio).argmax())
    recorder, arguments = Recorder(1), {"s": trial.slab, "m": trial.materials, "load": load}
    recorder.note_by("", lambda values: values[worst] if values.ndim else values, arguments)
    check = PunchingCheck(
        name=name,
        at=tuple(centre),
        status="unchecked",
        position=perimeter.position,
        combination=combinations[worst],
        perimeter=code.effective_length(perimeter, float(trial.slab.d)),
        d=float(trial.slab.d),
        rho=float(np.full(len(result.v), trial.slab.rho)[worst]),
        V=float(load.V[worst]),
        moment=tuple(np.array([load.Mx[worst], load.My[worst]]) @ perimeter.axes),
        v=float(result.v[worst]),
        vc=float(result.vc[worst]),
        ratio=float(result.ratio[worst]),
        segments=perimeter.in_plan(centre),
        control=perimeter,
        inputs=recorder.kept(),
        steel_kind=trial.steel,
        crushing=float(result.crushing.max()),
    )
    if crushes:
        reason = f"the shear is {check.crushing:.2f} times the most that steel can allow"
    elif steel and result.too_thin.any():
        reason = f"the slab is too thin for {steel}"
    elif check.ratio <= 1:
        return replace(check, status="ok")
    elif steel is None:
        reason = "it needs shear steel, and none is allowed"
    elif designed := lay_out_steel(code, connection, trial, steel, centre):
        if not np.isfinite([designed.Av_s, designed.outer_ratio]).all():
            return replace(check, reason=NO_NUMBER)
        return replace(check, status="reinforce", steel=designed)
    else:
        reason = f"the slab outside the {steel} fails even with {MOST_ROWS} rows"
    return replace(check, status="fail", reason=reason)
