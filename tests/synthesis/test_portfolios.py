"""Which portfolios enter a race."""

from dataclasses import replace

import pytest

from pynoodle._model.operator import Atom, Operator
from pynoodle._search.member import Member
from pynoodle._synthesis.learn.portfolios import Variations


def operators(prefix, count, change):
    return [
        Operator(f"{prefix}{n}", (Atom("variable", f"{prefix}{n}", ("X",)), change), "")
        for n in range(count)
    ]


SET, RELAX = Atom("set", "", ("X", 1)), Atom("relax", "", ("X",))
DEFAULTS = operators("set", 2, SET) + operators("free", 3, RELAX)
RANKED = {"small": operators("small", 6, SET), "large": operators("large", 6, RELAX)}


def test_no_invention_is_in_every_entrant_of_the_smallest_race():
    field = Variations(DEFAULTS, RANKED).first()[:4]
    held = [{each.name for each in portfolio.invented} for portfolio in field]
    assert {"small0", "large0"} <= set.union(*held) and not set.intersection(*held)


def test_no_run_of_variations_loses_a_default_move_or_piles_up_weight():
    variations = Variations(DEFAULTS, RANKED)
    field = variations.first()
    for _ in range(2):
        field = [each for leader in field for each in variations.around(leader, {})]
    for portfolio in field:
        weights = {each.name: each.weight for each in portfolio.operators(DEFAULTS)}
        assert {each.name for each in DEFAULTS} <= set(weights) and max(weights.values()) <= 10


def test_a_move_in_reserve_hardly_lowers_its_members_share():
    leader, reserve = (replace(DEFAULTS[0], weight=weight) for weight in (8, 0.1))
    member = Member("", "", operators=(leader, reserve, reserve))
    assert member.weighted_share == pytest.approx(8, rel=0.03)
