"""Finds the operators of one family that gain most: it draws, probes and breeds them in turn."""

import math
import random
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice

from pynoodle._model.operator import Body, Operator
from pynoodle._synthesis.distribute.workers import in_parts
from pynoodle._synthesis.learn.allowance import Allowance, Stage, Task
from pynoodle._synthesis.learn.probes import Probe, descended, fresh_probes, gains
from pynoodle._synthesis.moves.choices import (
    Genome,
    composed,
    crossed,
    mutated,
    simplifications,
)
from pynoodle._synthesis.moves.grammar import Family, derive, niche_of
from pynoodle._synthesis.moves.shapes import Shapes
from pynoodle._synthesis.propose.archive import size_of

# Successive halving: how many probes a candidate has had at each rung, and the share that goes on.
_RUNGS, _PROMOTED = (2, 5, 11), 0.25
_PROBES_PER_CANDIDATE = 2 + 3 * _PROMOTED + 6 * _PROMOTED**2
_GENERATIONS = (0.4, 0.3, 0.3), (0.65, 0.35)  # their shares of a lone pass, and of one of several
_PASSES, _ROOM_FOR_A_PASS, _TIMES_A_PROBE = 4, 180, 3  # the room is in candidates
_FEWEST, _PARENTS, _TRIES = 4, 8, 12
# Large moves get few repairs in a probe, so a long one more often leads by luck.
_COST_OF_AN_ATOM: dict[Family, float] = {"small": 0.004, "order": 0.004, "large": 0.012}
_NEARLY, _MOST_OF_A_NICHE, _MOST_PRUNED = 0.88, 3, 4
_SECONDS_PER_TASK = 0.25
_FEWEST_GAINS_OF_A_LARGE_MOVE = 2
_BARREN = 0.5  # the share of probes on which the leaders gain


@dataclass(eq=False)
class Contender:
    """One that has no genome was made elsewhere, and does not breed."""

    operator: Operator
    genome: Genome | None = None
    is_bred: bool = False
    gains: list[float] = field(default_factory=list)
    is_padded: bool = False  # a simpler form of it has done nearly as well


class Screening:
    """`name_of` gives a title a number that no other operator has."""

    def __init__(
        self, shapes: Shapes, family: Family, chance: random.Random, name_of: Callable[[str], str]
    ) -> None:
        self._shapes, self._family, self._chance, self._name_of = shapes, family, chance, name_of
        self.contenders: list[Contender] = []
        self.tried: set[Body] = set()
        self.has_escaped = False  # whether any has gained where a search ended
        self._probes: Sequence[Probe] = ()
        self._winners: list[Contender] = []
        self._overrun = 1.0  # what a probe has lately taken, over what it was given

    def admit(self, operators: Iterable[Operator]) -> None:
        new = [each for each in operators if each.body not in self.tried]
        self.tried.update(each.body for each in new)
        self.contenders += map(Contender, new)

    def run(
        self, stage: Stage, probe: Callable[[int], Probe], each: float, present: Sequence[Operator]
    ) -> None:
        """On new probes of `each` seconds. It may leave some of the stage, if nothing gains.

        Cheap moves are found in passes. Each pass starts where the `present` operators and the
        earlier passes' winners are stuck, so that its winner does something that they cannot.
        """
        allowance, probes = stage.allowance, [probe(n) for n in range(_RUNGS[-1])]
        room = stage.left() / (each * self._overrun * _PROBES_PER_CANDIDATE)
        passes = (
            1 if self._family == "large" else max(2, min(_PASSES, int(room / _ROOM_FOR_A_PASS)))
        )
        held, is_barren, self._winners = {operator.name for operator in present}, False, []
        for number in range(passes):
            part = stage.part(1 / (passes - number))
            if number and part.left() < _FEWEST * _RUNGS[-1] * each * self._overrun:
                break
            if is_barren:
                probes = fresh_probes(probes, allowance)
            elif self._winners:
                stuck = [*present, *(winner.operator for winner in self._winners)]
                probes = descended(probes, stuck, allowance, _TIMES_A_PROBE * each)
            self._pass(part, probes, each, _GENERATIONS[passes > 1])
            new = (c for c in self._best_of_niches() if c not in self._winners)
            is_barren = not is_barren and self._family == "small" and self._is_barren(probes)
            winners = (c for c in new if c.operator.name not in held and not is_barren)
            self._winners += list(islice(winners, 1))
            if not (is_barren or self.leaders()):
                break

    def _is_barren(self, probes: Sequence[Probe]) -> bool:
        """Where a structure is kept, moves that pay in annealing may gain nothing downhill."""
        leaders = self._best_of_niches()[:_FEWEST]
        gained = sum(gain > 0 for each in leaders for gain in each.gains)
        return bool(probes[0].case.plan.kept) and gained < _BARREN * _FEWEST * len(probes)

    def _pass(
        self, stage: Stage, probes: Sequence[Probe], each: float, shares: Sequence[float]
    ) -> None:
        """Of the earlier contenders, those stay that gained most in their niche."""
        if self._probes:
            ranked, room = self.ranked(), stage.left() * shares[0] / each / _PROBES_PER_CANDIDATE
            niches = {_niche(c): c for c in reversed(ranked) if any(c.gains)}
            best = [c for c in ranked if niches.get(_niche(c)) is c][: max(_FEWEST, int(room / 3))]
            self.contenders = [c for c in self.contenders if c in best or c.genome is None]
        for contender in self.contenders:
            contender.gains, contender.is_padded = [], False
        self._probes = probes
        for number, share in enumerate(shares):
            part = stage.left() * share / sum(shares[number:])
            waiting = sum(not contender.gains for contender in self.contenders)
            count = int(part / each / self._overrun / _PROBES_PER_CANDIDATE) - waiting
            if number and count < _FEWEST:
                continue
            self._add(max(_FEWEST, count), is_bred=number > 0)
            self._climb(stage.allowance, each)
            self._note_escapes()
        if self._family != "large":
            self._prune(stage.allowance, each)

    def _prune(self, allowance: Allowance, each: float) -> None:
        """Breeding leaves parts and tests that do nothing, so the best are tried without each."""
        had, end = len(self.contenders), _RUNGS[-1]
        simpler = {
            leader: list(map(self._add_one, simplifications(leader.genome or {})))
            for leader in self._best_of_niches()[:_MOST_PRUNED]
        }
        self._probe(self.contenders[had:], 0, end, allowance, each)
        scores = self._scores()
        known = {c.operator.body: scores(c, end) for c in self.contenders if len(c.gains) == end}
        for leader, bodies in simpler.items():
            least = _NEARLY * known.get(own := leader.operator.body, math.inf)
            leader.is_padded = any(known.get(body, 0) >= least for body in bodies if body != own)

    def _note_escapes(self) -> None:
        pairs = (pair for c in self.contenders for pair in zip(self._probes, c.gains, strict=False))
        self.has_escaped |= any(probe.is_stuck and gain > 0 for probe, gain in pairs)

    def ranked(self) -> list[Contender]:
        """Those that have climbed higher come first."""
        scores = self._scores()
        return sorted(self.contenders, key=lambda c: (-len(c.gains), -scores(c, len(c.gains))))

    def leaders(self) -> list[Contender]:
        best = self._best_of_niches()
        if self._family == "large":
            return [c for c in best if sum(g > 0 for g in c.gains) >= _FEWEST_GAINS_OF_A_LARGE_MOVE]
        return list(dict.fromkeys(self._winners + best))

    def _best_of_niches(self) -> list[Contender]:
        """The best of each niche first. In a niche, a shorter one that is nearly as good leads."""
        scores, niches, seen = self._scores(), dict[object, list[Contender]](), set()
        for each in self.ranked():
            marks = tuple(each.gains)
            if any(marks) and len(marks) > _RUNGS[0] and marks not in seen and not each.is_padded:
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
        """From 0 to 1, over the first few probes. A gain counts against the others on its probe."""
        seen = [
            sorted(gain for c in self.contenders for gain in c.gains[n : n + 1] if gain > 0)
            for n in range(len(self._probes))
        ]

        def score(contender: Contender, count: int) -> float:
            rows = list(zip(contender.gains[:count], seen, self._probes, strict=False))
            total = sum(probe.stress * _worth(gain, others) for gain, others, probe in rows)
            mean = total / (sum(probe.stress for _, others, probe in rows if others) or 1)
            return mean * (1 - _COST_OF_AN_ATOM[self._family]) ** size_of(contender.operator.body)

        return score

    def _add(self, count: int, is_bred: bool) -> None:
        best = self._best_of_niches() if is_bred else []
        parents = [contender.genome for contender in best if contender.genome][:_PARENTS]
        wanted = len(self.contenders) + count
        for _ in range(count * _TRIES):
            self._add_one(self._child(parents) if parents and self._chance.random() < 0.7 else {})
            if len(self.contenders) == wanted:
                break

    def _add_one(self, genome: Genome) -> Body:
        move = derive(self._shapes, self._family, genome, self._chance)
        if move and move.body not in self.tried:
            self.tried.add(move.body)
            operator = Operator(self._name_of(move.title), move.body, "")
            self.contenders.append(Contender(operator, move.genome, bool(genome)))
        return move.body if move else ()

    def _child(self, parents: Sequence[Genome]) -> Genome:
        chance = self._chance
        first, second = (parents[int(len(parents) * chance.random() ** 1.5)] for _ in range(2))
        way = chance.random()
        if way < 0.15 and (simpler := simplifications(first)):
            return chance.choice(simpler)
        if way < 0.7:
            return mutated(first, chance)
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
                arguments = probe.case.plan, bodies, probe.start, probe.seed, probe.freed, length
                tasks.append(Task(f"probe {probe.seed} {length} {bodies}", gains, arguments))
        before, rows = allowance.spent, allowance.run(tasks)
        if some and end == _RUNGS[0]:
            self._overrun = max(0.7, (allowance.spent - before) / (each * len(some) * end))
        for part, found in zip(parts * (end - first), rows, strict=True):
            for contender, gain in zip(part, found, strict=True):
                contender.gains.append(gain)


def _worth(gain: float, others: Sequence[float]) -> float:
    """Its size tells where gains are rare, and its rank where nearly every move gains much."""
    if gain <= 0 or not others:
        return 0
    rank = (bisect_left(others, gain) + bisect_right(others, gain)) / 2 / len(others)
    return 0.7 * gain / (gain + others[len(others) * 3 // 4]) + 0.3 * rank**2


def _niche(contender: Contender) -> object:
    return niche_of(contender.genome) if contender.genome else contender.operator.name
