"""An interactive Prolog with a model loaded."""

import contextlib
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

from pynoodle._formats.writing import write_text
from pynoodle._model.data import Data
from pynoodle._model.model import Model
from pynoodle._model.operator import Operator
from pynoodle._model.shipped import shipped
from pynoodle._prolog.bridges import find_swipl
from pynoodle._prolog.encoding import plain_data, plain_values


def run_toplevel(
    model: Model, data: Data, operators: Iterable[Operator], start: Iterable[int] | None
) -> int:
    """Run `swipl` on this process's terminal, with `start` in start/1. Returns its exit status."""
    swipl = find_swipl()
    script = shipped("noodle_pl") / "prolog" / "noodle" / "runtime" / "toplevel.pl"
    contents = {
        "model": [model.source, model.file, model.scales.given],
        "data": plain_data(model, data),
        "operators": [[each.source, each.name] for each in operators],
        "start": None if start is None else plain_values(start),
    }
    with tempfile.TemporaryDirectory(prefix="noodle-") as folder:
        file = Path(folder, "toplevel.json")
        write_text(file, json.dumps(contents, ensure_ascii=False))
        sys.stdout.flush()
        command = [swipl, "-q", "-f", "none", "-g", "noodle_toplevel:prepare", str(script)]
        with subprocess.Popen([*command, "--", str(file)]) as child:
            while True:
                # Control-C reaches both processes, and it is meant for Prolog.
                with contextlib.suppress(KeyboardInterrupt):
                    return child.wait()
