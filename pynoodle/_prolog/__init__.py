"""The Prolog side, seen from Python: the two languages' checkers and the reference engine."""

from pynoodle._prolog.engine import PrologEngine
from pynoodle._prolog.parsing import (
    OperatorFile,
    load_model,
    load_operators,
    parse_model,
    parse_operator_file,
    parse_operators,
)
from pynoodle._prolog.toplevel import run_toplevel

__all__ = [
    "OperatorFile",
    "PrologEngine",
    "load_model",
    "load_operators",
    "parse_model",
    "parse_operator_file",
    "parse_operators",
    "run_toplevel",
]
