"""Chooses the members of a portfolio. Each thing found in the model adds some."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, get_args

from pynoodle._model.operator import Operator, relaxes
from pynoodle._model.strategies import Directed
from pynoodle._native.instance import Instance
from pynoodle._search.budget import EFFORT_PER_SECOND
from pynoodle._search.circuit import Circuit, circuit_of
from pynoodle._search.generic_moves import basic_operators
from pynoodle._search.member import Member
from pynoodle._search.order_members import OnOrders, on_orders, with_followers
from pynoodle._search.orders import reach_the_best
from pynoodle._search.plan import Plan

if TYPE_CHECKING:
    from pynoodle._search.tours.patterns import Pattern


_ANNEALING = Member("annealing", "annealing")
_COOL_ANNEALING = Member("cool annealing", "annealing", options={"cool": 1})
_TABU = Member("tabu", "tabu")
_LATE_ACCEPTANCE = Member("late acceptance", "late-acceptance")
_ITERATED = Member("iterated descent", "iterated")
_WEIGHTING = Member("constraint weights", "weighting", weight_exponent=0)
_TERM_WEIGHTING = replace(
    _WEIGHTING, component="weights on the worst terms", seeking_share=0, options={"bars_terms": 1}
)
_CP_SAT = Member("CP-SAT", "whole-model")
_MOST_BYTES = 40_000_000  # of the whole model as CP-SAT's text
_MOST_ELEMENTS_TO_PROVE = 60
_LONGEST_PLAIN_TOUR = 200  # on which moves that are not lifted can still gain
_MIXED = ("auto", "native", "operators-only")
_NAMED = {
    member.strategy: member
    for member in (
        _ANNEALING,
        _TABU,
        _LATE_ACCEPTANCE,
        _ITERATED,
        _WEIGHTING,
        Member("descent", "descent"),
    )
}
_BACKTRACKING = Member("backtracking", "backtracking", options={"effort": EFFORT_PER_SECOND / 20})

# What each job runs, and in what shares, in turn from the first.
_OPTIMISING = (
    ((_ANNEALING, 1.0),),
    ((_COOL_ANNEALING, 0.6), (_TABU, 0.2), (_ITERATED, 0.2)),
    ((_LATE_ACCEPTANCE, 0.5), (_ANNEALING, 0.5)),
)
# Tabu search ends most such models at once, but annealing crosses plateaus faster.
_SATISFYING = (
    ((_TABU, 0.4), (_COOL_ANNEALING, 0.35), (_ANNEALING, 0.25)),
    ((_ANNEALING, 0.5), (_LATE_ACCEPTANCE, 0.5)),
    ((_TABU, 1.0),),
)
_HEAT_OF_JOBS = (1, 0.25, 2)

_TOUR_SCHEDULE = {"hot": 0.3, "greedy": 2, "patience": 20}
_ROUTE_SCHEDULE = {"hot": 0.7, "cold": 0.015}
_DIRECTED_TABU: dict[str, float] = {"tenure": 3, "patience": 100_000, "kicks": 3}


def members_of(plan: Plan, warm: bool = False, job: int = 0) -> list[Member]:
    """In the order of their first turns. `warm` says that the start is worth staying near."""
    if plan.strategy in get_args(Directed):
        return [Member(plan.strategy, "tabu", plan.strategy, options=_DIRECTED_TABU)]
    if plan.strategy in ("cp-sat", "cp-sat-portfolio"):
        options = {"bytes": 10 * _MOST_BYTES, "alone": 1.0 + (plan.strategy != "cp-sat")}
        return [replace(_CP_SAT, options=options)]
    ordered = on_orders(plan, job)
    if not ordered.members:
        return with_followers(plan, _on_variables(plan, warm, job))
    others = _on_variables(replace(plan, operators=ordered.others), True, job)
    has_rivals = _has_rivals(plan, ordered)
    others = with_followers(plan, list(_beside_orders(plan, ordered, has_rivals, others)))
    leaders = [member for member in others if member.patterns and member.share > 0.05]
    own = [replace(m, options=m.options | {"yields": has_rivals}) for m in ordered.members]
    return leaders + own + [member for member in others if member not in leaders]


def _is_small(ordered: OnOrders) -> bool:
    return sum(order.elements for order in ordered.orders) <= _MOST_ELEMENTS_TO_PROVE


def _has_rivals(plan: Plan, ordered: OnOrders) -> bool:
    """Whether other members may do better: the orders leave much undecided, or unpriced."""
    has_residual = any(order.has_residual for order in ordered.orders)
    return not reach_the_best(ordered.orders, plan.presolved) or (
        has_residual and _is_small(ordered) and bool(ordered.others)
    )


def _beside_orders(
    plan: Plan, ordered: OnOrders, has_rivals: bool, members: list[Member]
) -> Iterator[Member]:
    """What is left to the other members depends on how much of the model the orders decide."""
    has_residual, is_small = any(o.has_residual for o in ordered.orders), _is_small(ordered)
    for member in members:
        share, seeking = (0.5, 0.5) if has_rivals else (0.02, 0.2)
        if member.strategy == "whole-model":
            if any(block.of_lists for block in plan.instance.blocks):
                continue
            share = share if has_rivals else 0.3 * is_small
        elif member.patterns:
            # Chains know only the arcs' costs, so they lead where those decide a long tour.
            order = ordered.orders[0]
            is_tour = order.lists == 1 and not order.has_windows
            share = seeking = (
                (20 if order.elements > _LONGEST_PLAIN_TOUR else 1) if is_tour else 0.05
            )
        elif not has_rivals and not ordered.others:
            continue
        elif not has_rivals and not member.operators:
            share = 0
        delay = (
            0 if member.patterns else EFFORT_PER_SECOND * (0.2 if has_residual or is_small else 2)
        )
        yield replace(
            member,
            share=share * member.share,
            seeking_share=seeking * member.share_while_seeking,
            options=member.options | {"delay": delay},
        )


def _on_variables(plan: Plan, warm: bool, job: int) -> list[Member]:
    instance, circuit = plan.instance, circuit_of(plan.instance)
    large = tuple(operator for operator in plan.operators if relaxes(operator.body))
    if plan.strategy == "large-neighbourhood":
        return [_large_moves(plan, large, related=not large)]
    pairs = [
        pair for pair in zip(plan.operators, plan.liftings(), strict=True) if pair[0] not in large
    ]
    # Each pattern goes to the first operator that has it.
    owners = {
        pattern: operator.name
        for operator, lifting in reversed(pairs)
        if circuit and lifting and lifting.smallest <= circuit.block.size
        for pattern in lifting.patterns
    }
    members = list(circuit_members(plan, circuit, owners, job)) if circuit and owners else []
    # Only the operators as written can aim at what the list does not price.
    is_priced = bool(members and circuit and circuit.is_exact)
    written = tuple(operator for operator, lifting in pairs if not (lifting and is_priced))
    tightens = plan.is_portfolio and bool(plan.min_max_variables)
    has_leader = bool(members) or tightens
    share = 0.2 if has_leader else 1
    led = len(members)
    if written or plan.strategy == "weighting":
        members += _on_operators(plan, written, warm or bool(members), job, share)
    if tightens:
        members.append(repairing("objective tightening", "objective-tightening", instance, 2))
    if plan.is_portfolio and plan.initially is None and not is_priced:
        members += _built_in(plan, written, large, share)
    elif large and plan.strategy in _MIXED and not is_priced:
        members.append(_large_moves(plan, large, related=False))
    if led and circuit and circuit.has_whole_objective and circuit.block.size > _LONGEST_PLAIN_TOUR:
        members[led:] = map(_only_seeking, members[led:])
    if plan.is_portfolio and not warm and plan.initially is None:
        # With an objective it gives a start. Without, it waits until local search has stalled.
        first = instance.model.objective and not owners
        members.insert(0 if first else 1, _BACKTRACKING)
    return members


def _only_seeking(member: Member) -> Member:
    options = member.options | {"delay": EFFORT_PER_SECOND}
    return replace(member, share=0, seeking_share=0.2 * member.share_while_seeking, options=options)


def _built_in(
    plan: Plan, written: tuple[Operator, ...], large: tuple[Operator, ...], share: float
) -> Iterator[Member]:
    """Where moves keep every constraint, the operators need little help."""
    if not plan.min_max_variables and plan.presolved.has_bottleneck():
        yield replace(_TERM_WEIGHTING, operators=written, share=2 * share)
    has_penalised = len(plan.kept) < len(plan.instance.types)
    share *= 1 if has_penalised else 0.1
    has_objective = bool(plan.instance.model.objective)
    if has_penalised or not written:
        yield replace(_WEIGHTING, operators=written, share=0.7 * share, seeking_share=2)
    if has_penalised and has_objective:
        # These gain at once and so win their own turns, but annealing needs its weights.
        yield Member(
            "annealing with mending chains",
            "annealing",
            "mended",
            written,
            share=0.5 * share,
            seeking_share=0,
            options={"cool": 1, "aims": 0.3 if written else 1},
            weight_exponent=0.5,
        )
        # An operator that keeps every constraint gains here, where annealing may never find back.
        if written:
            yield Member(
                "descent",
                "level-descent",
                "operators",
                written,
                share=0.15 * share,
                seeking_share=0,
                weight_exponent=0.5,
            )
    if plan.strategy == "native":
        share *= 0.1
    yield replace(
        _large_moves(plan, large, related=True),
        share=1.5 * share,
        seeking_share=0.1 * share,
    )
    if plan.strategy != "native":
        yield replace(
            _CP_SAT,
            share=0.8 * share,
            seeking_share=2.5,
            options={"bytes": _MOST_BYTES, "delay": 0.3 * EFFORT_PER_SECOND},
        )


def _large_moves(plan: Plan, operators: tuple[Operator, ...], related: bool) -> Member:
    repairer = "greedy" if plan.strategy == "native" else "CP-SAT"
    return Member(
        f"{repairer} repair",
        "level-descent",
        "large-moves",
        operators,
        options={"related": related},
    )


def repairing(component: str, strategy: str, instance: Instance, share: float = 1) -> Member:
    """Tabu search with set and swap, for which the objective plays no part."""
    operators = tuple(basic_operators(instance.model))
    return Member(component, strategy, "conflict-table", operators, share=share)


def _on_operators(
    plan: Plan, operators: tuple[Operator, ...], warm: bool, job: int, share: float
) -> Iterator[Member]:
    kinds = _OPTIMISING if plan.instance.model.objective else _SATISFYING
    mix: Sequence[tuple[Member, float]] = kinds[job % len(kinds)]
    if plan.strategy in _NAMED:
        mix = [(_NAMED[plan.strategy], 1)]
    for member, part in mix:
        if member is _ANNEALING and warm:
            member = _COOL_ANNEALING
        elif member is _ANNEALING and plan.initially:
            member = replace(member, options={"restart": 1})
        options = member.options | {
            "mends": plan.strategy in _MIXED,
            "weighs": len(plan.kept) < len(plan.instance.types),
        }
        yield replace(
            member,
            operators=operators,
            share=share * part,
            seeking_share=0.6 * part,
            options=options,
        )


def circuit_members(
    plan: Plan, circuit: Circuit, owners: "dict[Pattern, str]", job: int = 0
) -> Iterator[Member]:
    """A descent, which goes on from each new best; and annealing over compound moves."""
    assert circuit.problem
    patterns = tuple((owners[each], each) for each in sorted(owners, key=lambda p: p.sort_key()))
    chains = Member("chains", "", "chains", patterns=patterns)
    descents, compound, schedule = [chains], chains, _TOUR_SCHEDULE
    if plan.uses_built_ins and circuit.problem.suits_lin_kernighan(owners):
        compound = replace(
            chains, component="built-in Lin–Kernighan", neighbourhood="lin-kernighan"
        )
        # It tries every move of three cuts already.
        larger = tuple(pair for pair in patterns if len(pair[1].order) > 3)
        descents = [compound, *[replace(chains, patterns=larger)] * bool(larger)]
    elif plan.uses_built_ins and circuit.problem.suits_ruin_and_recreate(owners):
        compound = replace(
            chains, component="built-in ruin and recreate", neighbourhood="ruin-and-recreate"
        )
        schedule = _ROUTE_SCHEDULE
    thorough = plan.strategy == "descent"
    for descent in descents:
        options: dict[str, float] = {"thorough": thorough, "counted": 0}
        yield replace(descent, strategy="descent", share=0.02, options=options)
    if not thorough:
        schedule = schedule | {"hot": schedule["hot"] * _HEAT_OF_JOBS[job % len(_HEAT_OF_JOBS)]}
        yield replace(compound, strategy="compound-annealing", options=schedule)
