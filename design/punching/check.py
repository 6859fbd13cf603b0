"""The punching check of one joint, and the shear steel that it needs."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

import numpy as np
import shapely

from ...model.arrays import Floats
from ...model.geometry import left_of, lengths, segments_of
from ...model.memoise import remembered
from ..codes.base import Code
from ..codes.perimeter import Perimeter
from ..codes.records import Materials, PunchedSlab, Punching, PunchingLoad, PunchingSteel
from ..codes.rule_inputs import Recorder, RuleInputs
from ..codes.stress_block import Section
from .find_perimeters import SlabColumnConnection

Status: TypeAlias = Literal["ok", "reinforce", "fail", "unchecked"]

_MOST_ROWS = 16


@dataclass(frozen=True, eq=False)
class ShearSteel:
    kind: str
    Av_s: float  # all the legs of one row, over the spacing of rows
    first: float  # from the column's face
    spacing: float
    rows: int
    rails: int
    outer_perimeter: float
    outer_ratio: float
    outer_segments: Floats  # (n, 2, 2) in the plan
    legs: Floats  # (rails, rows, 2) where each stud or leg stands


@dataclass(frozen=True)
class Band:
    """The strip over a column in which bending carries part of the unbalanced moment."""

    angle: float  # of its bars
    width: float
    moment: float
    steel: float
    extra: float  # beyond the strips' own steel in that width
    fails: bool


@dataclass(frozen=True, eq=False)
class PunchingCheck:
    """The governing check. Where none could be made, it has no perimeter."""

    name: str
    at: tuple[float, ...]
    status: Status
    reason: str = ""  # why it fails, is unchecked, or needs no check
    part: str = ""  # "drop" for the check outside one
    position: str = ""
    combination: str = ""
    perimeter: float = 0.0
    d: float = 0.0
    rho: float = 0.0
    V: float = 0.0
    moment: tuple[float, ...] = (0.0, 0.0)  # along x and y, at the column's centre
    v: float = 0.0
    vc: float = 0.0
    ratio: float = 0.0
    segments: Floats = field(default_factory=lambda: np.empty((0, 2, 2)))  # in the plan
    steel: ShearSteel | None = None
    bands: tuple[Band, ...] = ()
    control: Perimeter | None = None
    inputs: RuleInputs = field(default_factory=RuleInputs)
    steel_kind: PunchingSteel = "studs"  # that the rule was asked about

    @property
    def title(self) -> str:
        return f"{self.name}, outside its drop" if self.part else self.name


@dataclass(frozen=True, eq=False)
class PerimeterTrial:
    """One perimeter under every combination."""

    perimeter: Perimeter
    slab: PunchedSlab
    materials: Materials
    load: PunchingLoad
    result: Punching
    steel: PunchingSteel

    @property
    def severity(self) -> tuple[bool, float]:
        fails = np.any((self.result.crushing > 1) | self.result.too_thin)
        # Rounded, so that the shorter of two equally stressed perimeters is the one reported.
        return bool(fails), round(float(np.max(self.result.ratio)), 6)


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
    result, perimeter, load = trial.result, trial.perimeter, trial.load
    crushes = result.crushing.max() > 1
    worst = int((result.crushing if crushes else result.ratio).argmax())
    recorder, given = Recorder(1), {"s": trial.slab, "m": trial.materials, "load": load}
    recorder.note_by("", lambda values: values[worst] if values.ndim else values, given)
    check = PunchingCheck(
        name=name,
        at=tuple(centre),
        status="ok",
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
    )
    reason = ""
    if crushes:
        reason = f"the shear is {result.crushing.max():.2f} times the most that steel can allow"
    elif steel is None:
        reason = "it needs shear steel, and none is allowed" * bool(result.ratio.max() > 1)
    elif result.too_thin.any():
        reason = f"the slab is too thin for {steel}"
    elif result.ratio.max() > 1:
        if found := _lay_out(code, connection, trial, steel, centre):
            return replace(check, status="reinforce", steel=found)
        reason = f"the slab outside the {steel} fails even with {_MOST_ROWS} rows"
    return replace(check, status="fail" if reason else "ok", reason=reason)


def _lay_out(
    code: Code,
    connection: SlabColumnConnection,
    trial: PerimeterTrial,
    steel: PunchingSteel,
    centre: Floats,
) -> ShearSteel | None:
    """Add rows until the slab outside them holds."""
    result, d = trial.result, float(trial.slab.d)
    first, spacing = float(result.first.min()), float(result.spacing.min())
    for rows in range(2, _MOST_ROWS + 1):
        reach = first + (rows - 1) * spacing
        beyond = code.outer_offset * d
        if code.outer_shape == "same":
            outers = connection.perimeters(reach + beyond, code.perimeter_corners)
        else:
            outers = connection.perimeters(beyond, "square", rails=reach)
        if not outers:  # the steel reaches every edge
            return (
                None
                if rows == 2
                else _laid(code, connection, trial, steel, centre, rows, None, 0.0)
            )
        given = (trial.perimeter, trial.slab, trial.materials, trial.load)
        ratios = [float(np.max(code.outer_punching(outer, *given))) for outer in outers]
        if max(ratios) <= 1:
            outer = outers[int(np.argmax(ratios))]
            return _laid(code, connection, trial, steel, centre, rows, outer, max(ratios))
    return None


def _laid(
    code: Code,
    connection: SlabColumnConnection,
    trial: PerimeterTrial,
    steel: PunchingSteel,
    centre: Floats,
    rows: int,
    outer: Perimeter | None,
    outer_ratio: float,
) -> ShearSteel:
    result, perimeter = trial.result, trial.perimeter
    first, spacing = float(result.first.min()), float(result.spacing.min())
    distances = first + spacing * np.arange(rows)
    last_row = (connection.perimeters(distances[-1], "round") or [perimeter])[0]
    count = code.rails(perimeter, last_row, float(trial.slab.d))
    legs = _square_rails(connection, count, distances) if code.outer_shape == "chamfered" else None
    if legs is None:
        legs = _radial_rails(connection, last_row, count, distances)
    return ShearSteel(
        kind=steel,
        Av_s=max(float(result.Av_s.max()), float(code.least_row_steel(last_row, trial.materials))),
        first=first,
        spacing=spacing,
        rows=rows,
        rails=len(legs),
        outer_perimeter=outer.length if outer else 0.0,
        outer_ratio=outer_ratio,
        outer_segments=outer.in_plan(centre) if outer else np.empty((0, 2, 2)),
        legs=legs + centre,
    )


def _square_rails(connection: SlabColumnConnection, count: int, distances: Floats) -> Floats | None:
    """Square to each face, from corner to corner, as a chamfered outer perimeter assumes."""
    faces = segments_of(shapely.orient_polygons(connection.column).exterior)
    if len(faces) != 4:
        return None
    outward = -left_of(faces[:, 1] - faces[:, 0]) / lengths(faces[:, 1] - faces[:, 0])[:, None]
    open_to = shapely.contains_xy(
        connection.floor, *(faces.mean(axis=1) + distances[1] * outward).T
    )
    widths = lengths(faces[:, 1] - faces[:, 0]) * open_to
    rails = []
    for (start, end), normal, width in zip(
        faces[open_to], outward[open_to], widths[open_to], strict=True
    ):
        inset = min(30 / width, 0.25)
        shares = np.linspace(inset, 1 - inset, max(round(count * width / widths.sum()), 2))
        rails += [start + share * (end - start) + distances[:, None] * normal for share in shares]
    kept = [rail for rail in rails if shapely.contains_xy(connection.floor, *rail[:2].T).all()]
    return np.array(kept) if kept else None


@remembered
def _radial_rails(
    connection: SlabColumnConnection, last_row: Perimeter, count: int, distances: Floats
) -> Floats:
    """Evenly spaced along the last row, and pointing at the column."""
    segments = last_row.in_plan(np.zeros(2))
    run = np.r_[0, np.cumsum(lengths(segments[:, 1] - segments[:, 0]))]
    at = (np.arange(count) + 0.5) / count * run[-1]
    index = np.searchsorted(run, at) - 1
    share = ((at - run[index]) / np.diff(run)[index])[:, None]
    tips = segments[index, 0] * (1 - share) + segments[index, 1] * share
    roots = shapely.get_coordinates(shapely.shortest_line(connection.column, shapely.points(tips)))[
        ::2
    ]
    heading = (tips - roots) / np.maximum(lengths(tips - roots), 1e-9)[:, None]
    return np.asarray(roots[:, None] + distances[:, None] * heading[:, None])


@remembered
def transfer_bands(
    code: Code, trial: PerimeterTrial, connection: SlabColumnConnection, rho: Floats, bars: Floats
) -> tuple[Band, ...]:
    """One for each of the perimeter's axes. `rho` and `bars` describe the strips' two layers."""
    p, slab, load = trial.perimeter, trial.slab, trial.load
    transfer, bands = code.moment_transfer(p, slab), []
    widths = _band_widths(connection, p, float(transfer.beside))
    shares = ((transfer.share_x, load.Mx), (transfer.share_y, load.My))
    moments = np.array(
        [
            (share * np.abs(M - load.V * c)).max()
            for (share, M), c in zip(shares, p.centroid, strict=True)
        ]
    )
    steel = code.flexure(Section(widths, slab.h, slab.d, slab.h - slab.d), trial.materials, moments)
    for axis, (width, moment) in enumerate(zip(widths.tolist(), moments.tolist(), strict=True)):
        least = np.max(code.least_band_steel(p, slab, trial.materials, load.V, width))
        needed = float(max(steel.As[axis], least))
        extra = max(needed - float(rho @ (bars @ p.axes[axis]) ** 2) * width * slab.d, 0.0)
        angle = round(math.degrees(math.atan2(p.axes[axis, 1], p.axes[axis, 0])) % 180, 6) % 180
        bands.append(Band(angle, width, moment, needed, extra, bool(steel.fails[axis])))
    return tuple(bands)


@remembered
def _band_widths(connection: SlabColumnConnection, p: Perimeter, beside: float) -> Floats:
    column = p.column_widths[::-1]
    half = (column[:, None] / 2 + beside) * p.axes[::-1]
    on_slab = shapely.intersection(
        connection.floor, shapely.linestrings(np.stack([-half, half], axis=1))
    )
    return np.asarray(np.maximum(shapely.length(on_slab), column))
