"""Four scheduling problems on one thread, beside CP-SAT through PyJobShop and programs in C.

The script checks each schedule itself. Noodle's time limit includes its set-up; the others' do not.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from _process import solve
from _results import Results, apart, mean, with_mean
from _shops import project_of, py_job_shop, schedule_in
from _tables import EXPERIMENTS, best_known, print_table

import pynoodle

sys.path.append(str(EXPERIMENTS))
from generate_sequencing import shop

FOLDERS = {
    "jobshop": "jobshop",
    "flexible-jobshop": "flexible-jobshop",
    "flowshop": "flowshop",
    "rcpsp": "psplib",
}
SOLVERS = ["Reference operators", "Plain MiniZinc", "CP-SAT", "Yardstick"]
VARIED = "la40", "ta21"
# What each adds to the job shop's model, and the text that it replaces there.
VARIANTS = {
    "Weighted tardiness": (
        "minimise max(J in job, start[J, steps] + duration[J, steps]).",
        "parameter due[job]. parameter weight[job]. minimise sum(J in job,"
        " weight[J] * max(0, start[J, steps] + duration[J, steps] - due[J])).",
    ),
    "Release dates": (
        "constraint in_order:",
        "parameter release[job]. constraint released: forall(J in job, start[J, 1] >= release[J])."
        " constraint in_order:",
    ),
    "Set-up times": (
        "machine[J, S] = M)])).",
        "machine[J, S] = M)],"
        " setups([J for (J in job, S in step where machine[J, S] = M)], setup))).",
    ),
}


def data_of(family, path):
    given = pynoodle.load(EXPERIMENTS / f"{family}.yaml").instance(path).plain_data()
    data = {name: np.asarray(value).tolist() for name, value in given.items()}
    return data | ({"steps": data["machines"]} if family == "jobshop" else {})


def run_noodle(model, family, data, folder, seconds, seed):
    """The cost, and the evaluations a second."""
    (folder / "data.json").write_text(json.dumps(data))
    solved = solve(model, folder / "data.json", "--time-limit", seconds, "--seed", seed)
    answer = solved.answer
    if not answer["feasible"]:
        return None, None
    cost = project_of(family, data).cost(*schedule_in(family, data, answer["solution"]))
    if cost != answer["objective"]:
        raise SystemExit(f"{model}: Noodle says {answer['objective']}, but it is {cost}")
    return cost, answer["moves_evaluated"] / solved.cpu_seconds


def run_peer(family, data, seconds, seed):
    return apart(3 * seconds, py_job_shop, project_of(family, data), seconds, seed), None


def run_yardstick(source, path, folder, seconds, seed):
    subprocess.run(["cc", "-O2", "-o", folder / "yardstick", source, "-lm"], check=True)
    command = list(map(str, [folder / "yardstick", path, seed, seconds]))
    _, cost, _, count = subprocess.run(command, capture_output=True, check=True).stdout.split()
    return int(cost), int(count) / seconds


def compare(family, given, folder):
    paths, best = sorted((given.data / FOLDERS[family]).iterdir()), best_known(given.data)
    source = given.yardsticks and given.yardsticks / f"expert_{family}.c"
    gaps, rates = [], []
    for solver in given.solvers:
        if solver == "Yardstick" and not (source and source.exists()):
            continue
        cells = []
        for path in paths:
            data = data_of(family, path)
            call = {
                SOLVERS[0]: (run_noodle, EXPERIMENTS / f"{family}.yaml", family, data, folder),
                SOLVERS[1]: (
                    run_noodle,
                    EXPERIMENTS / f"minizinc/{family}.mzn",
                    family,
                    data,
                    folder,
                ),
                SOLVERS[2]: (run_peer, family, data),
                SOLVERS[3]: (run_yardstick, source, path, folder),
            }[solver]
            runs = [
                given.results.get((solver, path.stem, given.seconds, s), *call, given.seconds, s)
                for s in given.seeds
            ]
            cost, rate = map(mean, zip(*runs, strict=True))
            cells.append((cost and 100 * (cost / best[path.stem] - 1), rate and rate / 1e6))
        gaps.append(with_mean(solver, [gap for gap, _ in cells]))
        if solver in (SOLVERS[0], SOLVERS[3]):
            rates.append(with_mean(solver, [rate for _, rate in cells], ".1f"))
    names = [*(path.stem for path in paths), "Mean"]
    print_table([f"{family}: gap (%)", *names], gaps)
    print_table(["Million evaluations a second", *names], rates)


def added_data(variant, data):
    rng, work = random.Random(variant), [sum(row) for row in data["duration"]]
    if variant == "Release dates":
        return {"release": [rng.randrange(max(work) // 2) for _ in work]}
    if variant == "Set-up times":
        return {"setup": [[rng.randint(1, 25) for _ in work] for _ in work]}
    weights = [rng.choice([1, 2, 2, 2, 4]) for _ in work]
    return {"due": [13 * each // 10 for each in work], "weight": weights}


def variant_row(variant, name, given, folder):
    data = data_of("jobshop", given.data / "jobshop" / f"{name}.txt")
    data |= added_data(variant, data)
    source = (EXPERIMENTS / "models/jobshop.pl").read_text().replace(*VARIANTS[variant])
    if "setup" in data:
        source = source.replace("variable start", "parameter setup[job, job]. variable start")
    (folder / "model.pl").write_text(source)
    operators = json.dumps(str(EXPERIMENTS / "operators/jobshop.pl"))
    (spec := folder / "spec.yaml").write_text(f"model: model.pl\noperators: {operators}\n")
    calls = {
        SOLVERS[0]: (run_noodle, spec, "jobshop", data, folder),
        SOLVERS[2]: (run_peer, "jobshop", data),
    }
    costs = (
        mean(
            given.results.get((solver, variant, name, given.seconds, s), *call, given.seconds, s)[0]
            for s in given.seeds
        )
        if solver in given.solvers
        else None
        for solver, call in calls.items()
    )
    return [f"{variant}, {name}", *("none" if cost is None else f"{cost:,.0f}" for cost in costs)]


def ten_thousand(folder):
    (path := folder / "large.txt").write_text("\n".join(shop("jobshop", "large", 200, 50)))
    solved, data = solve(EXPERIMENTS / "jobshop.yaml", path), data_of("jobshop", path)
    cost = project_of("jobshop", data).cost(
        *schedule_in("jobshop", data, solved.answer["solution"])
    )
    busiest = np.bincount(np.ravel(data["machine"]), np.ravel(data["duration"])).max()
    row = solved.answer["trace"][0][0], cost, f"{busiest:.0f}", f"{solved.megabytes:.0f}"
    header = "10,000 tasks: feasible after (s)", "Makespan in 10 s", "A lower bound", "Peak MB"
    print_table(header, [row])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds best-known.csv")
    parser.add_argument(
        "--yardsticks", type=Path, help="the folder of expert_jobshop.c and its kin"
    )
    parser.add_argument("--results", type=Path, help="a file of runs that need no repeating")
    parser.add_argument("--groups", nargs="*", default=[*FOLDERS, "variants", "growth"])
    parser.add_argument("--solvers", nargs="*", default=SOLVERS)
    parser.add_argument("--seconds", type=int, default=30)
    parser.add_argument("--seeds", nargs="+", type=int, default=[1])
    given = parser.parse_args()
    given.results = Results(given.results)
    with tempfile.TemporaryDirectory() as name:
        for group in given.groups:
            if group == "growth":
                ten_thousand(Path(name))
            elif group == "variants":
                rows = (
                    variant_row(v, each, given, Path(name)) for v in VARIANTS for each in VARIED
                )
                print_table(["Cost", SOLVERS[0], SOLVERS[2]], rows)
            else:
                compare(group, given, Path(name))


if __name__ == "__main__":
    main()
