"""DXF plans, drawn here with ezdxf in the ways that people draw them."""

import math
import random

import ezdxf
import numpy as np
import pytest
import shapely
from floors import box

from slabwright import InputError
from slabwright.engine.views.model_info import floor_shape
from slabwright.files.dxf.choices import guess_role
from slabwright.files.dxf.reader import read_dxf
from slabwright.model.geometry import polygon


class Plan:
    """A 20 m × 12 m slab, in mm."""

    def __init__(self, path, units=4, slab=True, version="R2010"):
        self.path, self.document = path, ezdxf.new(version, units=units)
        self.space = self.document.modelspace()
        if slab:
            self.outline("SLAB", box(0, 0, 20_000, 12_000))

    def outline(self, layer, points, close=True):
        self.space.add_polyline2d(points, "xyb", close=close, dxfattribs={"layer": layer})

    def lines(self, layer, *pairs):
        for pair in pairs:
            self.space.add_line(*pair, dxfattribs={"layer": layer})

    def read(self):
        self.document.saveas(self.path)
        return read_dxf(self.path)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan.dxf"


@pytest.fixture
def plan(path):
    return Plan(path)


def same_lines(members, *expected):
    found = shapely.union_all([member.axis for member in members])
    wanted = shapely.MultiLineString(expected)
    return found.hausdorff_distance(wanted) < 0.5 and abs(found.length - wanted.length) < 1


@pytest.mark.parametrize(
    ("role", "names"),
    {
        "slab": ["S-SLAB-EDGE", "Decke", "losa", "EOS", "outline"],
        "opening": ["S-SLAB-OPNG", "SlabOpenings", "Öffnung"],
        "column": ["S-COLS", "Stützen", "floor2|COLUMN_below"],
        "wall": ["ShearWall", "wall-outline"],
        "beam": ["EDGE BEAM"],
        "grid": ["column grid"],
        "ignore": ["0", "S-COLS-IDEN", "slab text", "COLOUR", "Wallpaper", "SLAB-REBAR"],
    }.items(),
)
def test_layers_are_guessed_from_their_names(role, names):
    assert {guess_role(name) for name in names} == {role}


def test_loose_lines_and_an_arc_that_nearly_close_make_a_slab(path):
    plan = Plan(path, slab=False)
    plan.lines("slab", [(10_000, 0), (8, 0)], [(0, 8000), (0, -6)], [(5, 8000), (9990, 8000)])
    plan.lines("SLAB", [(8, 0), (10_000, 0)], [(3000, 3000), (4000, 3000)])
    plan.space.add_arc((10_000, 4000), 4000, -90, 90, dxfattribs={"layer": "slab"})
    imported = plan.read()
    (slab,) = imported.model.slabs
    assert polygon(slab.outline).area == pytest.approx(80e6 + math.pi * 8e6, rel=2e-4)
    assert sorted(v[:2] for v in slab.outline) == [(0, 0), (0, 8000), (10_000, 0), (10_000, 8000)]
    assert "Gaps closed on slab layers: 3, of up to 10 mm." in imported.read
    assert imported.skipped == ("Lines on slab layers that do not close: 1, at (3.50, 3.00) m.",)


def test_lines_that_overshoot_and_overlap_still_enclose_a_slab(path):
    plan = Plan(path, slab=False)
    plan.lines("slab", [(-300, 0), (6000, 0)], [(4000, 0), (9300, 0)], [(9000, -200), (9000, 5000)])
    plan.lines("slab", [(9000, 5000), (-100, 5000)], [(0, 5400), (0, 10)])
    assert floor_shape(plan.read().model).area == pytest.approx(45e6)


def test_a_slab_that_does_not_close_is_refused_with_the_place(path):
    plan = Plan(path, slab=False)
    plan.outline("SLAB", [*box(0, 0, 9000, 5000), (0, 700)], close=False)
    with pytest.raises(InputError, match=r"plan.dxf: .*no closed slab.*\(0.00, 0.70\) m"):
        plan.read()


def test_inner_outlines_are_holes_or_drops_and_say_so(plan):
    plan.outline("SLAB", box(1000, 1000, 3000, 2000))
    plan.outline("SLAB", box(5000, 5000, 7000, 7000))
    plan.outline("COL", box(5800, 5800, 6200, 6200))
    plan.outline("VOID", box(9000, 1000, 10_000, 2000))
    plan.lines("VOID", [(9000, 1000), (10_000, 2000)], [(9000, 2000), (10_000, 1000)])
    imported = plan.read()
    assert floor_shape(imported.model).area == pytest.approx(237e6)
    assert [slab.thickness for slab in imported.model.slabs] == [250, 400]
    assert "are openings: 1" in " ".join(imported.assumed)
    assert not imported.skipped


def test_mirrored_turned_and_nested_blocks_land_where_they_are_seen(plan):
    column = plan.document.blocks.new("column")
    column.add_lwpolyline(box(700, -150, 1300, 150), close=True)
    column.add_circle((3000, 0), 250)
    hole = plan.document.blocks.new("hole")
    hole.add_lwpolyline([(1000, 0, 1), (1000, 2000, 0)], "xyb", close=True)
    plan.document.blocks.new("bay").add_blockref("hole", (0, 0), {"layer": "OPENING"})
    plan.space.add_blockref("column", (9000, 6000), {"layer": "COL", "xscale": -1, "rotation": 30})
    plan.space.add_blockref("bay", (16_000, 2000), {"xscale": -1})
    model = plan.read().model
    oblong, round_one = model.columns
    assert oblong.at == pytest.approx((9000 - 1000 * math.cos(math.pi / 6), 5500), abs=0.01)
    assert (oblong.size, oblong.angle) == ((600, 300), 30)
    assert round_one.at == pytest.approx((9000 - 3000 * math.cos(math.pi / 6), 4500), abs=0.01)
    assert round_one.diameter == 500
    assert polygon(model.openings[0].outline).bounds == pytest.approx(
        (14_000, 2000, 15_000, 4000), abs=1
    )


def test_columns_are_counted_once_and_the_rest_is_listed(plan):
    square = box(1000, 1000, 1400, 1400)
    plan.outline("COL", square)
    plan.outline("COL", square[::-1])
    plan.space.add_hatch(dxfattribs={"layer": "COL"}).paths.add_polyline_path(square)
    plan.space.add_text("B7", dxfattribs={"layer": "COL-TEXT", "insert": (1500, 1500)})
    plan.outline("COL", box(30_000, 0, 30_400, 400))
    plan.space.add_point((5000, 5000), {"layer": "COL"})
    plan.document.layers.add("OLD COLS").freeze()
    plan.outline("OLD COLS", box(3000, 3000, 3400, 3400))
    imported = plan.read()
    assert [(c.name, c.at, c.size) for c in imported.model.columns] == [
        ("B7", (1200, 1200), (400, 400))
    ]
    for words in ("off the floor: 1", "POINT 1", "'OLD COLS', which is off or frozen"):
        assert words in " ".join(imported.skipped)


WALLS = {
    "L": [[(0, 0), (4000, 0), (4000, 3000)]],
    "T": [[(0, 0), (6000, 0)], [(2500, 0), (2500, 3000)]],
    "cross": [[(0, 2000), (6000, 2000)], [(2500, 0), (2500, 4000)]],
    "skew": [[(0, 0), (4000, 0), (6000, 3000)]],
    "core": [[(0, 0), (5000, 0), (5000, 3000), (0, 3000), (0, 0)], [(2000, 0), (2000, 3000)]],
}


@pytest.mark.parametrize("shape", WALLS)
@pytest.mark.parametrize(("degrees", "exploded"), [(0, False), (37, True)])
def test_wall_outlines_become_centre_lines(plan, shape, degrees, exploded):
    c, s = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    lines = [np.array(line) @ [[c, s], [-s, c]] + (6000, 2000) for line in WALLS[shape]]
    outline = shapely.union_all(
        [shapely.LineString(e).buffer(110, cap_style="flat", join_style="mitre") for e in lines],
        grid_size=1e-3,
    )
    for ring in shapely.get_rings(outline):
        if exploded:
            plan.lines("WALL", *zip(ring.coords, ring.coords[1:], strict=False))
        else:
            plan.outline("WALL", ring.coords[:-1])
    imported = plan.read()
    assert same_lines(imported.model.walls, *lines)
    assert {wall.thickness for wall in imported.model.walls} == {220}
    assert not imported.skipped


def test_survey_coordinates_cost_no_accuracy(path):
    plan, origin = Plan(path, units=6, slab=False), np.array([512_345.678, 5_412_345.678])
    turn = np.array([[0.8, 0.6], [-0.6, 0.8]])
    tee = [(2, 2), (8, 2), (8, 2.2), (5, 2.2), (5, 6), (4.8, 6), (4.8, 2.2), (2, 2.2)]
    for layer, points in (("SLAB", box(0, 0, 20, 12)), ("COL", box(9, 9, 9.6, 9.3)), ("WALL", tee)):
        plan.outline(layer, points @ turn + origin)
    model = plan.read().model
    assert model.columns[0].size == (600, 300)
    assert model.columns[0].angle == pytest.approx(math.degrees(math.atan(0.75)), abs=1e-3)
    lines = np.array([[(2, 2.1), (8, 2.1)], [(4.9, 2.1), (4.9, 6)]])
    assert same_lines(model.walls, *(1000 * (lines @ turn + origin)))


def test_a_corner_of_two_thicknesses_gives_two_walls(plan):
    corners = [(0, 0), (4000, 0), (4000, 3000), (3700, 3000), (3700, 200), (0, 200)]
    plan.outline("WALL", corners)
    walls = plan.read().model.walls
    assert [wall.thickness for wall in walls] == [200, 300]
    assert same_lines(walls, [(0, 100), (3850, 100), (3850, 3000)])


def test_open_lines_are_faces_in_pairs_and_centres_alone(plan):
    plan.lines("BEAM", [(0, 1000), (8000, 1000)], [(8000, 1350), (0, 1350)])
    plan.lines("BEAM", [(0, 7000), (8000, 7000)])
    imported = plan.read()
    assert [beam.width for beam in imported.model.beams] == [350, 400]
    assert same_lines(imported.model.beams, [(0, 1175), (8000, 1175)], [(0, 7000), (8000, 7000)])
    assert "centres of beams 400 mm wide: 1" in " ".join(imported.assumed)


@pytest.mark.parametrize(
    ("stated", "size", "warns"),
    [
        (6, 1000, False),
        (2, 304.8, False),
        (6, 1, True),
        (1, 1, True),
        (4, 1000, True),
        (0, 1, True),
    ],
)
def test_an_absurd_or_missing_unit_is_replaced_with_a_warning(path, stated, size, warns):
    plan = Plan(path, units=stated, slab=False)
    plan.document.header["$MEASUREMENT"] = 1
    plan.outline("SLAB", np.array(box(0, 0, 20_000, 12_000)) / size)
    plan.outline("COL", np.array(box(0, 0, 400, 400)) / size)
    imported = plan.read()
    assert floor_shape(imported.model).area == pytest.approx(240e6)
    assert imported.assumed[0].startswith("Warning") == warns


def test_however_the_file_is_saved_the_model_is_the_same(path):
    plan = Plan(path, version="R2000")
    plan.outline("Stützen", box(1000.5, 1000, 1400.5, 1400))
    model = plan.read().model
    assert model.columns[0].at == (1200.5, 1200)
    text = path.read_text("cp1252")
    for data in (
        text.encode("utf-8-sig"),
        text.encode("utf-16"),
        text.replace("\n", "\r\n").encode("cp1252"),
        text.replace("00.5\n", "00,5\n").encode("cp1252"),
    ):
        path.write_bytes(data)
        assert read_dxf(path).model == model
    plan.document.saveas(path, fmt="bin")
    assert read_dxf(path).model == model


def test_other_files_are_refused_by_their_cause(plan, path):
    block = plan.document.blocks.new("loop")
    block.add_blockref("loop", (1, 1))
    plan.space.add_blockref("loop", (0, 0))
    with pytest.raises(InputError, match="contains itself"):
        plan.read()
    for data, cause in ((b"AC1032\0\0", "DWG"), (b"hello\nthere\n", "not a readable DXF")):
        path.write_bytes(data)
        with pytest.raises(InputError, match=cause):
            read_dxf(path)


def test_damage_gives_a_model_or_a_refusal(path):
    plan = Plan(path, version="R12", units=0)
    plan.outline("WALL", [(0, 0), (4000, 0), (4000, 3000), (3700, 3000), (3700, 200), (0, 200)])
    plan.outline("VOID", [(5000, 5000, 0.5), (7000, 5000, 0), (7000, 7000, 0)])
    plan.lines("BEAM", [(0, 1000), (8000, 1000)], [(8000, 1350), (0, 1350)])
    plan.space.add_circle((9000, 9000), 200, {"layer": "COL"})
    plan.read()
    lines, chance, read = path.read_text().split("\n"), random.Random(1), 0
    values = ["0", "-1", "1", "200", "4000", "1e9", "1e-9", "1e300", "nan", "x", "", "0\n0"]
    for _ in range(250):
        damaged = list(lines)
        for _ in range(chance.randint(1, 3)):
            damaged[chance.randrange(lines.index("ENTITIES"), len(lines), 2)] = chance.choice(
                values
            )
        path.write_text("\n".join(damaged))
        try:
            read += bool(read_dxf(path).model.slabs)
        except InputError as error:
            assert str(error).startswith(f"{path}: ") and "\n" not in str(error)
    assert 25 < read < 225


def test_scribbles_give_a_model_or_a_refusal(path):
    chance, read = random.Random(2), 0
    for _ in range(60):
        plan, step = Plan(path), chance.choice([10, 100, 300, 2000])
        for _ in range(12):
            points = [
                (
                    chance.randrange(6) * step,
                    chance.randrange(6) * step,
                    chance.choice([0] * 7 + [1]),
                )
                for _ in range(chance.randint(2, 5))
            ]
            layer = chance.choice(["SLAB", "WALL", "BEAM", "COL", "VOID", "GRID", "DROP"])
            plan.outline(layer, points, close=chance.random() < 0.5)
        try:
            read += bool(plan.read().model.slabs)
        except InputError as error:
            assert str(error).startswith(f"{path}: ")
    assert read > 50
