"""The moves that any model has, for repair and for want of better."""

from collections.abc import Sequence

from pynoodle._model.model import Model
from pynoodle._model.operator import Atom, Body, Operator
from pynoodle._model.printing import clause_text
from pynoodle._native.instance import Instance
from pynoodle._search.circuit import circuit_of
from pynoodle._search.circuit_moves import circuit_moves
from pynoodle._search.generic_order_moves import generic_order_moves
from pynoodle._search.generic_relaxations import generic_relaxations
from pynoodle._search.orders import orders_of, reach_the_best
from pynoodle._search.plan import presolved

_NARROW = 32


def generic_moves(instance: Instance) -> list[Operator]:
    """Set, swap and steps; but on a circuit, which those would break, moves of its own."""
    moves = basic_operators(instance.model) + _step_operators(instance)
    if circuit := circuit_of(instance):
        name = circuit.block.name
        return [move for move in moves if move.body[0].target != name] + circuit_moves(name)
    return moves


def generic_operators(instance: Instance, kept: Sequence[int] = ()) -> list[Operator]:
    """The generic moves, ways to free variables and edits of orders, on what presolve leaves."""
    searched = presolved(instance, kept)
    counts = dict(zip(instance.blocks, searched.free_counts(), strict=True))
    blocks = [block for block in instance.blocks if counts[block]] or instance.blocks
    blocks = [block for block in blocks if not block.of_lists]
    names = {block.name for block in blocks}
    moves = [move for move in generic_moves(instance) if move.body[0].target in names]
    if (circuit := circuit_of(instance)) and circuit.is_exact:
        return moves
    # The compiler's own variables tend to follow from the user's.
    blocks = sorted(
        blocks,
        key=lambda block: (
            block.name in instance.auxiliary,
            -counts[block] * len(block.domain).bit_length(),
        ),
    )
    bodies = generic_relaxations(instance, blocks)
    orders = orders_of(instance, searched)
    if orders and reach_the_best(orders, searched) and not any(o.has_residual for o in orders):
        # Only on a single tour do moves of the variables add anything, as they are lifted.
        is_tour = circuit and orders[0].lists == 1
        moves, bodies = circuit_moves(orders[0].name) if is_tour else [], {}
    for order in orders:
        bodies |= generic_order_moves(order)
    return moves + [
        Operator(n, body, clause_text(n, body, instance.model)) for n, body in bodies.items()
    ]


def basic_operators(model: Model) -> list[Operator]:
    operators = []
    for array in model.decisions:
        if array.of_lists:
            continue
        first, second = (
            Atom(
                "variable", array.name, (*(f"_{name}{i}" for i in range(len(array.indices))), name)
            )
            for name in "XY"
        )
        value = Atom("constant", str(array.domain), ("D",))
        bodies: dict[str, Body] = {f"set_{array.name}": (first, value, Atom("set", "", ("X", "D")))}
        if array.of_sets:
            bodies = {f"{k}_{array.name}": b for k, b in _set_moves(first, second, value).items()}
        elif array.indices:
            bodies[f"swap_{array.name}"] = (first, second, Atom("swap", "", ("X", "Y")))
        operators += [Operator(n, body, clause_text(n, body, model)) for n, body in bodies.items()]
    return operators


def _set_moves(first: Atom, second: Atom, value: Atom) -> dict[str, Body]:
    member = Atom("member", first.target, ("U", "X"))
    other = Atom("member", first.target, ("V", "Y"))
    return {
        "add": (first, value, Atom("add", "", ("X", "D"))),
        "drop": (first, member, Atom("drop", "", ("X", "U"))),
        "flip": (first, member, value, Atom("flip_member", "", ("X", "U", "D"))),
        "transfer": (first, member, second, Atom("transfer", "", ("X", "U", "Y"))),
        "swap": (first, member, second, other, Atom("swap_members", "", ("X", "U", "V", "Y"))),
    }


def _step_operators(instance: Instance) -> list[Operator]:
    """By a power of two either way: in a wide domain, a random value is almost never good."""
    operators = []
    for block in instance.blocks:
        width = block.domain.stop - block.domain.start
        if width <= _NARROW or block.of_lists:
            continue
        indices = tuple(f"_I{i}" for i in range(len(block.indices)))
        steps = [2**power for power in range(width.bit_length() - 2)]
        sums = tuple((Atom(sign, "", ("New", "Old", step)),) for step in steps for sign in "+-")
        body = (
            Atom("variable", block.name, (*indices, "X")),
            Atom("value", block.name, ("X", "Old")),
            Atom("or", "", (), sums),
            Atom("set", "", ("X", "New")),
        )
        name = f"step_{block.name}"
        operators.append(Operator(name, body, clause_text(name, body, instance.model)))
    return operators
