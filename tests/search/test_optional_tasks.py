"""More tasks than fit their windows, so that the search must choose among them."""

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

import pynoodle

ORDERS = pynoodle.model("""
parameter n. domain job = 1..n.
parameter length[job]. parameter release[job]. parameter due[job]. parameter price[job].
variable start[job] in 0..400. variable taken[job] in 0..1.
constraint machine: disjunctive(start, length, [taken[J] = 1 for J in job]).
constraint window: forall(J in job,
    taken[J] = 1 implies (start[J] >= release[J] and start[J] + length[J] =< due[J])).
maximise sum(J in job, price[J] * taken[J]).
""")


def most_income(length, release, due, price):
    """By a programme with a variable for each job and start."""
    starts = [(j, t) for j in range(len(length)) for t in range(release[j], due[j] - length[j] + 1)]
    jobs, times = np.array(starts).T
    moments = np.arange(max(due))[:, None]
    runs = (times <= moments) & (moments < times + length[jobs])
    once = jobs == np.arange(len(length))[:, None]
    rows = LinearConstraint(np.vstack([runs, once]), ub=1)
    return round(-milp(-price[jobs], constraints=rows, integrality=1, bounds=(0, 1)).fun)


@pytest.mark.parametrize("seed", range(3))
def test_the_best_orders_are_accepted(seed):
    numbers = np.random.default_rng(seed)
    length, release = numbers.integers(3, 15, 70), numbers.integers(0, 300, 70)
    due = release + length + numbers.integers(0, 15, 70)
    price = 3 * length + numbers.integers(0, 20, 70)
    data = {"length": length, "release": release, "due": due, "price": price}
    solution = ORDERS.solve(data, strategy="native", iterations=200_000)
    assert solution.objective == most_income(**data)
