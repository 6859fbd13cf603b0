"""The outcome of every check of a run, by a name that is the same from variant to variant."""

from ...design.checks import Check
from ..results import Results


def verdicts(results: Results) -> dict[str, str]:
    outcomes = {"the floor's status": str(results.status)}
    # Checks come worst first, so of several with one title the worst is kept.
    for check in results.checks:
        outcomes.setdefault(check.title, _outcome(check))
    return outcomes


def _outcome(check: Check) -> str:
    return "reinforce" if check.status == "ok" and check.shear_steel else check.status
