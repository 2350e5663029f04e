"""Against a real checkout of PonyGE2, which NOODLE_PONYGE2 names."""

import json
import os
from pathlib import Path

import pytest
from support.small_specs import small_spec
from support.specs import noodle

import pynoodle
from pynoodle._formats.spec import EvolutionSettings
from pynoodle._synthesis.propose.ponyge2 import PonyGE2


@pytest.fixture(scope="module")
def checkout():
    if not (folder := os.environ.get("NOODLE_PONYGE2")):
        pytest.skip("PonyGE2 is not part of Noodle; name a checkout of it in NOODLE_PONYGE2")
    return Path(folder).resolve()


def files_of(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if ".git" not in path.parts}


def test_its_candidates_are_verified_and_raced_and_the_checkout_is_untouched(checkout, tmp_path):
    spec, before = small_spec("queens", tmp_path, enumeration={"size": 0}), files_of(checkout)
    done = noodle("synth", spec, "--ponyge2", checkout, "--seed", 3, "--json", cwd=tmp_path)
    result = json.loads(done.stdout)
    assert [row["generation"] for row in result["history"]] == list(range(6))
    assert result["history"][-1]["mean_fitness"] > result["history"][0]["mean_fitness"]
    assert {tuple(operator["origins"]) for operator in result["operators"]} == {("ponyge2",)}
    assert result["operators"][0]["selected"] and result["operators"][0]["verified"]
    assert files_of(checkout) == before

    same, other = pynoodle.load(spec).synthesise_each([3, 4], ponyge2=checkout)
    assert same == pynoodle.load_result(tmp_path / "noodle-out")
    assert other.history != same.history


@pytest.mark.parametrize("name", ["tsp", "cvrp", "colouring", "ttp", "qap"])
def test_each_grammar_loads_unchanged(checkout, name, tmp_path):
    grammar = pynoodle.load(small_spec(name, tmp_path)).grammar()
    generations = []

    def answer(sentences, is_generation):
        generations.extend([sentences] * is_generation)
        return [float(len(sentence)) for sentence in sentences]

    PonyGE2(checkout).run(grammar, EvolutionSettings(population=60, generations=2), 0, answer)
    assert [len(generation) for generation in generations] == [60, 60, 60]
    text = " ".join(generations[-1])
    assert '"' not in text and "\\\\" not in text and "\n" not in text and "<T" not in text


def test_names_that_need_quotes_survive(checkout, tmp_path):
    spec = small_spec("queens", tmp_path, enumeration={"size": 0})
    model = tmp_path / "models" / "queens.pl"
    model.write_text(model.read_text().replace("constraint column", "constraint żółw"), "utf-8")
    result = pynoodle.load(spec).synthesise(ponyge2=checkout)
    assert result.selected
    assert any("żółw" in operator.source for operator in result.operators)


def test_an_interrupted_run_resumes_to_the_same_result(checkout, tmp_path):
    problem = pynoodle.load(small_spec("queens", tmp_path))

    def interrupt(progress):
        if progress.stage == "evolution" and progress.done == 2:
            raise KeyboardInterrupt

    options = {"ponyge2": checkout, "out": tmp_path / "out"}
    assert not problem.synthesise(progress=interrupt, **options).complete
    assert problem.synthesise(resume=True, **options) == problem.synthesise(ponyge2=checkout)


def test_a_folder_that_is_no_checkout_is_refused_before_any_work(tmp_path):
    spec = small_spec("queens", tmp_path)
    with pytest.raises(pynoodle.InputError, match="expected a checkout of PonyGE2"):
        pynoodle.load(spec).synthesise(ponyge2=tmp_path, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_checkout_that_fails_has_its_error_passed_on(tmp_path):
    (package := tmp_path / "broken" / "src" / "algorithm").mkdir(parents=True)
    (package / "parameters.py").write_text("print('noise')\nimport a_missing_package\n")
    with pytest.raises(pynoodle.InputError, match=r"(?s)stopped early.*a_missing_package"):
        pynoodle.load(small_spec("queens", tmp_path)).synthesise(ponyge2=tmp_path / "broken")
