"""`noodle minizinc`: Noodle as a solver that the MiniZinc driver runs.

Each command imports the importer itself, so that other commands start without it.
"""

import os
import signal
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import pynoodle
from pynoodle._cli import BEGAN
from pynoodle._model.errors import InputError

_TO_FINISH = 150  # milliseconds of a limit that go to starting Python, printing and ending

app = typer.Typer(help="Be a solver for MiniZinc.", no_args_is_help=True, rich_markup_mode=None)


@app.command()
def register(
    folder: Annotated[
        Path | None, Argument(metavar="[DIR]", help="By default ~/.minizinc/solvers.")
    ] = None,
) -> None:
    """Make `minizinc --solver noodle` work."""
    from pynoodle._formats.writing import write_text
    from pynoodle._minizinc.flatzinc.compiler import solver_configuration

    folder = folder or Path.home() / ".minizinc" / "solvers"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder: {error.strerror}", folder) from None
    write_text(folder / "noodle.msc", solver_configuration())
    print(f"{folder / 'noodle.msc'}\nNext: minizinc --solver noodle MODEL.mzn DATA.dzn")


@app.command()
def translate(
    model: Annotated[Path, Argument(help="A model that declares neighbourhoods.")],
    out: Annotated[Path | None, Option(help="Write it to this file.")] = None,
) -> None:
    """Print a model and its includes in stock MiniZinc, for `minizinc --solver noodle`."""
    from pynoodle._formats.writing import write_text
    from pynoodle._minizinc.flatzinc.source import single_text, source_files
    from pynoodle._minizinc.neighbourhoods.rewrite import rewritten

    files = source_files(model)
    text = single_text(rewritten(files))
    if out is None:
        print(text, end="")
    elif out.exists() and any(out.samefile(file.path) for file in files):
        raise InputError("the translation would replace its source; name another file", out)
    else:
        write_text(out, text)


@app.command()
def operators(
    model: Annotated[Path, Argument(help="A MiniZinc model.")],
    data: Annotated[list[Path] | None, Argument(help="Its data files.")] = None,
) -> None:
    """Print the operators that `solve` uses, declared or built in, as NoodleQL."""
    listed = pynoodle.load(model).operators(instance=[*(data or [])])
    print("\n".join(operator.source.strip() + "\n" for operator in listed), end="")


@app.command()
def run(
    file: Annotated[Path, Argument(help="A FlatZinc file.")],
    every: Annotated[bool, Option("-a", help="All solutions, or each better one.")] = False,
    better: Annotated[bool, Option("-i", help="Each better solution.")] = False,
    count: Annotated[int | None, Option("-n", min=0, help="At most so many solutions.")] = None,
    milliseconds: Annotated[int, Option("-t", min=0, help="Milliseconds; 10 s by default.")] = 0,
    seed: Annotated[int, Option("-r", help="The random seed.")] = 0,
    jobs: Annotated[int, Option("-p", min=0, help="Searches to run side by side.")] = 1,
    statistics: Annotated[bool, Option("-s", help="Print statistics.")] = False,
    _free: Annotated[bool, Option("-f", help="No effect: search is always free.")] = False,
) -> None:
    """Solve FlatZinc, with a FlatZinc solver's flags and output."""
    from pynoodle._api.checks import MAX_JOBS
    from pynoodle._api.flatzinc_solver import Request, solve_flatzinc

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    request = Request(
        began=BEGAN,
        seconds=(milliseconds - min(milliseconds / 10, _TO_FINISH)) / 1000 or None,
        wanted=count or (None if every or count == 0 else 1),
        intermediate=every or better or count is not None,
        seed=seed,
        jobs=min(jobs or os.cpu_count() or 1, MAX_JOBS),
        statistics=statistics,
    )
    solve_flatzinc(file, request, lambda text: print(text, end="", flush=True))
