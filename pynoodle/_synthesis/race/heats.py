"""Chooses a small set of operators by letting them solve, under a budget of effort."""

import itertools
import statistics
from collections.abc import Callable, Sequence
from typing import NamedTuple

from pynoodle._formats.spec import SelectionSettings
from pynoodle._loading.definition import MOST_TRAINING_VARIABLES, ProblemDefinition
from pynoodle._model.operator import Body
from pynoodle._native.instance import Stop
from pynoodle._synthesis.distribute.workers import Workers
from pynoodle._synthesis.propose.archive import size_of
from pynoodle._synthesis.race.instances import Descents, RaceInstance

# How many entrants each heat takes, its runs for each, and the divisor of its effort.
_HEATS = ((None, 2, 10), (10, 4, 3), (3, 8, 1))
_RUNS = _HEATS[-1][1]
# Marks the runs in a checkpoint, since those of another search cannot be compared with them.
_SEARCH = "portfolio"

Team = tuple[int, ...]


def race_instances_of(
    definition: ProblemDefinition, kept: Sequence[int], seed: int, workers: Workers, stop: Stop
) -> list[RaceInstance]:
    """Where the spec does not say what to race on, there may be small data alone."""
    instances = definition.instances("race")
    small = not definition.spec.race and all(i.size <= MOST_TRAINING_VARIABLES for i in instances)
    turns = itertools.islice(itertools.cycle(instances), max(_RUNS, len(instances)))
    on = Descents.on if small else RaceInstance.on
    tasks = [workers.submit(on, i, kept, seed * 1000 + n, stop) for n, i in enumerate(turns)]
    return [task.result() for task in tasks]


class HeatResult(NamedTuple):
    partners: Team
    effort: int
    runs: int
    improvements: dict[int, float]


class Race:
    """Entrants are numbers into `bodies`. `known` holds past runs, so that none is run twice."""

    def __init__(
        self,
        bodies: Sequence[Body],
        race_instances: Sequence[RaceInstance],
        settings: SelectionSettings,
        known: dict[str, float],
        workers: Workers,
        stop: Stop,
        after_run: Callable[[float], None],
    ) -> None:
        self._bodies, self._race_instances, self._settings = bodies, race_instances, settings
        self._known, self._workers, self._stop, self._after_run = known, workers, stop, after_run
        self.chosen: Team = ()
        self.heats: list[HeatResult] = []

    def run(self, entrants: Sequence[int]) -> None:
        """Add the best partner for those chosen, while it gains more than the standard error."""
        self.chosen, self.heats = (), []
        standing: list[float] = []
        while len(self.chosen) < self._settings.operators:
            field = [entrant for entrant in entrants if entrant not in self.chosen]
            if not field:
                return
            for size, runs, divisor in _HEATS:
                runs = len(self._race_instances) * runs // _RUNS
                results = self._heat(field[:size], runs, self._settings.effort // divisor)
                field = self._ranked(results)
            if not self.chosen:
                useful = {entrant for heat in self.heats for entrant in self._useful(heat)}
                entrants = sorted(useful) or entrants
                entrants = [
                    e for e in entrants if self._race_instances[0].can_weigh(self._bodies[e])
                ]
            best = results[field[0]]
            if standing and not _beats(best, standing):
                return
            self.chosen, standing = (*self.chosen, field[0]), best

    def leaders(self) -> Team:
        """Those chosen so far, or else the best of the latest heat."""
        if self.chosen or not self.heats:
            return self.chosen
        improvements = self.heats[-1].improvements
        return (max(improvements, key=improvements.__getitem__),)

    def _ranked(self, results: dict[int, list[float]]) -> list[int]:
        """By mean; but of those that the leader does not clearly beat, the shortest is first."""
        order = sorted(results, key=lambda e: (-statistics.fmean(results[e]), e))
        close = [e for e in order if not _beats(results[order[0]], results[e])]
        shortest = min(close, key=lambda entrant: size_of(self._bodies[entrant]))
        return [shortest, *(entrant for entrant in order if entrant != shortest)]

    def _useful(self, heat: HeatResult) -> list[int]:
        """An entrant that could better no start at all is not tried as a partner."""
        idle = statistics.fmean(c.idle() for c in self._race_instances[: heat.runs])
        return [entrant for entrant, mean in heat.improvements.items() if mean > idle]

    def _heat(self, field: Sequence[int], runs: int, effort: int) -> dict[int, list[float]]:
        keys = {
            (entrant, number): f"{[*self.chosen, entrant]} {number} {effort} {_SEARCH}"
            for entrant in field
            for number in range(runs)
        }
        tasks = {
            key: self._workers.submit(
                self._race_instances[number].improvement,
                [self._bodies[member] for member in (*self.chosen, entrant)],
                effort,
                self._stop,
            )
            for (entrant, number), key in keys.items()
            if key not in self._known
        }
        for done, (key, task) in enumerate(tasks.items(), 1):
            self._known[key] = task.result()
            heats = len(self.heats) + done / len(tasks)
            self._after_run(heats / len(_HEATS) / self._settings.operators)
        results = {e: [self._known[keys[e, number]] for number in range(runs)] for e in field}
        means = {entrant: statistics.fmean(each) for entrant, each in results.items()}
        self.heats.append(HeatResult(self.chosen, effort, runs, means))
        return results


def _beats(these: Sequence[float], those: Sequence[float]) -> bool:
    """Whether paired runs differ by more than their standard error."""
    gains = [this - that for this, that in zip(these, those, strict=True)]
    return bool(statistics.fmean(gains) > statistics.stdev(gains) / len(gains) ** 0.5)
