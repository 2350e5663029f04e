"""The result of a synthesis: the portfolio to hand over, and the evidence for it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pynoodle._model.explanation import explanation
from pynoodle._model.operator import Operator, all_atoms, relaxes
from pynoodle._model.printing import clause_text
from pynoodle._model.results import (
    DEFAULT_ORIGIN,
    Candidate,
    Finisher,
    HoldoutRun,
    Synthesis,
    Verdict,
    Weighted,
)
from pynoodle._search.circuit import path_text
from pynoodle._search.circuit_moves import circuit_moves
from pynoodle._synthesis.candidates import Proposals
from pynoodle._synthesis.job import Job
from pynoodle._synthesis.learn.examples import scene_of
from pynoodle._synthesis.learn.learning import Learning
from pynoodle._synthesis.learn.portfolios import Portfolio
from pynoodle._synthesis.propose.archive import size_of

_MOST_UNCHOSEN_LISTED = 20


def final_portfolio(proposals: Proposals, learning: Learning, complete: bool) -> Portfolio:
    """The default, unless another is confirmed to be better; or when stopped, the best so far.

    A synthesised operator that makes the moves of a default one takes its place.
    """
    found = learning.confirmation
    if found.is_better if found else not complete and learning.races:
        return learning.chosen
    if not complete and not found:
        return Portfolio(tuple(proposals.chosen))
    plan = learning.cases[0].plan
    plan = replace(plan, operators=tuple(o for o in plan.operators if not relaxes(o.body)))
    twins = proposals.twins(proposals.chosen, plan)
    invented = tuple(each for each in proposals.chosen if each in twins.values())
    return Portfolio(invented, dict.fromkeys(twins, 0))


def result_of(
    job: Job, proposals: Proposals, learning: Learning, holdout: list[HoldoutRun], complete: bool
) -> Synthesis:
    setup, state, found = job.setup, job.state, learning.confirmation
    portfolio = final_portfolio(proposals, learning, complete)
    chosen = [each.name for each in portfolio.invented]
    candidates = [*proposals.candidates, *_learnt(job, proposals, learning, chosen)]
    written = list(_weighted(portfolio, learning, {each.name: each for each in candidates}))
    names = {each.name for each in written}
    if complete and not chosen and (any(c.verified for c in candidates) or not proposals.catalogue):
        defaults = [each for each in learning.defaults if each.name in names]
        candidates += _verified_defaults(job, proposals, learning, defaults)
    by_name = {each.name: each for each in candidates}
    chosen = [each.name for each in written if each.name in by_name]
    screenings, plan = learning.screenings.values(), learning.cases[0].plan
    has_small = setup.definition.has_small_instances
    counts = proposals.counts | {
        "training_instances": len(setup.definition.instances("training")) if has_small else 0,
        "screened": sum(len(each.tried) for each in screenings),
        "verified": proposals.counts["verified"] + len(learning.finalists.passed),
        "runs": learning.allowance.tasks,
    }
    outcome = "too easy" if learning.is_too_easy else "unconfirmed"
    return Synthesis(
        spec=setup.definition.path.name,
        seed=state.seed,
        complete=complete,
        kept=[plan.instance.types[n] for n in (setup.kept if proposals.candidates else plan.kept)],
        fitness=setup.formula.text,
        operators=[replace(by_name[name], selected=True) for name in chosen]
        + [each for each in candidates if each.name not in chosen],
        history=list(state.history),
        race=proposals.heats,
        holdout=holdout,
        counts=counts,
        seconds=job.seconds,
        inputs_digest=state.identity,
        portfolio=written,
        other_weights={n: w for n, w in portfolio.weights.items() if n not in names and w != 1},
        outcome=("better" if found.is_better else "not better") if found else outcome,
        confirmation=found,
        is_timed=learning.allowance.is_timed,
        portfolio_races=[
            [
                Finisher(_weights(each.portfolio, learning), len(each.runs), each.mean_rank)
                for each in race.entrants
            ]
            for race in learning.races
        ],
        scene=scene_of(learning.pictured) if learning.pictured else None,
    )


def _weights(portfolio: Portfolio, learning: Learning) -> dict[str, float]:
    return {each.name: each.weight for each in portfolio.operators(learning.defaults)}


def _weighted(
    portfolio: Portfolio, learning: Learning, candidates: dict[str, Candidate]
) -> Iterator[Weighted]:
    """Default moves that depend on the data are left to be made anew for each instance."""
    instance = learning.cases[0].plan.instance
    common = set.intersection(*({(o.name, o.body) for o in c.defaults} for c in learning.cases))
    on_tours = {
        each.body: name
        for block in instance.blocks
        for each, name in zip(circuit_moves(block.name), ("2-opt", "or-opt"), strict=True)
    }
    earned = learning.earned if portfolio is learning.chosen else None
    for each in portfolio.operators(learning.defaults):
        is_invented = each in portfolio.invented
        is_general = (each.name, each.body) in common and not _names(each) & instance.auxiliary
        if is_invented or is_general:
            known = candidates[each.name].known_as if is_invented else on_tours.get(each.body)
            yield Weighted(
                each.name,
                each.source,
                each.weight,
                is_invented,
                explanation(each.body, instance.model, known),
                earned.get(each.name, 0) if earned else None,
                learning.examples.get(each.name, []),
            )


def _names(operator: Operator) -> set[str]:
    return {atom.target for atom in all_atoms(operator.body)}


def _learnt(
    job: Job, proposals: Proposals, learning: Learning, chosen: Sequence[str]
) -> Iterator[Candidate]:
    finalists = [each for each in learning.finalists.known.values() if each.verdict]
    rest = [each for each in finalists if each.contender.operator.name not in chosen]
    for finalist in finalists:
        if finalist.verdict and finalist not in rest[_MOST_UNCHOSEN_LISTED:]:
            operator = finalist.operator or finalist.contender.operator
            origin = "breeding" if finalist.contender.is_bred else "the grammar"
            is_chosen = operator.name in chosen
            yield _candidate(
                job, proposals, learning, operator, finalist.verdict, origin, is_chosen
            )


def _verified_defaults(
    job: Job, proposals: Proposals, learning: Learning, defaults: Sequence[Operator]
) -> Iterator[Candidate]:
    """The others break a kept type at times, and rest on the search to refuse or mend that."""
    for operator in defaults:
        if (
            verdict := learning.finalists.verdict_on(
                operator, [learning.pictured or learning.cases[0]]
            )
        ).verified:
            yield _candidate(job, proposals, learning, operator, verdict, DEFAULT_ORIGIN, True)


def _candidate(
    job: Job,
    proposals: Proposals,
    learning: Learning,
    operator: Operator,
    verdict: Verdict,
    origin: str,
    is_chosen: bool,
) -> Candidate:
    """A chosen one has a fitness, and Prolog's word, where there are small instances."""
    setup, plan, body = job.setup, learning.cases[0].plan, operator.body
    source = operator.source or clause_text(operator.name, body, plan.instance.model)
    is_listable = is_chosen and proposals.catalogue is not None and setup.fits_training(source)
    scores = setup.scores([operator], setup.formula, "native", False) if is_listable else []
    is_listable &= not relaxes(body) and any(score.phi["phi_unique"] for score in scores)
    lifting = replace(plan, operators=(operator,)).liftings()[0] if verdict.verified else None
    return Candidate(
        name=operator.name,
        source=source,
        fitness=scores[0].fitness if scores else 0,
        verified=verdict.verified,
        selected=False,
        known_as=None,
        size=size_of(body),
        origins=[origin],
        phi=scores[0].phi if scores else {},
        path="large move" if relaxes(body) else path_text(lifting),
        improvement=None,
        confirmed_by_prolog=is_listable and proposals.selection.prolog_agrees(body),
        verdict=replace(verdict, name=operator.name),
    )
