"""Sentences of each model's grammar, read, pruned, and checked by Prolog."""

import itertools
import random
import re

import pytest
from support.engines import EXPERIMENTS, instance_of, neighbours, operator_of, tsp
from support.specs import setup_of

from pynoodle._formats.spec import GrammarSettings
from pynoodle._model.operator import all_atoms
from pynoodle._model.printing import clause_text
from pynoodle._native import _core
from pynoodle._synthesis.propose.grammar import grammar_text, read_rules
from pynoodle._synthesis.propose.introns import analyse
from pynoodle._synthesis.propose.phenotype import PhenotypeReader
from pynoodle._synthesis.propose.trees import Breeder
from pynoodle._synthesis.propose.vocabulary import vocabulary_of

SWITCHES = ("local_scopes", "symmetry_breaking", "limited_depth")
EVERY_SETTING = [
    GrammarSettings(**dict(zip(SWITCHES, switches, strict=True)))
    for switches in itertools.product([False, True], repeat=3)
]


def sentences(instance, settings, count=300):
    """Each with its body."""
    vocabulary = vocabulary_of([instance])
    breeder = Breeder(read_rules(grammar_text(vocabulary, settings)), 90)
    reader = PhenotypeReader(vocabulary)
    texts = map(breeder.text_of, breeder.population(count, 13, random.Random(1)))
    return [(text, reader.read(text)) for text in texts]


def nesting(body):
    return max((1 + nesting(atom.bodies[-1]) for atom in body if atom.bodies), default=0)


def assert_pruned_forms_run(instance, found):
    """Most sentences prune to nothing alone, so each also follows three others."""
    found += [("", sum((body for _, body in found[i : i + 4]), ())) for i in range(len(found))]
    start = _core.construct(instance.native, range(len(instance.types)), 0)[0]
    bodies = list(dict.fromkeys(filter(None, (analyse(body)[0] for _, body in found))))
    assert len(bodies) > 5
    for body in bodies[:100]:
        operator = operator_of(instance, clause_text("m", body, instance.model))
        cursor = instance.cursor(body, start, 5000)
        native = list(map(tuple, cursor.take(5000)))
        assert cursor.out_of_budget() or native == neighbours(instance, operator, start)


@pytest.mark.parametrize("settings", EVERY_SETTING, ids=lambda s: str(list(dict(s).values())[:3]))
def test_each_combination_of_settings(settings):
    instance = tsp(4)
    found = sentences(instance, settings)
    for text, body in found:
        assert text.count("(") == text.count(")")
        assert not re.search(r"<\w+>", text)
        written = re.findall(r"\b[TD]\d+", text)
        assert sorted(written) == sorted(a for atom in all_atoms(body) for a in atom.arguments)
    assert (max(nesting(body) for _, body in found) == 1) == settings.limited_depth
    assert (len({body[0] for _, body in found}) < 10) == settings.symmetry_breaking
    outer = {a for _, body in found for atom in body if not atom.bodies for a in atom.arguments}
    assert ("T3" not in outer) == settings.local_scopes
    assert_pruned_forms_run(instance, found)


@pytest.mark.parametrize("name", ["colouring", "cvrp", "qap", "queens", "ttp", "party", "golfer"])
def test_the_shipped_models(name):
    instance = setup_of(EXPERIMENTS / f"{name}.yaml").definition.instances("training")[0]
    assert_pruned_forms_run(instance, sentences(instance, GrammarSettings()))


@pytest.mark.parametrize(
    "source",
    [
        "variable x[1..3] in -1..1. constraint c: sum(x) = 0.",
        "variable x[1..2, 1..2, 0..1] in 0..1.",
        "variable x in 1..5.",
        "variable x[1..3] in 1..4. variable y in 0..1. constraint c: x[1] = x[2] + y.",
    ],
    ids=["unnamed domains", "three dimensions", "scalar", "array and scalar"],
)
def test_other_shapes_of_model(source):
    instance = instance_of(source)
    assert_pruned_forms_run(instance, sentences(instance, GrammarSettings()))


def test_no_operator_is_planted():
    text = grammar_text(vocabulary_of([tsp(5)]), GrammarSettings())
    choices = [choice for line in text.splitlines()[1:] for choice in line.split("|")]
    assert max(len(re.findall(r"[a-z]\(", choice)) for choice in choices) == 1
