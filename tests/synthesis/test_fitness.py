"""The measures against figures from a separate prototype, and formulas against arithmetic."""

import numpy as np
import pytest
from support.engines import ANY_SWAP, EXPERIMENTS
from support.specs import cities, tsp_spec

import pynoodle
from pynoodle._synthesis.propose.fitness import FitnessFormula

ENGINES = ["native", "prolog"]
OPERATORS = (EXPERIMENTS / "operators" / "tsp.pl").read_text() + ANY_SWAP


def named(problem, name):
    return [each for each in problem.operators(source=OPERATORS) if each.name == name]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("name", "size", "count", "distinct", "phi"),
    [
        ("two_opt", 6, 24, 19, (0.996827, 0.791667, 0.222222, 1, 0.993654)),
        ("two_opt", 7, 35, 29, (0.999904, 0.828571, 0.2, 1, 0.996602)),
        ("three_opt", 6, 24, 18, (0.994780, 0.75, 0.333333, 1, 0.083173)),
        ("three_opt", 7, 35, 28, (0.999842, 0.8, 0.333333, 1, 0.083173)),
        ("any_swap", 6, 30, 15, (0.977023, 0.5, 0.282407, 0.440741, 0.083173)),
    ],
)
def test_measures(tmp_path, engine, name, size, count, distinct, phi):
    problem = pynoodle.load(tsp_spec(tmp_path, training=cities(size)))
    operators = named(problem, name)
    (score,) = problem.score(operators, engine=engine)
    keys = ("phi_size", "phi_unique", "phi_nmss", "phi_sat", "phi_var")
    assert [score.phi[key] for key in keys] == pytest.approx(phi, abs=1e-6)
    data = {"n": size, "distance": np.ones((size, size), int)}
    start = {"next": [*range(2, size + 1), 1]}
    found = [str(each) for each in problem.neighbours(data, start, operators, engine=engine)]
    assert (len(found), len(set(found))) == (count, distinct)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("name", "preset", "fitness"),
    [
        ("two_opt", "paper-2opt", 5.032046),
        ("two_opt", "paper-3opt", 5.039869),
        ("three_opt", "paper-2opt", 3.795248),
        ("three_opt", "paper-3opt", 5.212625),
    ],
)
def test_presets_on_the_papers_training_set(engine, name, preset, fitness):
    problem = pynoodle.load(EXPERIMENTS / "tsp.yaml")
    (score,) = problem.score(named(problem, name), fitness=preset, engine=engine)
    assert (score.fitness, score.phi["phi_code"]) == pytest.approx((fitness, 1), abs=1e-6)


@pytest.mark.parametrize("engine", ENGINES)
def test_an_empty_neighbourhood_measures_nothing(tmp_path, engine):
    problem = pynoodle.load(tsp_spec(tmp_path))
    idle = problem.operators(source="neighbourhood(m) :- value(T, D), set(T, D).")
    (score,) = problem.score(idle, engine=engine)
    assert score.fitness == score.phi["phi_code"] == sum(score.phi.values()) == 1


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("phi_code + 2 * phi_size ^ 2", 0.5 + 2 * (1 + 9) / 2),
        ("-PHI_SAT / 4\n + max(1, phi_size, 0)", -1 + 2),
        ("sqrt(phi_sat) * abs(-3) + log(exp(1)) + min(1, 2)", 8),
        ("1 / (phi_size - 1)", 0.25),
        ("9 ^ 9 ^ 9 ^ 9", 0),
        (" paper-3opt ", 0.5 + 2 * (3 + 4 + 2 * 2)),
    ],
)
def test_formulas_are_averaged_over_configurations(text, value):
    phi = np.array([[[1, 2, 3, 4, 5, 6], [3, 2, 3, 4, 5, 6]]], float)
    assert FitnessFormula(text)(np.array([0.5]), phi).tolist() == pytest.approx([value])


@pytest.mark.parametrize(
    "text",
    [
        *("", "paper-4opt", "phi_sise", "1 +", "print(1)", "phi_sat.real", "'a'", "[1]", "1j"),
        *("min(1)", "abs(1, 2)", "1 if phi_sat else 2", "1 < 2", "1 % 2", "\0", "9" * 400),
        *("(" * 900 + "1" + ")" * 900, "-" * 1900 + "1", "1+" * 2000 + "1"),
    ],
    ids=lambda text: repr(text[:12]),
)
def test_what_is_no_formula_is_refused(text):
    with pytest.raises(pynoodle.InputError, match="fitness"):
        FitnessFormula(text)
