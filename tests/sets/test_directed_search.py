"""Searching and synthesising with sets."""

import itertools
import json
import random
import shutil
from collections import Counter

import pytest
from support.set_models import KINDS, family, source_of

import pynoodle
from pynoodle._model.shipped import shipped
from pynoodle._model.strategies import STRATEGIES
from pynoodle._native import _core
from pynoodle._native.instance import Instance
from pynoodle._prolog import parse_model
from pynoodle._search.budget import Budget

HOME = shipped("experiments")
DIRECTED = ("cds", "cds-preserving", "cds-preserving-full")
KNAPSACK = """
parameter weight[I in 1..10] = 3 + I * 7 mod 11.
parameter worth[I in 1..10] = 1 + I * 5 mod 13.
variable bag in subsets(1..10).
constraint light: max_weighted_sum(bag, weight, 30).
maximise sum(I in 1..10, worth[I] * (I in bag)).
"""


def problem_of(folder, source, more=""):
    (folder / "model.pl").write_text(source)
    (folder / "spec.yaml").write_text(f"model: model.pl\n{more}")
    return pynoodle.load(folder / "spec.yaml")


def assert_meet_once(rounds, people):
    assert all(sorted(itertools.chain(*each)) == list(range(1, people + 1)) for each in rounds)
    pairs = Counter(
        p for each in rounds for group in each for p in itertools.combinations(group, 2)
    )
    assert max(pairs.values()) == 1


@pytest.mark.parametrize("strategy", [*DIRECTED, "auto", "annealing"])
def test_golfers(strategy):
    data = {"groups": 5, "size": 3, "weeks": 4}
    problem = pynoodle.load(HOME / "golfer.yaml")
    found = problem.solve(data, strategy=strategy, iterations=200_000)
    assert found.feasible
    assert [[len(group) for group in week] for week in found.solution["group"]] == [[3] * 5] * 4
    assert_meet_once(found.solution["group"], 15)
    assert problem.solve(data, strategy=strategy, iterations=200_000).solution == found.solution


@pytest.mark.parametrize("strategy", [*DIRECTED, "auto"])
def test_party(strategy):
    file = HOME / "instances" / "party" / "race-a.json"
    data = json.loads(file.read_text())
    found = pynoodle.load(HOME / "party.yaml").solve(file, strategy=strategy, iterations=50_000)
    assert found.feasible
    assert_meet_once(found.solution["aboard"], data["guests"])
    for spare, visits in zip(
        data["spare"], zip(*found.solution["aboard"], strict=True), strict=True
    ):
        assert max(sum(data["crew"][guest - 1] for guest in each) for each in visits) <= spare
        assert max(Counter(itertools.chain(*visits)).values()) == 1


@pytest.mark.parametrize("strategy", DIRECTED[1:])
def test_kept_types_hold_where_there_is_no_solution(strategy):
    data = {"groups": 2, "size": 3, "weeks": 2}
    found = pynoodle.load(HOME / "golfer.yaml").solve(data, strategy=strategy, iterations=150_000)
    assert found.violations == {"plays": 0, "full": 0, "meet_once": 2}


@pytest.mark.parametrize("strategy", DIRECTED)
def test_integers(strategy):
    found = pynoodle.load(HOME / "queens.yaml").solve(12, strategy=strategy, iterations=20_000)
    queens = found.solution["queen"]
    assert all(len({q + d * i for i, q in enumerate(queens)}) == 12 for d in (-1, 0, 1))


@pytest.mark.parametrize("strategy", [*DIRECTED, "auto"])
def test_an_objective(tmp_path, strategy):
    items = [(3 + i * 7 % 11, 1 + i * 5 % 13) for i in range(1, 11)]
    bags = (bag for n in range(11) for bag in itertools.combinations(items, n))
    best = max(sum(v for _, v in bag) for bag in bags if sum(w for w, _ in bag) <= 30)
    found = problem_of(tmp_path, KNAPSACK).solve({}, strategy=strategy, iterations=20_000)
    assert (found.feasible, found.objective) == (True, best)


def test_incremental_evaluation_holds_under_every_strategy(tmp_path):
    rng = random.Random(3)
    for _ in range(12):
        source = source_of([family(rng, rng.choice(KINDS)) for _ in range(4)])
        problem = problem_of(tmp_path, source)
        for strategy in STRATEGIES:
            found = problem.solve({}, strategy=strategy, iterations=60, check=True)
            assert found.violations == problem.evaluate({}, found).violations


def test_backtracking_lists_exactly_the_solutions():
    instance = Instance(
        parse_model(
            """variable s[1..3] in subsets(1..3).
            constraint a: partition([s[1], s[2]], [1, 3]).
            constraint b: [cardinality(s[3], 2), max_weighted_sum(s[1], [2, 1, 2], 3)].
            constraint c: [max_intersect(s, 1), mso(exists(X in 1..3, X in s[3] and X in s[2]))].
            """,
            "model.pl",
        ),
        {},
    )
    for types in ([0], [1], [2], [0, 1, 2]):
        every = map(list, itertools.product((0, 1), repeat=9))
        expected = [values for values in every if not instance.violation(values, types)]
        limits = Budget().attempt(10**7)
        found = _core.backtrack(instance.native, types, 0, limits, 1000, ascending=True)
        assert found == (expected, True)


@pytest.mark.parametrize(("name", "move"), [("party", "transfer"), ("golfer", "swap")])
def test_synthesis_finds_the_move(tmp_path, name, move):
    for folder in ("models", "operators", "instances/party", "instances/golfer"):
        shutil.copytree(HOME / folder, tmp_path / folder)
    quick = """
evolution: {population: 100, generations: 3}
enumeration: {size: 2}
selection: {candidates: 8, effort: 500000}
learning: {effort: 1000}
"""
    spec = (HOME / f"{name}.yaml").read_text().partition("enumeration:")[0]
    (tmp_path / "spec.yaml").write_text(spec + quick)
    problem = pynoodle.load(tmp_path / "spec.yaml")
    for word in ("decreasing", "increasing", "most_conflicting", "member", "add(", "transfer("):
        assert word in problem.grammar()
    result = problem.synthesise(out=tmp_path / "out")
    assert move in [each.known_as for each in result.operators if each.verified]
