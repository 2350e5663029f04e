"""What the stage on small instances has proposed, with names and as the result lists it."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from pynoodle._model.operator import Operator
from pynoodle._model.printing import clause_text
from pynoodle._model.results import Candidate, Heat
from pynoodle._native.instance import Stop
from pynoodle._search.plan import Plan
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


class Proposals:
    """`chosen` won the race there. No candidate is marked as selected yet."""

    def __init__(
        self, job: Job, selection: Selection, catalogue: Catalogue | None, complete: bool
    ) -> None:
        self._job, self.selection, self.catalogue = job, selection, catalogue
        setup, entrants = job.setup, selection.entrants
        others = [number for number in range(len(entrants)) if number not in selection.chosen]
        sound = [e.verified and (e.confirmed or not complete) for e in entrants]
        rejected = [number for number in others if not sound[number]][:_MOST_REJECTED_LISTED]
        listed = [*selection.chosen, *(number for number in others if sound[number]), *rejected]
        known = {
            number: catalogue.name_of(entrants[number].body)
            if catalogue and sound[number]
            else None
            for number in listed
        }
        names = dict(zip(listed, _names([known[number] for number in listed]), strict=True))
        operators = {
            n: Operator(name, entrants[n].body, clause_text(name, entrants[n].body, setup.model))
            for n, name in names.items()
        }
        self.chosen = [operators[number] for number in selection.chosen]
        every = list(operators.values())
        scores = setup.scores(every, setup.formula, "native", by_hand=False) if every else []
        heats = selection.race.heats if selection.race else []
        alone = heats[0].improvements if heats else {}
        self.candidates = []
        for number, score in zip(listed, scores, strict=True):
            entrant = entrants[number]
            runner = number if entrant.represented_by is None else entrant.represented_by
            self.candidates.append(
                Candidate(
                    name=score.name,
                    source=operators[number].source,
                    fitness=score.fitness,
                    verified=sound[number] or number in selection.chosen,
                    selected=False,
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
        self.heats = [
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
        state = job.state
        self.counts = {
            "behaviours": len(state.archive.entries),
            "behaviours_keeping": len(state.archive.keepers()),
            "counterexamples_in_training": len(state.counterexamples),
            "tried": len(entrants),
            "verified": sum(sound),
            **(state.enumerated or {}),
        }

    def twins(self, operators: Sequence[Operator], plan: Plan) -> dict[str, Operator]:
        """By the name of each of the plan's operators, the first of these that makes its moves."""
        if not operators:
            return {}
        every = (*plan.operators, *operators)
        _, behaviours = self._job.setup.training_set.fingerprint([o.body for o in every], Stop())
        liftings = replace(plan, operators=every).liftings()
        marks = [
            lifting.patterns if lifting else behaviour.fingerprint
            for lifting, behaviour in zip(liftings, behaviours, strict=True)
        ]
        count, twins = len(plan.operators), {}
        for operator, mark in zip(plan.operators, marks, strict=False):
            if mark and mark in marks[count:]:
                twins[operator.name] = operators[marks[count:].index(mark)]
        return twins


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
