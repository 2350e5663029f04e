"""Noodle invents, checks and runs local search moves for constraint models.

Start with `load` or `model`. The names in `__all__` and the module `pynoodle.sequence` are the
public surface; everything with a leading underscore may change. See docs/api.md.
"""

import importlib
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from pynoodle._model.shipped import shipped

if TYPE_CHECKING:
    from pynoodle._api.problem import Problem, load, load_result, model
    from pynoodle._api.solution import Solution
    from pynoodle._model.errors import InfeasibleError, InputError, InputWarning, NoodleError
    from pynoodle._model.evaluation import Evaluation
    from pynoodle._model.operator import Operator
    from pynoodle._model.progress import Progress
    from pynoodle._model.results import Score, Synthesis, Verdict
    from pynoodle._native.instance import Instance

__all__ = [
    "Evaluation",
    "InfeasibleError",
    "InputError",
    "InputWarning",
    "Instance",
    "NoodleError",
    "Operator",
    "Problem",
    "Progress",
    "Score",
    "Solution",
    "Synthesis",
    "Verdict",
    "load",
    "load_result",
    "model",
    "prolog_pack",
]


def prolog_pack() -> Path:
    """The folder of the Prolog pack, whose `prolog/noodle.pl` is `library(noodle)`."""
    return shipped("noodle_pl")


def load_ipython_extension(shell: object) -> None:
    """For `%load_ext pynoodle`, which gives the `%%noodle` cell magic. So does importing it."""
    importlib.import_module("pynoodle._api.magic").register(shell)


def __getattr__(name: str) -> object:
    """Names load on first use, so that the Prolog bridge works without the native engine."""
    if name not in __all__:
        raise AttributeError(f"module 'pynoodle' has no attribute {name!r}")
    return getattr(importlib.import_module("pynoodle._api.surface"), name)


def __dir__() -> list[str]:
    return __all__


if _shell := getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)():
    load_ipython_extension(_shell)
