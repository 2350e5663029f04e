import inspect
import itertools
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support.small_specs import small_spec

import pynoodle

DISTANCES = np.random.default_rng(1).integers(1, 100, (7, 7))
DATA = {"n": 7, "distance": DISTANCES + DISTANCES.T}
TOUR = {"next": [2, 3, 4, 5, 6, 7, 1]}


@pytest.fixture(scope="module")
def tsp(tmp_path_factory):
    return pynoodle.load(small_spec("tsp", tmp_path_factory.mktemp("tsp")))


@pytest.fixture(scope="module")
def queens(tmp_path_factory):
    return pynoodle.load(small_spec("queens", tmp_path_factory.mktemp("queens")))


def length(order):
    return DATA["distance"][order, np.roll(order, -1)].sum()


def test_every_public_name_exists_and_every_method_is_typed():
    assert all(hasattr(pynoodle, name) for name in pynoodle.__all__)
    for name, method in vars(pynoodle.Problem).items():
        if not name.startswith("_"):
            _, *parameters = inspect.signature(method).parameters.values()
            assert all(p.annotation is not p.empty and p.name[0] != "_" for p in parameters)


def test_the_command_line_starts_without_the_slow_imports():
    slow = "{'scipy', 'distributed', 'pynoodle._report'}"
    code = f"import sys, pynoodle._cli.commands; print({slow} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


@pytest.mark.parametrize(
    "convert",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        *(lambda a, t=t: a.astype(t) for t in ("u1", ">i4", "f8")),
    ],
)
def test_numpy_arrays_serve_as_data_and_as_configurations(tsp, convert):
    data = {"n": np.int32(7), "distance": convert(DATA["distance"])}
    assert tsp.evaluate(data, {"next": np.array(TOUR["next"])}).objective == length(np.arange(7))


def test_fractions_are_kept(tsp):
    found = tsp.evaluate({"n": 7, "distance": DATA["distance"] / 8}, TOUR)
    assert found.objective == tsp.evaluate(DATA, TOUR).objective / 8


def test_solving_finds_the_optimum_and_takes_numpy_numbers(tsp):
    best = min(length([0, *rest]) for rest in itertools.permutations(range(1, 7)))
    solution = tsp.solve(DATA, iterations=np.int64(300), seed=np.int64(3), jobs=np.int64(1))
    assert solution.objective == best == tsp.evaluate(DATA, solution).objective


def test_an_instance_is_a_snapshot_and_belongs_to_its_model(tsp, queens):
    distance = DATA["distance"].copy()
    instance = tsp.instance({"n": 7, "distance": distance})
    distance[:] = 0
    for engine_data in (instance, tsp.instance(instance, {"n": 7})):
        assert tsp.evaluate(engine_data, TOUR).objective == length(np.arange(7))
    assert queens.instance(queens.instance(5), {"n": 6}).size == 6
    with pytest.raises(pynoodle.InputError, match="another model"):
        queens.solve(instance)


def test_neighbours_come_lazily(queens):
    board = {"queen": np.arange(1, 20_001)}
    swap = queens.operators(source="neighbourhood(s) :- constraint(column, A, B), swap(A, B).")
    assert next(queens.neighbours(20_000, board, swap))["queen"][:3] == [2, 1, 3]


@pytest.mark.parametrize("engine", ["native", "prolog"])
def test_models_with_the_same_names_do_not_mix(engine, tmp_path):
    problems = []
    for top in (2, 4):
        (folder := tmp_path / str(top)).mkdir()
        (folder / "model.pl").write_text(f"domain d = 1..{top}. variable x[1..1] in d.")
        (folder / "spec.yaml").write_text("model: model.pl")
        problems.append(pynoodle.load(folder / "spec.yaml"))
    streams = [p.neighbours({}, {"x": [1]}, p.operators(), engine=engine) for p in problems]
    in_turns = list(itertools.zip_longest(*streams))
    assert in_turns == [({"x": [2]}, {"x": [2]}), (None, {"x": [3]}), (None, {"x": [4]})]


def test_operators_of_another_model_are_refused(tsp, queens):
    with pytest.raises(pynoodle.InputError, match="all_diff_next"):
        queens.score(tsp.operators())


def test_threads_get_what_they_would_get_alone(tmp_path):
    def calls(tsp, queens):
        return [
            lambda: tsp.synthesise(seed=1),
            lambda: queens.synthesise(seed=2),
            lambda: list(tsp.neighbours(DATA, TOUR, tsp.operators(), engine="prolog")),
            lambda: queens.score(queens.operators(), engine="prolog"),
            lambda: tsp.verify(tsp.operators()),
            lambda: tsp.solve(DATA, iterations=50).solution,
            lambda: queens.solve(30, iterations=2000, seed=5).solution,
        ]

    specs = [small_spec(name, tmp_path) for name in ("tsp", "queens")]
    alone = [call() for call in calls(*map(pynoodle.load, specs))]
    with ThreadPoolExecutor(14) as pool:
        together = list(pool.map(lambda call: call(), 2 * calls(*map(pynoodle.load, specs))))
    assert together == 2 * alone


def test_progress_is_told_in_order_and_results_show_themselves(queens):
    told = []
    result = queens.synthesise(progress=told.append)
    stages = list(dict.fromkeys(progress.stage for progress in told))
    assert stages[:2] == ["training", "evolution"] and stages[-2:] == ["race", "holdout"]
    (score, *_), (verdict, *_) = queens.score(result), queens.verify(result)
    assert result.selected[0].name in result._repr_html_() and len(repr(result)) < 200
    assert f"{score.fitness:.3f}" in score._repr_html_()
    assert "evidence, not proof" in verdict._repr_html_()
    assert "<svg" in queens.solve(8, result)._repr_html_()


def test_a_counterexample_shows_itself(tsp):
    swap = tsp.operators(source="neighbourhood(s) :- constraint(all_diff_next, A, B), swap(A, B).")
    (verdict,) = tsp.verify(swap)
    assert f"breaks {verdict.counterexample.broken}" in verdict._repr_html_()


def test_seeds_stop_at_ctrl_c_and_resume(queens, tmp_path):
    def interrupt(progress):
        if progress.stage == "race" and (tmp_path / "seed-1" / "result.json").exists():
            raise KeyboardInterrupt

    stopped = queens.synthesise_each(np.arange(1, 4), out=tmp_path, progress=interrupt)
    assert [(result.seed, result.complete) for result in stopped] == [(1, True), (2, False)]
    resumed = queens.synthesise_each([1, 2, 3], out=tmp_path, resume=True)
    assert resumed == [queens.synthesise(seed=seed) for seed in (1, 2, 3)]
    with pytest.raises(pynoodle.InputError, match="number of seeds"):
        queens.synthesise_each(itertools.count())
