"""Commands that add objects to the model by rule: strips, panels, tendons and overrides."""

from dataclasses import replace
from typing import TYPE_CHECKING

from ....model.editing import edits
from ....model.model import Model
from ....model.objects import PunchingOverride
from ....model.units import parse_range, plain, unit
from ..dialogs.entry import EntryDialog
from ..widgets import common as widgets

if TYPE_CHECKING:
    from ....engine.results import Results
    from ..main_window import MainWindow

_BANDS = {"Layer A banded": "A", "Layer B banded": "B", "Both distributed": ""}


def generate_strips(window: "MainWindow") -> None:
    from ....design.strips import layout as strip_layout
    from ....model.plan.floor import clean_plan

    model = window.document.model
    strips = strip_layout.generate_strips(
        clean_plan(model), model.design.angle, whole_bays=bool(model.tendons)
    )
    window.document.edit("Generate strips", replace(model, strips=strips))
    window.display.show_layer("strips A", True)
    replaced = f", in place of the {len(model.strips)} there were" * bool(model.strips)
    window.tell(
        f"Generated {len(strips)} strips{replaced}. The Layers panel shows one layer at a time"
    )


def find_panels(window: "MainWindow") -> None:
    from ....design.loading import skip_panels as panels
    from ....model.plan.floor import clean_plan

    model = window.document.model
    found = panels.find_panels(clean_plan(model))
    window.document.edit("Find panels", replace(model, panels=found))
    window.display.show_layer("panels", True)
    window.tell("Live patterns with 'Pattern by panel' set are arranged over these panels")


def override_punching(window: "MainWindow") -> None:
    model, chosen = window.document.model, sorted(window.document.selection)
    done = {each.support for each in model.punching_overrides}
    sites = (ref.name for ref in chosen if ref.field in ("columns", "supports", "loads"))
    new = edits.named(model, (PunchingOverride(support=name) for name in sites if name not in done))
    window.document.edit("Override punching", edits.add(model, new))
    window.tabs.setCurrentWidget(window.data)
    window.data.show_sheet("Punching overrides")


def lay_out_tendons(window: "MainWindow") -> None:
    model = window.document.model
    stress = unit("stress", model.units)

    def finish(balanced: str, precompression: str, bands: str) -> None:
        from ....design.prestress.tendon_layout import Targets

        low, high = parse_range(balanced, "", model.units, "the balanced share")
        stresses = parse_range(precompression, "stress", model.units, "precompression")
        # Built here, so that a bad range is refused in the dialog and not by the worker.
        window.run(vars(Targets((low / 100, high / 100), stresses, _BANDS[bands])))

    entries: dict[str, str | list[str]] = {
        "Self-weight balanced (%)": "60 to 80",
        f"Precompression ({stress.label})": " to ".join(
            plain(f / stress.size, 2) for f in (1, 2.5)
        ),
        "Arrangement": list(_BANDS),
    }
    hint = (
        "Tendons follow the strips, and replace any that are drawn. "
        "The first of those gives the strand and its losses."
    )
    EntryDialog(window, "Lay out tendons", hint, dict(entries), finish).open()


def take_laid_out(window: "MainWindow", start: Model, laid: Model, warnings: list[str]) -> None:
    if _is_still(window, start):
        window.document.edit("Lay out tendons", laid)
        window.tell(f"Laid out {len(laid.tendons)} tendons")
        if warnings:
            widgets.ask(window, "Targets missed", "\n".join(map(widgets.sentence, warnings)))


def take_optimised(window: "MainWindow", start: Model, results: "Results") -> None:
    if _is_still(window, start):
        window.document.edit("Optimise tendons", results.model)
        window.show_results(results)
        before, after = (sum(t.strands for t in each.tendons) for each in (start, results.model))
        window.tell(f"{after} strands in place of {before}, confirmed by a full run")


def _is_still(window: "MainWindow", start: Model) -> bool:
    if window.document.model != start:
        window.status.say("The model changed meanwhile, so the new tendons are dropped", True)
    return window.document.model == start
