"""An operator in one sentence, for someone who does not read NoodleQL."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Sequence

from pynoodle._model.model import Expression, Model
from pynoodle._model.operator import ORDER_EDITS, Argument, Atom, Body, all_atoms
from pynoodle._model.printing import expression_text

# What these do cannot be read off their atoms.
_KNOWN = {
    "2-opt": "Reverses a stretch of the tour.",
    "or-opt": "Moves one stop to another place in the tour.",
    "or-opt-2": "Moves two stops in a row to another place in the tour.",
    "or-opt-3": "Moves three stops in a row to another place in the tour.",
    "or-opt-1-2": "Moves one stop, or two in a row, to another place in the tour.",
    "or-opt-1-3": "Moves up to three stops in a row to another place in the tour.",
    "segment-insertion": "Moves a stretch to another place in the tour.",
    "city-swap": "Exchanges two stops of the tour.",
    "adjacent-swap": "Exchanges a stop of the tour with the next.",
    "kempe-chain": "Exchanges two values in all the variables that they connect to one.",
    "swap": "Exchanges the values of two variables.",
    "set": "Gives one variable another value.",
}
_CHANGES = {
    "set": "sets {} to {}",
    "swap": "swaps {} with {}",
    "flip": "changes {} from {} to {} or back",
    "relax": "frees {} for repair",
    "add": "adds {1} to {0}",
    "drop": "drops {1} from {0}",
    "flip_member": "replaces {1} by {2} in {0}",
    "transfer": "moves {1} from {0} to {2}",
    "swap_members": "trades {1} of {0} for {2} of {3}",
    "move": "moves {} to position {} of list {}",
    "move_after": "moves {} to just after {}",
    "move_before": "moves {} to just before {}",
    "remove": "takes {} out",
    "reverse": "reverses {}",
    "exchange": "exchanges {} with {}",
    "relax_element": "frees {} to be placed anew",
}
_SELECTIONS = {
    "between": "number {2} from {0} to {1}",
    "window": "window from {} to {}",
    "nearest": "index {1} near {0} by {target}",
    "constraint": "variable {1} that {target} links to {0}",
    "member": "member {} of {}",
    "most_conflicting": "variable {} of the greatest conflict",
    "element": "element {}",
    "critical_element": "critical element {}",
    "critical_block": "critical block from {} to {}",
    "near": "element {1} near {0}",
    "segment": "stretch from {} to some {}",
    "around": "stretch from {1} to {2} around {0}",
    "along": "element {2} from {0} to {1}",
    "place": "position {2} of a list {1} for {0}",
}
_SHORTHANDS = {
    "list_of": "{}'s list",
    "position": "{}'s position",
    "previous": "the element before {}",
    "next": "the element after {}",
    "first": "the start of {}",
    "last": "the end of {}",
    "variable_of": "{}'s variable",
}
_COMPARISONS = {
    "=": "{} is {}",
    "\\=": "{} is not {}",
    "<": "{} is below {}",
    "=<": "{} is at most {}",
    ">": "{} is above {}",
    ">=": "{} is at least {}",
}
_TESTS = {
    **_COMPARISONS,
    "value": "{} holds {}",
    "critical": "{} is critical",
    "intact": "nothing in {}'s list is freed yet",
    "constraint": "{target} links {0} to {1}",
    "is_satisfied": "{target} holds between {0} and {1}",
    "is_violated": "{target} is violated between {0} and {1}",
}


def explanation(body: Body, model: Model, known_as: str | None = None) -> str:
    if known_as in _KNOWN:
        return _KNOWN[known_as]
    sentence = _Reader(body, model).story(body, "picks") or "changes nothing"
    return f"{sentence[0].upper()}{sentence[1:]}."


def _listed(parts: Sequence[str], word: str = "and") -> str:
    return f" {word} ".join(filter(None, (", ".join(parts[:-1]), *parts[-1:])))


class _Reader:
    """`_texts` says how each name that is bound so far is spoken of."""

    def __init__(self, body: Body, model: Model) -> None:
        self._arrays = {array.name: array for array in model.decisions}
        self._uses = Counter(name for atom in all_atoms(body) for name in atom.arguments)
        self._texts: dict[Argument, str] = {}
        self._orders: dict[Argument, str] = {}  # what it means to sort by each name

    def story(self, body: Body, verb: str) -> str:
        """Choices, with their conditions, and then the changes that rest on them; and so on."""
        parts: list[str] = []
        picks: list[str] = []
        tests: list[str] = []
        for atom in body:
            if not (change := self._change(atom)):
                self._note(atom, picks, tests)
                continue
            if picks:
                chosen = f"{verb} {_listed(list(map(_with_article, picks)))}"
                change = f"{chosen}{_where(tests)}, and {change}"
            elif tests:
                change += f" if {_listed(tests)}"
            parts.append(change)
            picks, tests = [], []
        return "; then ".join(parts) + (f", provided that {_listed(tests)}" if tests else "")

    def _of(self, names: Iterable[Argument]) -> list[str]:
        return [self._texts.get(name, str(name)) for name in names]

    def _is_new(self, name: Argument) -> bool:
        return isinstance(name, str) and name not in self._texts

    def _bind(self, names: Iterable[Argument]) -> None:
        self._texts.update({name: str(name) for name in names if self._is_new(name)})

    def _change(self, atom: Atom) -> str:
        kind, names = atom.kind.rpartition(" ")[2], self._of(atom.arguments)
        if kind in ORDER_EDITS and kind != "relax_element":
            count = 4 if kind == "exchange" else 2
            ends = zip(names[:count:2], names[1:count:2], strict=True)
            stretches = [a if a == b else f"the stretch from {a} to {b}" for a, b in ends]
            return _CHANGES[kind].format(*stretches, *reversed(names[count:]))
        if kind == "flip" and names[1] in (names[0], f"{names[0]}'s value"):
            return _CHANGES["set"].format(names[0], names[2])
        if kind in _CHANGES:
            return _CHANGES[kind].format(*names)
        if kind == "or" and any(a.kind in _CHANGES for a in all_atoms((atom,))):
            return "either " + ", or ".join(self.story(each, "picks") for each in atom.bodies)
        if kind == "parallel":
            return f"{_listed(list(map(self._change, atom.bodies[0])))} at once"
        return self._loop(atom) if kind == "for_each" or kind.startswith(("bfs", "iter")) else ""

    def _loop(self, atom: Atom) -> str:
        outer = dict(self._texts)
        if atom.kind == "for_each":
            picks: list[str] = []
            tests: list[str] = []
            order = "".join(self._note(each, picks, tests) for each in atom.bodies[0])
            if picks:
                scope = f"for each {_listed(picks)}{_where(tests)}{order}, "
            else:  # it runs once at most
                scope = f"if {_listed(tests)}, " if tests else ""
        else:
            self._bind(atom.arguments)
            start, _, each = self._of(atom.arguments)
            way = f"{atom.target} links to {start}, spreading from each that changes"
            way = way if atom.kind.startswith("bfs") else f"the values lead to from {start}"
            scope = f"for each {each} that {way}, "
        text = scope + self.story(atom.bodies[-1], "takes")
        self._texts = outer
        return text

    def _note(self, atom: Atom, picks: list[str], tests: list[str]) -> str:
        """Gives the order of the picks, if it says one."""
        kind, names = atom.kind, atom.arguments
        if kind == "ascending":
            for each in atom.bodies[0]:
                self._note(each, picks, tests)
            return (
                f", {self._orders.get(names[0]) or f'with the least {self._texts[names[0]]}'} first"
            )
        if kind == "or":
            self._note_union(atom, picks, tests)
        elif kind in ("holds", "ensuring"):
            tests.append(_test_text(json.loads(atom.target), list(map(_operand, self._of(names)))))
        elif kind == "ensuring_satisfied":
            tests.append(f"{atom.target} still holds")
        elif kind in ("variable", "cell"):
            self._note_cell(atom, picks, tests)
        elif text := self._definition(atom):
            defined = names[0] if kind in ("is", "+", "-", "*") else names[-1]
            if self._is_new(defined):
                self._texts[defined] = text
            else:
                tests.append(f"{self._of([defined])[0]} is {text}")
        elif any(map(self._is_new, names)):
            picks.append(self._selection(atom))
            self._bind(names)
        else:
            form = _TESTS.get(kind, f"{kind.replace('_', ' ')} holds of " + "{}")
            tests.append(form.format(*self._of(names), target=atom.target))
        return ""

    def _definition(self, atom: Atom) -> str:
        kind, names = atom.kind, self._of(atom.arguments)
        if kind == "is":
            inputs = list(map(_operand, names))
            self._orders[atom.arguments[0]] = _order_text(json.loads(atom.target), inputs)
            return expression_text(json.loads(atom.target), inputs)
        if kind in ("+", "-", "*"):
            return f"{_operand(names[1])} {kind} {_operand(names[2])}"
        if kind == "value" and not self._is_new(atom.arguments[0]):
            return names[0] if "[" in names[0] else f"{names[0]}'s value"
        return _SHORTHANDS[kind].format(*names) if kind in _SHORTHANDS else ""

    def _selection(self, atom: Atom) -> str:
        kind, names = atom.kind, self._of(atom.arguments)
        if kind == "constant":
            is_plain = atom.target.isidentifier() and not atom.target.endswith("_value")
            return f"{atom.target if is_plain else 'value'} {names[0]}"
        if kind == "value":
            return f"variable {names[0]} of {atom.target} that holds {names[1]}"
        if kind == "critical":
            return f"critical variable {names[0]}"
        if kind == "constraint" and self._is_new(atom.arguments[0]):
            return f"pair {names[0]} and {names[1]} that {atom.target} links"
        return _SELECTIONS.get(kind, kind).format(*names, target=atom.target)

    def _note_cell(self, atom: Atom, picks: list[str], tests: list[str]) -> None:
        *indices, variable = atom.arguments
        array = self._arrays[atom.target]
        nouns = [_noun(domain, axis, len(indices)) for axis, domain in enumerate(array.indices)]
        axes = list(zip(nouns, indices, strict=False))
        is_named = [not self._is_new(name) or self._uses[name] > 1 for name in indices]
        new = [
            f"{noun} {name}" for noun, name in axes if self._is_new(name) and self._uses[name] > 1
        ]
        self._bind(indices)
        named = [
            f"{noun} {self._of([name])[0]}"
            for (noun, name), on in zip(axes, is_named, strict=False)
            if on
        ]
        if not self._is_new(variable):
            tests += [f"{self._of([variable])[0]} has {_listed(named)}"] if named else []
        elif all(is_named) or self._uses[variable] == 1:
            picks += new
            self._texts[variable] = array.name + (
                f"[{', '.join(self._of(indices))}]" * bool(indices)
            )
        else:
            picks.append(
                f"variable {variable} of {array.name}" + f" with {_listed(named)}" * bool(named)
            )
            self._bind([variable])

    def _note_union(self, atom: Atom, picks: list[str], tests: list[str]) -> None:
        outer, ways = self._texts, []
        for branch in atom.bodies:
            self._texts, own = dict(outer), list[str]()
            for each in branch:
                self._note(each, own, own)
            ways.append((own, self._texts))
        self._texts = dict(outer)
        common = [
            name for name in ways[0][1] if name not in outer and all(name in t for _, t in ways)
        ]
        if not any(own for own, _ in ways):
            picks += [f"{name} among {_some([t[name] for _, t in ways])}" for name in common]
        elif common:
            picks.append(_some([_listed(own) or t[common[-1]] for own, t in ways]))
        else:
            tests.append(_some([_listed(own) for own, _ in ways]))
        self._bind(common)


def _operand(text: str) -> str:
    """In parentheses, if it has an operator outside its indices."""
    return f"({text})" if re.search(r" ([-+*]|div|mod) ", re.sub(r"\[.*?\]", "", text)) else text


def _order_text(key: Expression, names: list[str]) -> str:
    match key:
        case ["abs", ["-", own, centre]]:
            return f"with {expression_text(own, names)} nearest to {expression_text(centre, names)}"
        case ["-", 0, own]:
            return f"with the greatest {expression_text(own, names)}"
        case ["*", int(), own]:
            return f"above all {_order_text(own, names)}"
        case ["max" | "sum", ["list", keys]]:
            return _listed([_order_text(each, names) for each in keys])
    return f"with the least {expression_text(key, names)}"


def _test_text(test: Expression, names: list[str]) -> str:
    match test:
        case ["=<", ["abs", ["-", own, other]], reach]:
            return "{} is within {} of {}".format(
                *(expression_text(e, names) for e in (own, reach, other))
            )
        case [str(relation), left, right] if relation in _COMPARISONS:
            return _COMPARISONS[relation].format(
                *(expression_text(e, names) for e in (left, right))
            )
    return expression_text(test, names)


def _some(options: Sequence[str]) -> str:
    return _listed(options if len(options) < 7 else [*options[:4], "the like"], "or")


def _noun(domain: str, axis: int, dimensions: int) -> str:
    """A domain's own name, unless it has none or the importer made it."""
    if domain.isidentifier() and "_index" not in domain:
        return domain.replace("_", " ")
    return ("row", "column")[axis] if dimensions == 2 else "index"


def _where(tests: Sequence[str]) -> str:
    return f" where {_listed(tests)}" if tests else ""


def _with_article(pick: str) -> str:
    return pick if pick[0].isupper() else f"{'an' if pick[0] in 'aeiou' else 'a'} {pick}"
