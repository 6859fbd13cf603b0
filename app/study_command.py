"""`slabwright study`: runs the variants, and prints their table."""

import json
from argparse import Namespace
from functools import partial

from rich.console import Console
from rich.table import Table
from rich.text import Text

from ..engine.studies.records import Study
from ..engine.studies.study import sensitivity, study
from ..engine.studies.variants import parse_vary
from ..files.disk import naming
from ..model.model import Model
from ..model.units import plain
from .terminal import progress_bar

_STYLES = {"ok": "green", "incomplete": "yellow"}


def run_study(model: Model, options: Namespace) -> Study:
    """Run the study that the options ask for, print it, and plot it if they name a file."""
    if options.output:
        from ..report.study_plot import check_name

        check_name(options.output)
    with naming(options.file), progress_bar() as bar:
        if options.sensitivity:
            run = partial(sensitivity, model)
        else:
            run = partial(study, model, parse_vary(options.vary))
        finished = run(
            units=options.units,
            workers=options.workers,
            scheduler=options.scheduler,
            progress=lambda done, total: bar(f"{done} of {total} variants", done / total),
        )
    if options.json:
        print(json.dumps(finished.summary(), allow_nan=False))
    else:
        print_study(finished)
    if options.output:
        from ..report.study_plot import plot_study

        path = plot_study(finished, options.output)
        if not options.json:
            print(f"Wrote {path}")
    return finished


def print_study(finished: Study) -> None:
    # So wide that no figure is ever cut short to fit.
    console = Console(markup=False, highlight=False, emoji=False, width=10_000)
    records = finished.table()
    headings = [heading for heading in records[0] if heading not in ("Status", "Why")]
    table = Table(box=None, pad_edge=False)
    for heading in (*headings, "Status"):
        numeric = any(isinstance(record[heading], float) for record in records)
        stacked = heading.replace(" ", "\n")
        table.add_column(stacked, justify="right" if numeric else "left", no_wrap=True)
    for record in records:
        status = Text(record["Status"], _STYLES.get(record["Status"], "bold red"))
        table.add_row(*(_cell(record[heading]) for heading in headings), status)
    console.print(table)
    if reasons := [f"{finished.label(row)}: {row.why}" for row in finished.rows if row.why]:
        console.print("", *reasons, sep="\n")
    if finished.is_sensitivity:
        console.print(f"\n{finished.conclusion}")
        for flip in finished.flips:
            console.print(f"  {flip.variant}: {flip.check} goes from {flip.before} to {flip.after}")


def _cell(value: object) -> str:
    return plain(value) if isinstance(value, float) else "-" if value is None else str(value)
