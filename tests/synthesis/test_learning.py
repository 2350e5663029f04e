"""The stage that learns from solving, on a model whose optimum is known."""

import json
import shlex
from pathlib import Path

import pytest
from support.gecode import needs_minizinc
from support.small_specs import ribbons, ribbons_spec
from support.specs import write_spec

import pynoodle


@pytest.fixture(scope="module")
def spec(tmp_path_factory):
    return ribbons_spec(tmp_path_factory.mktemp("ribbons"))


@pytest.fixture(scope="module")
def whole(spec):
    return pynoodle.load(spec).synthesise(seed=1, jobs=2, out=spec.parent / "out")


def test_it_invents_moves_that_solve_an_unseen_instance_where_the_default_cannot(spec, whole):
    assert whole.outcome == "better" and 0 < whole.confirmation.low <= whole.confirmation.high
    problem, unseen = pynoodle.load(spec), ribbons(3, n=200)
    optimum = sum(map(min, unseen["cost"]))
    ours, theirs = (
        problem.solve(unseen, operators, iterations=300_000, strategy="native").objective - optimum
        for operators in (spec.parent / "out" / "operators.pl", None)
    )
    assert 0 <= 5 * ours < theirs


def test_the_file_holds_the_whole_portfolio(spec, whole):
    assert pynoodle.load_result(spec.parent / "out") == whole
    listed = pynoodle.load(spec).operators(
        spec.parent / "out" / "operators.pl", instance=ribbons(4)
    )
    assert [(o.name, o.weight) for o in listed] == [(o.name, o.weight) for o in whole.portfolio]
    assert [c.name for c in whole.selected] == [o.name for o in whole.portfolio if o.is_invented]
    assert all(each.earned > 0 for each in whole.portfolio if each.is_invented)


def test_a_stopped_run_resumes_to_the_same_result_at_any_jobs(spec, whole, tmp_path):
    def interrupt(progress):
        if progress.note.startswith("confirming"):
            raise KeyboardInterrupt

    stopped = pynoodle.load(spec).synthesise(seed=1, jobs=1, out=tmp_path, progress=interrupt)
    assert (stopped.complete, stopped.outcome) == (False, "unconfirmed")
    assert stopped.portfolio == whole.portfolio
    assert pynoodle.load(spec).synthesise(out=tmp_path, resume=True) == whole


def test_where_there_is_nothing_to_gain_the_default_is_handed_back(tmp_path):
    model = "parameter n. variable x[1..n] in 0..3. minimise sum(x)."
    spec = write_spec(tmp_path, model, race={"sizes": {"n": 60}}, learning={"effort": 10**9})
    problem = pynoodle.load(spec)
    result = problem.synthesise()
    assert (result.outcome, result.confirmation) == ("too easy", None)
    ours, theirs = (problem.operators(source=text, instance=90) for text in (result.source, None))
    assert [(o.name, o.weight) for o in ours] == [(o.name, 1) for o in theirs]


def test_with_no_time_the_default_is_handed_back(spec):
    result = pynoodle.load(spec).synthesise(time_limit=0)
    assert (result.complete, result.outcome) == (True, "unconfirmed")
    assert result.portfolio and not any(each.is_invented for each in result.portfolio)


def test_a_bare_model_and_its_data_are_enough(run, spec):
    Path("data.json").write_text(json.dumps(ribbons(5)))
    model = spec.parent / "ribbons.pl"
    result = run("synth", model, "data.json", "--time-limit", 3, "--json").json
    assert result["is_timed"] and result["complete"]
    options = "--operators", "noodle-out/operators.pl", "--iterations", 100, "--json"
    paths = run("solve", model, "data.json", *options).json["paths"]
    assert list(paths) == [each["name"] for each in result["portfolio"]]
    assert "<array> ::= paint" in run("grammar", model, "data.json").out


def test_the_next_command_names_the_files_of_an_instance_that_was_given(run):
    model = "parameter n. parameter a[1..n]. parameter b[1..n]. variable x[1..n] in 0..3."
    Path("m.pl").write_text(model + " minimise sum(I in 1..n, (a[I] - b[I]) * x[I]).")
    for name in "ab":
        Path(f"{name} 1.csv").write_text("\n".join([name, *map(str, range(50))]))
    last = run("synth", "m.pl", "a 1.csv", "b 1.csv", "--time-limit", 0).out.splitlines()[-1]
    assert last == "Next: noodle solve m.pl 'a 1.csv' 'b 1.csv' --operators noodle-out/operators.pl"


VANS = {
    "van.pl": """
        parameter n. parameter capacity. parameter weight[1..n]. variable take[1..n] in 0..1.
        constraint fits: sum(I in 1..n, weight[I] * take[I]) =< capacity.
        maximise sum(I in 1..n, weight[I] * take[I]).""",
    "van.mzn": """
        int: n; int: capacity; array[1..n] of int: weight; array[1..n] of var 0..1: take;
        var int: load = sum(i in 1..n)(weight[i] * take[i]);
        constraint load <= capacity; solve maximize load;""",
}


@pytest.mark.parametrize("model", ["van.pl", pytest.param("van.mzn", marks=needs_minizinc)])
def test_a_number_that_the_sheet_lacks_may_be_set(run, model):
    Path(model).write_text(VANS[model])
    Path("items.csv").write_text("\n".join(["weight", *map(str, range(2, 102, 2))]))
    done = run("synth", model, "items.csv", "--set", "capacity=11", "--time-limit", 0)
    _, _, *words = shlex.split(done.out.splitlines()[-1])
    assert run(*words, "--iterations", 2000, "--json").json["objective"] == 10


def test_a_specs_own_instances_take_no_set(run, spec):
    assert "its key data" in run("synth", spec, "--set", "n=3", status=2).err


@pytest.mark.parametrize("given", [("lists.pl", "data.json"), ("lists.yaml",)])
def test_a_model_of_lists_with_tiny_data_goes_straight_to_solving(run, given):
    Path("lists.pl").write_text("""
        parameter n. domain job = 1..n. variable queue[1..2] in lists(job).
        constraint all: partition(queue).
        minimise max(M in 1..2, sum(J in queue[M], J)).""")
    Path("data.json").write_text('{"n": 5}')
    Path("lists.yaml").write_text("model: lists.pl\ntraining: data.json")
    result = run("synth", *given, "--time-limit", 3, "--json").json
    assert result["complete"] and result["portfolio"]


def test_the_specs_own_operators_never_join_the_portfolio(tmp_path):
    own = "neighbourhood(mine) :- constant(row, R), constant(hue, H),"
    (tmp_path / "own.pl").write_text(own + " for_each(variable([R, _], X), set(X, H)).")
    spec = ribbons_spec(tmp_path, operators="own.pl", learning={"effort": 10**8})
    result = pynoodle.load(spec).synthesise()
    assert result.portfolio_races and "mine" not in repr([result.source, result.portfolio_races])
