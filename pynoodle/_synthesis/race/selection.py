"""The second stage: from the archive, by verification and the race, to the chosen operators."""

import threading
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

from pynoodle._model.errors import InputError
from pynoodle._model.operator import Body, Operator
from pynoodle._model.printing import clause_text
from pynoodle._model.results import Verdict
from pynoodle._native.instance import Stop
from pynoodle._prolog import parse_operators
from pynoodle._search.circuit import path_text
from pynoodle._search.reference import prolog_engine
from pynoodle._synthesis.job import Job
from pynoodle._synthesis.propose.archive import Entry
from pynoodle._synthesis.race.heats import Race, race_instances_of
from pynoodle._synthesis.race.instances import RaceInstance
from pynoodle._synthesis.verify.verification import QUICK, THOROUGH, Finding, StartSet, verify

_BATCH = 16
_TRIES_PER_CANDIDATE = 10
_SALVAGE_SECONDS = 0.3


@dataclass
class Entrant:
    body: Body
    entry: Entry
    verdict: Verdict | None = None
    confirmed: bool = False
    path: str = path_text(None)
    # The earliest entrant that lifts to the same moves, and races for both.
    represented_by: int | None = None

    @property
    def verified(self) -> bool:
        return self.verdict is not None and self.verdict.verified


class Selection:
    def __init__(self, job: Job) -> None:
        self._job, self._setup = job, job.setup
        self.entrants: list[Entrant] = []
        self.chosen: Sequence[int] = ()
        self.race: Race | None = None

    def run(self) -> None:
        with self._job.timing("verification"):
            self._verify_candidates()
        with self._job.timing("race"):
            self._race()

    def salvage(self) -> None:
        """When stopped: the race's choice so far, or else the fittest that verifies at once."""
        self.chosen = self.chosen or (self.race.leaders() if self.race else ())
        if self.chosen:
            return
        if not any(entrant.verified for entrant in self.entrants):
            start_sets, stop = self._job.start_sets(QUICK), Stop()
            timer = threading.Timer(_SALVAGE_SECONDS, stop.set)
            timer.start()
            for entry in self._by_fitness(self._job.state.archive.keepers()[:200]):
                finding = _first_verified(entry, start_sets, self._setup.kept, stop)
                if not stop:
                    self.entrants.append(Entrant(finding[0], entry, finding[1].verdict))
                if stop or self.entrants[-1].verified:
                    break
            timer.cancel()
        self.chosen = [i for i, entrant in enumerate(self.entrants) if entrant.verified][:1]

    def _by_fitness(self, entries: Sequence[Entry]) -> list[Entry]:
        operators = [Operator("", entry.spellings[0].body, "") for entry in entries]
        scores = self._setup.scores(operators, self._setup.formula, "native", by_hand=False)
        order = sorted(range(len(entries)), key=lambda i: -round(scores[i].fitness, 9))
        return [entries[i] for i in order]

    def _in_order_of_promise(self) -> Iterator[Entry]:
        """Three of the shortest, the fitter first among equals, for each one of the fittest."""
        fittest = self._by_fitness(self._job.state.archive.keepers())
        shortest = sorted(fittest, key=lambda entry: entry.spellings[0].size)
        seen: set[int] = set()
        for turn in range(len(fittest)):
            for entry in (*shortest[3 * turn : 3 * turn + 3], fittest[turn]):
                if id(entry) not in seen:
                    seen.add(id(entry))
                    yield entry

    def _verify_candidates(self) -> None:
        job, wanted = self._job, self._setup.spec.selection.candidates
        job.tell("verification", 0, wanted)
        entries = list(self._in_order_of_promise())[: wanted * _TRIES_PER_CANDIDATE]
        arguments = job.start_sets(QUICK), self._setup.kept, job.stop
        passed = 0
        for start in range(0, len(entries), _BATCH):
            batch = entries[start : start + _BATCH]
            tasks = [job.workers.submit(_first_verified, entry, *arguments) for entry in batch]
            for entry, task in zip(batch, tasks, strict=True):
                body, finding = task.result()
                if passed < wanted:
                    self.entrants.append(entrant := Entrant(body, entry, finding.verdict))
                    entrant.confirmed = entrant.verified and self.prolog_agrees(body)
                    passed += entrant.confirmed
                    job.tell("verification", passed, wanted, f"{len(self.entrants)} tried")
            if passed == wanted:
                break

    def prolog_agrees(self, body: Body) -> bool:
        """Whether the printed clause passes Prolog's checks and has the same neighbours there."""
        model = self._setup.model
        try:
            (operator,) = parse_operators(model, clause_text("candidate", body, model))
            return all(
                Counter(map(tuple, prolog_engine(instance).neighbours(operator, values)))
                == Counter(map(tuple, instance.neighbours(body, values)))
                for instance, values in self._setup.training_set.samples[:2]
            )
        except InputError:
            return False

    def _race(self) -> None:
        job, setup = self._job, self._setup
        job.tell("race", 0, 1)
        race_instances = race_instances_of(
            setup.definition, setup.kept, job.state.seed, job.workers, job.stop
        )
        self._find_paths(race_instances[0])

        def after_run(done: float) -> None:
            job.tell("race", done, 1)
            job.save()

        bodies = [entrant.body for entrant in self.entrants]
        settings, runs = setup.spec.selection, job.state.runs
        self.race = Race(bodies, race_instances, settings, runs, job.workers, job.stop, after_run)
        while True:
            field = [
                number
                for number, entrant in enumerate(self.entrants)
                if entrant.confirmed and entrant.verified and entrant.represented_by is None
            ]
            self.race.run(field)
            if self._pass_thorough_verification(self.race.chosen):
                self.chosen = self.race.chosen
                return

    def _find_paths(self, race_instance: RaceInstance) -> None:
        first_with: dict[Hashable, int] = {}
        for number, entrant in enumerate(self.entrants):
            alone = race_instance.plan_with([entrant.body])
            if entrant.confirmed and (lifting := alone.liftings()[0]):
                entrant.path = path_text(lifting)
                if first_with.setdefault(lifting, number) != number:
                    entrant.represented_by = first_with[lifting]

    def _pass_thorough_verification(self, chosen: Sequence[int]) -> bool:
        job, kept = self._job, self._setup.kept
        start_sets = job.start_sets(THOROUGH)
        entrants = [self.entrants[number] for number in chosen]
        arguments = start_sets, kept, THOROUGH.steps, job.stop
        tasks = [job.workers.submit(verify, entrant.body, *arguments) for entrant in entrants]
        for entrant, task in zip(entrants, tasks, strict=True):
            entrant.verdict = task.result().verdict
        return all(entrant.verified for entrant in entrants)


def _first_verified(
    entry: Entry, start_sets: Sequence[StartSet], kept: Sequence[int], stop: Stop
) -> tuple[Body, Finding]:
    """The shortest spelling that passes; or else the shortest, with its counterexample."""
    tried = []
    for spelling in entry.spellings:
        tried.append((spelling.body, verify(spelling.body, start_sets, kept, QUICK.steps, stop)))
        if tried[-1][1].verdict.verified:
            return tried[-1]
    return tried[0]
