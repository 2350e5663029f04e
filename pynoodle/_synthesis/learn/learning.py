"""Learning from end to end: rounds of screening and racing, and then a confirmation."""

import itertools
import math
import random
import statistics
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence

from pynoodle._model.operator import Operator
from pynoodle._model.results import Confirmation
from pynoodle._synthesis.learn.allowance import Allowance
from pynoodle._synthesis.learn.cases import (
    Block,
    Case,
    block_on,
    runs_of,
    surveyed,
    worth_learning,
)
from pynoodle._synthesis.learn.confirmation import FEWEST_PAIRS, confirmation_of
from pynoodle._synthesis.learn.examples import Changes, examples_of
from pynoodle._synthesis.learn.finalists import Finalists
from pynoodle._synthesis.learn.portfolios import DEFAULT, Portfolio, Variations, family_of
from pynoodle._synthesis.learn.probes import Probe, probe_on
from pynoodle._synthesis.learn.racing import Entrant, PortfolioRace
from pynoodle._synthesis.learn.runs import Run
from pynoodle._synthesis.learn.screening import Screening
from pynoodle._synthesis.moves.grammar import Family, families_of
from pynoodle._synthesis.moves.shapes import shapes_of

# Runs grow with the allowance: each is this share of it, up to the seconds beside.
_SURVEY, _RACE, _CONFIRMATION = (1 / 65, 15), (1 / 135, 10), (1 / 85, 15)
_SECONDS_FOR_A_ROUND, _SECONDS_FOR_A_CASE, _RUNS_FOR_ANOTHER_RACE = 300, 60, 10
_SHARE_FOR_SCREENING, _SHARE_FOR_CONFIRMATION = 0.54, 0.33
_PROBES_PER_RACE_RUN: dict[Family, int] = {"small": 100, "large": 10, "order": 80}
_USUAL_PROBE_BASE, _LONGEST_PROBE_BASE, _FEWEST_SECONDS = 1.5, 4, 0.5
_MOST_LEADERS, _FEWEST_ENTRANTS, _MOST_ENTRANTS, _RUNS_PER_ENTRANT = 8, 3, 14, 4.4
_FEWEST_RUNS_TO_DROP, _MOST_PAIRS, _PLACE_OF_THE_PROPOSED = 3, 40, 5


class Learning:
    """`chosen` can be read at any time. It is confirmed only once `confirmation` says so."""

    def __init__(self, cases: Sequence[Case], allowance: Allowance, finalists: Finalists) -> None:
        self.cases, self.allowance, self.finalists = cases, allowance, finalists
        self._chance = random.Random(allowance.job.state.seed)
        self._titles: Counter[str] = Counter()
        self.defaults = list({o.name: o for case in cases for o in case.defaults}.values())
        self.proposing: list[Case] = []
        self._racing: list[Case] = []
        self.screenings: dict[Family, Screening] = {}
        self.races: list[PortfolioRace] = []
        self.chosen = DEFAULT
        self.confirmation: Confirmation | None = None
        self.is_too_easy = False
        self.pictured: Case | None = None
        self.examples: dict[str, Changes] = {}

    @property
    def earned(self) -> dict[str, float]:
        """Each operator's share of the improvement in the last winner's runs."""
        return self.races[-1].entrants[0].earned() if self.races else {}

    def run(self, proposed: Sequence[Operator]) -> None:
        """`proposed` are operators that an earlier stage has chosen on small instances."""
        allowance = self.allowance
        if allowance.total < _FEWEST_SECONDS:
            return
        allowance.note = "running the default moves"
        most = max(2, int(allowance.total / _SECONDS_FOR_A_CASE))
        some = self.cases[:: math.ceil(len(self.cases) / most)]
        known = surveyed(some, allowance, seconds := self._seconds(_SURVEY), self._seed)
        cases = worth_learning(known, seconds)
        self.pictured = min(cases or known, key=lambda case: case.plan.instance.size)
        self._picture([*self.pictured.defaults, *proposed])
        if not cases:
            self.is_too_easy = True
            return
        cases.sort(key=lambda case: case.plan.instance.size)
        self.proposing = cases[1::3] or cases
        racing = [case for case in cases[::-1] if case not in self.proposing]
        # One instance alone would decide too much, so the other joins it, with fresh seeds.
        racing += self.proposing * (len(racing) < 2)
        self._racing, turns = racing, itertools.cycle(racing)
        shapes = shapes_of([case.plan for case in self.cases])
        for family in families_of(shapes):
            self.screenings[family] = Screening(shapes, family, self._chance, self._name)
            given = (*self.defaults, *proposed)
            self.screenings[family].admit(each for each in given if family_of(each) == family)
        rounds = 1 + int(math.log2(max(1, allowance.total / _SECONDS_FOR_A_ROUND)) * 1.3)
        reserve = _SHARE_FOR_CONFIRMATION / math.sqrt(rounds) * allowance.left()
        runs = [(case, run) for case in self.proposing for run in case.runs]
        for number in range(rounds):
            seconds = (allowance.left() - reserve) / (rounds - number)
            end = allowance.left() - seconds
            runs = self._fresh_runs() if number else runs
            self._screen(runs, _SHARE_FOR_SCREENING * seconds)
            self._race(proposed, turns, allowance.left() - end)
            # A clear verdict leaves time to look around the winner.
            if allowance.left() - end > _RUNS_FOR_ANOTHER_RACE * self._seconds(_RACE):
                self._race(proposed, turns, allowance.left() - end)
        self._picture(self.chosen.invented)
        self._confirm(turns)

    def _screen(self, runs: Sequence[tuple[Case, Run]], seconds: float) -> None:
        """Each family gets some of the time, and more of it by what its moves earned."""
        families = {o.name: family_of(o) for o in self.chosen.operators(self.defaults)}
        earned = {
            family: sum(
                s for _, run in runs for n, s in run.earned.items() if families.get(n) == family
            )
            for family in self.screenings
        }
        total = sum(earned[family] for family in self.screenings) or 1
        shares = {
            family: (1 + earned[family] / total) * (1.6 if family == "large" else 1)
            for family in self.screenings
        }
        # With little time, fewer candidates get probes that are still long enough to tell.
        base = min(self._seconds(_RACE), _LONGEST_PROBE_BASE)
        base = max(base, math.sqrt(base * _USUAL_PROBE_BASE))

        def probe(number: int) -> Probe:
            return probe_on(runs, number, self._seed())

        for family, screening in self.screenings.items():
            self.allowance.note = f"screening {family} moves"
            part = seconds * shares[family] / sum(shares.values())
            present = [o for o in self.chosen.operators(self.defaults) if family_of(o) == family]
            each = base / _PROBES_PER_RACE_RUN[family]
            screening.run(self.allowance, probe, each, part, present)

    def _race(self, proposed: Sequence[Operator], turns: Iterator[Case], seconds: float) -> None:
        ranked = {
            family: self.finalists.of(screening.leaders(), self.proposing, _MOST_LEADERS)
            for family, screening in self.screenings.items()
        }
        variations, each = Variations(self.defaults, ranked), self._seconds(_RACE)
        if self.races:
            elites = self.races[-1].entrants[:2]
            around = variations.around(elites[0].portfolio, self.earned)
            portfolios = [*(elite.portfolio for elite in elites), *around]
        else:
            portfolios = variations.first()
            portfolios.insert(_PLACE_OF_THE_PROPOSED, Portfolio(tuple(proposed)))
        length = statistics.fmean(min(each, case.settles_in) for case in self._racing)
        size = max(_FEWEST_ENTRANTS, min(_MOST_ENTRANTS, int(seconds / length / _RUNS_PER_ENTRANT)))
        distinct = {p.key: p for p in portfolios if p.key != DEFAULT.key}
        if not distinct:
            return
        self.races.append(race := PortfolioRace(list(distinct.values())[:size]))
        self.allowance.note = f"racing {len(race.entrants)} portfolios"
        try:
            race.run(self.allowance, self._blocks(turns, each), seconds)
        finally:
            self.chosen = self._without_idle(variations, race.entrants[0])

    def _without_idle(self, variations: Variations, leader: Entrant) -> Portfolio:
        earned, operators = leader.earned(), leader.portfolio.operators(self.defaults)
        idle = [each.name for each in operators if not earned.get(each.name)]
        if len(leader.runs) < _FEWEST_RUNS_TO_DROP or len(idle) == len(operators):
            return leader.portfolio
        return variations.without(leader.portfolio, idle)

    def _confirm(self, turns: Iterator[Case]) -> None:
        allowance, blocks, pairs = self.allowance, list[Block](), list[list[Run]]()
        if self.chosen.key == DEFAULT.key:
            return
        allowance.note = "confirming the best against the default"
        new_blocks, cost = self._blocks(turns, self._seconds(_CONFIRMATION)), 0.0
        while len(pairs) < FEWEST_PAIRS or (len(pairs) < _MOST_PAIRS and allowance.left() > cost):
            before, count = allowance.left(), max(1, allowance.lanes // 2)
            blocks += (new := new_blocks(count))
            pairs += runs_of([self.chosen, DEFAULT], new, allowance)
            cost = before - allowance.left()
            if len(pairs) >= FEWEST_PAIRS:
                self.confirmation = confirmation_of(blocks, pairs)

    def _picture(self, operators: Sequence[Operator]) -> None:
        assert self.pictured
        self.examples |= examples_of(operators, self.pictured, self.allowance)

    def _fresh_runs(self) -> list[tuple[Case, Run]]:
        """Of the leading portfolio, to learn where that is stuck."""
        cases = list(itertools.islice(itertools.cycle(self.proposing), max(2, len(self.proposing))))
        seconds, allowance = self._seconds(_SURVEY), self.allowance
        blocks = [block_on(case, seconds, self._seed()) for case in cases]
        tasks = [
            b.case.task(allowance, self.chosen, b.seed, seconds, b.start, True) for b in blocks
        ]
        return list(zip(cases, (Run(*row) for row in allowance.run(tasks)), strict=True))

    def _blocks(self, turns: Iterable[Case], seconds: float) -> Callable[[int], list[Block]]:
        def blocks(count: int) -> list[Block]:
            return [
                block_on(case, seconds, self._seed()) for case in itertools.islice(turns, count)
            ]

        return blocks

    def _seconds(self, rule: tuple[float, float]) -> float:
        share, most = rule
        return min(most, share * self.allowance.total / max(1, self.allowance.lanes / 4))

    def _seed(self) -> int:
        return self._chance.getrandbits(48)

    def _name(self, title: str) -> str:
        taken = {each.name for each in self.defaults}
        while True:
            self._titles[title] += 1
            if (name := f"{title}_{self._titles[title]}") not in taken:
                return name
