"""`noodle synth`."""

import re
import time
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

from pynoodle._cli import BEGAN, INTERRUPTED, NEGATIVE
from pynoodle._cli.options import (
    Changes,
    Engine,
    EngineName,
    Json,
    Spec,
    Training,
    Unrounded,
    assignments,
    show,
)
from pynoodle._cli.progress import shown_progress
from pynoodle._model.errors import InputError


def synth(
    spec: Spec,
    data: Training = None,
    seed: Annotated[
        int | None, Option(help="Gives the same result at any --jobs; 0 by default.")
    ] = None,
    jobs: Annotated[int | None, Option(help="Cores to use; all by default.")] = None,
    out: Annotated[Path, Option(help="The output folder.")] = Path("noodle-out"),
    resume: Annotated[bool, Option("--resume", help="Go on with a stopped run.")] = False,
    seeds: Annotated[
        str | None, Option(help="Such as 1..10 or 1,5,9: a run for each, in OUT/seed-N.")
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Spread the work over a Dask cluster.")
    ] = None,
    ponyge2: Annotated[
        Path | None,
        Option("--ponyge2", metavar="DIR", help="Evolve with this checkout of PonyGE2."),
    ] = None,
    time_limit: Annotated[
        float | None, Option(help="Seconds for each run; by default it takes up to three minutes.")
    ] = None,
    changes: Changes = None,
    unrounded: Unrounded = False,
    engine: Engine = EngineName.native,
    as_json: Json = False,
) -> None:
    """Invent operators, verify them, and choose those that solve best."""
    from pynoodle._api.problem import MAX_SEEDS, load
    from pynoodle._cli import summaries
    from pynoodle._synthesis.folder import result_json

    if seed is not None and seeds is not None:
        raise InputError("give --seed or --seeds, not both")
    wanted = None if seeds is None else _seeds(seeds, MAX_SEEDS)
    problem = load(spec, *data or [], unrounded=unrounded)
    definition = problem._definition
    definition.set_parameters(assignments(changes or []))
    options: dict[str, Any] = {
        "jobs": jobs,
        "out": out,
        "resume": resume,
        "engine": engine.value,
        "scheduler": scheduler,
        "ponyge2": ponyge2,
        "time_limit": time_limit,
    }
    if time_limit is not None and time_limit > 0 and wanted is None:
        options["time_limit"] = max(0, time_limit - (time.monotonic() - BEGAN))
    with shown_progress() as progress:
        if wanted is None:
            results = [problem.synthesise(seed=seed, progress=progress, **options)]
        else:
            results = problem.synthesise_each(wanted, progress=progress, **options)
    complete = sum(result.complete for result in results) == len(wanted or results)
    if wanted is None:
        flags = [f"--set={each}" for each in changes or []] + ["--unrounded"] * unrounded
        instance = definition.first_given or ([] if definition.is_bare else ["INSTANCE"])
        words = [spec, *instance, *flags]
        lines = summaries.synthesis_lines(results[0], definition.model, words, out)
        show(as_json, result_json(results[0]), lines)
    else:
        runs = {"runs": list(map(result_json, results))}
        show(as_json, runs, summaries.seeds_lines(results, complete, out))
    found = not all(each._none_passed for each in results)
    raise typer.Exit(INTERRUPTED if not complete else 0 if found else NEGATIVE)


def _seeds(text: str, most: int) -> list[int]:
    seeds: list[int] = []
    for part in text.split(","):
        ends = re.fullmatch(r" *([0-9]{1,18})(?: *\.\. *([0-9]{1,18}))? *", part)
        if not ends or not (span := range(int(ends[1]), int(ends[2] or ends[1]) + 1)):
            raise InputError(f"--seeds: expected such as 1..10 or 1,5,9, found {text!r}")
        seeds += span[: most + 1]
    return list(dict.fromkeys(seeds))
