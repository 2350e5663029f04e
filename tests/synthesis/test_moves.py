"""The grammar of moves: all that it makes is NoodleQL, and means the same in both engines."""

import random
from collections import Counter

import pytest
from support.engines import EXPERIMENTS
from support.specs import write_spec

from pynoodle._loading.load import load_definition
from pynoodle._model.explanation import explanation
from pynoodle._model.operator import Atom
from pynoodle._model.printing import clause_text
from pynoodle._search.budget import Budget
from pynoodle._search.reference import prolog_engine
from pynoodle._search.start import start_of
from pynoodle._synthesis.moves.choices import composed, mutated, simplifications
from pynoodle._synthesis.moves.grammar import derive, families_of
from pynoodle._synthesis.moves.shapes import Kind, shapes_of


def planned(name):
    definition = load_definition(EXPERIMENTS / f"{name}.yaml")
    instance = definition.instances("training")[0]
    return definition, definition.plan(instance, definition.built_in_operators(instance))


def drawn(shapes, family, count, seed=0):
    chance = random.Random(seed)
    return list(filter(None, (derive(shapes, family, {}, chance) for _ in range(count))))


@pytest.mark.parametrize("name", ["rostering", "ttp", "golfer", "vrptw", "jobshop", "flowshop"])
def test_every_move_reads_back_from_its_text_and_has_a_sentence(name):
    definition, plan = planned(name)
    instance, shapes = plan.instance, shapes_of([plan])
    start = start_of(plan, 0, Budget(None, 10**7)).values
    moves = [move for family in families_of(shapes) for move in drawn(shapes, family, 60)]
    assert len({move.body for move in moves}) > 30
    for move in moves:
        text = clause_text(move.title, move.body, instance.model)
        (parsed,) = definition.parse(instance.model, text, None)
        ours, theirs = (instance.cursor(b, start, 10**6).take(3) for b in (move.body, parsed.body))
        assert ours == theirs or not (ours and theirs), text
        sentence = explanation(parsed.body, instance.model)
        assert sentence[0].isupper() and sentence.count(".") == 1 and "{" not in sentence


def test_small_moves_have_the_same_neighbours_in_prolog():
    definition, plan = planned("ttp")
    instance, compared = plan.instance, 0
    start = start_of(plan, 0, Budget(None, 10**7)).values
    for move in drawn(shapes_of([plan]), "small", 40, seed=1):
        if instance.estimate(move.body, start) < 300 and "2.array" not in move.genome:
            text = clause_text("m", move.body, instance.model)
            (parsed,) = definition.parse(instance.model, text, None)
            if len(ours := instance.cursor(move.body, start).take(300)) < 300:
                theirs = prolog_engine(instance).neighbours(parsed, start)
                assert Counter(map(tuple, ours)) == Counter(map(tuple, theirs)), text
                compared += bool(ours)
    assert compared > 8


def test_a_genome_gives_its_move_again_and_a_child_stays_near():
    shapes, chance = shapes_of([planned("rostering")[1]]), random.Random(2)
    first, *others = drawn(shapes, "small", 40)
    for move in others:
        assert derive(shapes, "small", move.genome, chance) == move
        if child := derive(shapes, "small", mutated(move.genome, chance), chance):
            shared = child.genome.keys() & move.genome.keys()
            assert child.genome != move.genome
            assert sum(child.genome[label] != move.genome[label] for label in shared) <= 5
        if both := derive(shapes, "small", composed(first.genome, move.genome), chance):
            assert len(both.body) > len(first.body)


@pytest.mark.parametrize(
    ("first", "second", "fits"),
    [
        ([range(1, 9), range(1, 20)], [range(9), range(20)], True),
        ([range(1, 9), range(1, 20)], [range(1, 9), range(1, 21)], False),
        ([range(1, 4)], [range(1, 5)], False),
        ([range(1, 2)], [range(1, 2)], False),
    ],
)
def test_indices_are_alike_only_if_every_instance_says_so(first, second, fits):
    assert Kind(tuple(first)).fits(Kind(tuple(second))) == fits


def test_a_part_alone_keeps_its_own_ties_and_frees_those_to_other_parts():
    _, plan = planned("rostering")
    first = {"1.change": "set", "1.then": "more"}
    second = {"2.change": "swap", "2.extent": "one", "2.by way of": "index", "2.only": "none"}
    second |= {"2.first.0": "any", "2.first.1": "any", "2.throughout": "no"}
    second |= {"2.second.0": "next 1.first.0", "2.second.1": "at 2.first.1"}
    alone = simplifications(first | second)[1]
    bodies = {derive(shapes_of([plan]), "small", alone, random.Random(s)).body for s in range(8)}
    assert [explanation(body, plan.instance.model) for body in bodies] == [
        "Picks a variable X of shift with day I and a variable Y of shift with day I,"
        " and swaps X with Y."
    ]


def test_a_sentence_says_what_is_picked_and_what_is_done():
    definition, plan = planned("rostering")
    model = plan.instance.model
    (trade,) = definition.parse(
        model,
        """neighbourhood(t) :- cell(shift, [A, D], _), cell(shift, [B, D], _), Last is D + 2,
        for_each((between(D, Last, E), cell(shift, [A, E], X)),
            (cell(shift, [B, E], Y), swap(X, Y))).""",
        None,
    )
    assert explanation(trade.body, model) == (
        "Picks a person A, a day D and a person B, and for each number E from D to D + 2,"
        " swaps shift[A, E] with shift[B, E]."
    )


@pytest.mark.parametrize(
    ("choice", "words"),
    [("value(X, V)", "sets X to W."), ("constant(duty, V)", "changes X from V to W or back.")],
)
def test_a_flip_from_a_variables_own_value_reads_as_a_set(choice, words):
    definition, plan = planned("rostering")
    text = f"neighbourhood(f) :- variable(shift, _, X), {choice}, constant(duty, W), flip(X, V, W)."
    (flip,) = definition.parse(plan.instance.model, text, None)
    assert explanation(flip.body, plan.instance.model).endswith(words)


@pytest.mark.parametrize(("test", "words"), [("", ""), (", A < B", "if A is below B, ")])
def test_a_loop_that_picks_nothing_reads_as_its_change(test, words):
    definition, plan = planned("rostering")
    text = f"""neighbourhood(t) :- cell(shift, [A, D], _), cell(shift, [B, D], _),
        for_each((cell(shift, [A, D], X), cell(shift, [B, D], Y){test}), swap(X, Y))."""
    (trade,) = definition.parse(plan.instance.model, text, None)
    sentence = explanation(trade.body, plan.instance.model)
    assert sentence.endswith(f", and {words}swaps shift[A, D] with shift[B, D].")


def test_a_sentence_keeps_the_parentheses_of_its_arithmetic():
    plan = planned("rostering")[1]
    mirror = (
        Atom("cell", "shift", ("I", "J", "X")),
        Atom("constant", "day", ("K",)),
        Atom("-", "", ("Back", "K", "J")),
        Atom("-", "", ("L", "K", "Back")),
        Atom("cell", "shift", ("I", "L", "Y")),
        Atom("swap", "", ("X", "Y")),
    )
    assert explanation(mirror, plan.instance.model).endswith("with shift[I, K - (K - J)].")


def test_slides_and_rotations_of_values_keep_a_permutation(tmp_path):
    model = "variable x[1..9] in 1..9. minimise sum(I in 1..9, I * x[I] mod 7)."
    definition = load_definition(write_spec(tmp_path, model, training={"data": {}}))
    (instance,) = definition.instances("training")
    shapes, chance = shapes_of([definition.plan(instance, [])]), random.Random(0)
    start = [3, 1, 4, 9, 5, 2, 6, 8, 7]
    reached = {"slide": set(), "rearrange": set()}
    for change, seen in [*reached.items()] * 30:
        if move := derive(shapes, "small", {"1.change": change, "1.then": "stop"}, chance):
            seen.update(map(tuple, instance.cursor(move.body, start).take(2000)))
    assert all(sorted(each) == sorted(start) for seen in reached.values() for each in seen)
    assert (3, 4, 9, 5, 1, 2, 6, 8, 7) in reached["slide"]
    assert (2, 1, 3, 9, 4, 5, 6, 8, 7) in reached["rearrange"]
