"""The first stage: fills the archive, by evolution and by enumeration side by side."""

import contextlib
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from pynoodle._model.collector import collector_paused
from pynoodle._model.results import Generation
from pynoodle._model.strategies import Engine
from pynoodle._synthesis.distribute.workers import Pending
from pynoodle._synthesis.job import Job
from pynoodle._synthesis.propose.enumeration import Enumerated, enumerate_programs
from pynoodle._synthesis.propose.evolution import Evolution
from pynoodle._synthesis.propose.grammar import read_rules
from pynoodle._synthesis.propose.phenotype import PhenotypeReader
from pynoodle._synthesis.propose.scoring import Scorer
from pynoodle._synthesis.propose.sentence_scorer import SentenceScorer
from pynoodle._synthesis.propose.training import Sample
from pynoodle._synthesis.verify.verification import QUICK, verify

Driver: TypeAlias = Callable[[Job, SentenceScorer], None]
"""Runs an evolution: has its sentences scored, and fills in the state's history."""

_GENERATIONS_BETWEEN_CHECKS = 10


def propose(job: Job, engine: Engine, driver: Driver) -> None:
    setup, state = job.setup, job.state
    enumerating: Pending[Enumerated] | None = None
    if state.enumerated is None:
        arguments = setup.vocabulary, setup.training_set, setup.spec.enumeration, job.stop
        enumerating = job.workers.submit(enumerate_programs, *arguments)
    scorer = Scorer(job.workers, engine, job.stop)
    reader = PhenotypeReader(setup.vocabulary)
    sentence_scorer = SentenceScorer(
        setup.training_set, setup.formula, reader, scorer, state.archive
    )
    for number, values in state.counterexamples:
        sentence_scorer.add_counterexample(Sample(setup.verification_instances[number], values))
    try:
        with job.timing("evolution"), contextlib.closing(scorer), collector_paused():
            driver(job, sentence_scorer)
        if enumerating:
            with job.timing("enumeration"):
                job.tell(
                    "enumeration", 0, None, f"programs of up to {setup.spec.enumeration.size} atoms"
                )
                enumerated = enumerating.result()
                _archive(job, enumerated)
            state.enumerated = {
                "programs_enumerated": enumerated.programs,
                "enumerated_to_size": enumerated.complete_size,
            }
            job.save(now=True)
    except KeyboardInterrupt:
        job.stop.set()
        # The checkpoint stays as it was, since an enumeration cut short is not repeatable.
        if enumerating and state.enumerated is None:
            with contextlib.suppress(TimeoutError):
                _archive(job, enumerating.result(0.2))
        raise


def evolve(job: Job, sentence_scorer: SentenceScorer) -> None:
    state, settings = job.state, job.setup.spec.evolution
    if settings.generations == 0 or len(state.history) > settings.generations:
        return
    state.grammar = state.grammar or job.setup.grammar
    evolution = Evolution(read_rules(state.grammar), settings, state.seed)
    population = [evolution.breeder.from_genome(iter(genome)) for genome in state.genomes]
    population = population or evolution.first()

    def store_population() -> None:
        state.genomes = list(map(evolution.breeder.genome_of, population))

    for generation in range(len(state.history), settings.generations + 1):
        sentences = list(map(evolution.breeder.text_of, population))
        fitness = sentence_scorer.fitness(sentences, "evolution")
        record(job, sentence_scorer, sentences, fitness.tolist())
        if generation == settings.generations:
            population = []
        else:
            seek_counterexample(job, sentence_scorer, sentences, fitness.tolist())
            population = evolution.next(generation + 1, population, fitness.tolist())
        job.save(store_population)
    store_population()


def record(
    job: Job, sentence_scorer: SentenceScorer, sentences: list[str], fitness: list[float]
) -> None:
    """Add one generation to the history."""
    history, behaviours = job.state.history, len(job.state.archive.entries)
    distinct = len(set(map(sentence_scorer.pruned, sentences)))
    best, mean = round(max(fitness), 9), round(sum(fitness) / len(fitness), 9)
    history.append(Generation(len(history), best, mean, distinct, behaviours))
    note = f"best fitness {best:.3f}, {behaviours} behaviours"
    job.tell("evolution", len(history) - 1, job.setup.spec.evolution.generations, note)


def seek_counterexample(
    job: Job, sentence_scorer: SentenceScorer, sentences: list[str], fitness: list[float]
) -> None:
    """If the leader only seems to keep the constraints, what it fails on joins the training set."""
    if len(job.state.history) % _GENERATIONS_BETWEEN_CHECKS:
        return
    setup, leader = job.setup, sentence_scorer.pruned(sentences[np.argmax(fitness)])
    if len(job.state.counterexamples) >= setup.spec.evolution.counterexamples or not leader:
        return
    if not setup.training_set.fingerprint([leader], job.stop)[1][0].keeps:
        return
    largest = 2 * max(sample.instance.size for sample in setup.training_set.samples)
    start_sets = [ground for ground in job.start_sets(QUICK) if ground.instance.size <= largest]
    if not start_sets:
        return
    if witness := verify(leader, start_sets, setup.kept, QUICK.steps, job.stop).witness:
        number, start = witness
        sample = Sample(start_sets[number].instance, start_sets[number].starts[start])
        if sample not in sentence_scorer.counterexamples:
            job.state.counterexamples.append((number, sample.values))
            sentence_scorer.add_counterexample(sample)


def _archive(job: Job, enumerated: Enumerated) -> None:
    for body, behaviour in enumerated.found:
        job.state.archive.add(body, behaviour, "enumeration")
