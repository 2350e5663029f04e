"""What solving gives."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import Any

from pynoodle._formats.file_names import (
    DELIMITERS,
    require_plot_name,
    warn_of_plot_name,
    warn_of_solution_name,
)
from pynoodle._formats.stored import stamped
from pynoodle._formats.text import FilePath, extension_of
from pynoodle._formats.writing import write_text
from pynoodle._loading.solution_files import field_format, field_text
from pynoodle._model.arrays import NamedArray
from pynoodle._model.data import number_text
from pynoodle._model.deadline import OutOfTimeError
from pynoodle._model.errors import NoodleError
from pynoodle._model.layout import Configuration
from pynoodle._native.instance import Instance
from pynoodle._report.rows import Rows, solution_rows
from pynoodle._search.credit import Credit, credit_text

FORMAT, VERSION = "noodle-solution", 1
_MOST_SHOWN = 5


@dataclass(frozen=True)
class Solution:
    """The best configuration found, evaluated from scratch.

    `paths` says how each operator ran. `trace` holds (seconds, objective) as feasible
    configurations improved. `proven_infeasible` is true only if search ruled out every one,
    and `proven_optimal` only if it ruled out every better one.
    If it is not feasible, `violated` has each constraint type that stays violated, with its first
    `constraints`, and `defaults` a sentence for each default that may be the cause.
    Numbers are in the user's units, and `notes` state those units and any rounding.
    `credit` gives each `component` and `operator` its share of the `effort` and the `improvement`.
    """

    objective: Any
    feasible: bool
    solution: Configuration = field(repr=False)
    violations: dict[str, Any]
    initial_objective: Any
    moves_evaluated: int
    seconds: float
    strategy: str
    paths: dict[str, str]
    trace: list[tuple[float, Any]] = field(repr=False)
    interrupted: bool
    proven_infeasible: bool
    _instance: Instance | None = field(repr=False, compare=False)
    violated: list[dict[str, Any]] = field(default_factory=list, repr=False)
    defaults: list[str] = field(default_factory=list, repr=False)
    credit: list[Credit] = field(default_factory=list, repr=False)
    proven_optimal: bool = False
    notes: list[str] = field(default_factory=list, repr=False)

    @property
    def derived(self) -> dict[str, Any]:
        """The values of the variables that the model defines from others."""
        return {each.name: each.values for each in self._arrays if each.role == "derived"}

    @property
    def labelled(self) -> dict[str, Any]:
        """The decisions and the derived values, with the data's labels in place of numbers."""
        labels = self._instance.labels if self._instance else {}
        return {a.name: a.labelled(labels) for a in self._arrays}

    def to_frame(self, *names: str) -> Any:
        """A DataFrame of these arrays; by default the decisions, and what shares their indices."""
        import pandas

        rows = self._rows(names)
        return pandas.DataFrame(rows.cells, columns=rows.header)

    @classmethod
    def _unloaded(cls, error: OutOfTimeError, seconds: float) -> "Solution":
        cause = f"{error}; raise it"
        return cls(
            0, False, {}, {}, 0, 0, round(seconds, 3), "", {}, [], False, False, None, [], [cause]
        )

    def save(self, path: FilePath) -> None:
        """As a table (`.csv`, `.tsv`), a TSPLIB `.tour` or a CVRPLIB `.sol`, or else as JSON."""
        if self._instance and (delimiter := DELIMITERS.get(extension_of(path))):
            write_text(path, self._rows(()).delimited(delimiter))
        elif self._instance and (held := field_format(self._instance, path)):
            write_text(path, field_text(self._instance, held, self._values, self.objective))
        else:
            write_text(path, json.dumps(self._json()) + "\n")
        warn_of_solution_name(path)

    def plot(self, path: FilePath) -> None:
        """Draw it: the picture alone as `.svg`, or else a page with the search's progress too."""
        require_plot_name(path)
        if extension_of(path) == ".svg":
            from pynoodle._report.solution import solution_svg

            write_text(path, solution_svg(self._loaded, self._values))
        else:
            write_text(path, self._html(whole_page=True))
        warn_of_plot_name(path)

    @property
    def _loaded(self) -> Instance:
        if self._instance is None:
            raise NoodleError(f"there is nothing to show: {self.defaults[0]}")
        return self._instance

    @cached_property
    def _values(self) -> list[int]:
        return self._loaded.values(self.solution)

    @cached_property
    def _arrays(self) -> list[NamedArray]:
        return self._instance.arrays(self.solution) if self._instance else []

    def _rows(self, names: Sequence[str]) -> Rows:
        has_tables = not set(names) <= {each.name for each in self._arrays}
        arrays = self._loaded.arrays(self.solution, names) if has_tables else self._arrays
        return solution_rows(self._loaded, self._values, arrays, names)

    def _repr_html_(self) -> str:
        return self._html(whole_page=False)

    def _html(self, whole_page: bool) -> str:
        from pynoodle._report.solution import solution_html

        facts = list(self._facts())
        return solution_html(
            self._loaded, self._values, facts, self.trace, self.seconds, whole_page
        )

    def _facts(self) -> Iterator[tuple[str, str]]:
        if self.proven_infeasible or self._instance is None:
            yield (
                "feasible",
                "no, and no configuration is: that is proven" if self._instance else "unknown",
            )
            yield from self._causes()
            return
        broken = ", ".join(
            f"{name} by {number_text(by)}" for name, by in self.violations.items() if by
        )
        yield "objective", self._objective_text()
        yield "feasible", "yes" if self.feasible else f"no: violates {broken}"
        yield from self._causes()
        if self.proven_optimal:
            yield "optimal", "yes, proven"
        yield from (("note", note) for note in self.notes)
        yield "moves evaluated", f"{self.moves_evaluated:,}"
        yield "seconds", f"{self.seconds:.2f}" + " (interrupted)" * self.interrupted
        yield "strategy", self.strategy
        yield from (("operator", f"{name}, {path}") for name, path in self.paths.items())
        shown = (row for row in self.credit if max(row["effort"], row["improvement"]) >= 0.005)
        yield from (("credit", credit_text(row)) for row in shown)

    def _objective_text(self) -> str:
        is_worse = self._loaded.model.sign * (self.objective - self.initial_objective) > 0
        start = "an infeasible start at " * is_worse + number_text(self.initial_objective)
        return f"{number_text(self.objective)} (from {start})"

    def _causes(self) -> Iterator[tuple[str, str]]:
        for each in self.violated:
            place = f" ({Path(each['file']).name}:{each['line']})" if each["line"] else ""
            yield "stays violated", each["type"] + place
            listed = each["constraints"][:_MOST_SHOWN]
            yield from (("", _violation_text(constraint)) for constraint in listed)
            if each["count"] > len(listed):
                yield "", f"and {each['count'] - len(listed):,} more"
        yield from (("possible cause", default) for default in self.defaults)

    def _json(self) -> dict[str, Any]:
        public = [item.name for item in fields(self) if not item.name.startswith("_")]
        public += ["derived", *["labelled"] * bool(self._instance and self._instance.labels)]
        return stamped(FORMAT, VERSION, {name: getattr(self, name) for name in public})


def _violation_text(constraint: dict[str, Any]) -> str:
    indices = ", ".join(f"{name} = {label}" for name, label in constraint["indices"].items())
    names = constraint["variables"]
    variables = ", ".join(names[:_MOST_SHOWN]) + ", ..." * (len(names) > _MOST_SHOWN)
    where = f"at {indices}: " if indices else f"on {variables}: " if variables else ""
    return f"{where}by {number_text(constraint['violation'])}"
