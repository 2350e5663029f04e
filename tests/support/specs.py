"""Small specs, and the command line run on them."""

import json
import signal
import subprocess
import sys

from support.engines import EXPERIMENTS

from pynoodle._loading.load import load_definition
from pynoodle._synthesis.setup import Setup

NOODLE = [sys.executable, "-m", "pynoodle"]
SMALL_TSP = str(EXPERIMENTS / "instances" / "tsp" / "small.tsp")
QUICK_SYNTHESIS = {
    "evolution": {"population": 60, "generations": 4, "elites": 2},
    "enumeration": {"size": 4},
    "selection": {"candidates": 4, "operators": 2, "effort": 30_000},
}


def cities(sizes):
    return {"file": SMALL_TSP, "sizes": {"n": sizes}}


def write_spec(folder, model, **keys):
    """`model` is a model's text, or the name of a shipped one."""
    path = EXPERIMENTS / "models" / f"{model}.pl" if model.isalpha() else folder / "model.pl"
    if not model.isalpha():
        path.write_text(model)
    (folder / "spec.yaml").write_text(json.dumps({"model": str(path), **keys}, indent=1))
    return folder / "spec.yaml"


def tsp_spec(folder, **keys):
    instances = {"training": cities([6, 7]), "verification": cities("4..7"), "race": cities(30)}
    return write_spec(folder, "tsp", **(QUICK_SYNTHESIS | instances | keys))


def setup_of(spec):
    return Setup(load_definition(spec))


def heed_ctrl_c():
    """A child of a background job would start with the signal ignored."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def noodle(*arguments, status=0, **options):
    """Runs the command in a process of its own."""
    command = [*NOODLE, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=600, **options)
    assert (done.returncode, "Traceback" in done.stderr) == (status, False), done
    return done
