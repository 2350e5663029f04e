"""Does what the tutorial says, in less time, and checks the roster by the ward's rules."""

import itertools
import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
from support.specs import noodle

import pynoodle

DOCS = Path(__file__).parents[2] / "docs"
TEXT = (DOCS / "tutorial.md").read_text()
FILES = dict(re.findall(r"^`(\S+)`\n\n```\w+\n(.*?)```", TEXT, re.MULTILINE | re.DOTALL))
TRADE = FILES["trade.pl"].replace("default_weight(1).", "")
WISH, NEED = (pd.read_csv(DOCS / "tutorial" / f"{n}.csv", index_col=0) for n in ("wish", "need"))


def test_the_page_shows_the_files():
    assert FILES["roster.pl"] == (DOCS / "tutorial" / "roster.pl").read_text()
    sheets = "".join(path.read_text() for path in (DOCS / "tutorial").glob("*.csv"))
    shown = re.findall(r"^(.*),\.\.\.$", TEXT, re.MULTILINE)
    assert shown and all(row in sheets for row in shown)


def test_the_tutorial_ends_in_a_valid_roster(tmp_path):
    shutil.copytree(DOCS / "tutorial", tmp_path, dirs_exist_ok=True)
    for command in re.findall(r"```sh\nnoodle (.*)\n```", TEXT):
        # Effort, unlike time, is enough for a solution on any machine.
        command = command.replace("--time-limit 5", "--iterations 1000000")
        done = noodle(*shlex.split(command.replace("limit 120", "limit 4")), cwd=tmp_path)
        assert "warning" not in done.stderr

    roster = pd.read_csv(tmp_path / "roster.csv").pivot(index="nurse", columns="day")["works"]
    numbers = {"0": 0, "Early": 1, "Late": 2, "Night": 3}
    works = roster.loc[WISH.index, WISH.columns].map(numbers.get).to_numpy()
    assert [np.bincount(day)[1:].tolist() for day in works.T] == NEED.T.to_numpy().tolist()
    for row in works:
        runs = [(is_on, len(list(run))) for is_on, run in itertools.groupby(row > 0)]
        assert all(length <= 5 for is_on, length in runs if is_on)
        assert all(length >= 2 for _, length in runs[1:-1])
        assert not any(0 < today < before for before, today in itertools.pairwise(row))
        assert 18 <= np.count_nonzero(row) <= 20
    assert f"{(WISH.to_numpy() * (works > 0)).sum()} (from" in done.stdout
    assert "Nurse 24" in (tmp_path / "roster.svg").read_text()


def test_the_operator_trades_stretches_of_days(tmp_path):
    (tmp_path / "trade.pl").write_text(TRADE)
    problem = pynoodle.load(DOCS / "tutorial" / "roster.pl")
    data = {"wish": np.zeros((2, 4), int), "need": np.zeros((3, 4), int)}
    found = problem.neighbours(data, {"works": [[1] * 4, [2] * 4]}, tmp_path / "trade.pl")
    stretches = itertools.combinations(range(4), 2)
    traded = {tuple(1 + (a <= day <= b) for day in range(4)) for a, b in stretches}
    assert traded <= {tuple(each["works"][0]) for each in found}
    assert all(np.sum(each["works"], axis=0).tolist() == [3] * 4 for each in found)


def test_the_readme_quotes_the_model_and_the_operator():
    quoted = re.findall(r"```prolog\n(.*?)```", (DOCS.parent / "README.md").read_text(), re.DOTALL)
    model, operator = (re.sub(r"%.*|\s", "", text) for text in quoted)
    assert operator == re.sub(r"%.*|\s", "", TRADE)
    assert all(part in re.sub(r"\s", "", FILES["roster.pl"]) for part in model.split("."))
