"""A model's search annotations, in CP-SAT's terms."""

from collections.abc import Iterator

from pynoodle._minizinc.flatzinc.flat import Argument, Call, Variable

_VARIABLE_RULES = {
    "first_fail": "CHOOSE_MIN_DOMAIN_SIZE",
    "dom_w_deg": "CHOOSE_MIN_DOMAIN_SIZE",
    "anti_first_fail": "CHOOSE_MAX_DOMAIN_SIZE",
    "smallest": "CHOOSE_LOWEST_MIN",
    "largest": "CHOOSE_HIGHEST_MAX",
}
_VALUE_RULES = {
    "indomain_max": "SELECT_MAX_VALUE",
    "indomain_split": "SELECT_LOWER_HALF",
    "indomain_reverse_split": "SELECT_UPPER_HALF",
}

Branching = tuple[list[Variable], str, str]


def branching_of(annotation: Argument) -> Iterator[Branching]:
    """In order. A rule that CP-SAT lacks becomes its plainest."""
    match annotation:
        case Call("int_search" | "bool_search", [list(items), Call(first), Call(second), *_]):
            yield (
                [item for item in items if isinstance(item, Variable)],
                _VARIABLE_RULES.get(first, "CHOOSE_FIRST"),
                _VALUE_RULES.get(second, "SELECT_MIN_VALUE"),
            )
        case list(parts) | Call("seq_search", parts):
            for part in parts:
                yield from branching_of(part)
