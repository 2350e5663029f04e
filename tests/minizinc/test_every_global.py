"""Each global of the standard library, alone and in conditions, against its meaning in Python."""

import re
from pathlib import Path

import pytest
from support.brute_force import FORMS, ROUNDS, check_batch, global_part, minizinc_version
from support.gecode import needs_minizinc
from support.global_meanings import GLOBALS

from pynoodle._minizinc.flatzinc.command import standard_library

pytestmark = needs_minizinc

BATCHES = 6
_OF_FLOATS = ("neural_net", "piecewise_linear", "piecewise_linear_non_continuous")


@pytest.mark.parametrize("batch", range(BATCHES))
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("seed", range(ROUNDS or 1))
def test_against_brute_force(tmp_path, seed, form, batch):
    """Each is tried alone and reified, and by turns implied or negated."""
    names = [
        name
        for name, each in list(GLOBALS.items())[batch::BATCHES]
        if each.since <= minizinc_version() and (each.is_reifiable or form == "root")
    ]
    if not ROUNDS and form in ("implied", "negated"):
        names = names[form == "implied" :: 2]
    parts = [global_part(name, form, seed, f"v{at}_") for at, name in enumerate(names)]
    check_batch(tmp_path, parts)


def test_each_global_has_a_meaning():
    listed = Path(standard_library(), "globals.mzn").read_text()
    files = set(re.findall(r'^include "(\w+?)(?:_fn|_opt|_regexp)?\.mzn"', listed, re.MULTILINE))
    calls = {re.match(r"\w+", each.call)[0] for each in GLOBALS.values()}
    assert files - calls == {*_OF_FLOATS}
