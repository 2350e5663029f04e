"""Lets the user's own checkout of PonyGE2 drive the evolution. See docs/ponyge2.md.

PonyGE2 keeps global state and has top-level packages such as `stats`, so it runs in a process
of its own, `ponyge2_process.py`.
"""

import contextlib
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pynoodle._formats.spec import EvolutionSettings
from pynoodle._formats.text import FilePath
from pynoodle._formats.writing import write_text
from pynoodle._model.errors import InputError
from pynoodle._synthesis.job import Job
from pynoodle._synthesis.propose.proposal import record, seek_counterexample
from pynoodle._synthesis.propose.sentence_scorer import SentenceScorer

_SCRIPT = Path(__file__).with_name("ponyge2_process.py")
_LAST_LINES = 3


class PonyGE2:
    """A `Driver`. It saves no checkpoint, so a run that stops in mid-evolution starts again."""

    def __init__(self, checkout: FilePath) -> None:
        self._checkout = checkout
        places = Path(checkout).resolve() / "src", Path(checkout).resolve()
        found = [place for place in places if (place / "algorithm" / "parameters.py").is_file()]
        if not found:
            cause = "expected a checkout of PonyGE2, which has src/algorithm/parameters.py"
            raise InputError(cause, checkout)
        self._source = found[0]

    def __call__(self, job: Job, sentence_scorer: SentenceScorer) -> None:
        state, settings = job.state, job.setup.spec.evolution
        if settings.generations == 0 or len(state.history) > settings.generations:
            return
        if state.history:
            cause = "this run began without PonyGE2, and must be resumed without it"
            raise InputError(cause, job.checkpoint)

        def answer(sentences: list[str], is_generation: bool) -> list[float]:
            fitness: list[float] = sentence_scorer.fitness(sentences, "ponyge2").tolist()
            if is_generation:
                record(job, sentence_scorer, sentences, fitness)
                if len(state.history) <= settings.generations:
                    seek_counterexample(job, sentence_scorer, sentences, fitness)
            return fitness

        self.run(job.setup.grammar, settings, state.seed, answer)

    def run(
        self,
        grammar: str,
        settings: EvolutionSettings,
        seed: int,
        answer: Callable[[list[str], bool], list[float]] | None,
    ) -> float:
        """The seconds in PonyGE2's search loop. With no `answer`, fitness costs nothing."""
        with tempfile.TemporaryDirectory() as folder, Path(folder, "log").open("w+b") as log:
            write_text(Path(folder, "grammar.bnf"), grammar)
            parameters = _parameters(settings, seed, Path(folder, "grammar.bnf"))
            order = {"source": str(self._source), "parameters": parameters, "free": not answer}
            # -B keeps bytecode out of the checkout, and a session of its own keeps Ctrl-C here.
            process = subprocess.Popen(
                [sys.executable, "-B", "-P", "-X", "utf8", str(_SCRIPT), json.dumps(order)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                cwd=folder,
                env=os.environ | {"PYTHONHASHSEED": "0"},
                start_new_session=True,
            )
            assert process.stdin and process.stdout
            with contextlib.suppress(BrokenPipeError), process, contextlib.ExitStack() as on_exit:
                on_exit.callback(process.kill)
                for message in map(json.loads, process.stdout):
                    if not answer or "seconds" in message:
                        return float(message["seconds"])
                    fitness = answer(message["sentences"], message["is_generation"])
                    process.stdin.write(json.dumps(fitness).encode() + b"\n")
                    process.stdin.flush()
            log.seek(0)
            said = log.read().decode(errors="replace").strip().splitlines()[-_LAST_LINES:]
        raise InputError("\n".join(["PonyGE2 stopped early", *said]), self._checkout)


def _parameters(settings: EvolutionSettings, seed: int, grammar: Path) -> dict[str, Any]:
    return {
        "GRAMMAR_FILE": str(grammar),
        "RANDOM_SEED": seed,
        "POPULATION_SIZE": settings.population,
        "GENERATIONS": settings.generations,
        "ELITE_SIZE": settings.elites,
        "INITIALISATION": "operators.initialisation.PI_grow",
        "MAX_INIT_TREE_DEPTH": settings.initial_depth,
        "MAX_TREE_DEPTH": settings.max_depth,
        "TOURNAMENT_SIZE": min(settings.tournament, settings.population),
        "CROSSOVER": "operators.crossover.subtree",
        "CROSSOVER_PROBABILITY": settings.crossover,
        "MUTATION": "operators.mutation.subtree",
        "MUTATION_EVENTS": settings.mutations,
        # Fitness changes as counterexamples arrive, and the scorer has a cache of its own.
        "CACHE": False,
        "MULTICORE": False,
        # This is how PonyGE2 is told to write no files.
        "DEBUG": True,
        "SILENT": True,
    }
