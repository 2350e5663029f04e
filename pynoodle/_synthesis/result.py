"""The result of a synthesis, drawn up from its archive and its selection."""

import re
from collections import Counter
from dataclasses import replace

from pynoodle._model.operator import Operator
from pynoodle._model.printing import clause_text
from pynoodle._model.results import Candidate, Heat, Synthesis
from pynoodle._synthesis.job import Job
from pynoodle._synthesis.propose.archive import size_of
from pynoodle._synthesis.propose.training import Sample
from pynoodle._synthesis.race.selection import Selection
from pynoodle._synthesis.verify.known import Catalogue
from pynoodle._synthesis.verify.verification import QUICK

_MOST_REJECTED_LISTED = 10
_SPELT_OUT = {"2": "two", "3": "three"}


def catalogue_of(job: Job) -> Catalogue:
    """On small instances different moves can coincide, so larger ones have a say too."""
    samples = list(job.setup.training_set.samples)
    limit = 2 * max(sample.instance.size for sample in samples)
    start_sets = job.start_sets(QUICK)
    larger = [
        Sample(g.instance, g.starts[-1])
        for g in start_sets
        if g.starts and g.instance.size <= limit
    ]
    return Catalogue(samples + larger[-3:], job.setup.kept)


def result_of(
    job: Job, selection: Selection, catalogue: Catalogue | None, complete: bool
) -> Synthesis:
    setup, state, entrants = job.setup, job.state, selection.entrants
    others = [number for number in range(len(entrants)) if number not in selection.chosen]
    sound = [e.verified and (e.confirmed or not complete) for e in entrants]
    rejected = [number for number in others if not sound[number]][:_MOST_REJECTED_LISTED]
    listed = [*selection.chosen, *(number for number in others if sound[number]), *rejected]
    known = {
        number: catalogue.name_of(entrants[number].body) if catalogue and sound[number] else None
        for number in listed
    }
    names = dict(zip(listed, _names([known[number] for number in listed]), strict=True))
    operators = [Operator(names[number], entrants[number].body, "") for number in listed]
    scores = setup.scores(operators, setup.formula, "native", by_hand=False)
    heats = selection.race.heats if selection.race else []
    alone = heats[0].improvements if heats else {}
    candidates = []
    for number, score in zip(listed, scores, strict=True):
        entrant = entrants[number]
        runner = number if entrant.represented_by is None else entrant.represented_by
        candidates.append(
            Candidate(
                name=score.name,
                source=clause_text(score.name, entrant.body, setup.model),
                fitness=score.fitness,
                verified=sound[number],
                selected=number in selection.chosen,
                known_as=known[number],
                size=size_of(entrant.body),
                origins=sorted(entrant.entry.origins),
                phi=score.phi,
                path=entrant.path,
                improvement=alone.get(runner),
                confirmed_by_prolog=entrant.confirmed,
                verdict=entrant.verdict and replace(entrant.verdict, name=score.name),
            )
        )
    race = [
        Heat(
            [names[number] for number in heat.partners],
            heat.effort,
            heat.runs,
            [names[number] for number in heat.improvements],
            list(heat.improvements.values()),
        )
        for heat in heats
        if all(number in names for number in (*heat.partners, *heat.improvements))
    ]
    counts = {
        "behaviours": len(state.archive.entries),
        "behaviours_keeping": len(state.archive.keepers()),
        "counterexamples_in_training": len(state.counterexamples),
        "tried": len(entrants),
        "verified": sum(sound),
        **(state.enumerated or {}),
    }
    return Synthesis(
        spec=setup.definition.path.name,
        seed=state.seed,
        complete=complete,
        kept=[setup.model.constraints[number].name for number in setup.kept],
        fitness=setup.formula.text,
        operators=candidates,
        history=list(state.history),
        race=race,
        holdout=selection.holdout,
        counts=counts,
        seconds=job.seconds,
        inputs_digest=state.identity,
    )


def _names(known: list[str | None]) -> list[str]:
    counts: Counter[str] = Counter()
    names = []
    for name in known:
        words = re.findall(r"[a-z0-9]+", (name or "move").lower())
        first = _SPELT_OUT.get(words[0], words[0] if words[0][0].isalpha() else "index")
        stem = "_".join([first, *words[1:]])
        counts[stem] += 1
        variant = "" if counts[stem] == 1 else f"_variant_{counts[stem]}"
        names.append(stem + variant if name else f"{stem}_{counts[stem]}")
    return names
