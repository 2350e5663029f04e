"""NoodleQL's meaning, against published figures and independently written moves."""

import random
from itertools import combinations, islice, permutations
from pathlib import Path

import numpy as np
import pytest

from pynoodle._model.shipped import shipped
from pynoodle._prolog import PrologEngine, load_model, load_operators, parse_model, parse_operators

COLOURING = """
parameter n. domain node = 1..n. parameter adjacent[node, node].
variable colour[node] in 1..3.
constraint edge: forall((I in node, J in 1..I - 1 where adjacent[I, J]), colour[I] \\= colour[J]).
"""
KEMPE = """
variable(_, X), variable(_, Y), value(X, A), value(Y, B), A \\= B,
flip(X, A, B), bfs_over(edge, X, _-V, flip(V, A, B))
"""
CHAIN = """
domain slot = 1..4. variable x[slot] in slot. variable y in 0..9.
constraint rising: forall(I in 1..3, x[I] < x[I + 1]).
constraint small: y =< 5.
"""


def moves(source, body, start, data=None):
    model = parse_model(source, "model.pl")
    [operator] = parse_operators(model, f"neighbourhood(move) :- {body}.")
    return list(PrologEngine(model, data or {}).neighbours(operator, start))


def tsp(name, n):
    model = load_model(shipped("experiments") / "models" / "tsp.pl")
    operators = load_operators(model, Path(__file__).with_name("tsp_operators.pl"))
    engine = PrologEngine(model, {"n": n, "distance": np.arange(n * n).reshape(n, n) % 7})
    return engine, next(each for each in operators if each.name == name)


def successors(tour):
    following = dict(zip(tour, tour[1:] + tour[:1], strict=True))
    return [following[city] for city in sorted(tour)]


def shuffled_tour(n):
    return random.Random(n).sample(range(1, n + 1), n)


def is_whole(values):
    city, seen = 1, set()
    while city not in seen:
        seen.add(city)
        city = values[city - 1]
    return city == 1 and len(seen) == len(values)


@pytest.mark.parametrize(
    ("name", "n", "size", "unique"),
    [
        ("two_opt", 6, 24, 19),
        ("two_opt", 7, 35, 29),
        ("three_opt", 6, 24, 18),
        ("three_opt", 7, 35, 28),
        ("any_swap", 6, 30, 15),
    ],
)
def test_sizes(name, n, size, unique):
    engine, operator = tsp(name, n)
    found = list(engine.neighbours(operator, successors(shuffled_tour(n))))
    assert (len(found), len(set(map(tuple, found)))) == (size, unique)


@pytest.mark.parametrize("n", range(5, 10))
def test_two_opt_reverses_each_stretch_of_the_tour(n):
    tour = shuffled_tour(n)
    expected = []
    for shift in range(n):
        turned = tour[shift:] + tour[:shift]
        expected += [successors(turned[:k][::-1] + turned[k:]) for k in range(2, n)]
    engine, operator = tsp("two_opt", n)
    assert sorted(engine.neighbours(operator, successors(tour))) == sorted(expected)


@pytest.mark.parametrize("n", range(4, 12))
def test_even_swap_keeps_tours_whole_for_even_sizes_only(n):
    engine, operator = tsp("even_swap", n)
    found = list(engine.neighbours(operator, successors(shuffled_tour(n))))
    assert found
    assert all(map(is_whole, found)) == (n % 2 == 0)


def kempe_chain(adjacent, colours, root, other):
    pair = {colours[root], other}
    chain, waiting = {root}, [root]
    while waiting:
        for node in np.flatnonzero(adjacent[waiting.pop()]):
            if node not in chain and colours[node] in pair:
                chain.add(node)
                waiting.append(node)
    return [sum(pair) - colour if node in chain else colour for node, colour in enumerate(colours)]


@pytest.mark.parametrize("seed", range(8))
def test_kempe_exchanges_two_colours_on_a_component(seed):
    rng, n = np.random.default_rng(seed), 9
    upper = np.triu(rng.random((n, n)) < 0.3, 1).astype(int)
    adjacent, colours = upper + upper.T, rng.integers(1, 4, n).tolist()
    expected = [
        kempe_chain(adjacent, colours, x, colours[y])
        for x, y in permutations(range(n), 2)
        if colours[x] != colours[y]
    ]
    assert moves(COLOURING, KEMPE, colours, {"n": n, "adjacent": adjacent}) == expected


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("variable(x, 2, T), constant(slot, D), set(T, D)", ["21110", "22110", "24110"]),
        ("value(T, 1), variable(x, _, T), set(T, 4)", ["23410", "23140"]),
        ("variable(x, I, T), value(T, D), I > D, set(T, I)", ["23310", "23140"]),
        ("variable(x, I, T), J is I + 3, variable(x, J, U), swap(T, U)", ["13120"]),
        ("variable(x, _, T), value(T, D), 4 is D * 2, set(T, 1)", ["13110"]),
        ("variable(x, _, T), value(T, D), E is D - 2, set(T, E)", ["21110"]),
        ("variable(y, _, T), E is 4611686018427387904 * 2, F is E * 0 + 1, set(T, F)", []),
        ("variable(x, _, T), flip(T, 2, 3)", ["33110", "22110"]),
        ("variable(x, _, T), flip(T, 2, 5)", []),
        ("variable(x, 1, T), swap(T, T), set(T, 4)", ["43110"]),
        ("variable(x, 1, T), set(T, 4), set(T, 2)", []),
        ("variable(x, 3, B), constraint(rising, A, B), set(A, 4)", ["24110"]),
        ("constraint(small, A, A), set(A, 7)", ["23117"]),
        ("constraint(rising, A, B), is_violated(rising, A, B), set(B, 4)", ["23410", "23140"]),
        ("constraint(rising, A, B), set(B, 3), is_satisfied(rising, A, B)", ["23130"]),
        ("variable(x, _, A), variable(x, 1, B), is_violated(rising, A, B), set(A, 4)", []),
        ("(variable(x, 4, T) ; variable(y, _, T)), set(T, 4)", ["23140", "23114"]),
        # for_each selects at entry, and a failed round leaves no trace.
        ("for_each((variable(x, _, T), value(T, 1)), set(T, 4))", ["23440"]),
        ("for_each((variable(x, I, T)), (set(T, 4), I > 2))", ["23440"]),
        ("for_each(variable(x, _, T), (constant(slot, D), set(T, D)))", ["11110"]),
        ("for_each(variable(x, _, T), set(T, 4)), variable(y, _, T), set(T, 1)", ["44441"]),
        ("for_each(variable(x, I, T), for_each((constant(slot, D), D < I), set(T, D)))", ["21230"]),
        ("(variable(x, 1, T) ; for_each(variable(x, _, T), set(T, 4)))", ["44440"]),
        # From x[4] the walk meets x[1], x[2] and x[3], whatever the body does.
        ("variable(x, 4, S), iterate(_-T, S, set(T, 4))", ["44410"]),
        ("variable(x, 4, S), iterate(S, P-_, set(P, 4))", ["44140"]),
        ("variable(x, 4, S), iterate(_-T, S, (value(T, D), set(T, 4), D \\= 3))", ["43110"]),
        ("variable(x, 1, S), iterate_reversed(_-T, S, set(T, 4))", ["24410"]),
        ("variable(x, 4, S), iterate_reversed(_-T, S, set(T, 4))", []),
        # A search passes only through vertices whose body changed something.
        ("variable(x, 1, R), bfs_over(rising, R, _-T, set(T, 4))", ["24440"]),
        ("variable(x, 1, R), bfs_over(rising, R, _-T, set(T, 3))", []),
        ("variable(x, 1, R), bfs_over(rising, R, _-T, (set(T, 4), set(T, 3)))", []),
        ("variable(x, 4, R), bfs_over_inverted(rising, R, _-T, set(T, 4))", ["44410"]),
    ],
)
def test_atoms(body, expected):
    found = moves(CHAIN, body, [2, 3, 1, 1, 0])
    assert ["".join(map(str, each)) for each in found] == expected


def test_narrow_and_wide_constraints_merge_in_order():
    source = """variable x[1..12] in 0..1.
    constraint c: [all_different([x[I] for I in 2..11]), x[12] = x[5], x[1] < x[5], x[5] = x[6]]."""
    ones = [
        [each.index(1) + 1 for each in moves(source, f"variable(5, A), {arc}, set(B, 1)", [0] * 12)]
        for arc in ("constraint(c, A, B)", "constraint(c, B, A)")
    ]
    assert ones == [[2, 3, 4, 6, 7, 8, 9, 10, 11, 12], [1, 2, 3, 4, 6, 7, 8, 9, 10, 11, 12]]


def test_streams_are_lazy_and_independent():
    model = parse_model("variable x in 0..1000000000000.", "model.pl")
    body = "variable(_, T), constant(0..1000000000000, D), set(T, D)"
    [operator] = parse_operators(model, f"neighbourhood(count) :- {body}.")
    engine = PrologEngine(model, {})
    pairs = zip(engine.neighbours(operator, [0]), engine.neighbours(operator, [2]), strict=True)
    assert list(islice(pairs, 3)) == [([1], [0]), ([2], [1]), ([3], [3])]
    assert engine.fingerprint(operator, [0], 10_000) is None


def test_fingerprint_evaluates_each_neighbour():
    engine, operator = tsp("any_swap", 5)
    start = successors(shuffled_tour(5))
    rows = engine.fingerprint(operator, start, 10**6)
    assert len(rows) == 2 * len(list(combinations(start, 2)))
    assert rows == [(each, engine.evaluate(each)) for each in engine.neighbours(operator, start)]
