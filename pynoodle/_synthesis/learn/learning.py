"""Learning from end to end: rounds of screening and racing, and then a confirmation."""

import itertools
import math
import random
from collections import Counter
from collections.abc import Callable, Sequence

from pynoodle._model.operator import Operator
from pynoodle._model.results import Confirmation
from pynoodle._synthesis.learn.allowance import Allowance, Stage
from pynoodle._synthesis.learn.cases import (
    Block,
    Case,
    Way,
    block_on,
    runs_of,
    surveyed,
    unproved_of,
    worth_learning,
)
from pynoodle._synthesis.learn.confirmation import FEWEST_PAIRS, confirmation_of
from pynoodle._synthesis.learn.examples import Changes, examples_of
from pynoodle._synthesis.learn.finalists import Finalists
from pynoodle._synthesis.learn.portfolios import (
    DEFAULT,
    Portfolio,
    Variations,
    effort_of,
    family_of,
)
from pynoodle._synthesis.learn.probes import Probe, probe_on
from pynoodle._synthesis.learn.racing import Entrant, PortfolioRace
from pynoodle._synthesis.learn.runs import Run, mean_shares
from pynoodle._synthesis.learn.screening import Screening
from pynoodle._synthesis.moves.grammar import Family, families_of
from pynoodle._synthesis.moves.shapes import shapes_of

# Runs grow with the allowance: each is this share of it, up to the seconds beside.
_SURVEY, _RACE, _CONFIRMATION = (1 / 70, 15), (1 / 150, 10), (1 / 95, 15)
_SECONDS_FOR_A_ROUND, _SECONDS_FOR_A_CASE, _RUNS_FOR_ANOTHER_RACE = 150, 60, 10
_SHARE_FOR_SCREENING, _SHARE_FOR_CONFIRMATION = 0.5, 0.38
_EARNINGS_THAT_PROMISE, _EARNINGS_THAT_ARE_IDLE, _EFFORT_OF_A_FAIR_TRY = 0.2, 0.01, 0.02
_SIZE_OF_THE_FIRST_ROUND, _LEAST_CLAIM_OF_A_FAMILY = 0.75, 0.15
_PROBES_PER_RACE_RUN: dict[Family, int] = {"small": 100, "large": 12, "order": 80}
_USUAL_PROBE_BASE, _LONGEST_PROBE_BASE, _FEWEST_SECONDS = 1.5, 4, 0.5
_FEWEST_LEADERS, _MOST_LEADERS, _SECONDS_FOR_MANY_LEADERS = 4, 8, 60
_FEWEST_ENTRANTS, _MOST_ENTRANTS = 4, 14
_RUNS_PER_ENTRANT = 3.4, 5.5  # in the first race, whose entrants differ widely, and in later ones
_FEWEST_RUNS_TO_DROP, _MOST_PAIRS, _PLACE_OF_THE_PROPOSED = 3, 40, 4


class Learning:
    """`chosen` can be read at any time. It is confirmed only once `confirmation` says so."""

    def __init__(self, cases: Sequence[Case], allowance: Allowance, finalists: Finalists) -> None:
        self.cases, self.allowance, self.finalists = cases, allowance, finalists
        self._chance = random.Random(allowance.job.state.seed)
        self._titles: Counter[str] = Counter()
        self.defaults = list({o.name: o for case in cases for o in case.defaults}.values())
        self.proposing: list[Case] = []
        self._held_back: list[Case] = []
        self.screenings: dict[Family, Screening] = {}
        self.races: list[PortfolioRace] = []
        self.chosen = DEFAULT
        self.confirmation: Confirmation | None = None
        self.is_too_easy = self._may_be_trapped = False
        self.pictured: Case | None = None
        self.examples: dict[str, Changes] = {}

    @property
    def earned(self) -> dict[str, float]:
        """Each operator's share of the improvement in the last winner's runs."""
        return self.races[-1].entrants[0].earned() if self.races else {}

    @property
    def _racing(self) -> list[Case]:
        """One instance alone would decide too much, so the others join it, with fresh seeds."""
        every = self._held_back + self.proposing
        telling = [case for case in every if not case.is_all_ties] or every
        unseen = [case for case in telling if case in self._held_back]
        return unseen if len(unseen) > 1 else telling

    def run(self, proposed: Sequence[Operator]) -> None:
        """`proposed` are operators that an earlier stage has chosen on small instances."""
        allowance = self.allowance
        if allowance.total < _FEWEST_SECONDS:
            return
        self._survey(proposed)
        self.is_too_easy = not self.proposing
        if self.is_too_easy:
            return
        shapes = shapes_of([case.plan for case in self.cases])
        for family in families_of(shapes):
            self.screenings[family] = Screening(shapes, family, self._chance, self._name)
            given = (*self.defaults, *proposed)
            self.screenings[family].admit(each for each in given if family_of(each) == family)
        size = allowance.total / _SECONDS_FOR_A_ROUND
        rounds = 1 if size < 1 else 2 + int(math.log2(size) / 1.5)
        learning = allowance.part(
            1 - _SHARE_FOR_CONFIRMATION / math.sqrt(rounds + (rounds == 1) / 3)
        )
        runs = [(case, run) for case in self.proposing for run in case.runs]
        for number in range(rounds):
            own = 1 if number else _SIZE_OF_THE_FIRST_ROUND
            stage = learning.part(own / (own + rounds - number - 1))
            runs = self._fresh_runs() if number else runs
            self._screen(runs, stage.part(self._share_for_screening()))
            if self._is_settled_for_good():
                self.is_too_easy = True
                return
            self._race(proposed, stage)
        # A clear verdict leaves time to look around the winner.
        if learning.left() > _RUNS_FOR_ANOTHER_RACE * self._seconds(_RACE):
            self._race(proposed, learning)
        self._picture(self.chosen.invented)
        self._confirm()

    def _survey(self, proposed: Sequence[Operator]) -> None:
        """Finds which cases to propose operators on, and which to race on."""
        allowance = self.allowance
        allowance.note = "running the default moves"
        most = max(2, int(allowance.total / _SECONDS_FOR_A_CASE))
        some = self.cases[:: math.ceil(len(self.cases) / most)]
        known = surveyed(some, allowance, seconds := self._seconds(_SURVEY), self._seed)
        cases = worth_learning(known, seconds)
        # Runs that all stop at one objective may all be caught in one trap.
        self._may_be_trapped = not cases and not proposed
        cases = unproved_of(known) if self._may_be_trapped else cases
        self.pictured = min(cases or known, key=lambda case: case.plan.instance.size)
        self._picture([*self.pictured.defaults, *proposed])
        cases.sort(key=lambda case: case.plan.instance.size)
        hard = unproved_of(cases) or cases
        self.proposing = hard[1::3] or hard
        self._held_back = [case for case in cases[::-1] if case not in self.proposing]

    def _share_for_screening(self) -> float:
        """Where inventions have earned little, races to weigh the moves pay better."""
        earned = sum(self.earned.get(each.name, 0) for each in self.chosen.invented)
        is_promising = not self.races or earned >= _EARNINGS_THAT_PROMISE
        return _SHARE_FOR_SCREENING * (1 if is_promising else 0.6)

    def _is_settled_for_good(self) -> bool:
        return self._may_be_trapped and not any(s.has_escaped for s in self.screenings.values())

    def _screen(self, runs: Sequence[tuple[Case, Run]], stage: Stage) -> None:
        """Each family gets some of the time, and more by the effort that its moves had."""
        operators = self.chosen.operators(self.defaults)
        efforts = mean_shares([run.efforts for _, run in runs]) if self.races else {}
        claims = {
            family: (1.5 if family == "large" else 1)
            * (_LEAST_CLAIM_OF_A_FAMILY + effort_of(family, operators, efforts))
            for family in self.screenings
        }
        # With little time, fewer candidates get probes that are still long enough to tell.
        base = min(self._seconds(_RACE), _LONGEST_PROBE_BASE)
        base = max(base, math.sqrt(base * _USUAL_PROBE_BASE))

        def probe(number: int) -> Probe:
            return probe_on(runs, number, self._seed())

        for family, screening in self.screenings.items():
            self.allowance.note = f"screening {family} moves"
            total = sum(claims.values())
            part = stage.part(claims.pop(family) / total)
            present = [o for o in operators if family_of(o) == family]
            screening.run(part, probe, base / _PROBES_PER_RACE_RUN[family], present)

    def _race(self, proposed: Sequence[Operator], stage: Stage) -> None:
        cases = self.proposing + self._held_back
        # Each takes a while to check, and a short race has room for few.
        is_short = self.allowance.total <= _SECONDS_FOR_MANY_LEADERS
        most = _FEWEST_LEADERS if is_short else _MOST_LEADERS
        ranked = {
            family: self.finalists.of(screening.leaders(), cases, most)
            for family, screening in self.screenings.items()
        }
        variations, each = Variations(self.defaults, ranked), self._seconds(_RACE)
        if self.races:
            leader, *others = self.races[-1].entrants
            around = variations.around(leader.portfolio, leader.efforts())
            portfolios = [leader.portfolio, *itertools.islice(around, 2)]
            for other in others[:1]:
                portfolios += itertools.islice(
                    variations.around(other.portfolio, other.efforts()), 1
                )
            portfolios += around
        else:
            portfolios = variations.first()
            portfolios.insert(_PLACE_OF_THE_PROPOSED, Portfolio(tuple(proposed)))
        size = int(stage.left() / each / _RUNS_PER_ENTRANT[bool(self.races)])
        distinct = list({p.key: p for p in portfolios if p.key != DEFAULT.key}.values())
        if not distinct:
            return
        race = PortfolioRace(distinct[: max(_FEWEST_ENTRANTS, min(_MOST_ENTRANTS, size))])
        self.races.append(race)
        self.allowance.note = f"racing {len(race.entrants)} portfolios"
        try:
            race.run(stage, self._blocks(lambda: self._racing, each, ("usual", "going on")))
        finally:
            self.chosen = self._without_idle(variations, race.entrants[0])

    def _without_idle(self, variations: Variations, leader: Entrant) -> Portfolio:
        """A default move goes only after a fair try.

        Where runs began at a solution, nothing shows which small moves it takes to find one.
        """
        earned, operators = leader.earned(), leader.portfolio.operators(self.defaults)
        is_untested, efforts = any(case.starts for case in self._racing), leader.efforts()
        spared = {
            each.name
            for each in self.defaults
            if efforts.get(each.name, 0) < _EFFORT_OF_A_FAIR_TRY
            or (is_untested and family_of(each) != "large")
        }
        idle = [o.name for o in operators if not earned.get(o.name) and o.name not in spared]
        least = _EARNINGS_THAT_ARE_IDLE * max((earned.get(o.name, 0) for o in operators), default=0)
        # The first descent dwarfs all later gains, so a small share alone proves nothing.
        idle += [
            each.name
            for each in leader.portfolio.invented
            if 0 < earned.get(each.name, 0) < least and efforts[each.name] < _EFFORT_OF_A_FAIR_TRY
        ]
        if len(leader.runs) < _FEWEST_RUNS_TO_DROP or len(idle) == len(operators):
            return leader.portfolio
        return variations.without(leader.portfolio, idle)

    def _confirm(self) -> None:
        allowance, blocks, pairs = self.allowance, list[Block](), list[list[Run]]()
        if self.chosen.key == DEFAULT.key:
            return
        allowance.note = "confirming the best against the default"
        cases = unproved_of(self._racing) or self._racing
        # A portfolio that is only good once it has a solution must not pass.
        ways: list[Way] = ["usual", "usual", "from nothing", "usual"]
        new_blocks, cost = self._blocks(lambda: cases, self._seconds(_CONFIRMATION), ways), 0.0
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

    def _blocks(
        self, cases: Callable[[], Sequence[Case]], seconds: float, ways: Sequence[Way]
    ) -> Callable[[int], list[Block]]:
        """The cases take turns, and so do the ways on each."""
        turns = (
            (case, ways[(lap + n) % len(ways)])
            for lap in itertools.count()
            for n, case in enumerate(cases())
        )

        def blocks(count: int) -> list[Block]:
            due = itertools.islice(turns, count)
            return [block_on(case, seconds, self._seed(), way) for case, way in due]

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
