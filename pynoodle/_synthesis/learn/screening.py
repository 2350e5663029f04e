"""Finds the operators of one family that gain most: it draws, probes and breeds them in turn."""

import random
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice

from pynoodle._model.operator import Body, Operator
from pynoodle._synthesis.distribute.workers import in_parts
from pynoodle._synthesis.learn.allowance import Allowance, Task
from pynoodle._synthesis.learn.probes import Probe, descended, fresh_probes, gains
from pynoodle._synthesis.moves.choices import (
    Genome,
    composed,
    crossed,
    mutated,
    simplified,
)
from pynoodle._synthesis.moves.grammar import Family, derive, niche_of
from pynoodle._synthesis.moves.shapes import Shapes
from pynoodle._synthesis.propose.archive import size_of

# Successive halving: how many probes a candidate has had at each rung, and the share that goes on.
_RUNGS, _PROMOTED = (2, 5, 11), 0.25
_PROBES_PER_CANDIDATE = 2 + 3 * _PROMOTED + 6 * _PROMOTED**2
_GENERATIONS = (0.4, 0.3, 0.3), (0.65, 0.35)  # their shares of a lone pass, and of one of several
_PASSES, _TIMES_A_PROBE = 4, 3
_FEWEST, _PARENTS, _TRIES = 4, 8, 12
_COST_OF_AN_ATOM = 0.004
_NEARLY, _MOST_OF_A_NICHE = 0.88, 3
_SECONDS_PER_TASK = 0.25
_BARREN = 0.5  # the share of probes on which the leaders gain


@dataclass(eq=False)
class Contender:
    """One that has no genome was made elsewhere, and does not breed."""

    operator: Operator
    genome: Genome | None = None
    is_bred: bool = False
    gains: list[float] = field(default_factory=list)


class Screening:
    """`name_of` gives a title a number that no other operator has."""

    def __init__(
        self, shapes: Shapes, family: Family, chance: random.Random, name_of: Callable[[str], str]
    ) -> None:
        self._shapes, self._family, self._chance, self._name_of = shapes, family, chance, name_of
        self.contenders: list[Contender] = []
        self.tried: set[Body] = set()
        self._probes: Sequence[Probe] = ()
        self._winners: list[Contender] = []
        self._overrun = 1.0  # what a probe has lately taken, over what it was given

    def admit(self, operators: Iterable[Operator]) -> None:
        new = [each for each in operators if each.body not in self.tried]
        self.tried.update(each.body for each in new)
        self.contenders += map(Contender, new)

    def run(
        self,
        allowance: Allowance,
        probe: Callable[[int], Probe],
        each: float,
        seconds: float,
        present: Sequence[Operator],
    ) -> None:
        """On new probes of `each` seconds.

        Cheap moves are found in passes. Each pass starts where the `present` operators and the
        earlier passes' winners are stuck, so that its winner does something that they cannot.
        """
        probes, end = [probe(n) for n in range(_RUNGS[-1])], allowance.left() - seconds
        passes, self._winners = 1 if self._family == "large" else _PASSES, []
        held, is_barren = {operator.name for operator in present}, False
        for number in range(passes):
            part = (allowance.left() - end) / (passes - number)
            if number and part < _FEWEST * _RUNGS[-1] * each * self._overrun:
                break
            if is_barren:
                probes = fresh_probes(probes, allowance)
            elif self._winners:
                stuck = [*present, *(winner.operator for winner in self._winners)]
                probes = descended(probes, stuck, allowance, _TIMES_A_PROBE * each)
            self._pass(allowance, probes, each, part, _GENERATIONS[passes > 1])
            new = (c for c in self._best_of_niches() if c not in self._winners)
            is_barren = not is_barren and self._family == "small" and self._is_barren(probes)
            winners = (c for c in new if c.operator.name not in held and not is_barren)
            self._winners += list(islice(winners, 1))

    def _is_barren(self, probes: Sequence[Probe]) -> bool:
        """Where a structure is kept, moves that pay in annealing may gain nothing downhill."""
        leaders = self._best_of_niches()[:_FEWEST]
        gained = sum(gain > 0 for each in leaders for gain in each.gains)
        return bool(probes[0].case.plan.kept) and gained < _BARREN * _FEWEST * len(probes)

    def _pass(
        self,
        allowance: Allowance,
        probes: Sequence[Probe],
        each: float,
        seconds: float,
        shares: Sequence[float],
    ) -> None:
        """Of the earlier contenders, those stay that gained most in their niche."""
        end, room = allowance.left() - seconds, seconds * shares[0] / each / _PROBES_PER_CANDIDATE
        if self._probes:
            ranked = self.ranked()
            niches = {_niche(c): c for c in reversed(ranked) if any(c.gains)}
            best = [c for c in ranked if niches.get(_niche(c)) is c][: int(room / 2)]
            self.contenders = [c for c in self.contenders if c in best or c.genome is None]
        for contender in self.contenders:
            contender.gains = []
        self._probes = probes
        for number, share in enumerate(shares):
            part = (allowance.left() - end) * share / sum(shares[number:])
            waiting = sum(not contender.gains for contender in self.contenders)
            count = int(part / each / self._overrun / _PROBES_PER_CANDIDATE) - waiting
            if number and count < _FEWEST:
                continue
            self._add(max(_FEWEST, count), is_bred=number > 0)
            self._climb(allowance, each)

    def ranked(self) -> list[Contender]:
        """Those that have climbed higher come first."""
        scores = self._scores()
        return sorted(self.contenders, key=lambda c: (-len(c.gains), -scores(c, len(c.gains))))

    def leaders(self) -> list[Contender]:
        first = self._winners if self._family != "large" else []
        return list(dict.fromkeys(first + self._best_of_niches()))

    def _best_of_niches(self) -> list[Contender]:
        """The best of each niche first. In a niche, a shorter one that is nearly as good leads."""
        scores, niches, seen = self._scores(), dict[object, list[Contender]](), set()
        for each in self.ranked():
            marks = tuple(each.gains)
            if any(marks) and len(marks) > _RUNGS[0] and marks not in seen:
                seen.add(marks)
                niches.setdefault(_niche(each), []).append(each)
        for niche in niches.values():
            count = len(niche[0].gains)
            least = _NEARLY * scores(niche[0], count)
            close = [c for c in niche if len(c.gains) == count and scores(c, count) >= least]
            niche.insert(
                0, niche.pop(niche.index(min(close, key=lambda c: size_of(c.operator.body))))
            )
        return [niche[place] for place in (0, 1) for niche in niches.values() if niche[place:]]

    def _scores(self) -> Callable[[Contender, int], float]:
        """From 0 to 1, over the first few probes. A gain counts against the usual one there."""
        usual = []
        for number in range(len(self._probes)):
            seen = [c.gains[number] for c in self.contenders if any(c.gains[number : number + 1])]
            usual.append(sorted(seen)[len(seen) * 3 // 4] if seen else 0)

        def score(contender: Contender, count: int) -> float:
            rows = list(zip(contender.gains[:count], usual, self._probes, strict=False))
            total = sum(
                probe.stress * gain / (gain + mark) for gain, mark, probe in rows if gain > 0
            )
            mean = total / (sum(probe.stress for _, mark, probe in rows if mark) or 1)
            return mean * (1 - _COST_OF_AN_ATOM) ** size_of(contender.operator.body)

        return score

    def _add(self, count: int, is_bred: bool) -> None:
        best = self._best_of_niches() if is_bred else []
        parents = [contender.genome for contender in best if contender.genome][:_PARENTS]
        wanted = len(self.contenders) + count
        for _ in range(count * _TRIES):
            genome = self._child(parents) if parents and self._chance.random() < 0.7 else {}
            move = derive(self._shapes, self._family, genome, self._chance)
            if move and move.body not in self.tried:
                self.tried.add(move.body)
                operator = Operator(self._name_of(move.title), move.body, "")
                self.contenders.append(Contender(operator, move.genome, bool(genome)))
            if len(self.contenders) == wanted:
                break

    def _child(self, parents: Sequence[Genome]) -> Genome:
        chance = self._chance
        first, second = (parents[int(len(parents) * chance.random() ** 1.5)] for _ in range(2))
        way = chance.random()
        if way < 0.7:
            return simplified(first, chance) if way < 0.15 else mutated(first, chance)
        return crossed(first, second, chance) if way < 0.85 else composed(first, second)

    def _climb(self, allowance: Allowance, each: float) -> None:
        field_, had = self.contenders, 0
        for rung in _RUNGS:
            if had:
                field_ = self._promoted(field_, had)
            self._probe([c for c in field_ if len(c.gains) < rung], had, rung, allowance, each)
            had = rung

    def _promoted(self, field_: Sequence[Contender], had: int) -> list[Contender]:
        """Variants of one move may not crowd out all the others."""
        scores, counts, promoted = self._scores(), Counter[object](), []
        for each in sorted(field_, key=lambda contender: -scores(contender, had)):
            counts[niche := _niche(each)] += 1
            promoted += [each] * (counts[niche] <= _MOST_OF_A_NICHE + len(field_) // 40)
        return promoted[: max(_FEWEST, round(len(field_) * _PROMOTED))]

    def _probe(
        self, some: Sequence[Contender], first: int, end: int, allowance: Allowance, each: float
    ) -> None:
        parts = in_parts(some, 1 + int(len(some) * each / _SECONDS_PER_TASK))
        length, tasks = allowance.length(each), []
        for probe in self._probes[first:end]:
            for part in parts:
                bodies = [contender.operator.body for contender in part]
                arguments = probe.case.plan, bodies, probe.start, probe.seed, length
                tasks.append(Task(f"probe {probe.seed} {length} {bodies}", gains, arguments))
        before, rows = allowance.spent, allowance.run(tasks)
        if some and not first:
            self._overrun = max(0.3, (allowance.spent - before) / (each * len(some) * end))
        for part, found in zip(parts * (end - first), rows, strict=True):
            for contender, gain in zip(part, found, strict=True):
                contender.gains.append(gain)


def _niche(contender: Contender) -> object:
    return niche_of(contender.genome) if contender.genome else contender.operator.name
