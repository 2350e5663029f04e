"""Results as text for people."""

import json
import shlex
import textwrap
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from pynoodle._api.solution import Solution
from pynoodle._model.comparison import comparisons
from pynoodle._model.model import Model
from pynoodle._model.results import Check, Score, Synthesis, Verdict
from pynoodle._report.rows import cell_text, tour_of

_LONGEST_SHOWN, _MOST_ROWS, _MOST_COLUMNS = 2000, 60, 12


def score_lines(score: Score) -> Iterator[str]:
    yield f"{score.name}: fitness {score.fitness:.6f}"
    yield from (f"  {name:<10} {value:.6f}" for name, value in score.phi.items())


def verdict_lines(verdict: Verdict) -> Iterator[str]:
    if found := verdict.counterexample:
        yield f"{verdict.name}: breaks {found.broken} on {found.instance}"
        yield f"  from {json.dumps(found.start)}"
        yield f"  to   {json.dumps(found.neighbour)}"
        return
    if not verdict.verified:
        cause = "no configuration to start from was found"
        if any(check.configurations for check in verdict.checks):
            cause = "it takes too many steps to find a move"
        yield f"{verdict.name}: not verified, as {cause}"
    elif verdict.kept and not verdict.checks:
        yield f"{verdict.name}: is a large move, whose repairer is given every constraint"
    elif verdict.kept:
        kept = ", ".join(verdict.kept)
        yield f"{verdict.name}: kept {kept} in all that was tried (evidence, not proof)"
    else:
        yield f"{verdict.name}: has nothing to keep, as the spec keeps no constraint type"
    for check in verdict.checks:
        if check.exhaustive:
            reach = {True: "; connects them", False: "; does not connect them", None: ""}
            yield f"  {check.instance}: all {_counts([check])}{reach[check.connected]}"
    if sampled := [check for check in verdict.checks if not check.exhaustive]:
        where = sampled[0].instance
        if len(sampled) > 1:
            where = f"{len(sampled)} instances, {where} to {sampled[-1].instance}"
        yield f"  {where}: a sample of {_counts(sampled)}"


def _counts(checks: Sequence[Check]) -> str:
    configurations = sum(check.configurations for check in checks)
    return f"{configurations:,} configurations, {sum(check.neighbours for check in checks):,} moves"


def synthesis_lines(
    result: Synthesis, model: Model, given: Sequence[object], out: Path
) -> Iterator[str]:
    """`given` are the words with which `solve` would load one of the instances."""
    counts = result.counts
    if not result.complete:
        yield "Stopped early. This is the best so far; --resume goes on.\n"
    candidates = {candidate.name: candidate for candidate in result.selected}
    for each in (each for each in result.portfolio if each.is_invented):
        candidate = candidates[each.name]
        known = f"known as {candidate.known_as}; " if candidate.known_as else ""
        fitness = f"fitness {candidate.fitness:.3f}, " if candidate.phi else ""
        yield textwrap.fill(each.explanation, 100, initial_indent="% ", subsequent_indent="% ")
        yield f"% {fitness}weight {each.weight:g}, {known}{candidate.path}"
        yield candidate.source
    if kept := [f"{e.name} (weight {e.weight:g})" for e in result.portfolio if not e.is_invented]:
        yield textwrap.fill(f"Default moves kept: {', '.join(kept)}.", 100)
    if counts["behaviours"]:
        yield (
            f"On small instances: met {counts['behaviours']:,} behaviours;"
            f" {counts['behaviours_keeping']:,} keep the constraints in training."
        )
    yield (
        f"Tried {counts.get('screened', 0):,} operators in real searches."
        f" Verified {counts['verified']}, chose {len(result._invented)}."
    )
    if also := sorted({c.known_as for c in result.operators if c.known_as}):
        yield f"Known moves among the verified: {', '.join(also)}."
    if result.portfolio:
        yield textwrap.fill(result._headline, 100)
    if result.outcome == "better" and not result._invented:
        yield "The gain comes from the choice and the weights of default moves alone."
    for run in result.holdout:
        yield f"Held out, {run.instance}: start {run.start}, chosen operators {run.chosen}."
        for (_, reached), said in zip(run._baselines, comparisons(run, model), strict=True):
            yield f"  {said.headline} {said.rest} ({reached})."
    yield f"Report: {out / 'report.html'}"
    if result.selected or result.portfolio:
        words = *given, "--operators", out / "operators.pl"
        yield f"Next: noodle solve {shlex.join(map(str, words))}"
    if result.complete and result._none_passed:
        yield "No operator passed. Keep fewer constraint types, or raise enumeration.size."


def seeds_lines(results: Sequence[Synthesis], complete: bool, out: Path) -> Iterator[str]:
    from pynoodle._synthesis.folder import seed_folder

    for result in results:
        names = ", ".join(candidate.name for candidate in result._invented) or "the default moves"
        runs = (f"; {run.instance} {run.chosen}" for run in result.holdout)
        yield f"{seed_folder(out, result.seed)}: {names}{''.join(runs)}"
    if not complete:
        yield "Stopped early; --resume goes on."


def solution_lines(solution: Solution, with_configuration: bool) -> Iterator[str]:
    yield from (f"{fact:<16} {_printable(value)}" for fact, value in solution._facts())
    if with_configuration and solution.solution and not solution.proven_infeasible:
        yield _fitted("solution", json.dumps(solution.solution))
        yield from _labelled_lines(solution)


def _fitted(fact: str, text: str) -> str:
    return f"{fact:<16} {text if len(text) <= _LONGEST_SHOWN else 'use --out or --json'}"


def _labelled_lines(solution: Solution) -> Iterator[str]:
    """Where the data have labels, the solution again in those."""
    if not solution._loaded.labels:
        return
    if tour := tour_of(solution._loaded, solution._values):
        stops = [label for label, _ in groupby(label for _, label in tour)]
        yield _fitted("tour", _printable(cell_text(stops)))
        return
    rows = solution._rows(())
    if len(rows.cells) <= _MOST_ROWS and len(rows.header) <= _MOST_COLUMNS:
        table = [
            [_printable(cell_text(cell)) for cell in row] for row in (rows.header, *rows.cells)
        ]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        yield ""
        yield from ("  ".join(map(str.ljust, row, widths)).rstrip() for row in table)


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)
