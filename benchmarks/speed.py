"""Runs and edits beside OpenSeesPy and PyNite: python3 scripts/benchmark.py speed

It exits with 1 if the answers disagree. A time that misses its aim is only marked.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np
from floors import six_by_six
from measure import compile_kernels, peak_memory

import slabwright
from slabwright.engine.stages.reuse import undisturbed
from slabwright.fem.analysis import analyse
from slabwright.fem.loads import apply_loads
from slabwright.fem.system import build_system
from slabwright.mesh.mesh import Mesh
from slabwright.model.model import Model
from slabwright.model.objects import Support

AGREEMENT = 0.05
ROUNDS = 5
Job = Callable[..., object]


def median_time(job: Job, repeats: int = 5) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return float(np.median(times))


@undisturbed()
def analysis_alone(model: Model, mesh: Mesh) -> None:
    mesh = replace(mesh)  # a new object, so nothing is cached
    system = build_system(model, mesh)
    analyse(model, system, apply_loads(model, mesh, system.sections.beams.area))


def with_one(model: Model, field: str, index: int, **changes: object) -> Model:
    items = list(getattr(model, field))
    items[index] = replace(items[index], **changes)
    return replace(model, **{field: tuple(items)})


def our_jobs(model: Model, results: slabwright.Results) -> dict[str, tuple[Job, int]]:
    """Each with the share of OpenSees' time that it aims for."""

    def edit(before: slabwright.Results, field: str, index: int, **changes: object) -> Job:
        after = with_one(before.model, field, index, **changes)
        return partial(slabwright.run, after, before)

    drawn = slabwright.run(replace(model, strips=results.strips), results)
    return {
        "analysis alone": (lambda: analysis_alone(model, results.mesh), 20),
        "the whole job": (partial(slabwright.run, model), 5),
        "change a load": (edit(results, "loads", 0, pressure=1.2e-3), 40),
        "change a strip": (edit(drawn, "strips", 2, width=((1800, 1800),)), 40),
        "change the thickness": (edit(results, "slabs", 0, thickness=300), 15),
        "move a column": (edit(results, "columns", 24, at=(24_400, 24_300)), 10),
    }


def shares_of_stages(job: Job) -> str:
    marks: list[tuple[str, float]] = []
    for _ in range(5):
        job(progress=lambda label, done: marks.append((label, time.perf_counter())))
        marks.append(("the rest", time.perf_counter()))
    spent = Counter[str]()
    for (label, start), (_, end) in pairwise(marks):
        spent[label] += (end - start) / (marks[-1][1] - marks[0][1])
    return ", ".join(f"{label} {share:.0%}" for label, share in spent.most_common(6))


def beside_opensees(model: Model, results: slabwright.Results) -> float:
    """The two programs take turns, so that a busy spell on the machine slows both."""
    import opensees_peer

    w, times, misses = results.fields.movement[:, 0], {}, []
    for solver in opensees_peer.SOLVERS:
        times[solver], theirs = opensees_peer.solve(model, results.mesh, solver)
        misses.append(float(np.abs(theirs - w).max() / np.abs(w).max()))
        print(f"OpenSees {solver}: {times[solver]:.2f} s, deflections within {misses[-1]:.1%}")
    best, jobs, rounds = min(times, key=times.get), our_jobs(model, results), []
    for _ in range(ROUNDS):
        ours = [median_time(job, 3) for job, _ in jobs.values()]
        rounds.append([opensees_peer.solve(model, results.mesh, best)[0], *ours])
    T, *ours = np.median(rounds, axis=0)
    print(f"T = {T:.2f} s")
    for (name, (job, aim)), seconds in zip(jobs.items(), ours, strict=True):
        missed = "" if seconds <= T / aim else ", MISSED"
        print(f"{name:<22}{seconds:6.2f} s   T / {T / seconds:<5.1f} (aim T / {aim}{missed})")
        if missed and isinstance(job, partial):
            print("   ", shares_of_stages(job))
    return max(misses)


def beside_pynite() -> float:
    """On a ninth of the floor, as PyNite takes minutes for a quarter of it."""
    import pynite_peer

    model = six_by_six(bays=2)
    supports = tuple(Support(at=column.at, kind="pinned") for column in model.columns)
    model = replace(model, columns=(), supports=supports)
    results = slabwright.run(model)
    ours = median_time(lambda: analysis_alone(model, results.mesh))
    seconds, theirs = pynite_peer.solve(model, 500)
    miss = float(np.abs(theirs / np.abs(results.fields.movement[:, 0]).max(axis=0) - 1).max())
    print(
        f"PyNite, 2 × 2 bays: {seconds:.1f} s, {seconds / ours:.0f} times ours, within {miss:.1%}"
    )
    return miss


def start_up() -> None:
    # An installation has its bytecode.
    env = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}

    def command(*words: str) -> float:
        line = [sys.executable, "-P", *words]
        return median_time(
            lambda: subprocess.run(line, capture_output=True, check=True, env=env), 1
        )

    with tempfile.TemporaryDirectory() as folder:
        slabwright.save(small := f"{folder}/small.toml", six_by_six(bays=1))
        pairs = [
            (command("-m", "slabwright", "run", small), command("-c", "import numba, scipy.sparse"))
            for _ in range(9)
        ]
    ours, bare = np.median(pairs, axis=0)
    print(f"one bay by command: {ours:.2f} s, {ours / bare:.1f} times the imports (aim 3)")


def ten_times(model: Model) -> None:
    before, start = median_time(lambda: slabwright.run(model)), time.perf_counter()
    nodes = len(slabwright.run(six_by_six(mesh_size=140)).mesh.xy)
    longer, memory = (time.perf_counter() - start) / before, peak_memory() / 1e9
    print(f"{nodes} nodes: {longer:.1f} times as long (aim 14), {memory:.2f} GB (aim 3)")


def main() -> int:
    compile_kernels()
    model = six_by_six()
    results = slabwright.run(model)
    print(f"{len(results.mesh.xy)} nodes, peak memory {peak_memory() / 1e9:.2f} GB")
    ten_times(model)
    start_up()
    return int(max(beside_opensees(model, results), beside_pynite()) > AGREEMENT)


if __name__ == "__main__":
    sys.exit(main())
