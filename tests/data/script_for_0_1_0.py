"""A user's script, written from the manual of 0.1.0 and run on that release. Never change it.

It uses every public name and every command. It writes into the working folder, and leaves the
summaries that it got in summaries.json.
"""

import contextlib
import dataclasses
import io
import json
import runpy
import shlex
import sys
import threading
from pathlib import Path

import h5py

import slabwright

DATA = Path(__file__).parent
STATUSES = ("ok", "incomplete", "fail")


def command(line, *more):
    """The exit status and the output of `slabwright …`, run in this process to save its start."""
    sys.argv = ["slabwright", *shlex.split(line), *map(str, more)]
    with contextlib.redirect_stdout(io.StringIO()) as output:
        try:
            runpy.run_module("slabwright", run_name="__main__")
        except SystemExit as end:
            return end.code or 0, output.getvalue()
    return 0, output.getvalue()


def output_of(line, *more):
    status, output = command(line, *more)
    assert status == 0, line
    return output


# A model from tables, run again with what can be reused
tables = {
    "units": "SI",
    "code": "EC2",
    "concrete": [{"fc": 30}],
    "rebar": {"fy": 500},
    "design": {"cover": 25, "bar": 12},
    "analysis": {"mesh_size": 1},
    "slab": [{"outline": [[-1, -1], [15, -1], [15, 13], [-1, 13]], "thickness": 260}],
    "column": [
        {"name": f"{letter}{row + 1}", "at": [x, 6 * row], "size": [450, 450], "below": 3}
        for letter, x in zip("ABC", (0, 7, 14), strict=True)
        for row in range(3)
    ],
    "pattern": [
        {"name": "Dead", "kind": "dead", "self_weight": 1},
        {"name": "Live", "kind": "live", "skip": True},
    ],
    "load": [{"pattern": "Live", "pressure": 3}],
}
results, stages = None, []
for thickness in (260, "9 in"):
    tables["slab"][0]["thickness"] = thickness
    results = slabwright.run(
        slabwright.from_tables(tables),
        previous=results,
        progress=lambda stage, share: stages.append(stage),
    )
    assert results.status in STATUSES
    assert results.summary()["punching"]["B2"]["ratio"] > 0
assert stages
assert isinstance(results, slabwright.Results)
model = results.model
assert isinstance(model, slabwright.Model)
assert model.slabs[0].thickness == 228.6
assert slabwright.from_tables(slabwright.to_tables(model)) == model
assert slabwright.from_tables({**slabwright.to_tables(model), "format": 1}) == model
assert abs(results.summary()["cases"]["Live"]["reaction"] - 3 * 16 * 14) < 0.01
assert results.summary(units="US")["units"] == "US"
thicker = dataclasses.replace(model, slabs=(dataclasses.replace(model.slabs[0], thickness=250),))

try:
    slabwright.save("other.h5", thicker, results)
except slabwright.InputError as error:
    assert "other.h5" in str(error)
else:
    raise AssertionError("the results of another model were saved")

# Files
slabwright.save("floor.toml", model)
slabwright.save("floor.h5", model, results=results)
assert slabwright.load("floor.toml").slabs == model.slabs
assert slabwright.load(Path("floor.h5"), storey=None).columns == model.columns
assert slabwright.load_results("floor.toml") is None
saved = slabwright.load_results("floor.h5")
assert saved.status == results.status
with h5py.File("floor.h5") as file:
    assert json.loads(file["results/summary"].asstr()[()])["status"] == results.status
    assert file["results/steel/area"][2].max() > 0
    case = json.loads(file["results/cases/names"].asstr()[()]).index("ULS1")
    w = file["results/fields/movement"][:, 0] @ file["results/cases/factors"][:, case]
    assert w.max() > 0

# Calculations, plots, the report and exports
calculation = slabwright.explain(results, "B2")
assert "B2" in str(calculation)
for working in calculation.workings:
    assert working.title and working.combination and working.given
    assert working.steps and working.result
strip = next(iter(results.summary()["strips"]))
assert slabwright.explain(results, strip, distance="3 m", units="US", kind="strip").workings
written = slabwright.plot(saved, "top.pdf", "top_a", mat=0.393, units="US")
written += slabwright.plot(results, "w.png", field="w", case="Dead")
written += [
    slabwright.write_report(results, "floor.pdf", sections=["punching", "worked"], paper="letter"),
    slabwright.export(results, "floor.xlsx", units=None),
]
hand = slabwright.hand_checks(results)
assert hand.tables("SI")

# Tendons
stressed, warnings = slabwright.lay_out_tendons(
    thicker, balanced=(0.6, 0.8), precompression=(1.0, 2.5), banded="A"
)
assert stressed.tendons
assert all(isinstance(text, str) for text in warnings)
optimised = slabwright.optimise_tendons(stressed)
assert optimised.model.tendons

# Studies
counts = []
found = slabwright.study(
    model,
    {"slab.0.thickness": [225, "10 in"]},
    units="SI",
    workers=1,
    scheduler=None,
    progress=lambda done, total: counts.append((done, total)),
    cancel=threading.Event(),
)
assert counts[-1] == (2, 2)
assert [row.vary for row in found.rows] == [{"slab.0.thickness": t} for t in (225, "10 in")]
assert all(row.status in STATUSES and row.summary and not row.error for row in found.rows)
assert len(found.table()) == 2
assert isinstance(found.table()[0], dict)
assert {"vary", "summary"} <= found.summary()[0].keys()
written.append(slabwright.plot_study(found, "study.png"))
sensitivity = slabwright.sensitivity(model, workers=1)
assert len(sensitivity.rows) == 5
for variant, check, before, after in sensitivity.flips:
    assert variant and check and before != after

# Commands
Path("loads.csv").write_text("Column;Dead (kN)\nA1;12,5\n")
slab = {"member": "slab", "b": 1000, "h": 200, "d": 170, "fc": 30, "fy": 500, "M": 40}
Path("one.json").write_text(
    json.dumps([{"id": "S", "code": "ec2", "check": "flexure", "input": slab}])
)
assert json.loads(output_of("calc one.json"))[0]["As"] > 0
assert output_of("calc one.json --explain")
assert json.loads(output_of("info floor.toml --json --units US"))
assert "B2" in output_of("explain floor.h5 B2 --kind punching")
output_of("convert floor.h5 copy.toml")
output_of("loads floor.toml loads.csv -o loaded.toml --decimal ,")
assert slabwright.load("loaded.toml").loads[-1].force == 12_500
output_of("plot floor.h5 -o bottom.svg --field bottom_a --mat 10@200")
output_of("export floor.h5 -o floor.dxf --units US")
output_of("report floor.h5 -o short.pdf --sections loads --paper a4")
slabwright.save("stressed.toml", stressed)
output_of("tendons stressed.toml -o kept.h5 --keep --balanced 60..80 --banded A")
assert slabwright.load("kept.h5").tendons == stressed.tendons
assert len(json.loads(output_of("study floor.toml --vary slab.0.thickness=250 --json"))) == 1
assert command("run floor.toml --code aci-318-19 --mesh-size 1.5 --all --strict")[0] in (0, 3)
assert command("run missing.toml")[0] == 2
whole = json.loads(output_of("run --json --hand -o whole.h5", DATA / "format-1.toml"))

written += ["copy.toml", "bottom.svg", "floor.dxf", "short.pdf", "whole.h5"]
assert all(Path(path).stat().st_size for path in written)
summaries = [results.summary() | {"hand": hand.summary("SI")}, optimised.summary(), whole]
Path("summaries.json").write_text(json.dumps(summaries))
