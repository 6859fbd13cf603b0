"""Load patterns, and the loads on areas, lines and points."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely

from ...model.arrays import Floats
from ...model.errors import InputError
from ...model.objects import Load, Pattern, PatternKind
from ...model.plan.features import load_shape
from ...model.tendon import FINAL, PRESTRESS_PATTERNS, TRANSFER
from .floor import STEP, Floor, Shape
from .source import DENSITY, FORCE, LENGTH, LINE_LOAD, MOMENT, STRESS, Row
from .supports import Supports

_KINDS: dict[str, PatternKind] = {
    "dead": "dead",
    "superdead": "superimposed",
    "live": "live",
    "reduciblelive": "live",
    "reducelive": "live",
    "patternlive": "live",
    "autopatternlive": "live",
    "rooflive": "roof_live",
    "snow": "snow",
    "wind": "wind",
    "quake": "quake",
    "seismic": "quake",
    "other": "other",
}
_STEPS = 8  # of a line load that varies
_GRAZING = 5.0  # mm
PATTERN = "loadpat loadpattern lc"


class Loads:
    def __init__(self, floor: Floor, held: Supports) -> None:
        self._floor, self._source, self._posts = floor, floor.source, held.posts
        self._clear = shapely.union_all([c.shape for c in held.columns if c.footprint == "none"])
        self.patterns: list[Pattern] = []
        self.names: dict[str, str] = {}  # ours, by the file's without case
        self.loads: list[Load] = []
        self._uses = Counter[str]()
        for key, row in self._source.named("pattern").items():
            self._add_pattern(key, row)
        for topic, read in (
            ("area load", self._on_area),
            ("line load", self._on_line),
            ("point load", self._on_point),
        ):
            for row in self._source.rows[topic]:
                with self._source.attempt("load", f"{row.text(PATTERN)} on {row.name}".strip()):
                    self.loads += [self._carried(load) for load in read(row)]
        loaded = {load.pattern for load in self.loads}
        # The programs keep patterns of their own, marked with a tilde.
        self.patterns = [p for p in self.patterns if p.name[0] != "~" or p.name in loaded]

    def _add_pattern(self, key: str, row: Row) -> None:
        kind = row.word("type")
        if kind.startswith(("prestress", "pt")):
            self.names[key] = TRANSFER if "transfer" in kind else FINAL
            return
        if kind not in _KINDS:
            self._source.note("assumed", "patterns of a type we lack are of kind 'other'", row.name)
        if "pattern" in kind:
            self._source.note("assumed", "pattern live load is skipped on our own panels", row.name)
        name = self.names[key] = f"{row.name}'" if row.name in PRESTRESS_PATTERNS else row.name
        weight = row.number("selfwtmult selfweightmultiplier selfweight", default=0)
        self.patterns.append(
            Pattern(
                name=name or "Unnamed",
                kind=_KINDS.get(kind, "other"),
                self_weight=weight,
                skip="pattern" in kind,
            )
        )

    def _pattern(self, row: Row) -> str:
        name = self.names.get(row.text(PATTERN).casefold())
        if not name:
            raise InputError(f"the pattern '{row.text(PATTERN)}' is not defined")
        if name in PRESTRESS_PATTERNS:
            raise InputError("a prestress pattern holds only tendons here")
        return name

    def _owner(self, row: Row, shapes: dict[str, Shape]) -> Shape:
        if (shape := shapes.get(row.name.casefold())) is None:
            raise InputError("on an object that is not defined")
        self._floor.check_level(shape)
        return shape

    def _on_area(self, row: Row) -> Iterator[Load]:
        area = self._owner(row, self._floor.areas)
        if name := row.text("loadset uniformloadset"):
            terms = self._source.grouped("load set").get(name.casefold())
            if not terms:
                raise InputError(f"the load set '{name}' is not defined")
            for term in terms:
                pressure = term.number("value loadvalue load", STRESS)
                yield Load(pattern=self._pattern(term), pressure=pressure, outline=area.plan)
            return
        if row.word("type", "uniff") != "uniff":
            raise InputError(f"of type {row.text('type')}")
        pressure = row.number("unifload load fval", STRESS) + row.number("c", STRESS, 0)
        slopes = [row.number(key, DENSITY, 0) for key in "ab"]
        if any(slopes):
            self._source.note("unchecked", "pressures that vary act at their mean", row.name)
            pressure += float(
                shapely.get_coordinates(shapely.Polygon(area.plan).centroid).sum(0) @ slopes
            )
        # Local axis 3 points up from corners that run anticlockwise.
        up = 1 if shapely.LinearRing(area.plan).is_ccw else -1
        sign = _downward(row, {"3": -up, "local3": -up})
        if pressure:
            yield Load(pattern=self._pattern(row), pressure=sign * pressure, outline=area.plan)

    def _on_line(self, row: Row) -> Iterator[Load]:
        line, pattern = self._owner(row, self._floor.lines), self._pattern(row)
        if row.word("type loadtype", "force") not in ("force", "uniff", "trapf", "pointf"):
            raise InputError(f"of type {row.text('type loadtype')}")
        sign = _downward(row, {"2": -1, "local2": -1})
        start, step = line.points[0, :2], line.points[1, :2] - line.points[0, :2]

        def share(end: str, others: str = "") -> float | None:
            relative = row.optional(f"reldist{end} relativedistance{end} {others}")
            absolute = row.optional(f"absdist{end} absolutedistance{end}", LENGTH)
            if absolute is not None and (
                relative is None or "abs" in row.word("disttype distancetype")
            ):
                return absolute / max(float(np.hypot(*step)), 1.0)
            return relative

        if (place := share("", "rdist")) is not None:
            force = sign * row.number("force fval", FORCE)
            yield Load(pattern=pattern, force=force, at=self._on_floor(start + place * step))
            return
        first, last = share("a", "rdstart") or 0.0, share("b", "rdend")
        a = row.number("foverla forcea fstart fval", LINE_LOAD)
        b = row.number("foverlb forceb fend fval", LINE_LOAD)
        if a != b:
            self._source.note("assumed", f"line loads that vary act in {_STEPS} steps", row.name)
        cuts = np.linspace(0, 1, (_STEPS if a != b else 1) + 1)
        for low, high in pairwise(cuts) if (a or b) and first != last else ():
            along = first + ((1.0 if last is None else last) - first) * np.array([low, high])
            path = (start + along[:, None] * step).tolist()
            yield Load(pattern=pattern, line=sign * (a + (b - a) * (low + high) / 2), path=path)

    def _on_point(self, row: Row) -> Iterator[Load]:
        source, pattern = self._source, self._pattern(row)
        if row.word("type", "force") != "force":
            raise InputError(f"of type {row.text('type')}")
        x, y, z = source.point(row.name, row)
        fx, fy = (row.number(key, FORCE, 0) for key in ("fx", "fy"))
        mx, my, mz = (row.number(key, MOMENT, 0) for key in ("mx", "my", "mz"))
        force = row.number("fgrav", FORCE, 0) - row.number("fz", FORCE, 0)
        if post := self._posts.get(row.name.casefold()):
            source.note("assumed", "loads on top of columns act at their feet", row.name)
            rise = float(np.ptp(post.points[:, 2]))
            mx, my = mx - fy * rise, my + fx * rise
        elif abs(z - self._floor.level) > STEP:
            raise InputError("not at the floor's level")
        if fx or fy or mz:
            source.note("skipped", "forces in plan and moments about z are left out", row.name)
        size = [row.number(f"{axis}dim {axis}dimension", LENGTH, 0) for axis in "xy"]
        if force or mx or my:
            name = f"{pattern} at {row.name}"[:190]
            self._uses[name] += 1
            yield Load(
                name=f"{name} ({self._uses[name]})" if self._uses[name] > 1 else name,
                pattern=pattern,
                force=force,
                at=self._on_floor(np.array([x, y])),
                size=(size[0], size[1]) if min(size) >= 50 else None,
                # A downward force off along x turns about +y, and one off along y about −x.
                moment=(my, -mx) if mx or my else None,
            )

    def _carried(self, load: Load) -> Load:
        """A patch or line that is wholly off the floor would stop the run, so it is left out."""
        if load.at is None and (shape := load_shape(load)) is not None:
            if load.outline:  # beams carry no pressure, and an edge that only touches is nothing
                on_floor = shape.intersection(self._floor.slab_area).buffer(-1)
            else:
                on_floor = shape.intersection(self._floor.carrying)
            if on_floor.length < _GRAZING:
                raise InputError("on no slab" if load.outline else "on no slab or beam")
        return load

    def _on_floor(self, at: Floats) -> tuple[float, float]:
        if not shapely.intersects_xy([self._floor.carrying, self._clear], *at).any():
            raise InputError("on no slab or beam")
        return float(at[0]), float(at[1])


def _downward(row: Row, local: dict[str, int]) -> int:
    direction = row.word("dir direction", "gravity")
    if direction.startswith("grav"):
        return 1
    if direction.removeprefix("global") in ("z", "zproj", "zprojected"):
        return -1
    if direction in local:
        return local[direction]
    raise InputError("not vertical")
