"""The shape of the package, and the wheel that users install."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import grimp

ROOT = Path(__file__).parent.parent
LAYERS = [
    "app",
    "report",
    "files",
    "engine",
    "design",
    "fem",
    "tendons",
    "mesh",
    "model",
    "resources",
]


def test_no_module_is_in_a_circle_of_imports():
    graph = grimp.build_graph("slabwright", cache_dir=None)
    modules = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(modules) > 300
    TopologicalSorter(modules).prepare()  # raises CycleError, which names the circle


def test_no_folder_holds_over_twenty_python_files():
    tops = [*LAYERS, "tests", "scripts", "benchmarks"]
    counts = Counter(path.parent for top in tops for path in (ROOT / top).rglob("*.py"))
    assert {folder: count for folder, count in counts.items() if count > 20} == {}


def test_the_wheel_holds_everything_and_runs_outside_the_checkout(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(
        ROOT,
        source,
        ignore=shutil.ignore_patterns(".*", "__pycache__", "build", "output", "*.egg-info"),
    )
    build = "from setuptools import build_meta; build_meta.build_wheel('..')"
    subprocess.run([sys.executable, "-P", "-c", build], cwd=source, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    for path in (path for layer in LAYERS for path in (source / layer).rglob("*.*")):
        assert (site / "slabwright" / path.relative_to(source)).exists(), path

    def python(*words):
        environment = {**os.environ, "PYTHONPATH": str(site)}
        command = [sys.executable, *words]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)

    assert python("-c", "import slabwright; print(slabwright.__file__)").startswith(str(site))
    example = site / "slabwright/resources/examples/flat-plate-us.toml"
    assert json.loads(python("-m", "slabwright", "run", example, "--json"))["status"] == "ok"
