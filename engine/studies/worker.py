"""What a study's worker process does."""

import pickle
from collections.abc import Callable
from typing import TYPE_CHECKING

from ...model.errors import InputError
from ...model.model import Model
from ...model.units import UnitSystem
from ...version import __version__
from ..process import serve
from .records import StudyRow

if TYPE_CHECKING:
    from ..results import Results

_previous: "Results | None" = None


def evaluate(make: Callable[[], Model], units: UnitSystem, version: str) -> StudyRow:
    """Run one variant, with whatever still holds of the last that this process ran."""
    global _previous
    from ..run import run
    from ..views.key_figures import headline
    from .verdicts import verdicts

    if version != __version__:
        raise InputError(f"the worker has Slabwright {__version__}, and the study has {version}")
    _previous = results = run(make(), previous=_previous)
    return StudyRow(
        summary=results.summary(units), headline=headline(results), verdicts=verdicts(results)
    )


def main() -> None:
    # A job stays pickled until here, so that one which cannot be read costs only its own row.
    serve(lambda pickled_job, report_progress: pickle.loads(pickled_job)())
