"""NoodleDL names for a MiniZinc model's parts, and its constraint items as constraint types."""

import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import pairwise

from pynoodle._minizinc.flatzinc.flat import Constraint, Variable
from pynoodle._minizinc.flatzinc.source import SourceFile, Token, items

DOMAINS = "domains"
"""The type of what keeps variables in their domains, and of what no item accounts for."""

# Words that Prolog or NoodleDL would read as something other than a name.
_OPERATORS = frozenset(
    """and as constraint derived discontiguous div divmod domain dynamic for implies in
    initialization is maximise maximize meta_predicate minimise minimize mod module_transparent
    multifile not or parameter public rdiv rem table tdiv thread_initialization thread_local tnot
    variable volatile where xor""".split()  # noqa: SIM905
)
_FUNCTIONS = frozenset(("abs", "count", "exists", "forall", "if", "max", "min", "nth", "sum"))
_LOOPS_AND_SUMS = frozenset(
    """abs bool2int card exists forall if in index_set let max min not product redundant_constraint
    sum symmetry_breaking_constraint then else where div mod""".split()  # noqa: SIM905
)
_GLOBALS = ("fzn_all_different_int", "fzn_global_cardinality", "noodle_inverse", "noodle_circuit")


class Names:
    """Gives each name once."""

    def __init__(self, *taken: str) -> None:
        self._copies = dict.fromkeys(taken, 1)

    def new(self, wanted: str, as_type: bool = False) -> str:
        stem = re.sub(r"[^A-Za-z0-9]+", "_", wanted).strip("_")
        stem = stem[:1].lower() + stem[1:] if stem[:1].isalpha() else f"n_{stem}"
        name = stem = stem + "_" * (stem in _OPERATORS or (stem in _FUNCTIONS and not as_type))
        while name in self._copies:
            self._copies[stem] += 1
            name = f"{stem.rstrip('_')}_{self._copies[stem]}"
        self._copies[name] = 1
        return name


class Places:
    """Leads back to the user's files, which the compiler read under the names in `files`."""

    def __init__(self, files: Mapping[str, SourceFile]) -> None:
        self.files = files
        known = "|".join(map(re.escape, files)) or "(?!)"
        self._frame = re.compile(rf"(?:^|[;/])({known})\|(\d+)\|")

    @cached_property
    def items(self) -> list[list[list[Token]]]:
        """Of each file."""
        return [list(items(file.text)) for file in self.files.values()]

    @cached_property
    def constraint_items(self) -> list[tuple[SourceFile, list[Token]]]:
        every = zip(self.files.values(), self.items, strict=True)
        return [(file, item) for file, own in every for item in own if item[0].text == "constraint"]

    def item_line(self, number: int) -> tuple[str, int] | None:
        if not number:
            return None
        file, item = self.constraint_items[number - 1]
        return str(file.path), item[0].line

    def source_line(self, path: str) -> tuple[str, int] | None:
        """Of the outermost frame in one of the compiler's paths."""
        frame = self._frame.search(path)
        return (str(self.files[frame[1]].path), int(frame[2])) if frame else None


class Types:
    """Names the type of each flat constraint. `lines` holds every type, in order, with its line.

    With the source at hand there is one for each constraint item, whatever the data.
    """

    def __init__(self, places: Places) -> None:
        self._has_source, self._names = bool(places.files), Names(DOMAINS)
        self.lines: dict[str, int] = {}
        self._kinds: dict[str, list[tuple[str, set[Variable]]]] = {}
        self._items = [DOMAINS, *(self._named(item) for _, item in places.constraint_items)]
        self.lines[DOMAINS] = 0

    def of(self, constraint: Constraint | None) -> str:
        if constraint is None:
            return DOMAINS
        return self._items[constraint.item] if self._has_source else self._by_predicate(constraint)

    def _named(self, item: Sequence[Token]) -> str:
        texts = [token.text for token in item]
        labels = [b for a, b in pairwise(texts) if a == "::" and b[0] == '"' and "\\(" not in b]
        calls = [a for a, b in pairwise(texts[1:]) if b == "(" and a[0].isalpha()]
        wanted = [*labels, *(call for call in calls if call not in _LOOPS_AND_SUMS)]
        name = self._names.new(wanted[0] if wanted else f"line_{item[0].line}", as_type=True)
        self.lines[name] = item[0].line
        return name

    def _by_predicate(self, constraint: Constraint) -> str:
        """Globals of one type share no variable, so that a start can be built to satisfy them."""
        scope: set[Variable] = set()
        if constraint.predicate.startswith(_GLOBALS):
            scope = {item for item in constraint.arguments[0] if isinstance(item, Variable)}
        kinds = self._kinds.setdefault(constraint.predicate, [])
        for position, (name, taken) in enumerate(kinds):
            if position or taken.isdisjoint(scope):
                taken |= scope
                return name
        name = self._names.new(re.sub(r"^(fzn|noodle)_", "", constraint.predicate), as_type=True)
        kinds.append((name, scope))
        self.lines[name] = constraint.line
        return name
