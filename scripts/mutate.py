"""Change the code that decides pass or fail, one small change at a time, and report the changes
that tests/verdicts does not notice: .venv/bin/python scripts/mutate.py [OPTIONS] [TEXT ...]

No file is edited. The tests run once, to find the lines that each reaches. Then a forked process
takes each mutant into memory, and runs the tests that reach it until one fails. The stages of
a run that come before the mutated line are not computed again.
"""

import argparse
import ast
import gc
import inspect
import json
import math
import os
import re
import signal
import sys
import time
import tomllib
import types
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

from mutants import ROOT, Mutant, all_mutants

HARMLESS = Path(__file__).with_name("harmless_mutants.toml")
SECONDS_PER_TEST = 60  # a mutant that takes longer has hung, which counts as noticed


class Runner:
    """A pytest plugin that takes over once the tests are collected."""

    def __init__(self, mutants: list[Mutant], patience: float, killers: dict[str, str]):
        self.mutants, self.patience = mutants, patience
        self.killers = killers  # the test that noticed each mutant, by their names
        self.survivors: list[Mutant] = []
        self.has_failed = self.has_finished = False
        self.reaching = defaultdict(dict)  # by (path, line): each test, and its stages till then
        self.seconds, self.words, self.outputs = {}, {}, {}  # by test
        self.kills = defaultdict(Counter)  # of each test, by (path, scope)

    def pytest_runtest_logreport(self, report) -> None:
        self.has_failed |= report.failed

    def pytest_runtestloop(self, session) -> bool:
        if session.testsfailed:
            return True
        for test in session.items:
            self.trace(test)
            if self.has_failed:
                print(f"\n{test.nodeid} fails with no mutant", flush=True)
                return True
        functions = [each for each in gc.get_objects() if type(each) is types.FunctionType]
        gc.freeze()  # so that a forked process does not copy all the memory that it searches
        print(f"\n{len(self.mutants)} mutants to try", flush=True)
        for mutant in self.mutants:
            if killer := self.first_to_fail(mutant, functions):
                self.killers[mutant.name] = killer.nodeid
                self.kills[mutant.path, mutant.scope][killer] += 1
            else:
                self.survivors.append(mutant)
        self.has_finished = True
        return True

    def trace(self, test) -> None:
        paths = {str(ROOT / mutant.path): mutant.path for mutant in self.mutants}
        outputs = self.outputs[test] = []

        def on_line(frame, event, argument):
            line = paths[frame.f_code.co_filename], frame.f_lineno
            self.reaching[line].setdefault(test, len(outputs))
            return on_line

        start = time.process_time()
        sys.settrace(lambda frame, *_: on_line if frame.f_code.co_filename in paths else None)
        try:
            _run(test, replayed=[], outputs=outputs)
        finally:
            sys.settrace(None)
        self.seconds[test] = time.process_time() - start
        self.words[test] = _words(_source_of(test))
        if not self.has_failed:
            _run(test, replayed=outputs, outputs=[])
            if self.has_failed:  # it watches a stage at work, so none may be replayed
                self.outputs[test], self.has_failed = [], False

    def tests_for(self, mutant: Mutant) -> dict:
        """Those that reach it, the likeliest to fail first, and the stages that precede it."""
        stages = {}
        for line in _lines_using(mutant):
            for test, count in self.reaching[mutant.path, line].items():
                stages[test] = min(count, stages.get(test, count))
        # A test is likely to fail if it shares rare words with the mutated function.
        promise = Counter()
        for word in _words(f"{mutant.path} {ast.unparse(mutant.owner)}"):
            sharing = [test for test in self.words if word in self.words[test]]
            promise.update({test: 1 / len(sharing) for test in sharing})
        kills, killer = self.kills[mutant.path, mutant.scope], self.killers.get(mutant.name)

        def rank(test) -> tuple:
            seconds, topic = self.seconds[test], test.path.stem.split("_")[1][:3]
            is_on_topic = f"/{topic}" in mutant.path
            worth = (promise[test] + kills[test] + is_on_topic) / max(seconds, 0.01)
            return test.nodeid != killer, -worth

        return {test: stages[test] for test in sorted(stages, key=rank)}

    def first_to_fail(self, mutant: Mutant, functions: list):
        """The child writes a byte as it starts each test, and exits with 0 if they all pass."""
        tests, (reader, writer) = self.tests_for(mutant), os.pipe()
        if not (child := os.fork()):
            status = 1
            try:
                os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
                _install(mutant, functions)
                for test, stages in tests.items():
                    os.write(writer, b".")
                    signal.alarm(SECONDS_PER_TEST)
                    _run(test, replayed=self.outputs[test][:stages], outputs=[])
                    if self.has_failed or time.process_time() > self.patience:
                        break
                status = int(self.has_failed)
            finally:
                os._exit(status)
        os.close(writer)
        with os.fdopen(reader, "rb") as pipe:
            started = len(pipe.read())
        if not os.waitpid(child, 0)[1]:
            print(f"survived {started} of {len(tests)} tests, line {mutant.line}: {mutant.name}")
            sys.stdout.flush()
            return None
        if not started:
            raise RuntimeError(f"could not load the mutant {mutant.name}")
        return list(tests)[started - 1]


def _run(test, replayed: list, outputs: list) -> None:
    """Runs a test, whose first stages give `replayed` at no cost. `outputs` gains every stage's."""
    from slabwright.engine.stages.reuse import Stages

    run_stage = Stages.__call__

    def stage(stages, label, *arguments):
        # Tests look into the last stage, so it always runs.
        if len(outputs) < len(replayed) and label != "Gathering checks":
            kept_label, output = replayed[len(outputs)]
            if kept_label == label:
                outputs.append((label, output))
                return output
        outputs.append((label, run_stage(stages, label, *arguments)))
        return outputs[-1][1]

    with mock.patch.object(Stages, "__call__", stage):
        test.ihook.pytest_runtest_protocol(item=test, nextitem=None)


def _source_of(test) -> str:
    """With the texts that it names, such as the description of its check."""
    source, module = inspect.getsource(test.function), vars(test.module)
    named = [module.get(name) for name in re.findall(r"\b[A-Z_]+\b", source)]
    return f"{test.nodeid} {source} {named}"


def _words(text: str) -> set[str]:
    return {word[:5] for word in re.findall("[a-z]{3,}", text.lower())}


def _lines_using(mutant: Mutant) -> list[int]:
    """For a constant, those of every function that reads it."""
    if isinstance(mutant.owner, ast.FunctionDef):
        return list(mutant.lines)
    names = _constants(mutant)
    return [
        line
        for function in ast.walk(mutant.tree)
        if isinstance(function, ast.FunctionDef)
        and any(isinstance(node, ast.Name) and node.id in names for node in ast.walk(function))
        for line in range(function.lineno, function.end_lineno + 1)
    ]


def _constants(mutant: Mutant) -> list[str]:
    return mutant.scope.strip("()").split(", ")


def _install(mutant: Mutant, functions: list[types.FunctionType]) -> None:
    """Gives the loaded function its new code, or the loaded module its new constant."""
    filename, tree = str(ROOT / mutant.path), mutant.mutated_tree()
    if isinstance(mutant.owner, ast.FunctionDef):
        first_line = min(node.lineno for node in (mutant.owner, *mutant.owner.decorator_list))

        def is_owner(code: types.CodeType) -> bool:
            identity = code.co_filename, code.co_name, code.co_firstlineno
            return identity == (filename, mutant.scope, first_line)

        (code,) = filter(is_owner, _code_within(compile(tree, filename, "exec")))
        (function,) = (each for each in functions if is_owner(each.__code__))
        function.__code__ = code
        return
    modules = [module for name, module in sys.modules.items() if name.startswith("slabwright.")]
    (home,) = (vars(module) for module in modules if module.__file__ == filename)
    before = {name: home[name] for name in _constants(mutant)}
    exec(compile(ast.Module([mutant.owner], []), filename, "exec"), home)
    for module in modules:  # that imported it by name
        for name, value in before.items():
            if not name.startswith("_") and vars(module).get(name) is value:
                setattr(module, name, home[name])


def _code_within(code: types.CodeType) -> Iterator[types.CodeType]:
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield constant
            yield from _code_within(constant)


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__.split("\n\n")[0])
    parser.add_argument("text", nargs="*", help="only the mutants with any of this in their name")
    parser.add_argument("--list", action="store_true", help="name the mutants, and run nothing")
    parser.add_argument("--harmless", action="store_true", help=f"try those in {HARMLESS.name} too")
    parser.add_argument(
        "--patience",
        type=float,
        default=math.inf,
        help="seconds before a mutant counts as surviving",
    )
    parser.add_argument(
        "--memory", type=Path, help="a file that keeps which test noticed each, to try that first"
    )
    return parser.parse_args()


def main() -> int:
    options, every = _arguments(), all_mutants()
    groups = tomllib.loads(HARMLESS.read_text("utf-8")).get("harmless", [])
    harmless = {name for group in groups for name in group["mutants"]}
    stale = sorted(harmless - {mutant.name for mutant in every})
    chosen = [m for m in every if not options.text or any(text in m.name for text in options.text)]
    if options.list:
        print("\n".join(mutant.name for mutant in chosen))
        return 0
    if not chosen:
        sys.exit("no mutant has that in its name: see --list")
    if not hasattr(os, "fork"):
        sys.exit("This needs os.fork, so run it on Linux or macOS, or under WSL.")

    # Threads do not survive a fork, and the tests need no plugin.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    os.environ.update(PYTEST_DISABLE_PLUGIN_AUTOLOAD="1")
    import pytest

    import slabwright

    if Path(slabwright.__file__).parent != ROOT:
        sys.exit(f"Python imports slabwright from {slabwright.__file__}, and not from {ROOT}.")
    has_memory = options.memory and options.memory.exists()
    killers = json.loads(options.memory.read_text("utf-8")) if has_memory else {}
    tried = [mutant for mutant in chosen if options.harmless or mutant.name not in harmless]
    runner = Runner(tried, options.patience, killers)
    quiet = [
        "-qq",
        "-rN",
        "--tb=no",
        "--capture=no",
        "--disable-warnings",
        "--assert=plain",
        "-p",
        "no:cacheprovider",
    ]
    # The slow property tests are left out, which can only add to the survivors.
    tests = [str(ROOT / "tests/verdicts"), "-k", "not test_heavier_loads"]
    pytest.main([*tests, *quiet], plugins=[runner])
    if not runner.has_finished:
        sys.exit("The run did not finish. The tests must pass before anything is mutated.")
    if options.memory:
        options.memory.write_text(json.dumps(killers, indent=0), "utf-8")

    survivors = {mutant.name for mutant in runner.survivors}
    noticed = {mutant.name for mutant in tried} - survivors
    print(f"{'':12}{'mutants':>9}{'noticed':>9}{'harmless':>10}{'unexplained':>13}")
    for kind in (*sorted({mutant.kind for mutant in chosen}), "all"):
        names = {mutant.name for mutant in chosen if kind in (mutant.kind, "all")}
        counts = names & noticed, names & harmless - noticed, names & survivors - harmless
        print("{:12}{:9}{:9}{:10}{:13}".format(kind, len(names), *map(len, counts)))
    for name in stale:
        print(f"listed as harmless, but no longer made: {name}")
    for name in sorted(noticed & harmless):
        print(f"listed as harmless, but noticed: {name}")
    return int(bool(survivors - harmless))


if __name__ == "__main__":
    sys.exit(main())
