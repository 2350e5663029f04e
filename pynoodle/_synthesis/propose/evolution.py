"""Grammatical evolution on derivation trees: one generation from the last."""

import random
from collections.abc import Sequence

from pynoodle._formats.spec import EvolutionSettings
from pynoodle._synthesis.propose.grammar import Rules
from pynoodle._synthesis.propose.trees import Breeder, Tree


class Evolution:
    """Each generation has random numbers of its own, so a run can be taken up at any of them."""

    def __init__(self, rules: Rules, settings: EvolutionSettings, seed: int) -> None:
        self.breeder = Breeder(rules, settings.max_depth)
        self._settings, self._seed = settings, seed

    def first(self) -> list[Tree]:
        settings = self._settings
        return self.breeder.population(settings.population, settings.initial_depth, self._random(0))

    def next(
        self, generation: int, parents: Sequence[Tree], fitness: Sequence[float]
    ) -> list[Tree]:
        settings, rng, count = self._settings, self._random(generation), len(parents)

        def tournament() -> Tree:
            entrants = [int(rng.random() * count) for _ in range(settings.tournament)]
            return parents[max(entrants, key=fitness.__getitem__)]

        ranked = sorted(range(count), key=fitness.__getitem__, reverse=True)
        children = [parents[i] for i in ranked[: settings.elites]]
        while len(children) < count:
            pair = tournament(), tournament()
            if rng.random() < settings.crossover:
                pair = self.breeder.cross(*pair, rng)
            for child in pair:
                for _ in range(settings.mutations):
                    child = self.breeder.mutate(child, rng)
                children.append(child)
        return children[:count]

    def _random(self, generation: int) -> random.Random:
        return random.Random(f"{self._seed}/{generation}")
