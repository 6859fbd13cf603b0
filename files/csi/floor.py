"""The floor's concrete: slabs, openings and beams, and what they are made of."""

import math
import re
from collections import defaultdict
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from ...design.members.shear import LINK
from ...model import geometry
from ...model.arrays import Floats
from ...model.errors import InputError
from ...model.fields import Pair
from ...model.objects import Beam, Opening, Ribs, Slab
from ...model.settings import Concrete
from .source import DENSITY, LENGTH, STRESS, DamagedError, Level, Row, Source

SAME = 25.0  # mm within which two places are one
STEP = 1000.0  # mm from the floor's level beyond which a thing belongs to another floor
_STIFF = 100.0  # the factor on bending that SAFE's "Stiff" slabs stand for
_BEAM_BAR = 20.0  # mm
SECTION = "slabprop wallprop beamprop colprop sectionproperty section"
SPRING = "spring springprop springproperty"
MATERIAL = "matprop material"


class Shape(NamedTuple):
    """An area or a line of the file."""

    name: str
    kind: str
    points: Floats  # (n, 3)
    point_names: tuple[str, ...]
    data: Row  # what is assigned to it

    @property
    def plan(self) -> tuple[Pair, ...]:
        return tuple((x, y) for x, y, _ in self.points.tolist())

    @property
    def section(self) -> str:
        name = self.data.text(SECTION)
        return "" if name.casefold() in ("none", "opening") else name

    @property
    def is_upright(self) -> bool:
        rise, run = np.ptp(self.points[:, 2]), np.ptp(self.points[:, :2], axis=0)
        if len(self.points) == 2:
            return bool(rise > math.hypot(*run))
        hull = shapely.multipoints(self.points[:, :2]).convex_hull
        return bool(rise > SAME and hull.area < SAME * math.hypot(*run))


def _shapes(source: Source, topic: str) -> dict[str, Shape]:
    shapes = {}
    for key, rows in source.grouped(topic).items():
        names = tuple(
            row.text(each)
            for row in rows
            for each in sorted(row.values, key=lambda each: (len(each), each))
            if re.fullmatch(r"(point|uniquept)([0-9]+|[ij])", each) and row.text(each)
        )
        first = rows[0]
        count = first.number("numpoints", default=len(names))
        if count != len(names) or (count != 2 if topic == "line" else count < 3):
            raise DamagedError(f"line {first.line}: {topic} '{first.name}' has {len(names)} points")
        points = np.array([source.point(name, first) for name in names])
        data = source.about(f"{topic} data", key)
        shapes[key] = Shape(first.name, first.word(f"{topic}type"), points, names, data)
    return shapes


def modifier(keys: str, section: Row, data: Row) -> float:
    """A section's factor times the object's own."""
    spellings = " ".join(f"{key}mod {key}modifier propmod{key}" for key in keys.split())
    return section.number(spellings, default=1) * data.number(f"{spellings} {keys}", default=1)


class Floor:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.areas, self.lines = _shapes(source, "area"), _shapes(source, "line")
        self.concretes: dict[str, Concrete] = {}
        self.slabs: list[Slab] = []
        self.openings: list[Opening] = []
        self.beams: list[Beam] = []
        flat = [each for each in self.areas.values() if not each.is_upright]
        self.level = _commonest_level(flat) if source.level is None else source.level
        self._add_areas(flat)
        if not self.slabs:
            causes = [line for line in source.lines("unchecked") if line.startswith("slabs")]
            raise InputError("; ".join(["it holds no concrete slab", *causes[:2]]))
        loaded = source.grouped("line load")
        for key, line in self.lines.items():
            if not (line.section or key in loaded or line.data.text(SPRING)):
                is_null = line.data.text(SECTION) or line.kind not in ("beam", "column")
                level: Level = "skipped" if is_null else "unchecked"
                source.note(level, "lines left out (no section and no load)", line.name)
            elif line.section and not line.is_upright:
                with source.attempt("beam", line.name):
                    self.beams.append(self._beam(line))

    @cached_property
    def slab_shapes(self) -> shapely.STRtree:
        return shapely.STRtree([geometry.polygon(slab.outline) for slab in self.slabs])

    @cached_property
    def slab_area(self) -> shapely.Geometry:
        holes = shapely.union_all([geometry.polygon(each.outline) for each in self.openings])
        return shapely.union_all(self.slab_shapes.geometries).difference(holes)

    @cached_property
    def carrying(self) -> shapely.Geometry:
        """Wherever a load or a support meets concrete. Ask only once all the beams are in."""
        whole = shapely.union_all([self.slab_area, *(beam.shape for beam in self.beams)]).buffer(
            1.0
        )
        shapely.prepare(whole)
        return whole

    def slab_at(self, x: float, y: float) -> Slab:
        """The one that counts there, or the nearest."""
        return self.slabs[int(self.slab_shapes.query_nearest(shapely.Point(x, y)).max())]

    def check_level(self, shape: Shape) -> None:
        if shape.is_upright or np.abs(shape.points[:, 2] - self.level).max() > STEP:
            raise InputError("not at the floor's level")

    def concrete(self, section: Row) -> str:
        row = self.source.definition(section.text(MATERIAL), "material")
        fc = row.optional("fc", STRESS)
        if fc is None:
            raise InputError(f"'{row.name}' is not concrete")
        if row.name not in self.concretes:
            if not fc and self.concretes:
                fc = next(iter(self.concretes.values())).fc
                self.source.note("assumed", "concrete of no strength has the slab's", row.name)
            if row.yes("ltwtconc lightweight"):
                text = "lightweight concrete's shear factor comes from its weight, not the file"
                self.source.note("unchecked", text, row.name)
            self.concretes[row.name] = Concrete(
                name=row.name,
                fc=fc,
                E=row.optional("e e1", STRESS),
                poisson=row.number("u u12", default=0.2),
                unit_weight=row.optional("unitwt unitweight weightpervolume w", DENSITY),
            )
        return row.name

    def _add_areas(self, flat: list[Shape]) -> None:
        source, ranked = self.source, []
        loaded = source.grouped("area load")
        for area in sorted(flat, key=lambda each: -round(shapely.Polygon(each.plan).area, -2)):
            data = area.data
            marks = data.word("propertytype"), data.word(SECTION), area.kind
            kind = data.word("openingtype", "none")
            if kind != "none" or data.yes("opening isopening") or "opening" in marks:
                self._add_opening(area)
                if kind == "loaded":
                    source.note("unchecked", "load over these openings is not carried", area.name)
            elif area.section:
                with source.attempt("slab", area.name):
                    ranked.append(self._slab(area))
            elif area.name.casefold() in loaded or data.text(f"soilprop {SPRING}"):
                continue
            elif area.kind == "null" and not marks[0]:
                source.note("assumed", "null areas that carry nothing are openings", area.name)
                self._add_opening(area)
            else:
                is_null = data.text(SECTION) or area.kind == "area"
                level: Level = "skipped" if is_null else "unchecked"
                source.note(level, "areas left out (no section and no load)", area.name)
        ranked.sort(key=lambda each: each[0])
        self.slabs = [slab for _, slab in ranked]
        shapes = self.slab_shapes.geometries
        for a, b in self.slab_shapes.query(shapes, predicate="intersects").T if ranked else ():
            if a < b and ranked[a][0] == ranked[b][0] and (shapes[a] & shapes[b]).area > 1e4:
                text = "where slabs overlap, the smaller counts"
                source.note("assumed", text, self.slabs[b].name)

    def _add_opening(self, area: Shape) -> None:
        with self.source.attempt("opening", area.name):
            self.check_level(area)
            self.openings.append(Opening(name=area.name, outline=area.plan))

    def _slab(self, area: Shape) -> tuple[int, Slab]:
        """With its rank: drops count over slabs, and stiff patches over both."""
        source = self.source
        self.check_level(area)
        section = source.definition(area.section, "slab section")
        if section.text("decktype") or section.word("proptype") == "deck":
            raise InputError(f"'{section.name}' is a steel deck")
        kind = section.word("slabtype propertytype type")
        if "membrane" in (kind, section.word("modelingtype")):
            source.note("assumed", "membrane sections bend as two-way slabs", section.name)
        if np.ptp(area.points[:, 2]) > SAME:
            source.note("assumed", "sloping slabs are level, at their mean height", area.name)
        factors = [modifier(key, section, area.data) for key in ("m11", "m22", "m12")]
        if max(factors) != min(factors):
            text = "the mean of the modifiers m11 and m22 acts on all bending and twisting"
            source.note("assumed", text, section.name)
        if kind == "stiff":
            text = f"stiff sections bend {_STIFF:g} times less, and are designed as slab"
            source.note("assumed", text, section.name)
        thickness = section.number("thickness slabthickness slabthick tb tm", LENGTH)
        ribs = None
        if kind in ("waffle", "ribbed"):
            ribs = self._ribs(section, area.data, thickness, both=kind == "waffle")
            thickness = section.number("totaldepth overalldepth", LENGTH)
        return {"drop": 1, "stiff": 2}.get(kind, 0), Slab(
            name=area.name,
            outline=area.plan,
            thickness=thickness,
            top=round(float(area.points[:, 2].mean()) - self.level, 1),
            ribs=ribs,
            stiffness=min(sum(factors[:2]) / 2 * (_STIFF if kind == "stiff" else 1), 1000),
            concrete=self.concrete(section),
        )

    def _ribs(self, section: Row, data: Row, topping: float, *, both: bool) -> Ribs:
        def lengths(pattern: str) -> list[float]:
            numbers = [section.number(k, LENGTH) for k in section.values if re.search(pattern, k)]
            if not numbers:
                raise InputError(f"'{section.name}' gives no width or no spacing for its ribs")
            return numbers

        widths, spacings = lengths("width"), lengths("spac")
        if max(widths) != min(widths):
            self.source.note("assumed", "tapered ribs have their mean width", section.name)
        if max(spacings) != min(spacings):
            self.source.note("assumed", "ribs have their mean spacing both ways", section.name)
        direction = section.word("ribdir ribdirection ribsparallelto slabribparallelto")
        if not both and not direction:
            self.source.note("unchecked", "ribs are taken to run along local axis 1", section.name)
        return Ribs(
            topping=topping,
            width=sum(widths) / len(widths),
            spacing=sum(spacings) / len(spacings),
            along="both" if both else "y" if "2" in direction else "x",
            angle=data.number("angle ang", default=0),
        )

    def _beam(self, line: Shape) -> Beam:
        source = self.source
        self.check_level(line)
        section = source.definition(line.section, "beam section", "frame section")
        concrete, shape = self.concrete(section), section.word("shape type")
        shape = shape.removeprefix("concrete").removesuffix("beam")
        if shape in ("t", "tee", "l") and not section.yes("inverted"):
            source.note("assumed", "T and L beams take their flanges from the slab", section.name)
            keys = ("widthtop webthicknessatflange tw", "widthbot webthicknessattip twb tw")
        elif shape == "rectangular":
            keys = ("widthtop width b", "widthbot width b")
        else:
            raise InputError(f"'{section.name}' is not a rectangle, T or L")
        widths = [section.number(each, LENGTH) for each in keys]
        if widths[0] != widths[1]:
            source.note("assumed", "tapered beams have their mean width", section.name)
        if cardinal_point(line.data) not in (0, 5, 8, 10):
            text = "beams are centred on their lines and flush with the slab, not as inserted"
            source.note("assumed", text, line.name)
        beam = Beam(
            name=line.name,
            path=line.plan,
            width=sum(widths) / 2,
            depth=section.number("depth totaldepth d", LENGTH),
            stiffness=modifier("i33 i3", section, line.data),
            concrete=concrete,
        )
        if (torsion := modifier("j t", section, line.data)) < 1:
            beam = replace(beam, torsion=torsion)
        else:
            text = f"beams with no torsion modifier keep {beam.torsion:g} of their stiffness in it"
            source.note("assumed", text)
        return self._with_cover(beam, section)

    def _with_cover(self, beam: Beam, section: Row) -> Beam:
        """A section's cover is to the centre of its bars, and that of the preferences is clear."""
        settings, of_beams = self.source.about("settings"), self.source.about("beam settings")
        bar = (
            self.bar(of_beams.text("barsizef") or settings.text("barsizebeamflexure")) or _BEAM_BAR
        )
        centre = max(section.number(k, LENGTH, 0) for k in ("covertop", "coverbot coverbottom"))
        clear = max(
            *(of_beams.number(key, LENGTH, 0) for key in ("covertop", "coverbot")),
            *(settings.number(key, LENGTH, 0) for key in ("coverbeamtop", "coverbeambottom")),
        )
        wanted = self.source.about("beam design", beam.name).word("covertype")
        if centre and not ("preferences" in wanted and clear):
            clear = centre - LINK - bar / 2
        if not clear:
            self.source.note("assumed", "beams with no cover have the slab's", section.name)
            return beam
        cover = min(max(clear, 5), (min(beam.width, beam.depth) - 41) / 2)
        if cover < clear:
            self.source.note("unchecked", "the cover is cut down to fit these beams", beam.name)
        return replace(beam, cover=cover, bar=bar)

    def bar(self, name: str) -> float | None:
        return self.source.about("bar", name).optional("diameter dia", LENGTH)


def cardinal_point(data: Row) -> int:
    digits = re.match("[0-9]{1,2}", data.text("cardinalpt cardinalpoint"))
    return int(digits[0]) if digits else 10


def _commonest_level(areas: list[Shape]) -> float:
    covered: dict[float, float] = defaultdict(float)
    for area in (each for each in areas if each.section):
        covered[round(float(area.points[:, 2].mean()), 1)] += shapely.Polygon(area.plan).area
    return max(covered, key=lambda level: covered[level], default=0.0)
