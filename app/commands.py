"""What each command does. Each imports only what it needs, and returns the exit status."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ..files import formats
from ..files.disk import naming, read_text
from ..model import units
from ..model.errors import InputError
from ..model.model import Model

if TYPE_CHECKING:
    from ..engine.results import Results

NOT_OK = 3


def window(options: Namespace) -> int:
    from .window.launch import launch

    return launch(options.file, options.storey)


def run(options: Namespace) -> int:
    if options.output and not formats.is_project(options.output):
        raise InputError(f"{options.output}: results are saved in a .h5 project")
    results = _solve(options.file, _model(options))
    if options.output:
        formats.save(options.output, results.model, results)
    hand = {}
    if options.hand:
        from ..engine.workings import hand_checks

        hand["hand"] = hand_checks(results).summary(results.model.units)
    if options.json:
        print(json.dumps(results.summary() | hand, allow_nan=False))
    else:
        from .run_terminal import print_run

        title = results.model.title or options.file.name
        print_run(title, results, everything=options.all, opened=options.checks)
        if hand:
            from .hand_terminal import print_hand

            print_hand(hand["hand"], everything=options.all)
        if options.output:
            print(f"Saved {options.output}")
    return NOT_OK if options.strict and results.status != "ok" else 0


def info(options: Namespace) -> int:
    from ..engine.views.model_info import describe
    from . import terminal

    imported = formats.load_with_account(options.file, options.storey)
    model = imported.model
    saved = formats.has_results(options.file)
    described = describe(model, options.units or model.units, has_results=saved)
    described |= _saved_by(options.file)
    if options.json:
        print(json.dumps(described | {"read": imported.read}))
    else:
        terminal.print_info(options.file.name, described, imported.account(options.units))
    return 0


def convert(options: Namespace) -> int:
    from . import terminal

    imported = formats.load_with_account(options.file, options.storey)
    results = formats.load_results(options.file) if formats.is_project(options.output) else None
    formats.save(options.output, imported.model, results)
    if formats.reader_of(options.file):
        terminal.print_account(imported.account())
    if results:
        _note(results.version_notice)
    return 0


def plot(options: Namespace) -> int:
    from ..report.plot import plot as write_plot

    results = _results(options)
    with _option("--mat"):
        mat = units.parse_mat(options.mat or "0", results.model.units)
    for path in write_plot(
        results, options.output, options.field, case=options.case, mat=mat, units=options.units
    ):
        print(f"Wrote {path}")
    _note(results.version_notice)
    return 0


def tendons(options: Namespace) -> int:
    from ..engine.tendon_optimiser import lay_out_tendons, optimise_tendons

    model, results = formats.load(options.file, options.storey), None
    low, high = units.parse_range(options.balanced, "", model.units, "--balanced")
    stresses = units.parse_range(options.precompression, "stress", model.units, "--precompression")
    with naming(options.file):
        if not options.keep:
            model, warnings = lay_out_tendons(
                model,
                balanced=(low / 100, high / 100),
                precompression=stresses,
                banded=options.banded.replace("none", ""),
            )
            print(*(f"Warning: {text}\n" for text in warnings), sep="", end="")
        if options.optimise:
            results = optimise_tendons(model)
            model = results.model
    formats.save(options.output, model, results)
    strands = sum(tendon.strands for tendon in model.tendons)
    print(f"Saved {options.output}, with {strands} strands in {len(model.tendons)} tendons")
    return 0


def explain(options: Namespace) -> int:
    from ..engine.workings import explain as calculation

    results = _results(options)
    with naming(options.file):
        sheet = calculation(results, options.name, options.at, kind=options.kind)
    print(sheet)
    return 0


def report(options: Namespace) -> int:
    from ..report.pdf import write_report

    sections = options.sections and options.sections.replace(",", " ").split()
    results = _results(options)
    path = write_report(results, options.output, sections=sections, paper=options.paper)
    print(f"Wrote {path}")
    _note(results.rerun_notice)
    return 0


def export(options: Namespace) -> int:
    from ..report.export import check_name
    from ..report.export import export as write

    check_name(options.output)
    if options.output.resolve() == options.file.resolve():
        raise InputError(
            f"{options.output}: the export would replace the file that it is made from"
        )
    results = _results(options)
    print(f"Wrote {write(results, options.output, units=options.units)}")
    _note(results.version_notice)
    return 0


def loads(options: Namespace) -> int:
    from ..files.column_loads import read_column_loads

    added = read_column_loads(
        options.table, formats.load(options.file, options.storey), options.decimal
    )
    parts = {"Read": added.read, "Assumed": added.assumed, "Left out": added.skipped}
    print(*(f"{title}: {line}" for title, lines in parts.items() for line in lines), sep="\n")
    if options.output:
        formats.save(options.output, added.model)
        print(f"Saved {options.output}")
    return 0


def study(options: Namespace) -> int:
    from .study_command import run_study

    # The varied values are in the file's units, whichever the results are shown in.
    finished = run_study(_model(Namespace(**vars(options) | {"units": None})), options)
    return NOT_OK if options.strict and any(row.status != "ok" for row in finished.rows) else 0


def calc(options: Namespace) -> int:
    from ..design.section_checks import calculate

    with naming(options.file):
        try:
            cases = json.loads(read_text(options.file))
        except (ValueError, RecursionError) as error:
            raise InputError(f"it is not valid JSON: {error}") from None
        listed = cases if isinstance(cases, list) else [cases]
        answers = [calculate(case, with_steps=options.explain) for case in listed]
    if not options.explain:
        print(json.dumps(answers, indent=1))
        return 0
    for answer in answers:
        print(f"{answer['id']}: {answer.get('status', '')}", *answer["steps"], sep="\n  ")
    return 0


def _saved_by(path: Path) -> dict[str, str | None]:
    """The version that made a file's results, and what must be said of them."""
    try:
        results = formats.load_results(path)
    except InputError as error:  # the model can still be described
        return {"made_by": None, "results_notice": str(error)}
    if results is None:
        return {"made_by": None, "results_notice": None}
    return {"made_by": results.made_by, "results_notice": results.version_notice or None}


def _note(text: str) -> None:
    if text:
        print(f"Note: {text}", file=sys.stderr)


@contextmanager
def _option(name: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise InputError(f"{name} {error}") from None


def _model(options: Namespace) -> Model:
    """The file's model with the command line's changes. Bare numbers are in the file's units."""
    from ..design.design_basis import with_code

    model = formats.load(options.file, options.storey)
    with naming(options.file):
        if options.code:
            model = with_code(model, options.code)
        if options.mesh_size:
            with _option("--mesh-size"):
                size = units.parse(options.mesh_size, "length", model.units)
            model = replace(model, analysis=replace(model.analysis, mesh_size=size))
    return replace(model, units=options.units) if options.units else model


def _results(options: Namespace) -> "Results":
    """Those saved in the file if they are of this model, or else new ones."""
    model, saved = _model(options), formats.load_results(options.file)
    return (saved and saved.carried_to(model)) or _solve(options.file, model)


def _solve(path: Path, model: Model) -> "Results":
    from . import terminal

    with naming(path), terminal.progress_bar() as progress:
        from ..engine.run import run as run_model

        return run_model(model, progress=progress)
