"""Small seeded models of routes and schedules, each with its meaning in plain Python.

A case is a model's text, its data, and the least cost that brute force finds, or None.
"""

import itertools
import random

import numpy as np

_STOPS, _VEHICLES = range(2, 7), 2
_ROUTES = """
domain site = 1..6. domain stop = 2..6. domain van = 1..2.
parameter far[site, site]. parameter opens[site]. parameter closes[site]. parameter size_of[site].
variable route[van] in lists(stop).
derived at[C in stop] = max(opens[C], at[previous(route, C)] + far[previous(route, C, 1), C]).
derived load[V in van] = sum(C in route[V], size_of[C]).
"""


class Plan:
    """Routes, and all that the models ask about them."""

    def __init__(self, routes, data):
        self.routes, self.data, self.at = routes, data, {}
        self.van = {stop: van for van, route in enumerate(routes, 1) for stop in route}
        self.place = {stop: place for route in routes for place, stop in enumerate(route, 1)}
        self.arcs = [arc for route in routes if route for arc in itertools.pairwise([1, *route, 1])]
        self.loads = [sum(data["size_of"][stop - 1] for stop in route) for route in routes]
        self.length = sum(data["far"][a - 1, b - 1] for a, b in self.arcs)
        for a, b in self.arcs:
            if b != 1:
                self.at[b] = max(
                    data["opens"][b - 1], self.at.get(a, 0) + data["far"][a - 1, b - 1]
                )

    def late(self, stop):
        return max(0, self.at[stop] - self.data["closes"][stop - 1])


_ROUTE_RULES = {
    "forall(C in route, at[C] =< closes[C])": lambda p: not any(map(p.late, p.at)),
    "forall(V in van, load[V] =< 14)": lambda p: max(p.loads) <= 14,
    "forall(V in van, size(route[V]) =< 3)": lambda p: max(map(len, p.routes)) <= 3,
    "next(route, 2) \\= 3": lambda p: (2, 3) not in p.arcs,
    "list_of(route, 4) \\= list_of(route, 5)": lambda p: p.van.get(4) != p.van.get(5),
    "position(route, 6) < position(route, 2)": lambda p: p.place.get(6, 0) < p.place.get(2, 0),
    "not(3 in route[1])": lambda p: p.van.get(3) != 1,
    "forall(A-B in pairs(route), A + B \\= 9)": lambda p: all(a + b != 9 for a, b in p.arcs),
    "first(route[2], 1) \\= 4": lambda p: p.routes[1][:1] != [4],
}
_ROUTE_COSTS = {
    "0": lambda p: 0,
    "sum(V in van, load[V] * load[V])": lambda p: sum(load**2 for load in p.loads),
    "sum(C in route, max(0, at[C] - closes[C]))": lambda p: sum(map(p.late, p.at)),
    "3 * max(C in route, at[C])": lambda p: 3 * max(p.at.values(), default=0),
    "sum(V in van, 10 * V * (size(route[V]) > 0))": lambda p: 10 * sum(set(p.van.values())),
    "count(C in route[1], C > 3)": lambda p: sum(stop > 3 for stop in p.routes[0]),
}


def all_routes(leaves_out):
    for count in range(len(_STOPS) + 1) if leaves_out else [len(_STOPS)]:
        for order in itertools.permutations(_STOPS, count):
            yield from ([list(order[:cut]), list(order[cut:])] for cut in range(count + 1))


class Routing:
    def __init__(self, seed):
        rng, numbers = random.Random(seed), np.random.default_rng(seed)
        opens = numbers.integers(0, 30, 6)
        self.data = {
            "far": numbers.integers(1, 20, (6, 6)),
            "opens": opens,
            "closes": opens + numbers.integers(10, 40, 6),
            "size_of": numbers.integers(1, 8, 6),
        }
        self.leaves_out = seed % 3 == 0
        self._rules = rng.sample(sorted(_ROUTE_RULES), rng.randint(1, 3))
        self._extra = rng.choice(sorted(_ROUTE_COSTS))
        lines = ["constraint served: partition(route)."] * (not self.leaves_out)
        lines += [f"constraint c{i}: {rule}." for i, rule in enumerate(self._rules)]
        lines += [
            f"minimise sum(A-B in pairs(route, 1, 1), far[A, B]) + {self._extra}"
            " + sum(C in stop, 18 * not(C in route))."
        ]
        self.source = _ROUTES + "\n".join(lines)

    def cost(self, routes):
        """None if they break a rule."""
        plan = Plan(routes, self.data)
        missed = len(_STOPS) - len(plan.van)
        if (missed and not self.leaves_out) or not all(_ROUTE_RULES[r](plan) for r in self._rules):
            return None
        return plan.length + _ROUTE_COSTS[self._extra](plan) + 18 * missed

    def optimum(self):
        return min({self.cost(each) for each in all_routes(self.leaves_out)} - {None}, default=None)


_TASKS, _HORIZON = range(4), 10
_SCHEDULES = """
domain task = 1..4. parameter takes[task, 1..2]. parameter needs[task]. parameter due[task].
parameter change[task, task]. variable start[task] in 0..9.
"""


def _apart(pairs, s, d, change=None):
    gap = np.zeros((4, 4), int) if change is None else change
    return all(s[a] + d[a] + gap[a, b] <= s[b] or s[b] + d[b] + gap[b, a] <= s[a] for a, b in pairs)


def _in_turn(s, d, change):
    order = sorted(_TASKS, key=s.__getitem__)
    return all(s[a] + d[a] + change[a, b] <= s[b] for a, b in itertools.pairwise(order))


_PAIRS = list(itertools.combinations(_TASKS, 2))
_PAIRWISE = "start[A] + d[A] + {0} =< start[B] or start[B] + d[B] + {1} =< start[A]"
# Each gives whether it has modes, and its meaning in the starts, durations, modes and data.
_RESOURCES = {
    "disjunctive(start, d)": (False, lambda s, d, m, data: _apart(_PAIRS, s, d)),
    "disjunctive(start, d, on(mode, 1..2))": (
        True,
        lambda s, d, m, data: _apart([(a, b) for a, b in _PAIRS if m[a] == m[b]], s, d),
    ),
    "disjunctive(start, d, [mode[T] = 1 for T in task])": (
        True,
        lambda s, d, m, data: _apart([(a, b) for a, b in _PAIRS if m[a] == m[b] == 0], s, d),
    ),
    "disjunctive(start, d, setups([T for T in task], change))": (
        False,
        lambda s, d, m, data: _in_turn(s, d, data["change"]),
    ),
    "forall((A in task, B in task where A < B), "
    + _PAIRWISE.format("change[A, B]", "change[B, A]")
    + ")": (False, lambda s, d, m, data: _apart(_PAIRS, s, d, data["change"])),
    "cumulative(start, d, needs, 3)": (
        True,
        lambda s, d, m, data: all(
            sum(data["needs"][t] for t in _TASKS if s[t] <= now < s[t] + d[t]) <= 3 for now in s
        ),
    ),
}
_SCHEDULE_RULES = {
    "start[1] + d[1] =< start[3]": lambda s, d: s[0] + d[0] <= s[2],
    "start[2] >= 2": lambda s, d: s[1] >= 2,
    "start[4] + d[4] =< 5": lambda s, d: s[3] + d[3] <= 5,
    "start[3] =< start[2] + 3": lambda s, d: s[2] <= s[1] + 3,
    "start[1] mod 3 = 1": lambda s, d: s[0] % 3 == 1,
}
_SCHEDULE_COSTS = {
    "max(T in task, start[T] + d[T])": lambda ends, due: max(ends),
    "sum(T in task, T * max(0, start[T] + d[T] - due[T]))": lambda ends, due: sum(
        (t + 1) * max(0, ends[t] - due[t]) for t in _TASKS
    ),
    "sum(T in task, abs(start[T] + d[T] - due[T]))": lambda ends, due: sum(
        abs(ends[t] - due[t]) for t in _TASKS
    ),
}


class Scheduling:
    def __init__(self, seed):
        rng, numbers = random.Random(seed), np.random.default_rng(seed)
        self.data = {
            "takes": numbers.integers(1, 3, (4, 2)),
            "needs": numbers.integers(1, 3, 4),
            "due": numbers.integers(0, 6, 4) * [0, 1, 1, 1],
            "change": numbers.choice([0, 0, 1, 3], (4, 4)),
        }
        resource = list(_RESOURCES)[seed % len(_RESOURCES)]
        self._has_modes, self._fits = _RESOURCES[resource]
        self._rules = rng.sample(sorted(_SCHEDULE_RULES), rng.randint(0, 2))
        self._objective = rng.choice(sorted(_SCHEDULE_COSTS))
        lines = ["parameter d[T in task] = takes[T, 1]."]
        if self._has_modes:
            lines = ["variable mode[task] in 1..2. derived d[T in task] = takes[T, mode[T]]."]
        self._fine = 2 * ("mode[T] = 1" in resource)  # for a task that is left out
        lines += [f"constraint c{i}: {each}." for i, each in enumerate([resource, *self._rules])]
        fines = f" + {self._fine} * sum(T in task, mode[T] - 1)" * bool(self._fine)
        self.source = _SCHEDULES + "\n".join([*lines, f"minimise {self._objective}{fines}."])

    def cost(self, starts, modes):
        """Modes count from 0."""
        d = [int(self.data["takes"][task, mode]) for task, mode in enumerate(modes)]
        if not all(_SCHEDULE_RULES[rule](starts, d) for rule in self._rules):
            return None
        if not self._fits(starts, d, modes, self.data):
            return None
        ends = [start + takes for start, takes in zip(starts, d, strict=True)]
        return _SCHEDULE_COSTS[self._objective](ends, self.data["due"]) + self._fine * sum(modes)

    def optimum(self):
        every = itertools.product(
            itertools.product(range(_HORIZON), repeat=4),
            itertools.product(range(1 + self._has_modes), repeat=4),
        )
        return min(set(itertools.starmap(self.cost, every)) - {None}, default=None)
