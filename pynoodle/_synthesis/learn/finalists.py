"""Only an operator that Prolog accepts, and that keeps the kept types, may enter a race."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from pynoodle._model.errors import InputError
from pynoodle._model.operator import Atom, Operator
from pynoodle._model.printing import clause_text
from pynoodle._model.results import Verdict
from pynoodle._search.orders import edited_order
from pynoodle._synthesis.distribute.workers import Pending
from pynoodle._synthesis.job import Job
from pynoodle._synthesis.learn.cases import Case
from pynoodle._synthesis.learn.screening import Contender
from pynoodle._synthesis.verify.verification import QUICK, Finding, StartSet, verify


@dataclass(frozen=True)
class Finalist:
    """`operator` is read back from its text, and is None if that failed or it broke a kept type."""

    operator: Operator | None
    contender: Contender
    verdict: Verdict | None


@dataclass(frozen=True)
class _Check:
    operator: Operator
    finding: Pending[Finding]


class Finalists:
    """`small` holds the starts on any small instances, where all the moves can be listed."""

    def __init__(self, job: Job, small: Sequence[StartSet]) -> None:
        self._job, self._small = job, small
        self.known: dict[str, Finalist] = {}

    @property
    def passed(self) -> list[Finalist]:
        return [each for each in self.known.values() if each.operator]

    def of(self, leaders: Sequence[Contender], cases: Sequence[Case], most: int) -> list[Operator]:
        """The first of the leaders that pass. Those made elsewhere have had their own checks."""
        new = [c for c in leaders if c.genome is not None and c.operator.name not in self.known]
        begun = cache(lambda contender: self._begin(contender.operator, cases))
        # Those that are sure to be needed are checked side by side.
        for contender in (each for each in leaders[:most] if each in new):
            begun(contender)
        passed: list[Operator] = []
        for contender in leaders:
            name = contender.operator.name
            if contender in new:
                self.known[name] = self._ended(begun(contender), contender, cases)
            operator = self.known[name].operator if name in self.known else contender.operator
            passed += [operator] if operator else []
            if len(passed) == most:
                break
        return passed

    def verdict_on(self, operator: Operator, cases: Sequence[Case]) -> Verdict:
        return self._submit(operator, cases).result().verdict

    def _submit(self, operator: Operator, cases: Sequence[Case]) -> Pending[Finding]:
        job, plan = self._job, cases[0].plan
        small = self._small if self._small and job.setup.fits_training(operator.source) else []
        sets = [*small, *map(_search_states, cases)]
        return job.workers.submit(verify, operator.body, sets, plan.kept, QUICK.steps, job.stop)

    def _begin(self, operator: Operator, cases: Sequence[Case]) -> _Check | None:
        """None if Prolog refuses it."""
        model = cases[0].plan.instance.model
        try:
            text = clause_text(operator.name, operator.body, model)
            (parsed,) = self._job.setup.definition.parse(model, text, None)
            operator = replace(parsed, source=text)
            return _Check(operator, self._submit(operator, cases))
        except InputError:
            return None

    def _ended(self, check: _Check | None, contender: Contender, cases: Sequence[Case]) -> Finalist:
        """Each kept type that it breaks becomes a post-condition, and it is checked again."""
        operator, guards_left = contender.operator, len(cases[0].plan.kept)
        while check:
            try:
                verdict = check.finding.result().verdict
            except InputError:
                break
            # A post-condition would take an edit of an order off its fast path.
            if not (verdict.counterexample and guards_left) or edited_order(operator.body):
                return Finalist(check.operator if verdict.verified else None, contender, verdict)
            guard = Atom("ensuring_satisfied", verdict.counterexample.broken)
            operator, guards_left = replace(operator, body=(*operator.body, guard)), guards_left - 1
            check = self._begin(operator, cases)
        return Finalist(None, contender, None)


def _search_states(case: Case) -> StartSet:
    """The first and the last that satisfy the kept types."""
    instance, states = case.plan.instance, [s[2] for run in case.runs[:1] for s in run.states]
    starts = [values for values in states if not instance.violation(values, case.plan.kept)]
    return StartSet(instance, starts[:1] + starts[1:][-1:], False)
