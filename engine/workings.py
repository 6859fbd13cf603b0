"""The public ways to a run's workings. They use this version's rules, so results that another
version made are run again first, and what comes back says so."""

from dataclasses import replace
from weakref import WeakKeyDictionary

from ..model.units import UnitSystem
from .results import Results
from .views import explain as explaining
from .views import hand_checks as hand_methods
from .views.calculations import Calculation
from .views.hand_checks import HandChecks

_run_again: "WeakKeyDictionary[Results, Results]" = WeakKeyDictionary()


def current(results: Results) -> Results:
    """These results if this version made them, or else those of one new run of their model."""
    if results.is_current:
        return results
    if results not in _run_again:
        from .run import up_to_date  # the solver is slow to import, and seldom needed here

        _run_again[results] = up_to_date(results)
    return _run_again[results]


def explain(
    results: Results,
    name: str,
    distance: float | str | None = None,
    units: UnitSystem | None = None,
    *,
    kind: str | None = None,
) -> Calculation:
    """The calculation of a strip, a beam, a punching check or a group of bars.

    `distance` along the member, in display units, picks the nearest station. Without it, the
    station with the most steel is taken. `kind` says which is meant where they share a name.
    """
    sheet = explaining.explain(current(results), name, distance, units, kind=kind)
    if results.is_current:
        return sheet
    return replace(sheet, notes=(results.rerun_notice, *sheet.notes))


def hand_checks(results: Results) -> HandChecks:
    """The hand methods' findings for a designed floor. They are computed once, and then kept."""
    checks = hand_methods.hand_checks(current(results))
    if results.is_current:
        return checks
    notes = [results.rerun_notice, *checks.findings.notes]
    return replace(checks, findings=replace(checks.findings, notes=notes))
