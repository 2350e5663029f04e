"""A model gets the same search in either language."""

import shutil

import numpy as np
import pytest
from support.specs import write_spec

import pynoodle
from pynoodle._search.members import members_of


@pytest.mark.skipif(not shutil.which("minizinc"), reason="no minizinc command")
def test_both_languages_get_the_same_members(tmp_path):
    (tmp_path / "m.mzn").write_text(
        "array [1..9] of var 1..9: c; constraint forall(i in 1..8)(c[i] != c[i + 1]);"
        " solve minimize max(c);"
    )
    model = (
        "variable c[1..9] in 1..9. constraint apart: forall(I in 1..8, c[I] \\= c[I + 1])."
        " minimise max(c)."
    )
    found = []
    for problem in map(pynoodle.load, (tmp_path / "m.mzn", write_spec(tmp_path, model))):
        instance = problem.instance({})
        plan = problem._definition.plan(instance, problem.operators(instance=instance))
        found.append([(m.component, m.share, len(m.operators)) for m in members_of(plan)])
        assert np.max(problem.solve(instance, iterations=2000).solution["c"]) == 2
    assert found[0] == found[1]
