"""What a DXF file's model space holds, by layer, in the drawing's own unit."""

import io
import logging
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from ezdxf import filemanagement
from ezdxf import path as paths
from ezdxf.document import Drawing as Document
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.lldxf.types import tag_type

from ...model.errors import InputError
from ...model.fields import Vertex
from ..disk import UNREADABLE, naming, read_text
from .curves import Curve

_MOST_ENTITIES = 500_000
_DEEPEST_BLOCK = 20
_FARTHEST = 1e11
# It logs what it repairs in a file's tables, which would otherwise reach standard error.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


class Label(NamedTuple):
    text: str
    x: float
    y: float


@dataclass(eq=False)
class Layer:
    name: str
    hidden: bool  # off or frozen
    curves: list[Curve] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    others: Counter[str] = field(default_factory=Counter)  # entities with no linework, by kind

    @property
    def count(self) -> int:
        return len(self.curves) + len(self.labels) + self.others.total()


@dataclass(frozen=True, eq=False)
class Drawing:
    name: str
    layers: tuple[Layer, ...]
    unit_code: int  # $INSUNITS
    is_metric: bool  # $MEASUREMENT


def load_drawing(path: Path) -> Drawing:
    with naming(path):
        try:
            document = _document(path)
            header = document.header
            unit, metric = int(header.get("$INSUNITS", 0)), bool(header.get("$MEASUREMENT", 1))
            if document.loaded_dxfversion in (None, "AC1009"):
                unit = 0  # the format had no unit yet, and ezdxf supplies metres
            return Drawing(path.stem, _layers(document), unit, metric)
        except (InputError, OSError):
            raise
        except Exception as error:  # ezdxf has no one exception for a damaged file
            cause = " ".join(str(error).split())[:200] or "it ends too soon"
            raise InputError(f"it is not a readable DXF drawing: {cause}") from None


def _document(path: Path) -> Document:
    with path.open("rb") as file:
        start = file.read(18)
    if start.startswith(b"AC10"):
        raise InputError("it is a DWG drawing: save it from CAD as DXF")
    if start == b"AutoCAD Binary DXF":
        return filemanagement.readfile(path)
    text = read_text(path)
    if UNREADABLE in text and (page := re.search(r"\$DWGCODEPAGE\s+3\s+ANSI_(\d+)", text, re.I)):
        text = path.read_text(f"cp{page[1]}", errors="replace")
    # ezdxf's recovering reader would cut a number short at its decimal comma, so it is not used.
    lines = text.strip().split("\n")
    for index in range(1, len(lines), 2):
        if "," in lines[index] and tag_type(int(lines[index - 1])) is float:
            lines[index] = lines[index].replace(",", ".")
    return filemanagement.read(io.StringIO("\n".join(lines) + "\n"))


def _layers(document: Document) -> tuple[Layer, ...]:
    hidden = {e.dxf.name.casefold() for e in document.layers if e.is_off() or e.is_frozen()}
    layers: dict[str, Layer] = {}
    for count, (name, entity) in enumerate(_exploded(document.modelspace(), "0", 0)):
        if count > _MOST_ENTITIES:
            raise InputError(f"it has more than {_MOST_ENTITIES} entities: save the plan alone")
        if (key := name.casefold()) not in layers:
            layers[key] = Layer(decode_dxf_unicode(name), key in hidden)
        layer, kind = layers[key], entity.dxftype()
        if kind in ("TEXT", "MTEXT", "ATTRIB"):
            at = entity.dxf.insert
            at = at if kind == "MTEXT" else entity.ocs().to_wcs(at)
            layer.labels.append(Label(decode_dxf_unicode(entity.plain_text()), at.x, at.y))
        elif curves := [each for each in _curves(entity) if len(each.vertices) > 1]:
            if not all(abs(n) < _FARTHEST for c in curves for v in c.path for n in (*v, c.width)):
                raise InputError(f"layer '{layer.name}': a {kind} has an impossible coordinate")
            layer.curves += curves
        else:
            layer.others["empty or external block" if kind == "INSERT" else kind] += 1
    return tuple(layers[key] for key in sorted(layers))


def _exploded(entities: Iterable[Any], parent: str, depth: int) -> Iterator[tuple[str, Any]]:
    """Each entity with its layer. Inside a block, layer 0 stands for the block's own."""
    if depth > _DEEPEST_BLOCK:
        raise InputError(f"layer '{parent}': a block contains itself")
    for entity in entities:
        drawn_on = entity.dxf.layer if entity.dxf.is_supported("layer") else "0"
        layer = parent if drawn_on == "0" else drawn_on
        if entity.dxftype() != "INSERT" or not entity.block():
            yield layer, entity
            continue
        if entity.mcount > _MOST_ENTITIES:
            raise InputError(f"layer '{layer}': a block is repeated {entity.mcount} times")
        for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
            lost: list[Any] = []
            parts = insert.virtual_entities(
                skipped_entity_callback=lambda part, _, lost=lost: lost.append(part)
            )
            yield from _exploded([*parts, *insert.attribs], layer, depth + 1)
            yield from ((layer, _Unplaced(part.dxftype())) for part in lost)


class _Unplaced(NamedTuple):
    """Stands for a part of a block that cannot be moved into place."""

    kind: str

    def dxftype(self) -> str:
        return f"{self.kind} in a block"


def _curves(entity: Any) -> list[Curve]:
    kind = entity.dxftype()
    vertices: tuple[Vertex, ...]
    if kind == "LINE":
        return [Curve(tuple((p.x, p.y, 0.0) for p in (entity.dxf.start, entity.dxf.end)))]
    if kind in ("CIRCLE", "ARC"):
        start = entity.dxf.start_angle if kind == "ARC" else 0.0
        sweep = ((entity.dxf.end_angle - start) % 360 if kind == "ARC" else 0.0) or 360.0
        steps = 2 if sweep > 180 else 1
        points = entity.vertices([start + sweep * i / steps for i in range(steps + 1)])
        bulge = math.tan(math.radians(sweep / steps / 4)) * _hand(entity)
        vertices = tuple((p.x, p.y, bulge) for p in points)
        return [Curve(vertices[:2], True) if sweep == 360 else Curve(vertices)]
    if kind == "LWPOLYLINE":
        rows = entity.get_points("bse")
        widths = [width for row in rows[:-1] for width in row[1:]]
        width = entity.dxf.const_width or min(widths, default=0.0)
        vertices = _bulged(entity, entity.vertices_in_wcs(), [row[0] for row in rows])
        return [Curve(vertices, entity.closed, float(width))]
    if kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline):
        vertices = _bulged(entity, entity.points_in_wcs(), [v.dxf.bulge for v in entity.vertices])
        # A spline's frame is stored among the vertices that are drawn.
        drawn = (v for v, e in zip(vertices, entity.vertices, strict=True) if not e.dxf.flags & 16)
        return [Curve(tuple(drawn), entity.is_closed, entity.dxf.default_start_width)]
    if kind in ("ELLIPSE", "SPLINE"):
        return [_chords(paths.make_path(entity))]
    if kind in ("SOLID", "TRACE", "3DFACE"):
        return [replace(_chords(paths.make_path(entity)), is_fill=True)]
    if kind in ("HATCH", "MPOLYGON"):
        return [replace(_chords(each), is_fill=True) for each in paths.from_hatch(entity)]
    return []


def _hand(entity: Any) -> float:
    """A mirrored entity is seen from below, so its arcs turn the other way."""
    return math.copysign(1.0, entity.dxf.extrusion.z)


def _bulged(entity: Any, points: Iterable[Any], bulges: list[float]) -> tuple[Vertex, ...]:
    hand = _hand(entity)
    return tuple((p.x, p.y, float(b) * hand) for p, b in zip(points, bulges, strict=True))


def _chords(path: paths.Path) -> Curve:
    size = max((path.start.distance(point) for point in path.control_vertices()), default=0.0)
    if not 0 < size < _FARTHEST:
        return Curve(())
    # The unit is not known yet, so the chords follow the curve's own size.
    points = tuple((p.x, p.y, 0.0) for p in path.flattening(size / 2000))
    closed = math.dist(points[0], points[-1]) < 1e-6 * size
    return Curve(points[:-1] if closed else points, closed)
