"""The moves on an array under `circuit`, built without Prolog so that solving needs none."""

from pynoodle._model.operator import Atom, Operator

_REVERSE = """neighbourhood(reverse_{0}) :-
    variable({0}, _, A), variable({0}, _, B), A \\= B,
    iterate(_-C, A, (B \\= C, swap(A, B), swap(A, C)))."""
_RELOCATE = """neighbourhood(relocate_{0}) :-
    variable({0}, _, A), value(A, Next), variable({0}, Next, B), variable({0}, _, C),
    C \\= A, C \\= B, swap(A, B), swap(B, C)."""


def circuit_moves(array: str) -> list[Operator]:
    """Reverse a stretch; move one stop. Each body is what Prolog makes of the text."""

    def on_array(kind: str, *arguments: str) -> Atom:
        return Atom(kind, array, arguments)

    def atom(kind: str, *arguments: str) -> Atom:
        return Atom(kind, "", arguments)

    turn = (atom("\\=", "B", "C"), atom("swap", "A", "B"), atom("swap", "A", "C"))
    reverse = (
        on_array("variable", "_1", "A"),
        on_array("variable", "_2", "B"),
        atom("\\=", "A", "B"),
        Atom("iterate", array, ("A", "_3", "C"), (turn,)),
    )
    relocate = (
        on_array("variable", "_1", "A"),
        on_array("value", "A", "Next"),
        on_array("variable", "Next", "B"),
        on_array("variable", "_2", "C"),
        atom("\\=", "C", "A"),
        atom("\\=", "C", "B"),
        atom("swap", "A", "B"),
        atom("swap", "B", "C"),
    )
    return [
        Operator(f"reverse_{array}", reverse, _REVERSE.format(array)),
        Operator(f"relocate_{array}", relocate, _RELOCATE.format(array)),
    ]
