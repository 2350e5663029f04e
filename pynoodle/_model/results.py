"""What scoring, verification and synthesis give. These are the fields of their JSON too."""

from dataclasses import astuple, dataclass, field, fields
from typing import Any

from pynoodle._model import display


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
    """A synthesised operator. `improvement` is its mean gain alone in the race's first heat."""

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
    objective: int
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
class Synthesis:
    """`complete` is false after Ctrl-C. `operators` starts with the chosen ones."""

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

    @property
    def selected(self) -> list[Candidate]:
        return [candidate for candidate in self.operators if candidate.selected]

    @property
    def source(self) -> str:
        """The chosen operators, as `operators.pl` holds them."""
        clauses = (
            (f"% Known as {c.known_as}.\n" if c.known_as else "") + c.source for c in self.selected
        )
        return "\n".join(["% Operators synthesised by Noodle. Format 1.\n", *clauses])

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
            + "".join(display.code(candidate.source) for candidate in self.selected)
            + display.table(["held out", "start", "chosen", "baseline", "its result"], trials)
            + display.folded(f"Candidates: {len(self.operators)}", display.table(columns, rows))
        )
