"""What scoring, verification and synthesis give. These are the fields of their JSON too."""

import textwrap
from dataclasses import astuple, dataclass, field, fields
from typing import Any

from pynoodle._model import display

DEFAULT_ORIGIN = "the default"


@dataclass(frozen=True)
class Score:
    """`phi` has `phi_code` and each other measure, as means over the training set."""

    name: str
    fitness: float
    phi: dict[str, float]

    def _repr_html_(self) -> str:
        row = self.name, self.fitness, *self.phi.values()
        return display.table(["operator", "fitness", *self.phi], [row])


@dataclass(frozen=True)
class Check:
    """What was tried on one instance.

    `exhaustive` means every move from every configuration that satisfies the kept types. Only
    then is `connected` known: whether the moves lead from each of those to every other.
    """

    instance: str
    variables: int
    exhaustive: bool
    configurations: int
    neighbours: int
    connected: bool | None


@dataclass(frozen=True)
class Counterexample:
    instance: str
    broken: str
    start: dict[str, Any]
    neighbour: dict[str, Any]


@dataclass(frozen=True)
class Verdict:
    """Evidence, not proof: `verified` says that none of `checks` broke a type in `kept`."""

    name: str
    verified: bool
    kept: list[str]
    checks: list[Check]
    counterexample: Counterexample | None

    def _repr_html_(self) -> str:
        if found := self.counterexample:
            lead = display.paragraph(self.name, f"breaks {found.broken} on {found.instance}")
            return lead + display.code(f"from {found.start}\nto   {found.neighbour}")
        said = f"kept {', '.join(self.kept)} in all that was tried (evidence, not proof)"
        said = said if self.kept else "has nothing to keep"
        checks = display.table([each.name for each in fields(Check)], map(astuple, self.checks))
        lead = display.paragraph(self.name, said if self.verified else "is not verified")
        return lead + display.folded(f"Instances tried: {len(self.checks)}", checks)


@dataclass(frozen=True)
class Candidate:
    """A synthesised operator, or a default move. `improvement` is its gain in the first heat."""

    name: str
    source: str
    fitness: float
    verified: bool
    selected: bool
    known_as: str | None
    size: int
    origins: list[str]
    phi: dict[str, float]
    path: str
    improvement: float | None
    confirmed_by_prolog: bool
    verdict: Verdict | None


@dataclass(frozen=True)
class Generation:
    generation: int
    best_fitness: float
    mean_fitness: float
    distinct_programs: int
    behaviours: int


@dataclass(frozen=True)
class Heat:
    """Each of `entrants` ran together with `partners`; larger `improvements` are better."""

    partners: list[str]
    effort: int
    runs: int
    entrants: list[str]
    improvements: list[float]


@dataclass(frozen=True)
class Reached:
    objective: int | float
    violation: int

    def __str__(self) -> str:
        return f"infeasible by {self.violation}" if self.violation else str(self.objective)


@dataclass(frozen=True)
class HoldoutRun:
    """Runs of `solve` with equal effort, on an instance that had no part in the choice.

    `default` is what it does when given no operators; results of format 1 may lack it. Where that
    is to use the spec's own, `generic` is what it does without those too.
    """

    instance: str
    effort: int
    start: Reached
    chosen: Reached
    set_and_swap: Reached
    default: Reached | None = None
    generic: Reached | None = None

    @property
    def _baselines(self) -> list[tuple[str, Reached]]:
        """By name, with the one to beat first."""
        if self.default is None:
            return [("set and swap", self.set_and_swap)]
        if self.generic is None:
            return [("the default moves", self.default)]
        return [("the spec's operators", self.default), ("the generic moves", self.generic)]


@dataclass(frozen=True)
class Curves:
    """The median objective of `runs` runs on one instance, by seconds, for each side."""

    instance: str
    seconds: float
    runs: int
    portfolio: list[tuple[float, int | float]]
    default: list[tuple[float, int | float]]


@dataclass(frozen=True)
class Confirmation:
    """The best portfolio against the default, in `runs` pairs of fresh runs.

    `gain` is the typical share by which it was better in the `measure`: "objective", or "time"
    where the runs end at a first solution or a proved optimum. With the given `confidence`, the
    true gain lies from `low` to `high`.
    """

    is_better: bool
    measure: str
    gain: float
    low: float
    high: float
    confidence: float
    runs: int
    curves: list[Curves]


@dataclass(frozen=True)
class Weighted:
    """An operator of the portfolio, invented or one of the default moves.

    `earned` is its share of the improvement in the race, if there was one. `example` is a move that
    it made from the result's `scene`: the new value at each place that changed.
    """

    name: str
    source: str
    weight: float
    is_invented: bool
    explanation: str
    earned: float | None = None
    example: list[tuple[int, int]] = field(default_factory=list)


@dataclass(frozen=True)
class Scene:
    """A state of a search on one of the user's instances, as a flat configuration."""

    instance: str
    values: list[int]


@dataclass(frozen=True)
class Finisher:
    """A portfolio in a race. It ran `runs` times before it went out, or the race ended."""

    weights: dict[str, float]
    runs: int
    mean_rank: float


@dataclass(frozen=True)
class Synthesis:
    """`complete` is false after Ctrl-C. `operators` starts with the chosen ones.

    `portfolio` is all that `operators.pl` holds; results of format 1 may lack it. `other_weights`
    gives the weights of the default moves that it leaves unwritten, with 0 for one that is dropped.
    `outcome` is "better", "not better", "too easy" or "unconfirmed". `is_timed` says that the clock
    had a part, so that the same seed may give another result.
    """

    spec: str
    seed: int
    complete: bool
    kept: list[str]
    fitness: str
    operators: list[Candidate]
    history: list[Generation]
    race: list[Heat]
    holdout: list[HoldoutRun]
    counts: dict[str, int]
    seconds: dict[str, float] = field(compare=False)
    inputs_digest: str = field(default="", compare=False)
    portfolio: list[Weighted] = field(default_factory=list)
    other_weights: dict[str, float] = field(default_factory=dict)
    outcome: str = "unconfirmed"
    confirmation: Confirmation | None = None
    portfolio_races: list[list[Finisher]] = field(default_factory=list)
    scene: Scene | None = None
    is_timed: bool = False

    @property
    def selected(self) -> list[Candidate]:
        return [candidate for candidate in self.operators if candidate.selected]

    @property
    def source(self) -> str:
        """The text of `operators.pl`."""
        known = {c.name: f"% Known as {c.known_as}.\n" for c in self.selected if c.known_as}
        parts = ["% Operators synthesised by Noodle. Format 1.\n"]
        if not self.portfolio:
            return "\n".join(parts + [known.get(c.name, "") + c.source for c in self.selected])
        for each in self.portfolio:
            said = f"{'Invented' if each.is_invented else 'A default move'}. {each.explanation}"
            comment = textwrap.fill(said, 100, initial_indent="% ", subsequent_indent="% ")
            parts.append(f"{comment}\n{known.get(each.name, '')}{each.source.strip()}\n")
        weights = {each.name: each.weight for each in self.portfolio} | self.other_weights
        facts = [
            f"weight({name}, {weight:g}).\n" for name, weight in weights.items() if weight != 1
        ]
        lead = "% Each operator's effort is in proportion to its weight, which is 1 unless given.\n"
        last = "% Any default move that this file does not name joins in.\ndefault_weight(1).\n"
        return "\n".join([*parts, *[lead + "".join(facts)] * bool(facts), last])

    @property
    def _invented(self) -> list[Candidate]:
        return [each for each in self.selected if each.origins != [DEFAULT_ORIGIN]]

    @property
    def _none_passed(self) -> bool:
        """Whether small instances gave no operator, and solving no verdict."""
        had_small = self.counts.get("training_instances") != 0
        return had_small and not self.selected and not self.confirmation

    @property
    def _headline(self) -> str:
        """What came of it, in a sentence or two."""
        found = self.confirmation
        if self.outcome == "too easy":
            return (
                "The default moves settle these instances at once, so nothing can be shown to beat"
                " them. They are handed back; give harder instances to learn from."
            )
        if found is None and not self.complete:
            return "This is not confirmed against the default moves."
        if found is None:
            return "Nothing was confirmed to beat the default moves, so they are handed back."
        span = f"{found.confidence:.0%} interval {found.low:+.2%} to {found.high:+.2%}"
        figures = f"{found.gain:+.2%} in {found.measure} ({span}; {found.runs} pairs of fresh runs)"
        if found.is_better:
            return f"Better than the default moves: {figures}."
        return f"Not shown to be better than the default moves, which are handed back: {figures}."

    def __repr__(self) -> str:
        chosen = [candidate.name for candidate in self.selected]
        return f"<Synthesis of {self.spec}, seed {self.seed}: chose {chosen}>"

    def _repr_html_(self) -> str:
        chosen = ", ".join(candidate.name for candidate in self.selected) or "no operator"
        note = f"for {self.spec}, seed {self.seed}" + ("" if self.complete else "; stopped early")
        trials = (
            (t.instance, t.start, t.chosen, *pair) for t in self.holdout for pair in t._baselines
        )
        columns = "name", "known_as", "size", "fitness", "improvement", "verified", "selected"
        rows = ([getattr(c, column) for column in columns] for c in self.operators)
        return (
            display.paragraph(f"Chose {chosen}", note)
            + (display.paragraph("", self._headline) if self.portfolio else "")
            + display.code(self.source)
            + display.table(["held out", "start", "chosen", "baseline", "its result"], trials)
            + display.folded(f"Candidates: {len(self.operators)}", display.table(columns, rows))
        )
