"""The two kinds of study: of values that the engineer lists, and of the model's assumptions."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import partial
from threading import Event
from typing import Any

from ...model.errors import InputError
from ...model.model import Model
from ...model.units import UnitSystem
from ...version import __version__
from .assumptions import FACTORS, assumed_in, scaled, without_effect
from .cluster import cluster_runner
from .local import default_workers, local_runner
from .records import CANCELLED, JobRunner, Study, StudyRow
from .variants import combinations_of, find_targets, varied
from .worker import evaluate

Progress = Callable[[int, int], None]
# What is varied, and what makes its model. A refusal in the making is that variant's row.
Variant = tuple[dict[str, Any], Callable[[], Model]]


def study(
    model: Model,
    vary: Mapping[str, Iterable[Any]],
    *,
    units: UnitSystem | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    cancel: Event | None = None,
) -> Study:
    """Run every combination of the values, as in `{"slab.0.thickness": [200, 225, "10 in"]}`.

    Bare numbers are in the model's units, and results in `units`. Variants run in `workers` local
    processes, or on the Dask `scheduler` at an address. `progress` is called with the number done
    and the total, and setting `cancel` returns what is done so far. A key that names nothing
    raises InputError; a variant that cannot be run is a row with an `error`.
    """
    targets, units = find_targets(model, vary), units or model.units
    variants: list[Variant] = [(v, partial(varied, model, v)) for v in combinations_of(vary)]
    with _runner(len(variants), workers, scheduler, cancel) as runner:
        rows = _rows(runner, variants, units, progress)
    return Study(rows, units, model.units, {key: each.quantity for key, each in targets.items()})


def sensitivity(
    model: Model,
    *,
    units: UnitSystem | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    cancel: Event | None = None,
) -> Study:
    """Scale mesh size, column stiffness, tensile strength and creep, one at a time.

    The study's `flips` are the verdicts that change. The options are those of `study`. Raises
    InputError if the model as given cannot be run.
    """
    units, skipped = units or model.units, without_effect(model)
    changes = [
        (name, f) for name, factors in FACTORS.items() if name not in skipped for f in factors
    ]
    with _runner(len(changes), workers, scheduler, cancel) as runner:
        (baseline,) = _rows(
            runner, [({}, partial(replace, model))], units, progress, later=len(changes)
        )
        if baseline.summary:
            size, creep = assumed_in(model, baseline.summary)
            variants: list[Variant] = [
                ({name: factor}, partial(scaled, model, name, factor, size=size, creep=creep))
                for name, factor in changes
            ]
            rows = _rows(runner, variants, units, progress, earlier=1)
        elif baseline.error == CANCELLED:
            rows = tuple(StudyRow({name: factor}, CANCELLED) for name, factor in changes)
        else:
            raise InputError(baseline.error)
    notes = tuple(f"{name.capitalize()} is not varied: {why}." for name, why in skipped.items())
    return Study((baseline, *rows), units, model.units, {}, is_sensitivity=True, notes=notes)


def _runner(
    count: int, workers: int | None, scheduler: str | None, cancel: Event | None
) -> AbstractContextManager[JobRunner]:
    if scheduler is not None:
        if workers is not None:
            raise InputError("a number of workers does not go with a scheduler, which has its own")
        return cluster_runner(scheduler, cancel or Event())
    if workers is not None and workers < 1:
        raise InputError(f"the number of workers must be at least 1, not {workers}")
    return local_runner(min(workers or default_workers(), count), cancel or Event())


def _rows(
    runner: JobRunner,
    variants: list[Variant],
    units: UnitSystem,
    progress: Progress | None,
    earlier: int = 0,
    later: int = 0,
) -> tuple[StudyRow, ...]:
    """Run the variants, and return their rows in order. `earlier` and `later` count the study's
    other variants, so that progress is of the whole study."""
    rows = [StudyRow(values, CANCELLED) for values, _ in variants]
    report, total = progress or (lambda done, total: None), earlier + len(rows) + later
    if not earlier:
        report(0, total)
    jobs = [partial(evaluate, make, units, __version__) for _, make in variants]
    for done, (index, row) in enumerate(runner(jobs), earlier + 1):
        rows[index] = replace(row, vary=rows[index].vary)
        report(done, total)
    return tuple(rows)
