"""Each prestressed span's precompression, and the share of its weight that tendons balance."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...fem.cuts import MOMENT
from ...model.arrays import Bools, Floats
from ...model.objects import Beam, Strip
from ..members.results import MemberDesign

_USUAL_WEIGHT = 25e-6  # N/mm³
_SHORTEST_SPAN = 6  # effective depths
_HARDLY_SPANS = 0.2  # of the free moment of its own weight, as beside a wall


@dataclass(frozen=True)
class SpanBalance:
    member: str
    start: float  # along it
    end: float
    precompression: float
    balanced: float | None  # the share of self-weight; none where that hardly spans this way


def span_balances(
    members: Sequence[Strip | Beam], design: MemberDesign, final: Floats, weight: Floats
) -> Iterator[SpanBalance]:
    """The share is that of the span's free moment which the tendons take away."""
    for index, member in enumerate(members):
        rows = np.flatnonzero((design.member == index) & ~design.is_skew)
        clear = design.shear_checked[rows]
        for span in np.split(rows, np.flatnonzero(np.diff(clear)) + 1):
            supported = rows[0] < span[0] and span[-1] < rows[-1] if len(span) else False
            if (
                len(span) > 4
                and supported
                and design.shear_checked[span[0]]
                and design.prestress.Aps[span].any()
            ):
                s, moments = (
                    design.distance[span],
                    design.actions[span, MOMENT] @ np.column_stack([final, weight]),
                )
                chord = np.column_stack(
                    [np.interp(s, s[[0, -1]], each[[0, -1]]) for each in moments.T]
                )
                lifted, hanging = np.trapezoid(moments - chord, s, axis=0)
                length, d = s[-1] - s[0], design.d[span].min(axis=1).mean()
                alone = _USUAL_WEIGHT * design.width[span].mean() * d * length**3 / 12
                spans = length > _SHORTEST_SPAN * d and hanging > _HARDLY_SPANS * alone
                yield SpanBalance(
                    member.name,
                    s[0],
                    s[-1],
                    float(design.prestress.precompression[span].mean()),
                    float(-lifted / hanging) if spans else None,
                )


def precompressed_rows(
    members: Sequence[Strip | Beam], design: MemberDesign, balances: Sequence[SpanBalance]
) -> Iterator[tuple[str, Bools]]:
    """The stations of each mean that has a least value: a span, or a member that has none."""
    crossed = design.prestress.Aps > 0
    for index in np.unique(design.member[crossed]):
        name, mine = members[index].name, (design.member == index) & ~design.is_skew
        spans = [
            mine & (design.distance >= each.start) & (design.distance <= each.end)
            for each in balances
            if each.member == name
        ]
        yield from ((name, rows) for rows in spans or [mine & crossed] if rows.any())
