"""The stock `minizinc` command."""

import json
import os
import shutil
import subprocess
from functools import cache
from pathlib import Path

from pynoodle._model.errors import NoodleError

LIBRARY = Path(__file__).parent.parent / "library"
MAX_GIBIBYTES = 8


def run_minizinc(
    *arguments: str,
    folder: str | None = None,
    given: str = "",
    seconds: float | None = None,
    users_solvers: bool = False,
) -> "subprocess.CompletedProcess[str]":
    """Without the user's preferences and locale, and unless asked, without the user's solvers."""
    if (program := shutil.which("minizinc")) is None:
        raise NoodleError("MiniZinc models need the minizinc command; install the package minizinc")
    program, environment = str(Path(program).absolute()), _plain_environment()
    if "MZN_STDLIB_DIR" in os.environ and not _own_standard_library(program):
        environment["MZN_STDLIB_DIR"] = str(Path(os.environ["MZN_STDLIB_DIR"]).absolute())
    if users_solvers:
        folders = [os.environ.get("MZN_SOLVER_PATH"), os.path.expanduser("~/.minizinc/solvers")]  # noqa: PTH111
        environment["MZN_SOLVER_PATH"] = os.pathsep.join(filter(None, folders))
    # A line of data such as n = 1000000000 would otherwise take all of the machine's memory.
    cap = f'[ "$(ulimit -d)" != unlimited ] || ulimit -d {MAX_GIBIBYTES << 20}; exec "$0" "$@"'
    return subprocess.run(
        [*["/bin/sh", "-c", cap] * ("--compile" in arguments), program, *arguments],
        cwd=folder or LIBRARY,
        env=environment,
        input=given,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=seconds,
        check=False,
    )


def is_in_library(name: str) -> bool:
    """Whether the compiler has a file of its own to include, which it prefers to the user's."""
    if shutil.which("minizinc") is None or Path(name).is_absolute():
        return False
    return (standard_library() / name).is_file() or (LIBRARY / name).is_file()


def standard_library() -> Path:
    return Path(json.loads(run_minizinc("--config-dirs").stdout).get("mznStdlibDir", ""), "std")


def _plain_environment() -> dict[str, str]:
    """Its home is a folder that holds no `.minizinc`."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("MZN_")}
    return kept | {"HOME": str(LIBRARY), "LC_ALL": "C"}


@cache
def _own_standard_library(program: str) -> bool:
    """Whether the compiler finds one without being told where, as it does once installed."""
    command, environment = [program, "--config-dirs"], _plain_environment()
    said = subprocess.run(command, env=environment, capture_output=True, check=False).stdout
    return bool(json.loads(said or "{}").get("mznStdlibDir"))
