"""Markdown tables, and the published values that results are set against."""

import csv
import itertools
import json
from collections.abc import Iterable, Sequence
from pathlib import Path

EXPERIMENTS = Path(__file__).resolve().parent.parent


def print_table(header: Sequence[object], rows: Iterable[Sequence[object]] = ()) -> None:
    """Each row is printed as it comes, since the next may take minutes."""
    print()
    for row in itertools.chain([header, ["---"] * len(header)], rows):
        print_row(*row)


def print_row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def best_known(data: Path) -> dict[str, float]:
    with (data / "best-known.csv").open(newline="") as file:
        return {row["instance"]: json.loads(row["best_known"]) for row in csv.DictReader(file)}
