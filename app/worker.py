"""What the window's worker process does. The window imports this too, but not the solver."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from ..engine.process import ReportProgress, serve
from ..model.model import Model

if TYPE_CHECKING:
    from ..engine.results import Results

Job = Literal["run", "optimise"] | dict[str, Any]  # or the targets of a tendon layout


class Request(NamedTuple):
    model: Model
    job: Job


class LaidOut(NamedTuple):
    start: Model
    with_tendons: Model
    warnings: list[str]


class Optimised(NamedTuple):
    start: Model
    results: "Results"


def main() -> None:
    from ..engine.run import run
    from ..engine.tendon_optimiser import lay_out_tendons, optimise_tendons
    from ..engine.warm_up import warm_up

    previous: Results | None = None  # whose stages the next run reuses

    def answer(request: Request, progress: ReportProgress) -> "Results | LaidOut | Optimised":
        nonlocal previous
        model, job = request
        if isinstance(job, dict):
            with_tendons, warnings = lay_out_tendons(model, **job, progress=progress)
            return LaidOut(start=model, with_tendons=with_tendons, warnings=warnings)
        solve = optimise_tendons if job == "optimise" else run
        previous = solve(model, previous, progress)
        # A fresh mesh object leaves its caches behind.
        results = replace(previous, mesh=replace(previous.mesh), stages={})
        return Optimised(start=model, results=results) if job == "optimise" else results

    serve(answer, warm_up=warm_up)
