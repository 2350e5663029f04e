"""What the tour and route benchmarks share: running Noodle, and checking results."""

import argparse
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from _process import solve
from _tables import EXPERIMENTS, best_known

from pynoodle._formats.instances import read_instance


@dataclass(frozen=True)
class Run:
    cost: int
    seconds: float  # on the wall clock
    evaluations_a_second: float | None = None
    megabytes: float | None = None


class Instance:
    """A file of points in the plane, priced here and not by any solver."""

    def __init__(self, folder, path):
        self.path, self.name, self.data = path, path.stem, read_instance(path)
        self.size, self.metric = self.data["n"], self.data["distance"]
        if getattr(self.metric, "kind", None) not in ("EUC_2D", "CEIL_2D"):
            raise SystemExit(f"{path}: these benchmarks take EUC_2D and CEIL_2D files")
        known = best_known(folder)
        if self.name not in known:
            raise SystemExit(f"{folder / 'best-known.csv'} has no row for {self.name}")
        self.best_known = known[self.name]

    def distances(self, starts, ends):
        exact = np.sqrt(((self.metric.points[starts] - self.metric.points[ends]) ** 2).sum(axis=-1))
        rounded = np.ceil(exact) if self.metric.kind == "CEIL_2D" else np.floor(exact + 0.5)
        return rounded.astype(np.int64)

    def cost(self, sites):
        """The length of a closed walk from site 0, which with demands may return there often."""
        sites = np.asarray(sites)
        visits = np.bincount(sites, minlength=self.size)
        valid = sites[0] == 0 and len(visits) == self.size and (visits[1:] == 1).all()
        if valid and "demand" in self.data:
            loads = np.add.reduceat(self.data["demand"][sites], np.flatnonzero(sites == 0))
            valid = loads.max() <= self.data["capacity"]
        if not valid or (visits[0] > 1 and "demand" not in self.data):
            raise SystemExit(f"{self.name}: a solver gave an infeasible solution")
        return int(self.distances(sites, np.roll(sites, -1)).sum())

    def gap(self, run):
        return 100 * (run.cost / self.best_known - 1)


def parser_for(description, instances, seconds, peers):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="the folder that holds best-known.csv")
    parser.add_argument("operators", type=Path, help="the operators for Noodle to use")
    parser.add_argument("--instances", nargs="+", default=instances, metavar="NAME")
    parser.add_argument("--seconds", type=float, default=seconds)
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3])
    parser.add_argument("--peers", nargs="*", choices=peers, default=peers)
    parser.add_argument(
        "--peer-cap", type=float, default=90, help="seconds after which a peer is given up"
    )
    return parser


def run_noodle(spec, instance, operators, seconds, seed, strategy="auto"):
    arguments = "--operators", operators, "--time-limit", seconds, "--seed", seed
    arguments += "--strategy", strategy
    answer, elapsed, cpu, megabytes = solve(EXPERIMENTS / spec, instance.path, *arguments)
    successors, stops = answer["solution"]["next"], [0]
    while len(stops) < len(successors):
        stops.append(successors[stops[-1]] - 1)
    cost = instance.cost([stop if stop < instance.size else 0 for stop in stops])
    if cost != answer["objective"] or successors[stops[-1]] != 1:
        raise SystemExit(f"{instance.name}: Noodle says {answer['objective']}, but it is {cost}")
    return Run(cost, elapsed, answer["moves_evaluated"] / cpu, megabytes)


def noodle_rows(built_in):
    """Each row's name, and its strategy."""
    return {f"Noodle, {built_in}": "auto", "Noodle, the operators' chains": "operators-only"}
