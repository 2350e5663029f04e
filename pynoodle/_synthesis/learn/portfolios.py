"""A whole set of operators with their weights, and the ones that are worth a race."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest

from pynoodle._model.operator import Operator, relaxes
from pynoodle._search.orders import edited_order
from pynoodle._synthesis.moves.grammar import Family

# A race is short and its instances are few, so no winner may starve what another search needs.
_LIGHTEST, _HEAVIEST, _SHARE_OF_A_RESERVE = 0.05, 10, 0.25
_EFFORT_THAT_MATTERS = 0.2


def family_of(operator: Operator) -> Family:
    return (
        "order" if edited_order(operator.body) else "large" if relaxes(operator.body) else "small"
    )


def effort_of(family: Family, operators: Iterable[Operator], efforts: Mapping[str, float]) -> float:
    return sum(efforts.get(each.name, 0) for each in operators if family_of(each) == family)


@dataclass(frozen=True)
class Portfolio:
    """`weights` gives those of default moves, by name. Any other has 1, and 0 leaves one out."""

    invented: tuple[Operator, ...] = ()
    weights: Mapping[str, float] = field(default_factory=dict)

    def operators(self, defaults: Iterable[Operator]) -> list[Operator]:
        weighted = (replace(each, weight=self.weights.get(each.name, 1)) for each in defaults)
        return [*self.invented, *(each for each in weighted if each.weight)]

    @property
    def key(self) -> str:
        weights = sorted((name, weight) for name, weight in self.weights.items() if weight != 1)
        return repr((sorted((each.body, each.weight) for each in self.invented), weights))


DEFAULT = Portfolio()


class Variations:
    """`ranked` holds each family's operators, default and invented, the most gainful first."""

    def __init__(self, defaults: Sequence[Operator], ranked: Mapping[Family, list[Operator]]):
        self._defaults, self._ranked = defaults, ranked

    def first(self) -> list[Portfolio]:
        """Far apart, since nothing is known yet of how the effort is best shared.

        No invention is in all of the first few, or the race could not show that it does harm.
        """
        small, large = self._adding("small", DEFAULT, 4), self._choosing("large", DEFAULT, 3)
        both = self._choosing("large", small, 3)
        on_arrays = [
            self._scaled(large, large=8, small=0.2, order=0.3),
            self._scaled(small, small=8),
            self._scaled(large, small=0.1, large=0.4, order=0.3),
            self._scaled(large, small=4, large=3),
            self._scaled(self._adding("small", large, 1), small=8),
            self._scaled(both, small=3, large=4),
            self._scaled(DEFAULT, small=8),
            self._scaled(self._favouring(small), small=8),
            self._scaled(DEFAULT, large=8, small=0.2, order=0.3),
            self._scaled(self._choosing("large", DEFAULT, 2), large=8, small=0.3, order=0.3),
            self._scaled(self._adding("small", large, 6), small=5, large=1.5),
        ]
        on_orders = [
            self._scaled(self._adding("order", DEFAULT, 2), order=4),
            self._adding("order", DEFAULT, 1),
            self._choosing("order", DEFAULT, 4),
            *(self._adding("order", DEFAULT, 1, skip) for skip in (1, 2, 3)),
            self._adding("order", DEFAULT, 6),
        ]
        invented = {
            family for family, each in self._ranked.items() if set(each) - {*self._defaults}
        }
        sides = on_arrays * ("large" in self._ranked), on_orders * ("order" in invented)
        return [each for pair in zip_longest(*sides) for each in pair if each]

    def around(self, leader: Portfolio, efforts: Mapping[str, float]) -> Iterator[Portfolio]:
        """Most differ from the leader in one respect, first in the family that gets most effort."""
        if not self._ranked:
            return
        operators = leader.operators(self._defaults)
        had = {family: effort_of(family, operators, efforts) for family in self._ranked}
        families = sorted(had, key=had.__getitem__, reverse=True)
        main = families[0]
        renewed = self._renewing(main, leader, 3)
        for family in families[1:]:
            if had[family] >= _EFFORT_THAT_MATTERS:
                renewed = self._renewing(family, renewed, 3)
        yield renewed
        yield self._adding(main, leader, 2)
        yield self._renewing(main, leader, 1)
        yield self._scaled(renewed, **{main: 3})
        yield self._choosing(main, leader, 5)
        yield self._scaled(renewed, **{main: 1 / 3})
        yield self._renewing(main, leader, 0)
        least_used = sorted(leader.invented, key=lambda each: efforts.get(each.name, 0))
        for skip in (0, 1, 2, 3):
            for family in families:
                yield self._adding(family, leader, 1, skip=skip)
            for operator in least_used[skip : skip + 1]:
                yield self.without(leader, [operator.name])

    def without(self, portfolio: Portfolio, names: Sequence[str]) -> Portfolio:
        invented = tuple(each for each in portfolio.invented if each.name not in names)
        dropped = {each.name: 0 for each in self._defaults if each.name in names}
        return Portfolio(invented, {**portfolio.weights, **dropped})

    def _usual_weight(self, family: Family, portfolio: Portfolio) -> float:
        own = [o.weight for o in portfolio.operators(self._defaults) if family_of(o) == family]
        return max(own, default=1)

    def _adding(self, family: Family, to: Portfolio, count: int, skip: int = 0) -> Portfolio:
        held = {each.name for each in (*to.invented, *self._defaults)}
        new = [each for each in self._ranked.get(family, []) if each.name not in held]
        weight = self._usual_weight(family, to)
        added = (replace(each, weight=weight) for each in new[skip : skip + count])
        return replace(to, invented=(*to.invented, *added))

    def _choosing(self, family: Family, base: Portfolio, count: int) -> Portfolio:
        """With the best of a family in the lead. Its other default moves stay as a reserve."""
        best = [each.name for each in self._ranked.get(family, [])[:count]]
        if len(best) < count:
            return self._adding(family, base, count)
        weight = self._usual_weight(family, base)
        defaults = [each.name for each in self._defaults if family_of(each) == family]
        kept = [each for each in base.invented if family_of(each) != family]
        new = [o for o in self._ranked[family][:count] if o.name not in defaults]
        reserve = _rounded(_SHARE_OF_A_RESERVE * weight)
        weights = {name: weight if name in best else reserve for name in defaults}
        invented = (*kept, *(replace(each, weight=weight) for each in new))
        return Portfolio(invented, {**base.weights, **weights})

    def _renewing(self, family: Family, base: Portfolio, count: int) -> Portfolio:
        """With the best of a family in place of its invented ones, or ahead of all large moves."""
        if family == "large" and count:
            return self._choosing(family, base, count + 1)
        kept = tuple(each for each in base.invented if family_of(each) != family)
        own = [each.name for each in self._defaults if family_of(each) == family]
        weights = dict.fromkeys(own, self._usual_weight(family, base))
        return self._adding(family, Portfolio(kept, {**base.weights, **weights}), count)

    def _favouring(self, portfolio: Portfolio) -> Portfolio:
        """The default small moves stay, since they reach everything, but are seldom used."""
        if not portfolio.invented:
            return portfolio
        rare = {each.name: 0.05 for each in self._defaults if family_of(each) == "small"}
        return replace(portfolio, weights={**portfolio.weights, **rare})

    def _scaled(self, portfolio: Portfolio, **factors: float) -> Portfolio:
        def scaled(operator: Operator, weight: float) -> float:
            return weight and _rounded(weight * factors.get(family_of(operator), 1))

        return Portfolio(
            tuple(replace(each, weight=scaled(each, each.weight)) for each in portfolio.invented),
            {o.name: scaled(o, portfolio.weights.get(o.name, 1)) for o in self._defaults},
        )


def _rounded(weight: float) -> float:
    return float(f"{min(max(weight, _LIGHTEST), _HEAVIEST):.2g}")
