"""A race of portfolios in whole searches, as in irace (López-Ibáñez et al., 2016)."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from pynoodle._synthesis.learn.allowance import Stage
from pynoodle._synthesis.learn.cases import Block, runs_of
from pynoodle._synthesis.learn.portfolios import Portfolio
from pynoodle._synthesis.learn.runs import Run, mean_shares, standings
from pynoodle._synthesis.learn.statistics import ranks_of, survivors

_LEVEL = 0.1
_BLOCKS_BEFORE_A_TEST, _MOST_BLOCKS = 2, 40


@dataclass
class Entrant:
    portfolio: Portfolio
    runs: list[Run] = field(default_factory=list)
    mean_rank: float = 0  # among those that were left when it last ran

    def earned(self) -> dict[str, float]:
        return mean_shares([run.earned for run in self.runs])

    def efforts(self) -> dict[str, float]:
        return mean_shares([run.efforts for run in self.runs])


class PortfolioRace:
    """`entrants` is kept in order, the best first, so it can be read at any time."""

    def __init__(self, portfolios: Sequence[Portfolio]) -> None:
        self.entrants = list(map(Entrant, portfolios))
        self.blocks: list[Block] = []

    def run(self, stage: Stage, new_blocks: Callable[[int], list[Block]]) -> None:
        """The test drops what it can. As time runs out, so does the tail of the field."""
        allowance, alive = stage.allowance, len(self.entrants)
        whole = max(stage.left() / allowance.total, 1e-9)
        while alive > 1 and len(self.blocks) < _MOST_BLOCKS:
            field_ = self.entrants[:alive]
            count = max(
                math.ceil(allowance.lanes / alive), _BLOCKS_BEFORE_A_TEST - len(self.blocks)
            )
            before = stage.left() / allowance.total
            blocks = new_blocks(count)
            rows = runs_of([each.portfolio for each in field_], blocks, allowance)
            self.blocks += blocks
            for block, row in zip(blocks, rows, strict=True):
                block.case.note_race(block.start, row)
                for entrant, run in zip(field_, row, strict=True):
                    entrant.runs.append(run)
            passed = self._rank(field_)
            left = stage.left() / allowance.total
            cost = (before - left) / count / alive
            alive = min(passed, max(2, round(len(self.entrants) * (max(0, left) / whole) ** 0.9)))
            if left < 0.5 * alive * cost:
                break

    def _rank(self, field_: list[Entrant]) -> int:
        """Puts them in order, and gives how many pass the test."""
        ranks = ranks_of(
            [
                standings([entrant.runs[number] for entrant in field_], block.seconds)
                for number, block in enumerate(self.blocks)
            ]
        )
        for entrant, rank in zip(field_, ranks.mean(axis=0).tolist(), strict=True):
            entrant.mean_rank = rank
        self.entrants[: len(field_)] = sorted(field_, key=lambda entrant: entrant.mean_rank)
        return len(survivors(ranks, _LEVEL))
