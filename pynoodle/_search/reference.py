"""The Prolog engine on an instance, and a plain descent with it."""

import time
from collections import Counter

from pynoodle._model.data import Metric, Value
from pynoodle._model.errors import InputError
from pynoodle._model.evaluation import Evaluation
from pynoodle._model.layout import Values
from pynoodle._native.instance import Instance, Stop
from pynoodle._prolog import PrologEngine
from pynoodle._search.credit import Credit
from pynoodle._search.plan import Plan
from pynoodle._search.solve import Answer, StoppingRule
from pynoodle._search.start import Start, start_of

# As in limits.pl, whose own check would come only after the matrix had been written out.
MAX_CELLS = 5_000_000


def prolog_data(instance: Instance) -> dict[str, Value]:
    for name, value in instance.data.items():
        if isinstance(value, Metric) and not instance.cut and value.shape[0] ** 2 > MAX_CELLS:
            cause = f"{name} has over {MAX_CELLS:,} entries, too many for the Prolog engine"
            raise InputError(cause, instance.name)
    return instance.plain_data()


def prolog_engine(instance: Instance) -> PrologEngine:
    if "prolog" not in instance.notes:
        instance.notes["prolog"] = PrologEngine(instance.whole_model, prolog_data(instance))
    engine: PrologEngine = instance.notes["prolog"]
    return engine


def descend(plan: Plan, rule: StoppingRule, seed: int, start: Values | None) -> Answer:
    """First improvement, with every neighbour made and evaluated by Prolog.

    Its credit counts neighbours as effort, and improving moves as improvement.
    """
    instance, engine = plan.instance, prolog_engine(plan.instance)
    budget, sign = rule.budget(Stop()), instance.model.sign
    tried: Counter[str] = Counter()
    made: Counter[str] = Counter()

    def standing(evaluation: Evaluation) -> tuple[int, int, int]:
        violations = list(evaluation.violations.values())
        return sum(violations[i] for i in plan.kept), sum(violations), sign * evaluation.objective

    def better(values: Values, current: Evaluation) -> tuple[list[int], Evaluation] | None:
        for operator in plan.operators:
            for neighbour in engine.neighbours(operator, values):
                if budget.exhausted:
                    return None
                tried[operator.name] += 1
                if standing(evaluation := engine.evaluate(neighbour)) < standing(current):
                    made[operator.name] += 1
                    return neighbour, evaluation
        return None

    values, method = Start(list(start), "given start") if start else start_of(plan, seed, budget)
    first = current = engine.evaluate(values)
    trace, interrupted = [], False
    try:
        while made.total() != rule.iterations and (step := better(values, current)):
            values, current = step
            if current.feasible:
                trace.append((time.monotonic() - rule.began, current.objective))
    except KeyboardInterrupt:
        interrupted = True
    credit = [] if made else [Credit(component=method, operator=None, effort=0, improvement=1)]
    for name, count in tried.items():
        effort, improvement = count / tried.total(), made[name] / max(1, made.total())
        credit.append(
            Credit(component="descent", operator=name, effort=effort, improvement=improvement)
        )
    paths = {operator.name: "prolog" for operator in plan.operators}
    moves = budget.moves + tried.total()
    return Answer(
        values, current, first.objective, moves, trace, "descent", paths, interrupted, False, credit
    )
