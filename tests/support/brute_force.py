"""Checks what Noodle makes of a generated MiniZinc model against all of its assignments."""

import os
import random
import re
import shutil
import subprocess
from collections import defaultdict
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import pytest
from support.drawn_arguments import Draw, drawn
from support.gecode import feasible_values
from support.global_meanings import GLOBALS
from support.samples import saved

from pynoodle import load
from pynoodle._minizinc.flatzinc.flat import Output, Variable
from pynoodle._minizinc.importer.importing import import_flat
from pynoodle._minizinc.importer.instance import ImportedInstance
from pynoodle._minizinc.importer.naming import Places

ROUNDS = int(os.environ.get("NOODLE_MINIZINC_ROUNDS", "0"))
"""Set it for a wider campaign: so many draws of each case, in every form."""

FORMS = {
    "root": ("{c}", lambda holds, _: holds),
    "reified": ("{b} <-> ({c})", lambda holds, b: holds == b),
    "implied": ("{b} -> ({c})", lambda holds, b: holds or not b),
    "negated": ("not ({c})", lambda holds, _: not holds),
}


@cache
def minizinc_version():
    if not shutil.which("minizinc"):
        return ()
    said = subprocess.run(["minizinc", "--version"], capture_output=True, text=True, check=True)
    return tuple(map(int, re.search(r"version (\d+)\.(\d+)", said.stdout).groups()))


def needs_version(*version):
    reason = f"needs MiniZinc {version[0]}.{version[1]}"
    return pytest.mark.skipif(minizinc_version() < version, reason=reason)


class Part(NamedTuple):
    """Items of a model, and the values that `shown` takes in its solutions."""

    items: list
    shown: list
    right: set


def global_part(name, form, seed, prefix="v"):
    meaning, seeds = GLOBALS[name], random.Random(f"{name} {seed}")
    for _ in range(1 if seed % 4 == 3 else 60):  # mostly, until it can both hold and fail
        draw = Draw(seeds, meaning.shortest, prefix)
        arguments = list(map(drawn, meaning.arguments(draw)))

        def holds(assignment, arguments=arguments):
            return bool(meaning.holds(*(argument.value(assignment) for argument in arguments)))

        if len(set(map(holds, draw.assignments()))) == 2:
            break
    call = meaning.call
    call = call if "{}" in call else f"{call}({', '.join(['{}'] * len(arguments))})"
    template, is_solution = FORMS[form]
    truth = draw.fresh("bool", "var bool", [False, True]) if "{b}" in template else drawn(True)
    constraint = template.format(c=call.format(*(a.text for a in arguments)), b=truth.text)
    right = {draw.seen(a) for a in draw.assignments() if is_solution(holds(a), truth.value(a))}
    return Part([*draw.declarations(), f"constraint {constraint};"], draw.shown(), right)


def model_of(parts):
    """`seen` ends in a free variable, or else the compiler might not hand it to the solver."""
    items = [item for part in parts for item in part.items]
    empty = sorted(set(re.findall(r"\bno_(\w+)", " ".join(items))))
    shown = [each for part in parts for each in part.shown]
    lines = ['include "globals.mzn";', *items]
    lines += [f"array [1..0] of {kind.replace('_', ' ')}: no_{kind} = [];" for kind in empty]
    lines.append(f"array [1..{len(shown) + 1}] of var -99..99: seen :: add_to_output;")
    lines += [f"constraint seen[{at}] = ({each});" for at, each in enumerate(shown, 1)]
    return "\n".join(lines) + "\n"


def check_parts(folder, parts):
    """Each part has its solutions and no others, and `solve` says what is so of the whole.

    Parts share no variable. They share a model because compiling takes most of the time.
    """
    problem = load(saved(folder, "model.mzn", model_of(parts)))
    instance = problem.instance([])
    answer = problem.solve(instance, iterations=200)
    if not all(part.right for part in parts):
        assert not answer.feasible, model_of(parts)
        assert answer.proven_infeasible or not instance.exact, model_of(parts)
        return
    assert not answer.proven_infeasible, model_of(parts)
    assert answer.feasible or len(parts) > 1, model_of(parts)
    flat = instance.flattened.flat
    seen, at = next(output.items for output in flat.outputs if output.name == "seen"), 0
    for part in parts:
        cells = slice(at, at := at + len(part.shown))
        found = _solutions(flat, seen[cells])
        lost, gained = sorted(part.right - found)[:3], sorted(found - part.right)[:3]
        assert not lost + gained, f"lost {lost}, gained {gained}\n{model_of([part])}"
        assert not answer.feasible or tuple(answer.solution["seen"][cells]) in part.right


def check_batch(folder, parts):
    """One part with no solution would hide the rest, so each of those gets a model to itself."""
    for batch in ([p for p in parts if p.right], *([p] for p in parts if not p.right)):
        if batch:
            check_parts(folder, batch)


def _variables(constraint):
    flat = (item for a in constraint.arguments for item in (a if isinstance(a, list) else [a]))
    return [item for item in flat if isinstance(item, Variable)]


def _solutions(flat, seen):
    """Of the part of a flat model that is connected to `seen`."""
    mentions = defaultdict(list)
    for constraint in flat.constraints:
        for variable in _variables(constraint):
            mentions[variable].append(constraint)
    pending, reached = [item for item in seen if isinstance(item, Variable)], set()
    while pending:
        if (variable := pending.pop()) not in reached:
            reached.add(variable)
            pending += [each for c in mentions[variable] for each in _variables(c)]
    indices = (range(len(seen)),)
    part = replace(
        flat,
        variables=[variable for variable in flat.variables if variable in reached],
        constraints=[c for c in flat.constraints if not reached.isdisjoint(_variables(c))],
        outputs=[Output("seen", indices, seen, False, "seen", indices)],
    )
    instance = ImportedInstance(import_flat(part, Places({}), flat.file), "")
    every = feasible_values(instance, look_ahead=True)
    return {tuple(instance.configuration(values)["seen"]) for values in every}
