"""Only an operator that Prolog accepts, and that keeps the kept types, may enter a race."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pynoodle._model.errors import InputError
from pynoodle._model.operator import Atom, Operator
from pynoodle._model.printing import clause_text
from pynoodle._model.results import Verdict
from pynoodle._search.orders import edited_order
from pynoodle._synthesis.job import Job
from pynoodle._synthesis.learn.cases import Case
from pynoodle._synthesis.learn.screening import Contender
from pynoodle._synthesis.verify.verification import QUICK, StartSet, verify


@dataclass(frozen=True)
class Finalist:
    """`operator` is read back from its text, and is None if that failed or it broke a kept type."""

    operator: Operator | None
    contender: Contender
    verdict: Verdict | None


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
        passed: list[Operator] = []
        for contender in leaders:
            name = contender.operator.name
            if contender.genome is not None and name not in self.known:
                self.known[name] = self._checked(contender, cases)
            operator = self.known[name].operator if name in self.known else contender.operator
            passed += [operator] if operator else []
            if len(passed) == most:
                break
        return passed

    def verdict_on(self, operator: Operator, cases: Sequence[Case]) -> Verdict:
        job, plan = self._job, cases[0].plan
        text = clause_text(operator.name, operator.body, plan.instance.model)
        small = self._small if self._small and job.setup.fits_training(text) else []
        start_sets = [*small, *map(_search_states, cases)]
        return verify(operator.body, start_sets, plan.kept, QUICK.steps, job.stop).verdict

    def _checked(self, contender: Contender, cases: Sequence[Case]) -> Finalist:
        operator, plan = contender.operator, cases[0].plan
        try:
            for _ in range(len(plan.kept) + 1):
                text = clause_text(operator.name, operator.body, plan.instance.model)
                (parsed,) = self._job.setup.definition.parse(plan.instance.model, text, None)
                verdict = self.verdict_on(parsed, cases)
                # A post-condition would take an edit of an order off its fast path.
                if not verdict.counterexample or edited_order(operator.body):
                    break
                guard = Atom("ensuring_satisfied", verdict.counterexample.broken)
                operator = replace(operator, body=(*operator.body, guard))
        except InputError:
            return Finalist(None, contender, None)
        passed = replace(parsed, source=text) if verdict.verified else None
        return Finalist(passed, contender, verdict)


def _search_states(case: Case) -> StartSet:
    """The first and the last that satisfy the kept types."""
    instance, states = case.plan.instance, [s[2] for run in case.runs[:1] for s in run.states]
    starts = [values for values in states if not instance.violation(values, case.plan.kept)]
    return StartSet(instance, starts[:1] + starts[1:][-1:], False)
