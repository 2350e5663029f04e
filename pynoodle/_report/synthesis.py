"""The report of a synthesis. See docs/report.md."""

import itertools
import json
import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from markupsafe import Markup

from pynoodle._model.comparison import comparisons
from pynoodle._model.results import Candidate, Curves, Generation, Heat, Synthesis
from pynoodle._prolog import parse_operators
from pynoodle._report.charts import line_chart
from pynoodle._report.pages import render
from pynoodle._report.steps import Stage, Steps
from pynoodle._synthesis.setup import Setup

_FRAMES_IF_CHOSEN, _FRAMES_OTHERWISE = 24, 5
# Ctrl-C must end a run within a second, its report included.
_MOST_PICTURED, _MOST_PICTURED_IF_STOPPED = 80, 8
_MOST_IN_A_ROUND = 12
_SHARE_LEFT_OUT = 0.08


@dataclass(frozen=True)
class _Round:
    """The heats for one place in the team. A row has a name, and a result for each heat."""

    heats: list[Heat]
    rows: list[tuple[str, list[float | None]]]
    best: float
    left_out: int


def report_html(setup: Setup, result: Synthesis, operators_file: Path) -> str:
    stage, goal = Stage(setup), setup.model.objective
    others = sorted(
        (c for c in result.operators if c.verified and not c.selected),
        key=lambda c: (c.improvement is None, -(c.improvement or 0), -c.fitness),
    )
    rejected = [c for c in result.operators if not c.verified and not c.selected]
    most = _MOST_PICTURED if result.complete else _MOST_PICTURED_IF_STOPPED
    listed = [each for each in (*result._invented, *others, *rejected) if each.phi]
    steps = dict(_steps(setup, stage, listed[:most]))
    examples = {
        each.name: stage.example(result.scene, each.example)
        for each in result.portfolio[:most]
        if result.scene
    }
    paths = (shlex.quote(str(path)) for path in (setup.definition.path, operators_file))
    return render(
        "report.html.j2",
        result=result,
        others=others,
        rejected=rejected,
        steps=steps,
        examples=examples,
        candidates={each.name: each for each in result.operators},
        curves=list(_curves(result)),
        backdrops=stage.backdrops(),
        command="noodle solve {} INSTANCE --operators {}".format(*paths),
        sense=goal and goal.sense,
        holdout=[(run, comparisons(run, setup.model)) for run in result.holdout],
        charts=list(_charts(result.history)),
        rounds=list(_rounds(result.race)),
        as_json=json.dumps,
    )


def _steps(
    setup: Setup, stage: Stage, candidates: list[Candidate]
) -> Iterator[tuple[str, Steps | None]]:
    """From the printed clauses, so that each picture is of the text beside it."""
    sound = [c for c in candidates if c.verified]
    operators = parse_operators(setup.model, "\n".join(c.source for c in sound)) if sound else []
    bodies = {operator.name: operator.body for operator in operators}
    for candidate in candidates:
        if candidate.verified:
            frames = _FRAMES_IF_CHOSEN if candidate.selected else _FRAMES_OTHERWISE
            yield candidate.name, stage.steps(bodies[candidate.name], frames)
        elif candidate.verdict and (found := candidate.verdict.counterexample):
            yield candidate.name, stage.counterexample(found)


def _curves(result: Synthesis) -> Iterator[tuple[Curves, Markup]]:
    """Without the steep beginning, which would hide how the two end."""
    for each in result.confirmation.curves if result.confirmation else ():
        sides = {"the best portfolio": each.portfolio, "the default moves": each.default}
        shown = {
            name: [point for point in points if point[0] >= _SHARE_LEFT_OUT * each.seconds]
            for name, points in sides.items()
        }
        if series := {name: points for name, points in shown.items() if points}:
            yield each, line_chart(series, "seconds")


def _charts(history: list[Generation]) -> Iterator[Markup]:
    if not history:
        return
    for names in (("best_fitness", "mean_fitness"), ("behaviours", "distinct_programs")):
        series = {
            name.replace("_", " "): [(each.generation, getattr(each, name)) for each in history]
            for name in names
        }
        yield line_chart(series, "generation")


def _rounds(race: list[Heat]) -> Iterator[_Round]:
    for _, group in itertools.groupby(race, key=lambda heat: heat.partners):
        heats = list(group)
        results = [dict(zip(heat.entrants, heat.improvements, strict=True)) for heat in heats]
        names = list(results[0])
        for result in results:
            names.sort(key=lambda name: -result.get(name, float("-inf")))
        rows = [(name, [result.get(name) for result in results]) for name in names]
        best = max(value for result in results for value in result.values())
        yield _Round(heats, rows[:_MOST_IN_A_ROUND], best, len(rows[_MOST_IN_A_ROUND:]))
