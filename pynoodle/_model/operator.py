"""A NoodleQL operator as data."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from pynoodle._model.errors import InputError

Argument: TypeAlias = str | int
"""A variable's name, or an integer."""

SET_MOVES = {
    "add": "sv",
    "drop": "sv",
    "flip_member": "svv",
    "transfer": "svs",
    "swap_members": "svvs",
}
"""Each kind's arguments, as s for a set and v for a value. In text it ends before any `_`."""

NEIGHBOURHOODS = ("decreasing", "preserving", "increasing")

WITH_EXPRESSION = ("is", "holds", "ensuring")

ORDER_SELECTORS = {
    "element": "{}",
    "list_of": "{}, {}",
    "position": "{}, {}",
    "previous": "{}, {}",
    "next": "{}, {}",
    "first": "{}, {}",
    "last": "{}, {}",
    "segment": "{}-{}",
    "along": "{}-{}, {}",
    "around": "{}, {}-{}",
    "near": "{}, {}",
    "place": "{}, {}, {}",
    "intact": "{}",
    "variable_of": "{}, {}",
    "critical_element": "{}",
    "critical_block": "{}-{}",
}
ORDER_EDITS = {
    "move": "{}-{}, at({}, {})",
    "move_after": "{}-{}, after({})",
    "move_before": "{}-{}, before({})",
    "remove": "{}-{}",
    "reverse": "{}-{}",
    "exchange": "{}-{}, {}-{}",
    "relax_element": "{}",
}
ON_ORDERS = ORDER_SELECTORS | ORDER_EDITS
"""How each kind's arguments are written, after its order. A modifier's name ends before any `_`."""


class Atom(NamedTuple):
    """One step of a body. `target` is a constraint type, array or domain, or else empty.

    | kind                        | target | arguments        | bodies          |
    |-----------------------------|--------|------------------|-----------------|
    | constraint                  | type   | A, B             |                 |
    | is_satisfied, is_violated   | type   | A, B             |                 |
    | variable                    | array  | each index, T    |                 |
    | value                       | array¹ | T, D             |                 |
    | cell                        | array  | each index, T    |                 |
    | window                      | domain | From, To         |                 |
    | relax                       |        | T                |                 |
    | ascending                   |        | Key              | selector⁵       |
    | constant                    | domain | D                |                 |
    | set / swap / flip           |        | as written       |                 |
    | =, \\=, <, =<                |        | A, B             |                 |
    | +, -, *                     |        | result, A, B     |                 |
    | for_each                    |        |                  | selector, body  |
    | bfs_over, bfs_over_inverted | type   | Root, From, To   | body            |
    | iterate, iterate_reversed   | array  | Start, Prev, Cur | body            |
    | member                      | array¹ | U, S             |                 |
    | most_conflicting            | array  | T                |                 |
    | each of SET_MOVES           |        | as written       |                 |
    | "preserving transfer", ...² | type   | the move's       |                 |
    | between                     |        | Low, High, D     |                 |
    | is                          | text³  | result, inputs   |                 |
    | holds, ensuring⁴            | text³  | inputs           |                 |
    | ensuring_satisfied⁴         | type   |                  |                 |
    | parallel                    |        |                  | sets and swaps  |
    | each of ON_ORDERS           | order  | as written       |                 |
    | critical                    | array  | T                |                 |
    | nearest                     | table  | From, To         |                 |
    | or                          |        |                  | one per branch  |

    ¹ May be empty when the variable is already bound.
    ² One of NEIGHBOURHOODS, and then `set`, `swap` or one of SET_MOVES.
    ³ An exported expression as JSON text, in which ["local", K] is `arguments[K]`.
    ⁴ Tested at the end of the operator, if its branch was taken.
    ⁵ It ends with the `is` that binds the key.
    """

    kind: str
    target: str = ""
    arguments: tuple[Argument, ...] = ()
    bodies: tuple[tuple["Atom", ...], ...] = ()


Body: TypeAlias = tuple[Atom, ...]


def all_atoms(body: Body) -> Iterator[Atom]:
    for atom in body:
        yield atom
        for part in atom.bodies:
            yield from all_atoms(part)


@dataclass(frozen=True)
class Operator:
    """A checked operator. `source` is its clauses as text; several clauses make one `or`.

    A search gives it `weight` times its usual effort.
    """

    name: str
    body: Body
    source: str
    file: str | None = None
    line: int | None = None
    weight: float = 1
    _is_in_portfolio: bool = field(default=False, compare=False, repr=False)


def source_of(operators: Iterable[Operator]) -> str:
    return "\n".join(operator.source for operator in operators)


def relaxes(body: Body) -> bool:
    return any(atom.kind in ("relax", "relax_element") for atom in all_atoms(body))


@contextmanager
def blamed_on(operator: Operator) -> Iterator[None]:
    """A fault that names no file is the operator's."""
    try:
        yield
    except InputError as error:
        if error.file:
            raise
        raise InputError(f"{operator.name}: {error.cause}", operator.file, operator.line) from None
