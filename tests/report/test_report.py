import json
import re
import shlex
import signal
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest
from support.small_specs import ribbons_spec, small_spec
from support.specs import NOODLE, noodle

import pynoodle
from pynoodle._model.results import HoldoutRun, Reached
from pynoodle._report.steps import Stage
from pynoodle._report.synthesis import report_html

HOSTILE = "<img src=x onerror=alert(1)>\"'&{{7*7}}"


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    made = {}

    def run(name):
        if name not in made:
            folder = tmp_path_factory.mktemp(name)
            problem = pynoodle.load(small_spec(name, folder))
            made[name] = problem, problem.synthesise(out=folder / "out"), folder / "out/report.html"
        return made[name]

    return run


@pytest.mark.parametrize(
    ("name", "kind"), [("tsp", "tour"), ("colouring", "graph"), ("ttp", "grid"), ("queens", "grid")]
)
def test_the_page_shows_and_steps_through_an_operator(runs, visit, name, kind):
    _, result, file = runs(name)
    page, chosen = visit(file), next(c for c in result.operators if c.improvement is not None)
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    card = page.locator(f"#operator-{chosen.name}")
    assert card.locator(".source").text_content() == chosen.source.strip()
    assert card.locator(".phi dd").all_inner_texts() == [f"{v:.3f}" for v in chosen.phi.values()]
    assert card.locator(".steps").get_attribute("data-kind") == kind
    backdrop = card.locator(".frame:visible use").first
    assert backdrop.evaluate("use => use.getBBox().width") > 50

    seen, count = [], card.locator(".frame").count()
    for _ in range(3):
        seen.append(card.locator(".frame:visible").inner_html())
        card.get_by_label("Next neighbour").click()
    assert len(set(seen)) == 3
    card.get_by_label("Neighbour", exact=True).fill("1")
    assert card.locator(".frame:visible").inner_html() == seen[0]
    card.get_by_label("Previous neighbour").click()
    assert card.locator("output").inner_text() == str(count)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_the_answer_has_the_holdout_and_a_command_that_works(runs, visit):
    _, result, file = runs("tsp")
    page, (trial,) = visit(file), result.holdout
    gain = 1 - trial.chosen.objective / trial.default.objective
    headline = f"{gain:.1%} better" if gain > 0 else f"A loss: {-gain:.1%} worse"
    assert page.inner_text(".holdout strong") == (headline if gain else "The same")
    instance = file.parent.parent / "instances/tsp/small.tsp"
    words = shlex.split(page.inner_text(".command"))[1:]
    done = noodle(*(instance if w == "INSTANCE" else w for w in words), "--iterations", 10)
    assert result.selected[0].name in done.stdout


def test_the_page_opens_with_both_curves_and_explains_each_operator(visit, tmp_path):
    result = pynoodle.load(ribbons_spec(tmp_path)).synthesise(out=tmp_path / "out")
    page = visit(tmp_path / "out" / "report.html")
    assert page.inner_text("header .verdict").startswith("Better than the default moves")
    chart = page.locator("header .curves svg").first
    assert "the best portfolio and the default moves" in chart.get_attribute("aria-label")
    for each in (each for each in result.portfolio if each.is_invented):
        assert page.inner_text(f"#chosen-{each.name} .explanation") == each.explanation
    assert page.locator("section[id^=chosen] .steps svg").count() >= 2


def test_a_link_from_the_race_unfolds_its_operator(runs, visit):
    _, result, file = runs("queens")
    name = next(c.name for c in result.operators if c.verified and not c.selected)
    page = visit(file)
    assert not page.locator(f"#operator-{name} .source").is_visible()
    page.locator(f'#race a[href="#operator-{name}"]').first.click()
    assert page.locator(f"#operator-{name} .source").is_visible()


def test_users_text_stays_text(visit, tmp_path):
    spec = small_spec("tsp", tmp_path, holdout=f"{HOSTILE}.tsp", fitness="phi_sat # </script><b>")
    (tmp_path / f"{HOSTILE}.tsp").write_bytes((tmp_path / "instances/tsp/small.tsp").read_bytes())
    problem = pynoodle.load(spec.rename(tmp_path / f"{HOSTILE}.yaml"))
    result = problem.synthesise(out=tmp_path / HOSTILE)
    solution = problem.solve(tmp_path / f"{HOSTILE}.tsp", result, iterations=5)
    solution.plot(tmp_path / "plot.html")
    (tmp_path / "cell.html").write_text(result._repr_html_() + solution._repr_html_(), "utf-8")
    page = visit(tmp_path / "cell.html")
    assert HOSTILE in page.inner_text("body") and page.locator("img").count() == 0
    for file, where in (("plot.html", "h1"), (f"{HOSTILE}/report.html", ".holdout")):
        page = visit(tmp_path / file)
        assert HOSTILE in page.inner_text(where) and HOSTILE in page.title()
        assert page.locator("img").count() == 0
    assert "</script><b>" in page.inner_text("main")


def test_the_frames_of_two_opt_each_cut_two_arcs_and_add_two(runs):
    problem = runs("tsp")[0]
    steps = Stage(problem._setup).steps(problem.operators()[0].body, 24)
    assert len({frame.after for frame in steps.frames}) == 24

    def arrows(picture, colour):
        paths = re.findall(rf'd="([^"]*)" fill="none" stroke="{colour}"', picture)
        return "".join(paths).count("M") // 2

    counts = [(arrows(f.before, "#dc2626"), arrows(f.after, "#0f766e")) for f in steps.frames]
    # Turning the whole tour round cuts nothing.
    assert set(counts) - {(0, 0)} == {(2, 2)}


@pytest.mark.parametrize(
    ("ours", "theirs", "headline"),
    [
        (Reached(150, 0), Reached(100, 0), "A loss: 50.0% worse"),
        (Reached(-150, 0), Reached(-100, 0), "50.0% better"),
        (Reached(-3, 0), Reached(0, 0), "3 better"),
        (Reached(7, 0), Reached(7, 0), "The same"),
        (Reached(1, 2), Reached(9, 0), "A loss: infeasible"),
        (Reached(9, 0), Reached(1, 2), "Feasible"),
    ],
)
def test_the_headline_is_honest(runs, ours, theirs, headline):
    problem, result, _ = runs("tsp")
    result = replace(result, holdout=[HoldoutRun("some", 1, Reached(200, 0), ours, theirs)])
    assert f"<strong>{headline}</strong>" in report_html(problem._setup, result, Path("ops.pl"))


def test_a_run_that_finds_nothing_still_reports(visit, tmp_path):
    spec = small_spec("tsp", tmp_path, evolution={"generations": 0}, enumeration={"size": 1})
    assert not pynoodle.load(spec).synthesise(out=tmp_path).selected
    assert visit(tmp_path / "report.html").inner_text("h1") == "No operator passed"


def test_ctrl_c_leaves_a_report(tmp_path):
    spec = small_spec("queens", tmp_path, evolution={"population": 100, "generations": 100_000})
    command = [*NOODLE, "synth", spec, "--out", tmp_path, "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        next(line for line in process.stderr if line.startswith(b"evolution"))
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate(timeout=60)[0])
    assert process.returncode == 130 and not result["complete"]
    assert "stopped early" in (tmp_path / "report.html").read_text("utf-8")
