"""Each export, read back by a reader that did not write it."""

import csv
from dataclasses import replace

import ezdxf
import numpy as np
import openpyxl
import pytest
import pyvista
import shapely
from floors import irregular, run

import slabwright
from slabwright.app.cli import main
from slabwright.files.dxf.reader import read_dxf
from slabwright.model.geometry import polygon
from slabwright.model.tendon import Losses, Tendon, TendonSpan

ODD = 'Q & <"ü">'


def floor():
    tables = irregular()
    tables["slab"][0]["outline"][5] = [-4, 13, 0.1]
    tables["slab"].append({"outline": [[10, 5], [12.5, 5], [12.5, 7], [10, 7]], "thickness": 350})
    tables["column"][4] |= {"name": "=A1", "size": [300, 300]}
    tables["wall"].append({"path": [[14, 1, 0.3], [14, 4]], "thickness": 200, "below": 3})
    tables["beam"] = [{"path": [[0, 9], [3, 9, 0.2], [8, 10]], "width": 300, "depth": 500}]
    tables["grid"] = [{"name": "A", "path": [[0, 15], [0, -2]]}]
    tables["load"][0]["pressure"] = 16
    tables["combination"][0]["name"] = ODD
    return {**tables, "analysis": {"mesh_size": 0.7}}


@pytest.fixture(scope="module")
def results():
    return run(floor())


def as_records(rows):
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]


def read_xlsx(path):
    book = openpyxl.load_workbook(path)
    assert not [c for sheet in book for row in sheet for c in row if c.data_type == "f"]
    return {sheet.title: as_records(list(sheet.values)) for sheet in book}


def read_csv(path):
    blocks = path.read_text("utf-8-sig").strip().split("\n\n")
    tables = [list(csv.reader(block.split("\n"))) for block in blocks]
    return {rows[0][0]: as_records(rows[1:]) for rows in tables}


@pytest.mark.parametrize(
    ("suffix", "read", "name"), [("xlsx", read_xlsx, "=A1"), ("csv", read_csv, "'=A1")]
)
def test_tables_hold_the_results_with_their_units(results, tmp_path, suffix, read, name):
    tables = read(slabwright.export(results, tmp_path / f"out.{suffix}", units="US"))
    summary = results.summary()
    assert {"Item": "Status", "Value": results.status} in tables["Summary"]
    assert {n.text for n in results.notices} <= {row["Value"] for row in tables["Summary"]}
    (row,) = (each for each in tables["Punching"] if each["At"] == name)
    assert float(row["V (kip)"]) * 4.448222 == pytest.approx(summary["punching"]["=A1"]["V"])
    assert row["Case"] == ODD
    steel = {each["Strip"]: float(each["Top As (in²)"]) * 645.16 for each in tables["Strips"]}
    assert steel == pytest.approx({k: v["top_steel"] for k, v in summary["strips"].items()})
    total = sum(float(each["Force (kip)"]) for each in tables["Reactions"] if each["Case"] == "Q")
    assert total * 4.448222 == pytest.approx(summary["cases"]["Q"]["load"])


def test_vtk_reads_the_mesh_and_its_fields(results, tmp_path):
    grid = pyvista.read(slabwright.export(results, tmp_path / "out.vtu"))
    summary = results.summary()
    assert grid.n_cells == summary["mesh"]["elements"]
    assert grid.compute_cell_sizes()["Area"].sum() == pytest.approx(summary["mesh"]["area"])
    assert grid[f"{ODD}: w (mm)"].max() == pytest.approx(summary["cases"][ODD]["max_deflection"])
    probe = pyvista.PolyData([[8.3, 3.4, 0.0]]).sample(grid)
    wanted = summary["cases"]["Q"]["probes"]["P"]["mx"]
    assert probe["Q: mx (kN·m/m)"][0] == pytest.approx(wanted, rel=0.01)
    assert grid["top_a (mm²/m)"] == pytest.approx(results.steel.area[2] * 1000)
    assert set(grid["thickness (mm)"]) == {240, 350}


@pytest.mark.parametrize(("units", "code"), [("SI", 4), ("US", 1)])
def test_an_exported_plan_imports_as_the_same_geometry(results, tmp_path, units, code):
    path = slabwright.export(results, tmp_path / "out.dxf", units=units)
    document, before, after = ezdxf.readfile(path), results.model, read_dxf(path).model
    assert document.units == code and not document.audit().has_errors
    for field in ("slabs", "openings", "columns", "walls", "beams"):
        for old, new in zip(getattr(before, field), getattr(after, field), strict=True):
            shapes = (getattr(e, "shape", None) or polygon(e.outline) for e in (old, new))
            assert shapely.hausdorff_distance(*shapes) < 0.1, old.label
    assert after.slabs[0].outline[5][2] == pytest.approx(0.1)
    assert [c.name for c in after.columns] == [c.name for c in before.columns]
    assert np.array(after.grids[0].path) == pytest.approx(np.array(before.grids[0].path))


def test_the_drawing_holds_studs_perimeters_tendons_and_contours(results, tmp_path):
    tendon = Tendon(
        path=((0, 3000, 0.05), (16_000, 3000)),
        strands=4,
        strand_area=140,
        bonded=True,
        fpu=1860,
        jacking=1400,
        spans=(TendonSpan(length=16_000, heights=(120, 40, 120)),),
        losses=Losses(stressing="10 %", long_term="10 %"),
    )
    stressed = replace(results, model=replace(results.model, tendons=(tendon,)))
    space = ezdxf.readfile(slabwright.export(stressed, tmp_path / "out.dxf")).modelspace()

    def on(kind, layer):
        return space.query(f'{kind}[layer ? "{layer}"]')

    assert on("LWPOLYLINE", "S-TENDON$")[0].get_points("xyb")[0] == (0, 3000, 0.05)
    assert [e.dxf.text for e in on("TEXT", "S-TENDON-HGHT")] == ["120", "40", "120"]
    labels = " ".join(e.dxf.text for e in on("TEXT", "S-RBAR-.*"))
    assert all(group.name in labels for group in results.bars.groups if group.kind == "extra")
    steels = [check.steel for check in results.punching if check.steel]
    assert len(on("CIRCLE", "S-PUNCH-RBAR")) == sum(s.rails * s.rows for s in steels) > 0
    drawn = sum(
        shapely.LineString([*e.vertices(), *[e[0][:2]] * e.closed]).length
        for e in on("LWPOLYLINE", "S-PUNCH-(PERIM|FAIL)")
    )
    segments = np.vstack([check.segments for check in results.punching])
    assert drawn == pytest.approx(shapely.length(shapely.linestrings(segments)).sum())
    assert any(results.status.upper() in e.dxf.text for e in on("TEXT", "S-ANNO-NOTE"))

    # At each probed place, the colour's range in the legend holds the steel required there.
    grid = pyvista.read(slabwright.export(results, tmp_path / "out.vtu"))
    fills = [
        (e.rgb, [shapely.Polygon([v[:2] for v in ring.vertices]) for ring in e.paths])
        for e in on("HATCH", "S-CONTOUR-BOTTOM-A")
    ]

    def colours(x, y):
        return [c for c, rings in fills if shapely.contains_xy(rings, x, y).sum() % 2]

    texts = [e for e in on("TEXT", "S-CONTOUR-BOTTOM-A") if " to " in e.dxf.text]
    legend = {colours(e.dxf.insert.x - 300, e.dxf.insert.y)[0]: e.dxf.text for e in texts}
    for x, y in ((8.3, 3.4), (2.5, 3.5), (9, 11)):
        (colour,) = colours(1000 * x, 1000 * y)
        low, high = map(float, legend[colour].split(" to "))
        needed = pyvista.PolyData([[x, y, 0.0]]).sample(grid)["bottom_a (mm²/m)"][0]
        assert low <= needed <= high


def test_the_command_exports_and_refuses(results, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    slabwright.save("floor.h5", results.model, results)
    assert main(["export", "floor.h5", "-o", "out.CSV", "--units", "mks"]) == 0
    assert "V (tonf)" in read_csv(tmp_path / "out.CSV")["Punching"][0]
    for source, name, cause in (
        ("floor.h5", "out.dwg", "must end in"),
        ("floor.h5", "absent/out.xlsx", "No such file"),
        ("plan.dxf", "plan.dxf", "would replace"),
    ):
        assert main(["export", source, "-o", name]) == 2
        assert cause in capsys.readouterr().err
