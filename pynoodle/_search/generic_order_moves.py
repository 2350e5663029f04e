"""The operators that any order has, by how it is priced."""

from collections.abc import Iterator

from pynoodle._model.operator import Atom, Body
from pynoodle._search.orders import Order, Pricing


def generic_order_moves(order: Order) -> dict[str, Body]:
    moves = _Moves(order)
    chosen = {
        Pricing.ROUTES: moves.along_routes,
        Pricing.LADDER: moves.of_positions,
        Pricing.GRAPH: moves.on_critical_paths,
        Pricing.SERIAL: moves.of_priorities,
    }[order.pricing]
    return {f"{name}_{order.name}": body for name, body in chosen()}


def _either(*branches: Body) -> Atom:
    return Atom("or", "", (), branches)


def _for_each(selector: Body, body: Body) -> Atom:
    return Atom("for_each", "", (), (selector, body))


class _Moves:
    def __init__(self, order: Order) -> None:
        self._order = order

    def _body(self, *atoms: str) -> Body:
        """Each atom is its kind and its arguments, as words."""
        split = (atom.split() for atom in atoms)
        return tuple(Atom(kind, self._order.name, tuple(names)) for kind, *names in split)

    def _free_near(self) -> tuple[str, Body]:
        on = self._body
        return "free_near", (*on("element A"), _for_each(on("near A B"), on("relax_element B")))

    def _free_around(self, name: str) -> Body:
        on, ends = self._body, f"From{name} To{name}"
        run = _for_each(on(f"along {ends} By{name}"), on(f"relax_element By{name}"))
        return (*on(f"around {name} {ends}"), run)

    def along_routes(self) -> Iterator[tuple[str, Body]]:
        on = self._body
        stretch = (*on("intact B"), *self._free_around("B"))
        if self._order.lists > 1:
            yield "free_stretches", (*on("element A"), _for_each(on("near A B"), stretch))
        else:
            yield "free_stretch", (*on("element B"), *stretch[1:])
            yield self._free_near()
        beside = _either(on("move_after A B C"), on("move_before A B C"))
        yield "move_segment", (*on("element A", "segment A B", "near A C"), beside)
        yield (
            "exchange_segments",
            on("element A", "segment A B", "near A C", "segment C D", "exchange A B C D"),
        )
        yield "reverse_segment", on("element A", "near A C", "next A B", "reverse B C")
        if self._order.lists > 1:
            ends = "list_of A L", "last L B", "list_of C M", "last M D"
            cut = on("element E", "near E C", "next E A", *ends)
            tails = (*cut, Atom("\\=", "", ("L", "M")), *on("exchange A B C D"))
            yield "exchange_tails", tails
            yield (
                "exchange_tails_and_free",
                (*tails, *self._free_around("E"), *self._free_around("A")),
            )
            yield "move_to_place", on("element A", "segment A B", "place A L P", "move A B L P")
            whole = on("element E", "list_of E L", "first L A", "last L B")
            other = on("element F", "list_of F M", "first M C", "last M D", "exchange A B C D")
            yield "change_list", (*whole, _either(other, on("place A N P", "move A B N P")))

    def of_positions(self) -> Iterator[tuple[str, Body]]:
        yield "free", self._body("element A", "relax_element A")

    def on_critical_paths(self) -> Iterator[tuple[str, Body]]:
        on = self._body

        def unless(a: str, b: str, *atoms: str) -> Body:
            return Atom("\\=", "", (a, b)), *on(*atoms)

        yield (
            "shift_in_block",
            (
                *on("critical_block First Last", "along First Last A"),
                _either(
                    unless("A", "Last", "move_after A A Last"),
                    unless("A", "First", "move_before A A First"),
                    unless("A", "First", "move_after First First A"),
                    unless("A", "Last", "move_before Last Last A"),
                ),
            ),
        )
        if self._order.has_choices:
            yield "reassign", on("critical_element A", "place A L P", "move A A L P")
        if not self._order.has_estimates:
            yield self._free_near()
        if self._order.has_choices or self._order.has_setups:
            yield from self.of_positions()

    def of_priorities(self) -> Iterator[tuple[str, Body]]:
        yield "relocate", self._body("element A", "place A L P", "move A A L P")
        yield self._free_near()
