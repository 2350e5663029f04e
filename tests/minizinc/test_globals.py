"""Through the compiler, each global and each kind of variable has exactly Gecode's solutions."""

import itertools
import json
import re

import pytest
from support.gecode import SOLUTION, feasible_values, gecode, judged, needs_gecode
from support.samples import saved

from pynoodle import load
from pynoodle._minizinc.flatzinc.command import run_minizinc

pytestmark = needs_gecode

DECLARATIONS = {
    "x": "array [0..2] of var -1..2",
    "w": "array [-1..2] of var -2..2",
    "f": "array [1..3] of var 0..3",
    "two": "array [1..2] of var 0..2",
    "bs": "array [1..3] of var bool",
    "cs": "array [1..2] of var bool",
    "grid": "array [0..1, 2..3] of var 0..1",
    "a": "var -3..3",
    "b": "var {-2, 0, 1, 3}",
    "s": "var set of {-1, 1, 2}",
    "u": "var set of 0..2",
    "o": "var opt 0..2",
    "os": "array [1..3] of var opt 1..2",
    "holds": "var bool",
}
REIFIABLE = [
    "all_different(x)",
    "inverse(array1d(-1..1, f), x)",
    "global_cardinality(x, [2, -1], two)",
    "global_cardinality_closed(x, [2, -1], two)",
    "global_cardinality(x, [0, 1, 5], [1, 0, 0], [2, 1, 3])",
    "global_cardinality_closed(x, [0, 1], [1, 0], [2, 3])",
    "bin_packing_load(two, f, [1, 0, 2])",
    "count(x, a, b)",
    "nvalue(a, x)",
    "table(f, [| 0, 1, 2 | 3, 3, 0 | 7, 1, 1 | 0, 1, 2 |])",
    "lex_less(two, f)",
    "lex_lesseq(f, two)",
    "lex_less(bs, cs)",
    "lex_lesseq(cs, bs)",
    "disjunctive(f, two ++ [2])",
    "disjunctive_strict(f, two ++ [2])",
    "cumulative(f, [2, two[1], 1], [1, 2, two[2]], b)",
]
OTHERS = [
    "all_different([x[0] + 1, x[1], 2, -x[2]])",
    "all_different(x) /\\ x[1] = 2",
    "all_different(x) /\\ x[1] = 0",
    "all_different([a, b, a])",
    "circuit(w)",
    "circuit(w) /\\ w[0] = 2",
    "circuit([a, 3, b + 1])",
    "circuit(f) /\\ circuit([f[2], f[1], a])",
    "subcircuit(w)",
    "subcircuit(f) /\\ f[1] != 1",
    "inverse(f, f)",
    "global_cardinality([a, a, 1, b], [1, 0], [1, 2])",
    "bin_packing_load(x, [a, 1, b, a], [1, 1, 0, 1])",
    "bin_packing(2, [a, 1, b, a], [1, 1, 2, 1])",
    "bin_packing_capa(array1d(-1..1, [2, 0, 3]), [a, 1, b], [1, 1, 2])",
    "count_geq(x, 1, a)",
    "table(bs, [| true, false, true | false, false, false |])",
    "table([a, 1, a], [| 0, 1, 0 | 2, 1, 3 | -3, 0, -3 |])",
    "sliding_sum(0, 1, 2, w)",
    "regular(f ++ two, 3, 2, [| 2, 1 | 3, 0 | 0, 1 |], 2, {1, 3})",
    "lex_less(two, [b, 1]) /\\ lex_lesseq([1, b], two)",
    "cumulative([a, a, b, 1], [2, 1, 2, 0], [1, 1, 1, 9], 2)",
    "alldifferent_except_0(x)",
    # Expressions, where what is undefined makes the nearest condition false.
    "a div b = -1 \\/ a mod b = -1 \\/ [| 1, 2 | 3, 4 |][a, b] > 1",
    "not (two[a] > b) xor cs[b]",
    "grid[a, b] = 1",
    "pow(a, 2) - abs(b) = max(two) * min(a, b)",
    "if a > 0 then b else two[1] endif = a",
    "b in s /\\ (s subset u \\/ card(s intersect u) = 1 \\/ s union u = 0..2)",
    "sum(os) = b /\\ (occurs(o) -> deopt(o) < b)",
]
_FILES = {"count_geq": "count"}
_NOT_GLOBALS = {"abs", "array1d", "card", "deopt", "max", "min", "occurs", "pow", "sum"}


def model_of(constraint):
    calls = set(re.findall(r"(\w+)\(", constraint)) - _NOT_GLOBALS
    names = [name for name in DECLARATIONS if re.search(rf"\b{name}\b", constraint)]
    lines = [f'include "{_FILES.get(call, call)}.mzn";' for call in sorted(calls)]
    lines += [f"{DECLARATIONS[name]}: {name};" for name in names]
    return "\n".join([*lines, f"constraint {constraint};\n"])


def as_set(solutions):
    return {json.dumps(solution, sort_keys=True) for solution in solutions}


def ours(model):
    instance = load(model).instance([])
    found = feasible_values(instance)
    if not re.search(r"var (set|opt)", model.read_text()):
        shown = map(instance.configuration, found)
        return as_set({name: v for name, v in each.items() if name[0] != "_"} for each in shown)
    # Only the compiler can show these, so it is given them all at once.
    flat = "".join(instance.assignments(values) + SOLUTION for values in found)
    shower = str(saved(model.parent, "a.ozn", instance.output_model))
    printed = run_minizinc("--ozn-file", shower, given=flat).stdout
    return as_set(map(json.loads, printed.split(SOLUTION)[:-1]))


@pytest.mark.parametrize("constraint", REIFIABLE)
def test_alone_and_reified(tmp_path, constraint):
    reified = saved(tmp_path, "reified.mzn", model_of(f"holds <-> {constraint}"))
    every = gecode("-a", reified)
    assert ours(reified) == as_set(every)
    holding = as_set(solution for solution in every if solution.pop("holds"))
    assert holding
    assert ours(saved(tmp_path, "a.mzn", model_of(constraint))) == holding


@pytest.mark.parametrize("constraint", OTHERS)
def test_alone(tmp_path, constraint):
    model = saved(tmp_path, "a.mzn", model_of(constraint))
    assert ours(model) == as_set(gecode("-a", model))


def test_a_reified_circuit(tmp_path):
    """The standard library has none, so Gecode says only where it holds."""
    tours = gecode("-a", saved(tmp_path, "a.mzn", model_of("circuit(f)")))
    every = ({"f": list(f)} for f in itertools.product(range(4), repeat=3))
    reified = saved(tmp_path, "reified.mzn", model_of("holds <-> circuit(f)"))
    assert ours(reified) == as_set(each | {"holds": each in tours} for each in every)


def test_gecode_accepts_the_best_of_many_globals_at_once(tmp_path):
    model = saved(
        tmp_path,
        "a.mzn",
        model_of(
            "all_different(x) /\\ subcircuit(w) /\\ nvalue(a, f) /\\ count(w, 0, b)"
            " /\\ lex_less(two, f) /\\ cumulative(f, [2, 2, 1], [1, 1, 2], 2)"
        )
        + "solve maximize sum(i in 0..2)(x[i] * w[i]) - a * b + sum(two) - sum(f);",
    )
    found = load(model).solve([], iterations=20_000)
    assert found.feasible
    assert found.objective == judged(tmp_path, found.solution, model)
    assert found.objective == gecode(model)[-1]["_objective"]
