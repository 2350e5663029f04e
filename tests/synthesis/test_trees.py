"""The genetic operators, on a grammar whose sentences show their own depth."""

import random
import re

import pytest

from pynoodle._formats.spec import EvolutionSettings
from pynoodle._synthesis.propose.evolution import Evolution
from pynoodle._synthesis.propose.grammar import read_rules
from pynoodle._synthesis.propose.trees import Breeder

RULES = read_rules(
    '<sum> ::= (<leaf>) | (<sum>+<sum>)\n    | (-<sum>)\n<leaf> ::= (a) | (b) | ("<|>")\n'
)


def depth_of(text):
    """Each node writes one pair of brackets. Fails on a sentence outside the grammar."""
    text, depth = re.sub(r"\(\((a|b|<\|>)\)\)", "S", text), 2
    while text != "S":
        text, count = re.subn(r"\(S\+S\)|\(-S\)", "S", text)
        assert count, text
        depth += 1
    return depth


@pytest.mark.parametrize("depth", range(2, 9))
def test_pi_grow_reaches_the_depth_and_no_more(depth):
    breeder, rng = Breeder(RULES, 20), random.Random(depth)
    assert {depth_of(breeder.text_of(breeder.pi_grow(depth, rng))) for _ in range(100)} == {depth}


def test_the_first_population_is_ramped():
    breeder = Breeder(RULES, 20)
    trees = breeder.population(60, 8, random.Random(0))
    assert {depth_of(breeder.text_of(tree)) for tree in trees} == set(range(3, 9))


def test_crossover_and_mutation_keep_to_the_grammar_and_the_depth():
    breeder, rng = Breeder(RULES, 7), random.Random(0)
    trees, seen = breeder.population(10, 6, rng), set()
    for _ in range(1500):
        i, j = rng.sample(range(10), 2)
        first, trees[j] = breeder.cross(trees[i], trees[j], rng)
        trees[i] = breeder.mutate(first, rng)
        for tree in trees[i], trees[j]:
            assert breeder.from_genome(iter(breeder.genome_of(tree))) == tree
            seen.add(breeder.text_of(tree))
    assert set(map(depth_of, seen)) == set(range(2, 8))
    assert len(seen) > 300


def test_crossover_only_exchanges():
    breeder, rng, changed = Breeder(RULES, 50), random.Random(0), 0
    for _ in range(100):
        parents = breeder.pi_grow(5, rng), breeder.pi_grow(6, rng)
        children = breeder.cross(*parents, rng)
        before, after = ("".join(map(breeder.text_of, pair)) for pair in (parents, children))
        assert sorted(before) == sorted(after)
        changed += before != after
    assert changed > 50


def test_evolution_keeps_its_elites_and_climbs():
    settings = EvolutionSettings(population=51, elites=2, initial_depth=6, max_depth=10)
    evolution, bests = Evolution(RULES, settings, 0), []
    trees = evolution.first()
    for generation in range(1, 15):
        texts = map(evolution.breeder.text_of, trees)
        fitness = [text.count("a") - text.count("b") for text in texts]
        bests.append(max(fitness))
        again = Evolution(RULES, settings, 0).next(generation, trees, fitness)
        trees = evolution.next(generation, trees, fitness)
        assert (len(trees), trees) == (51, again)
    assert bests == sorted(bests)
    assert bests[-1] > bests[0] + 5
