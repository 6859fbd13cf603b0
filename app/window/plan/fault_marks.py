"""A mark on the plan for every check that fails or was not made, whatever its name."""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from ....design.checks import Check
from ....engine.views.verdicts import shown_utilisation
from ..widgets.theme import faded
from .viewport import Pencil

_CELL = 16  # pixels; of the marks in one cell, only the worst is drawn
_MOST_LABELS = {"fail": 6, "unchecked": 3}  # of one name in view; more are counted in a corner
_COUNTED = {"fail": "✗ {name}: {count} fail", "unchecked": "◇ {name}: {count} unchecked"}


def fault_marks(faults: Sequence[Check]) -> Callable[[Pencil], None]:
    """`faults` have places, and come worst first. Zooming in brings out each one's label."""
    places = np.array([check.at for check in faults]).reshape(-1, 2)

    def draw(pencil: Pencil) -> None:
        theme, (x0, y0, x1, y1) = pencil.theme, pencil.view.bounds
        in_view = np.flatnonzero(((places > (x0, y0)) & (places < (x1, y1))).all(axis=1))
        cells = np.floor(places[in_view] * pencil.view.scale / _CELL)
        first_in_cell = np.unique(cells, axis=0, return_index=True)[1]
        drawn = [faults[index] for index in sorted(in_view[first_in_cell].tolist())]
        for check in reversed(drawn):
            if check.status == "fail":
                pencil.symbol(check.at, "circle", theme.base, theme.fail, 6)
                pencil.symbol(check.at, "cross", theme.base, size=2.5)
                pencil.keep_clear(check.at, 6)
            else:
                pencil.symbol(check.at, "diamond", theme.caution, theme.base, 3)
        alike = Counter((faults[i].status, faults[i].name) for i in in_view.tolist())
        crowded = {group: n for group, n in alike.items() if n > _MOST_LABELS[group[0]]}
        backing = faded(theme.base, 225)
        for line, ((status, name), count) in enumerate(reversed(crowded.items())):
            text = _COUNTED[status].format(name=name, count=count)
            offset = (6, -28 - 18 * line)  # above the caption of the reactions
            pencil.text((x0, y0), text, theme.status(status), offset, backing=backing, always=True)
        for check in drawn:
            if (check.status, check.name) not in crowded:
                colour = theme.status(check.status)
                pencil.text(check.at, fault_label(check), colour, (0, -8), backing=backing)

    return draw


def fault_label(check: Check) -> str:
    if check.status == "fail":
        return f"✗ {check.name} {shown_utilisation(check)}".rstrip()
    return f"? {check.name}"
