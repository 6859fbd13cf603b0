"""A new check must come with a floor on each side of its limit: see docs/verdict-tests.md."""

import ast
import re
from importlib import import_module
from pathlib import Path

import passing_floors
import pytest
from check_pairs import GUARDED
from floors import run

from slabwright.design.checks import KINDS

ROOT = Path(__file__).parents[2]
ANYTHING = ".*"
# The source seems to allow it, but a short-term case is refused partitions.
NEVER_MADE = {"deflection after partitions, short-term"}


@pytest.fixture(scope="module")
def guarded():
    for path in Path(__file__).parent.glob("test_*_verdicts.py"):
        import_module(path.stem)
    return GUARDED


def patterns_of(node, scope):
    """Regular expressions for the text that an expression can give."""
    if isinstance(node, ast.Constant):
        return [re.escape(node.value)]
    if isinstance(node, ast.IfExp):
        return patterns_of(node.body, scope) + patterns_of(node.orelse, scope)
    if isinstance(node, ast.FormattedValue):
        return patterns_of(node.value, scope)
    if isinstance(node, ast.JoinedStr | ast.BinOp):
        joined = [""]
        for part in node.values if isinstance(node, ast.JoinedStr) else (node.left, node.right):
            joined = [start + end for start in joined for end in patterns_of(part, scope)]
        return joined
    if isinstance(node, ast.Name):
        return [each for value in values_of(node.id, scope) for each in patterns_of(value, scope)]
    return [ANYTHING]


def values_of(name, scope):
    """What a function assigns to a name, or the texts that it loops over."""
    values = []
    for node in ast.walk(scope):
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == name:
            values.append(node.value)
        elif isinstance(node, ast.For) and isinstance(node.iter, ast.Tuple):
            if ast.unparse(node.target) == name:
                values += node.iter.elts
            elif name in (
                names := [ast.unparse(each) for each in getattr(node.target, "elts", [])]
            ):
                values += [row.elts[names.index(name)] for row in node.iter.elts]
    return values or [ast.Pass()]


def names_in(source):
    """Of the checks that a module builds, renames, or lists beside their kind."""
    tree = ast.parse(source)
    for scope in tree.body:
        for node in ast.walk(scope):
            if isinstance(node, ast.Tuple) and len(node.elts) in (2, 3):
                first = node.elts[0]
                if isinstance(first, ast.Constant) and first.value in KINDS:
                    yield from patterns_of(node.elts[1], scope)
            elif isinstance(node, ast.Call):
                function, named = ast.unparse(node.func), {k.arg: k.value for k in node.keywords}
                if function == "Check":
                    yield from patterns_of(named.get("name") or node.args[1], scope)
                elif function == "replace" and "name" in named:
                    yield from patterns_of(named["name"], scope)
                elif function == "_named" and len(node.args) == 2:
                    yield from patterns_of(node.args[0], scope)


def unguarded(source, guarded):
    names = {name for _, name in guarded} | NEVER_MADE
    return {p for p in names_in(source) if not any(re.fullmatch(p, name) for name in names)}


def test_every_name_in_the_source_has_a_pair(guarded):
    paths = [path for layer in ("design", "engine/stages") for path in (ROOT / layer).rglob("*.py")]
    sources = [path.read_text("utf-8") for path in paths]
    makers = [source for source in sources if re.search(r"\bCheck\(", source)]
    assert len(makers) > 10
    assert {name for source in makers for name in unguarded(source, guarded)} == set()


@pytest.mark.parametrize(
    "line",
    [
        'yield Check("shear", "fatigue", "beam", name)',
        'yield replace(check, name=f"{face} fatigue")',
        'name = "fatigue" if is_crane else "shear"; yield Check("shear", name, "beam", "B1")',
        'return (("shear", "fatigue"),)',
    ],
)
def test_a_new_name_is_noticed(line, guarded):
    assert len(unguarded(f"def checks(): {line}", guarded)) == 1


@pytest.mark.parametrize("name", ["flat_slab", "beam_and_slab", "footing", "stressed_slab"])
def test_every_name_that_a_run_makes_has_a_pair(name, guarded):
    """For any that are put together in a way that the source does not show."""
    results = run(getattr(passing_floors, name)())
    assert {(check.kind, check.name) for check in results.checks} - guarded == set()


def test_every_kind_has_pairs(guarded):
    assert {kind for kind, _ in guarded} == set(KINDS)
