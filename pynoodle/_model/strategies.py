"""The names of the strategies and the engines, which the command line needs before all else."""

from typing import Literal, get_args

Engine = Literal["native", "prolog"]
Directed = Literal["cds", "cds-preserving", "cds-preserving-full"]
Strategy = Literal[
    "auto",
    "descent",
    "tabu",
    "annealing",
    "late-acceptance",
    "iterated",
    "operators-only",
    "native",
    "weighting",
    "large-neighbourhood",
    "cp-sat",
    "cp-sat-portfolio",
    Directed,
]
STRATEGIES: tuple[Strategy, ...] = get_args(Strategy)
