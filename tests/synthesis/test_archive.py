"""The archive, and the enumeration that feeds it."""

import random
from collections import defaultdict

import pytest
from support.engines import is_tour
from support.specs import setup_of, tsp_spec

from pynoodle._formats.spec import EnumerationSettings
from pynoodle._native.instance import Stop
from pynoodle._synthesis.propose.archive import Archive, size_of
from pynoodle._synthesis.propose.enumeration import enumerate_programs
from pynoodle._synthesis.propose.grammar import read_rules
from pynoodle._synthesis.propose.introns import analyse
from pynoodle._synthesis.propose.phenotype import PhenotypeReader
from pynoodle._synthesis.propose.trees import Breeder


@pytest.fixture(scope="module")
def setup(tmp_path_factory):
    return setup_of(tsp_spec(tmp_path_factory.mktemp("spec")))


@pytest.fixture(scope="module")
def met(setup):
    breeder, reader = Breeder(read_rules(setup.grammar), 90), PhenotypeReader(setup.vocabulary)
    trees = breeder.population(3000, 12, random.Random(0))
    bodies = sorted({analyse(reader.read(breeder.text_of(tree)))[0] for tree in trees} - {()})
    behaviours = setup.training_set.fingerprint(bodies, Stop())[1]
    return [pair for pair in zip(bodies, behaviours, strict=True) if pair[1].fingerprint]


def neighbour_sets(setup, body):
    return tuple(
        frozenset(map(tuple, instance.neighbours(body, values)))
        for instance, values in setup.training_set.samples
    )


def filled(programs):
    archive = Archive()
    for program in programs:
        archive.add(*program)
    return archive


def test_fingerprints_are_equal_exactly_when_the_neighbour_sets_are(setup, met):
    sets = defaultdict(set)
    for body, behaviour in met:
        if behaviour.steps < setup.training_set.steps:
            sets[behaviour.fingerprint].add(found := neighbour_sets(setup, body))
            assert behaviour.keeps == all(is_tour(tour) for each in found for tour in each)
    assert {len(each) for each in sets.values()} == {1}
    assert 10 < len(sets) == len(set.union(*sets.values())) < len(met)


def test_the_order_of_arrival_does_not_matter(met):
    programs = [(*pair, ["evolution", "enumeration"][i % 2]) for i, pair in enumerate(met)]
    archive = filled(programs)
    assert filled(archive.programs()).entries == archive.entries
    for seed in range(3):
        other = filled(random.Random(seed).sample(programs * 2, 2 * len(programs)))
        assert (other.entries, other.keepers()) == (archive.entries, archive.keepers())
    for body, behaviour in met:
        entry = archive.entries[behaviour.fingerprint, behaviour.keeps]
        assert entry.spellings[0].size <= size_of(body)


def test_enumeration_finds_distinct_behaviours_that_keep_a_tour(setup):
    result = enumerate_programs(
        setup.vocabulary, setup.training_set, EnumerationSettings(size=4), Stop()
    )
    bodies = [body for body, behaviour in result.found if behaviour.keeps]
    sets = [neighbour_sets(setup, body) for body in bodies]
    assert result.complete_size == 4 == max(map(size_of, bodies))
    assert all(is_tour(tour) for found in sets for each in found for tour in each)
    again = setup.training_set.fingerprint(bodies, Stop())[1]
    assert [b.fingerprint for b in again] == [b.fingerprint for _, b in result.found if b.keeps]
    assert len(set(sets)) > 3
