"""Projects with renewable resources, in Patterson's format."""

from collections import deque
from graphlib import CycleError, TopologicalSorter

import numpy as np

from pynoodle._formats.passage import MAX_MAGNITUDE, MAX_NODES, Passage, quoted
from pynoodle._formats.rows import rows_of
from pynoodle._model.data import Value


class _Numbers:
    """Line breaks carry no meaning, since long lists of successors run on."""

    def __init__(self, source: Passage) -> None:
        self._rows = deque(rows_of(source))

    @property
    def line(self) -> Passage:
        """That of the last number taken."""
        return self._rows[0].line

    def take(self, what: str, low: int, high: int = int(MAX_MAGNITUDE)) -> int:
        if self._rows[0].is_spent and len(self._rows) == 1:
            raise self.line.error(f"expected {what}, but the file ends")
        if self._rows[0].is_spent:
            self._rows.popleft()
        return self._rows[0].take(what, low, high)

    def finish(self) -> None:
        self._rows.popleft().finish()
        if self._rows:
            raise self.line.error(f"expected the file to end, found {quoted(self.line.text)}")


def parse_patterson(source: Passage) -> dict[str, Value]:
    numbers = _Numbers(source)
    tasks = numbers.take("the number of tasks", 1, MAX_NODES)
    resources = numbers.take("the number of resources", 0, MAX_NODES)
    capacity = [numbers.take("a capacity", 0) for _ in range(resources)]
    duration, demand, lines = [], [], []
    successors: dict[int, list[int]] = {}
    for task in range(1, tasks + 1):
        duration.append(numbers.take(f"the duration of task {task}", 0))
        lines.append(numbers.line)
        demand.append([numbers.take(f"a demand of task {task}", 0, most) for most in capacity])
        count = numbers.take(f"the number of successors of task {task}", 0, tasks)
        successors[task] = [numbers.take("a successor", 1, tasks) for _ in range(count)]
    numbers.finish()
    try:
        TopologicalSorter(successors).prepare()
    except CycleError as error:
        task = error.args[1][0]
        raise lines[task - 1].error(f"task {task} is among its own successors") from None
    pairs = [(task, later) for task, own in successors.items() for later in own]
    return {
        "tasks": tasks,
        "resources": resources,
        "precedences": len(pairs),
        "capacity": np.array(capacity, np.int64),
        "duration": np.array(duration, np.int64),
        "demand": np.array(demand, np.int64).reshape(tasks, resources),
        "precedes": np.array(pairs, np.int64).reshape(-1, 2),
    }
