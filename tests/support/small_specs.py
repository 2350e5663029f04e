"""Copies of the shipped problems that synthesise in a second or two."""

import json
import random

from pynoodle._cli.shipped_problems import copy_problem
from pynoodle._formats.yaml_document import YamlDocument

_SMALL = {
    "evolution": {"population": 100, "generations": 5},
    "enumeration": {"size": 4},
    "selection": {"candidates": 5, "operators": 2, "effort": 100_000},
}
_TOURS = "instances/tsp/small.tsp"
_INSTANCES = {
    "tsp": {
        "verification": {"file": _TOURS, "sizes": {"n": "4..10"}},
        "race": {"file": _TOURS, "sizes": {"n": [25, 30]}},
        "holdout": _TOURS,
    },
    "queens": {
        "verification": {"sizes": {"n": "4..8"}},
        "race": {"sizes": {"n": [20, 30]}},
        "holdout": {"sizes": {"n": 25}},
    },
}


def small_spec(problem, folder, **changes):
    path = copy_problem(problem, folder)[0]
    spec = YamlDocument(path).content | _SMALL | _INSTANCES.get(problem, {}) | changes
    path.write_text(json.dumps(spec), "utf-8")
    return path


# A row costs little only if all its cells agree, so no change of one or two cells leads anywhere.
_RIBBONS = """
parameter n. domain row = 1..n. domain column = 1..9. domain hue = 1..7.
parameter cost[row, hue].
variable paint[row, column] in hue.
minimise sum((R in row, C in 2..9), 100 * (paint[R, C] \\= paint[R, C - 1]))
    + sum(R in row, cost[R, paint[R, 5]]).
"""


def ribbons(seed, n=150):
    chance = random.Random(seed)
    return {"n": n, "cost": [[chance.randrange(90) for _ in range(7)] for _ in range(n)]}


def ribbons_spec(folder, **changes):
    (folder / "ribbons.pl").write_text(_RIBBONS)
    race = [{"data": ribbons(seed)} for seed in (1, 2)]
    spec = {"model": "ribbons.pl", "race": race, "learning": {"effort": 400_000_000}} | changes
    (folder / "ribbons.yaml").write_text(json.dumps(spec))
    return folder / "ribbons.yaml"
