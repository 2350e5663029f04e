import pytest

import pynoodle

interactive = pytest.importorskip("IPython.core.interactiveshell")


@pytest.fixture
def shell(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    shell = interactive.InteractiveShell()
    pynoodle.load_ipython_extension(shell)
    return shell


@pytest.mark.parametrize(("line", "name"), [("", "problem"), ("shop", "shop")])
def test_a_cell_becomes_a_problem(shell, line, name):
    shell.run_cell_magic("noodle", line, "parameter n. variable x[1..n] in 2..5. minimise sum(x).")
    assert shell.user_ns[name].solve({"n": 3}, iterations=1000).objective == 6


def test_an_error_names_the_line_of_the_cell(shell):
    with pytest.raises(interactive.UsageError, match=r"\b3: "):
        shell.run_cell_magic("noodle", "", "variable x[1..2] in 0..1.\nminimise sum(y).")
    assert "problem" not in shell.user_ns
