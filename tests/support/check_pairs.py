"""Tests that come in pairs: one floor on each side of a check's limit, or of its condition.

The decorated function returns a floor. A check is written "kind / name / type of object", and its
status is the worst among the floor's checks of that description, or ABSENT if there are none.
"""

import functools

import pytest
from floors import run

ABSENT = "absent"
OWED = "owed"  # unchecked, as nothing answered it, and so with no reason of its own
UNANSWERED = ("it was not checked", "no section of it was designed")
GUARDED = set()  # the (kind, name) of every check that has a pair


def checks_of(results, description, of=None):
    """`of` is the name of one object."""
    wanted = tuple(description.split(" / "))
    return [
        check
        for check in results.checks
        if (check.kind, check.name, check.object_type) == wanted and of in (None, check.object)
    ]


def status(results, description, of=None):
    statuses = {check.status for check in checks_of(results, description, of)}
    return next((each for each in ("fail", "unchecked", "ok") if each in statuses), ABSENT)


def utilisation(results, description, of=None):
    return max(check.utilisation or 0.0 for check in checks_of(results, description, of))


def limit(*descriptions, of=None, under="ok", over="fail", margin=0.02, has_ratio=False):
    """The function takes `share`: the quantity that the check limits, over that limit.

    With `has_ratio`, the check's utilisation must be that share too, unless it has none once
    it is over.
    """

    def decorate(build):
        @functools.wraps(build)
        def test(**arguments):
            results, share = run(build(**arguments)), arguments["share"]
            for description in descriptions:
                _expect(results, description, of, under if share < 1 else over)
                checks = checks_of(results, description, of)
                if has_ratio and (share < 1 or any(check.utilisation for check in checks)):
                    ratio = utilisation(results, description, of)
                    assert ratio == pytest.approx(share, abs=0.75 * margin), description

        _record(descriptions)
        shares = [1 - margin, 1 + margin]
        return pytest.mark.parametrize("share", shares, ids=["under", "over"])(test)

    return decorate


def condition(*descriptions, of=None, met="ok", unmet="unchecked"):
    """The function takes `is_met`, for a check that turns on a fact and not on a number."""

    def decorate(build):
        @functools.wraps(build)
        def test(**arguments):
            results = run(build(**arguments))
            for description in descriptions:
                _expect(results, description, of, met if arguments["is_met"] else unmet)

        _record(descriptions)
        return pytest.mark.parametrize("is_met", [True, False], ids=["met", "unmet"])(test)

    return decorate


def _record(descriptions):
    GUARDED.update(tuple(description.split(" / ")[:2]) for description in descriptions)


def _expect(results, description, of, expected):
    checks, found = checks_of(results, description, of), status(results, description, of)
    if found == "unchecked" and any(check.reason in UNANSWERED for check in checks):
        found = OWED
    assert found == expected, checks
    if expected == "fail":
        assert results.status == "fail"
    elif expected in ("unchecked", OWED):
        assert results.status != "ok"


def amend(monkeypatch, owner, name, change):
    """Passes the answers of a function through `change`, for a state that no small floor gives."""
    function = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *args, **named: change(function(*args, **named)))
