"""What earned a result: each component's and operator's share of the effort and the improvement."""

from collections import Counter
from collections.abc import Sequence
from typing import TypedDict

from pynoodle._native import _core


class Credit(TypedDict):
    """`operator` is None where a component's moves are its own. The two shares each sum to 1."""

    component: str
    operator: str | None
    effort: float
    improvement: float


def credit_of(
    start: str, winner: _core.SearchResult, jobs: Sequence[_core.SearchResult]
) -> list[Credit]:
    """Effort is that of all the jobs, and improvement that which led to the winner's result.

    Where both the violation and the objective fell, each counts for half. Where neither did, the
    start earned it all.
    """
    efforts: Counter[tuple[str, str]] = Counter()
    for job in jobs:
        efforts.update({earner: effort for earner, effort, _, _ in job.accounts})
    falls = [
        {earner: gains[part] for earner, _, *gains in winner.accounts if gains[part]}
        for part in (0, 1)
    ]
    falls = [fall for fall in falls if fall] or [{(start, ""): 1}]
    earners = {*(earner for earner, effort in efforts.items() if effort), *falls[0], *falls[-1]}
    rows = [
        Credit(
            component=earner[0],
            operator=earner[1] or None,
            effort=efforts[earner] / max(1, efforts.total()),
            improvement=sum(f.get(earner, 0) / sum(f.values()) for f in falls) / len(falls),
        )
        for earner in sorted(earners)
    ]
    return sorted(rows, key=lambda row: (-row["improvement"], -row["effort"]))


def credit_text(row: Credit) -> str:
    name = f"{row['operator']}, by {row['component']}" if row["operator"] else row["component"]
    return f"{name}: {row['improvement']:.0%} of the improvement, {row['effort']:.0%} of the effort"
