"""What solving gives."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from pynoodle._formats.file_names import require_html_name, warn_of_plot_name, warn_of_solution_name
from pynoodle._formats.stored import stamped
from pynoodle._formats.text import FilePath
from pynoodle._formats.writing import write_text
from pynoodle._loading.solution_files import field_format, field_text
from pynoodle._model.deadline import OutOfTimeError
from pynoodle._model.errors import NoodleError
from pynoodle._model.layout import Configuration
from pynoodle._native.instance import Instance
from pynoodle._search.credit import Credit, credit_text

FORMAT, VERSION = "noodle-solution", 1


@dataclass(frozen=True)
class Solution:
    """The best configuration found, evaluated from scratch.

    `paths` says how each operator ran. `trace` holds (seconds, objective) as feasible
    configurations improved. `proven_infeasible` is true only if search ruled out every one,
    and `proven_optimal` only if it ruled out every better one.
    If it is not feasible, `violated` has the `type`, `file` and `line` of each constraint type that
    stays violated, and `defaults` a sentence for each default that may be the cause.
    `credit` gives each `component` and `operator` its share of the `effort` and the `improvement`.
    """

    objective: int
    feasible: bool
    solution: Configuration = field(repr=False)
    violations: dict[str, int]
    initial_objective: int
    moves_evaluated: int
    seconds: float
    strategy: str
    paths: dict[str, str]
    trace: list[tuple[float, int]] = field(repr=False)
    interrupted: bool
    proven_infeasible: bool
    _instance: Instance | None = field(repr=False, compare=False)
    violated: list[dict[str, Any]] = field(default_factory=list, repr=False)
    defaults: list[str] = field(default_factory=list, repr=False)
    credit: list[Credit] = field(default_factory=list, repr=False)
    proven_optimal: bool = False

    @classmethod
    def _unloaded(cls, error: OutOfTimeError, seconds: float) -> "Solution":
        cause = f"{error}; raise it"
        return cls(
            0, False, {}, {}, 0, 0, round(seconds, 3), "", {}, [], False, False, None, [], [cause]
        )

    def save(self, path: FilePath) -> None:
        """As a TSPLIB `.tour` or a CVRPLIB `.sol` if the name ends so, and otherwise as JSON."""
        if self._instance and (held := field_format(self._instance, path)):
            values = self._instance.values(self.solution)
            write_text(path, field_text(self._instance, held, values, self.objective))
        else:
            write_text(path, json.dumps(self._json()) + "\n")
        warn_of_solution_name(path)

    def plot(self, path: FilePath) -> None:
        """Draw the solution and the search's progress, as one HTML file that needs no network."""
        require_html_name(path)
        write_text(path, self._html(whole_page=True))
        warn_of_plot_name(path)

    def _repr_html_(self) -> str:
        return self._html(whole_page=False)

    def _html(self, whole_page: bool) -> str:
        from pynoodle._report.solution import solution_html

        if self._instance is None:
            raise NoodleError(f"there is nothing to draw: {self.defaults[0]}")
        values = self._instance.values(self.solution)
        facts = list(self._facts())
        return solution_html(self._instance, values, facts, self.trace, self.seconds, whole_page)

    def _facts(self) -> Iterator[tuple[str, str]]:
        if self.proven_infeasible or self._instance is None:
            yield "feasible", "no, and no configuration is" if self._instance else "unknown"
            yield from self._causes()
            return
        broken = ", ".join(f"{name} by {by}" for name, by in self.violations.items() if by)
        yield "objective", f"{self.objective} (from {self.initial_objective})"
        yield "feasible", "yes" if self.feasible else f"no: violates {broken}"
        yield from self._causes()
        if self.proven_optimal:
            yield "optimal", "yes, proven"
        yield "moves evaluated", f"{self.moves_evaluated:,}"
        yield "seconds", f"{self.seconds:.2f}" + " (interrupted)" * self.interrupted
        yield "strategy", self.strategy
        yield from (("operator", f"{name}, {path}") for name, path in self.paths.items())
        shown = (row for row in self.credit if max(row["effort"], row["improvement"]) >= 0.005)
        yield from (("credit", credit_text(row)) for row in shown)

    def _causes(self) -> Iterator[tuple[str, str]]:
        for each in self.violated:
            place = f" ({Path(each['file']).name}:{each['line']})" if each["line"] else ""
            yield "stays violated", each["type"] + place
        yield from (("possible cause", default) for default in self.defaults)

    def _json(self) -> dict[str, Any]:
        public = [item.name for item in fields(self) if not item.name.startswith("_")]
        return stamped(FORMAT, VERSION, {name: getattr(self, name) for name in public})
