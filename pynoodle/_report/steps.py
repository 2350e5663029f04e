"""What operators do, as frames to step through. Every frame is a neighbour from the engine."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from markupsafe import Markup

from pynoodle._model.errors import InfeasibleError
from pynoodle._model.layout import Values, flatten
from pynoodle._model.operator import Body
from pynoodle._model.results import Counterexample, Scene
from pynoodle._native.instance import Instance
from pynoodle._report import svg
from pynoodle._report.pictures import Picture, picture_of
from pynoodle._search.budget import EFFORT_PER_SECOND, Budget
from pynoodle._search.circuit import sole_circuit
from pynoodle._search.diagnosis import in_users_units
from pynoodle._search.start import find_start
from pynoodle._synthesis.propose.training import Sample
from pynoodle._synthesis.setup import Setup

_MOST_LISTED, _MOST_DRAWN, _STEPS = 1000, 150, 500_000
_MOST_IN_A_SCENE = 50_000
_BEST_TOUR_SIZES = range(9, 13)


@dataclass(frozen=True)
class Frame:
    before: Markup
    after: Markup
    caption: str


@dataclass(frozen=True)
class Steps:
    kind: str
    heading: str
    frames: list[Frame]


@dataclass
class _Scene:
    """A start. Its backdrop is written once, and every frame refers to it."""

    id: str
    instance: Instance
    start: Values

    @cached_property
    def picture(self) -> Picture:
        return picture_of(self.instance, self.start)

    def frame(self, neighbour: Values) -> Frame:
        picture, backdrop = self.picture, svg.tag("use", href=f"#{self.id}")
        before, after = (
            svg.image(picture.width, picture.height, label, [backdrop, marks])
            for label, marks in zip(("Before", "After"), picture.move(neighbour), strict=True)
        )
        return Frame(before, after, " · ".join(self._effects(neighbour)))

    def changes(self, neighbour: Values) -> int:
        return sum(a != b for a, b in zip(self.start, neighbour, strict=True))

    def _effects(self, neighbour: Values) -> Iterator[str]:
        old, new = (
            in_users_units(self.instance, each, self.instance.evaluate(each))
            for each in (self.start, neighbour)
        )
        yield f"changes {self.changes(neighbour)} of {len(neighbour)} variables"
        if self.instance.model.objective:
            yield f"objective {old.objective:,} → {new.objective:,}"
        for name, violation in new.violations.items():
            if violation != old.violations[name]:
                yield f"violation of {name} {old.violations[name]} → {violation}"


class Stage:
    """The scenes of one report."""

    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        self._used: dict[str, _Scene] = {}

    def steps(self, body: Body, most: int) -> Steps | None:
        """Evenly spaced neighbours, on the first scene where the operator has any."""
        for scene in self._scenes:
            cursor = scene.instance.cursor(body, scene.start, _STEPS)
            listed = cursor.take(_MOST_LISTED)
            if not (distinct := list(dict.fromkeys(map(tuple, listed)))):
                continue
            count, shown = len(distinct), min(most, len(distinct))
            spaced = [distinct[(2 * i + 1) * count // (2 * shown)] for i in range(shown)]
            # A move of middling size shows best what the operator does, so one of those opens.
            sizes = [scene.changes(neighbour) for neighbour in spaced]
            first = sizes.index(sorted(sizes)[shown // 2])
            spaced = spaced[first:] + spaced[:first]
            is_cut = len(listed) == _MOST_LISTED or cursor.out_of_budget()
            heading = f"{shown} of {'at least ' * is_cut}{count:,} distinct neighbours"
            return self._steps(scene, f"{heading} on {scene.instance.name}", spaced)
        return None

    def counterexample(self, found: Counterexample) -> Steps | None:
        if not self._scenes:
            return None
        named = [i for i in self._setup.verification_instances if i.name == found.instance]
        if len(named) != 1 or named[0].size > _MOST_DRAWN:
            return None
        start, end = (flatten(named[0].blocks, c) for c in (found.start, found.neighbour))
        scene = _Scene(f"broken-{len(self._used)}", named[0], start)
        return self._steps(scene, f"The counterexample, on {found.instance}", [end])

    def example(self, scene: Scene, changes: Sequence[tuple[int, int]]) -> Steps | None:
        """One move on the user's own data."""
        named = [each for each in self._setup.real_instances if each.name == scene.instance]
        fitting = [each for each in named if each.size == len(scene.values) <= _MOST_IN_A_SCENE]
        if not fitting or not changes:
            return None
        end = list(scene.values)
        for place, value in changes:
            end[place] = value
        shown = self._used.get("search") or _Scene("search", fitting[0], scene.values)
        return self._steps(shown, f"A move in a search on {scene.instance}", [end])

    def backdrops(self) -> Markup:
        scenes = self._used.values()
        return Markup().join(svg.tag("g", [s.picture.backdrop()], id=s.id) for s in scenes)

    def _steps(self, scene: _Scene, heading: str, neighbours: Sequence[Values]) -> Steps:
        self._used[scene.id] = scene
        return Steps(scene.picture.kind, heading, list(map(scene.frame, neighbours)))

    @cached_property
    def _scenes(self) -> list[_Scene]:
        """Training configurations, largest first; but tours read best with about ten stops."""
        setup = self._setup
        if not setup.definition.has_small_instances:
            return []
        starts = sorted(setup.training_set.samples, key=lambda sample: -sample.instance.size)
        sized = (i for i in setup.verification_instances if i.size in _BEST_TOUR_SIZES)
        if (tour := next(sized, None)) and sole_circuit(tour):
            with contextlib.suppress(InfeasibleError):
                values = find_start(tour, setup.kept, 0, Budget(None, EFFORT_PER_SECOND // 20))
                if not tour.violation(values, setup.kept):
                    starts.insert(0, Sample(tour, values))
        return [_Scene(f"scene-{i}", *start) for i, start in enumerate(starts)]
