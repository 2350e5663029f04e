"""Writes docs/gallery.md: each shipped problem's model, picture and synthesised operator.

Each synthesis goes into the folder OUT, and is not repeated if it is there already.
"""

import argparse
import re
import textwrap
from pathlib import Path

import pynoodle

HERE = Path(__file__).parent
DOCS = HERE.parent / "docs"
# A title, and the instance to draw.
PROBLEMS = {
    "rostering": ("Nurse rostering", "rostering/race-a.txt"),
    "jobshop": ("Job shop", "jobshop/race-a.txt"),
    "flexible-jobshop": ("Flexible job shop", "flexible-jobshop/race-a.txt"),
    "flowshop": ("Flow shop", "flowshop/race-a.txt"),
    "rcpsp": ("Project scheduling", "rcpsp/race-a.rcp"),
    "tsp": ("Travelling salesperson", "tsp/race-a.tsp"),
    "cvrp": ("Vehicle routing", "cvrp/race-a.vrp"),
    "vrptw": ("Routes with time windows", "vrptw/race-a.vrp"),
    "prize-vrptw": ("Routes with prizes", "prize-vrptw/race-a.vrp"),
    "multi-depot": ("Routes from several depots", "multi-depot/race-a.vrp"),
    "mixed-fleet": ("Routes with a mixed fleet", "mixed-fleet/race-a.vrp"),
    "ttp": ("Travelling tournament", "ttp/holdout.txt"),
    "colouring": ("Graph colouring", "colouring/sampled-31.col"),
    "qap": ("Quadratic assignment", "qap/race-a.dat"),
    "queens": ("Queens", {"n": 12}),
    "golfer": ("Social golfers", {"groups": 4, "size": 3, "weeks": 3}),
    "party": ("Progressive party", "party/small.json"),
}
OPENING = """\
# Gallery

These problems ship with Noodle. `noodle init NAME` copies one, with its model, its data and a
spec. Each entry has a picture of a solution, and the invented operator that earned most. A plain
set or swap is shown only if nothing else was invented. Where nothing beat the default moves, the
entry says so, and shows one of those, or the version of it that synthesis found again. A plus is a
gain.

`python experiments/gallery.py OUT` writes this page, with {seconds:g} seconds of synthesis on two
cores for each problem. The gains are those of fresh runs on the shipped instances that synthesis
learnt from. [Benchmarks](benchmarks.md) has those on instances that it never saw.

"""


def entry(name, given):
    title, data = PROBLEMS[name]
    problem, folder = pynoodle.load(HERE / f"{name}.yaml"), given.out / name
    if not (folder / "result.json").exists():
        problem.synthesise(out=folder, jobs=2, time_limit=given.seconds)
    result = pynoodle.load_result(folder)
    instance = HERE / "instances" / data if isinstance(data, str) else data
    problem.solve(instance, result, time_limit=2).plot(DOCS / "images" / f"{name}.svg")
    model = (HERE / "models" / f"{name}.pl").read_text()
    about, _, declarations = model.partition("\n\n")
    about = " ".join(re.sub(r"^% ?", "", about, flags=re.MULTILINE).split())
    return "\n\n".join(
        [
            f"## {title}",
            textwrap.fill(f"`noodle init {name}`. {about}", 130),
            f'<img src="images/{name}.svg" alt="A solution" height="260">',
            f"<details><summary>The model</summary>\n\n```prolog\n{declarations}```\n\n</details>",
            *operator_of(result),
        ]
    )


def operator_of(result):
    found = {each.name for each in result.selected if each.origins != ["the default"]}
    invented = [each for each in result.portfolio if each.is_invented or each.name in found]
    plain = {each.name for each in result.selected if each.known_as in ("set", "swap")}
    best = max(invented or result.portfolio, key=lambda o: (o.name not in plain, o.earned or 0))
    lead = "Synthesised" if invented else "A default move"
    yield textwrap.fill(f"{result._headline} {lead}: {best.explanation}", 130)
    yield f"```prolog\n{best.source.strip()}\n```"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("--seconds", type=float, default=60)
    given = parser.parse_args()
    entries = [entry(name, given) for name in PROBLEMS]
    page = OPENING.format(seconds=given.seconds) + "\n\n".join(entries) + "\n"
    (DOCS / "gallery.md").write_text(page)


if __name__ == "__main__":
    main()
