"""Which constraint item each flat constraint comes from.

The compiler's own record, `--keep-paths`, changes the model: it merges the variables that a
generator makes from equal values. So each item gets a label instead, which most constraints keep.

For the rest, a marker goes before each item. The compiler writes constraints in sweeps, each in the
order of the items: those that it flattens at once, those whose decomposition it puts off, and those
that define a variable. A marker shows in every sweep, so a constraint belongs to the last marker
before it. `library/noodle_items.mzn` is the other half.
"""

import re
from collections.abc import Iterator, Sequence

from pynoodle._minizinc.flatzinc.flat import Constraint, FlatModel, Variable
from pynoodle._minizinc.flatzinc.reader import read_flatzinc
from pynoodle._minizinc.importer.naming import Places

_SWEEPS = 2
_MOST_ITEMS_SWEPT = 500  # with more, markers in the later sweeps would slow the compiler
_LABEL = "noodle "
_IN_SOURCE = re.compile(r"constraint noodle_item\((\d+)")
_IN_FLAT = re.compile(r"\nconstraint noodle_at\w*\((\d+)([^\n]*)")
_BOOLEAN = re.compile(r"\nvar bool: (\w+)[^\n]*")


def marked(places: Places, marker: str = "noodle_item") -> Iterator[str]:
    """Constraint items count from 1, through all the files, and 0 is what lies between them.

    Declarations need no marker, as the compiler takes those of a file first. Lines stay in place.
    """
    number, sweeps = 0, _SWEEPS * (len(places.constraint_items) <= _MOST_ITEMS_SWEPT)
    for file, every in zip(places.files.values(), places.items, strict=True):
        text = file.text
        ordered = [item for item in every if item[0].text in ("constraint", "solve")]
        kinds = [item[0].text for item in ordered]
        parts, at = [], 0
        for item, following in zip(ordered, [*kinds, ""][1:], strict=True):
            if item[0].text != "constraint":
                continue
            number += 1
            has_label = [token.text[0] for token in item[1:3]] == [":", '"']
            start, body, end = item[0].start, item[2 * has_label].end, item[-1].end
            parts += [text[at:start], f"constraint {marker}({number}, {sweeps}); "]
            parts += [f'constraint :: "{_LABEL}{number}" ', "\n" * text.count("\n", start, body)]
            parts.append(text[body:end])
            parts += [f"; constraint {marker}(0, {sweeps})"] * (following != "constraint")
            at = end
        yield "".join([*parts, text[at:]])


def item_at(text: str, line: int, column: int) -> int:
    """The item at a place in a marked text."""
    *before, last = text.split("\n")[:line] or [""]
    numbers = _IN_SOURCE.findall("\n".join([*before, last[:column]]))
    return int(numbers[-1]) if numbers else 0


def read_marked(text: str, file: str) -> FlatModel:
    """Markers are cut out before the text is read, as they may outnumber all else."""
    pieces = _IN_FLAT.split(f"\n{text}")
    parts, numbers = pieces[::3], pieces[1::3]
    truths = set(re.findall(r"\w+", " ".join(pieces[2::3])))
    parts[0] = _BOOLEAN.sub(lambda found: "" if found[1] in truths else found[0], parts[0])
    owners = [0, 0]  # of each line; the compiler gives each constraint one
    for number, part in zip(["0", *numbers], parts, strict=True):
        owners += [int(number)] * part.count("\n")
    flat = read_flatzinc("".join(parts), file)
    for constraint in flat.constraints:
        number = constraint.label.removeprefix(_LABEL)
        is_labelled = number != constraint.label and number.isdecimal()
        constraint.item = int(number) if is_labelled else owners[constraint.line]
    _inherit(flat.constraints)
    return flat


def _inherit(constraints: Sequence[Constraint]) -> None:
    """What the optimiser writes anew has no label or place, but may use an item's variables."""
    owners = {c.defines: c.item for c in constraints if c.defines and c.defines.introduced}
    for constraint in constraints:
        if not constraint.item and not constraint.defines:
            lists = (each if isinstance(each, list) else [each] for each in constraint.arguments)
            known = (owners.get(v, 0) for each in lists for v in each if isinstance(v, Variable))
            constraint.item = max(known, default=0)
