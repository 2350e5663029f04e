"""The usual lines of FlatZinc, read whole, which is several times faster than token by token.

Any line that is not quite as the compiler writes it is left to the reader, which gives the errors.
"""

import re

from pynoodle._minizinc.flatzinc.flat import Argument, Constraint, FlatModel, IntSet, Variable
from pynoodle._model.deadline import check_deadline

_NAME = r"[A-Za-z_]\w*"
_NUMBER = r"-?[0-9]{1,18}"
_LINE = re.compile(
    rf"""(?:constraint\ (?P<predicate>{_NAME})\((?P<arguments>[^()"\n]*)\)
          (?:\ ?::\ ?(?:defines_var\((?P<defined>{_NAME})\)
              |mzn_constraint_name\("(?P<label>[^"\\\n]*)"\)|{_NAME}))*
      |var\ (?P<domain>bool|int|{_NUMBER}\.\.{_NUMBER}|\{{[-0-9,]*\}}):\ (?P<variable>{_NAME})
          (?P<notes>(?:\ ?::\ ?(?:var_is_introduced|is_defined_var))*)
      |array\ \[1\.\.(?P<size>[0-9]{{1,9}})\]\ of\ (?:var\ )?(?:int|bool):\ (?P<array>{_NAME})
          (?:\ ?::\ ?var_is_introduced)?\ *=\ \[(?P<items>[^][\n]*)\]
    )\ *;\n""",
    re.VERBOSE | re.ASCII,
)
_ARGUMENT = re.compile(r"\[([^][]*)\](?:,|$)|(\{[^{}]*\}|[^,]+)(?:,|$)")
_IS_NUMBER = re.compile(_NUMBER).fullmatch
_IS_RANGE = re.compile(rf"({_NUMBER})\.\.({_NUMBER})").fullmatch
_LINES_PER_LOOK = 2000


class _Values(dict[str, Argument]):
    """Of names and literals alike. Anything else raises KeyError."""

    def __init__(self, names: dict[str, Argument]) -> None:
        self._names = names

    def __missing__(self, text: str) -> Argument:
        value: Argument
        if _IS_NUMBER(text):
            value = int(text)
        elif ends := _IS_RANGE(text):
            value = IntSet.between(int(ends[1]), int(ends[2]))
        elif text[:1] + text[-1:] == "{}" and all(
            map(_IS_NUMBER, members := text[1:-1].split(","))
        ):
            value = IntSet.of(list(map(int, members)))
        else:
            value = self._names[text]
        self[text] = value
        return value


class PlainItems:
    def __init__(self, flat: FlatModel, names: dict[str, Argument]) -> None:
        self._flat, self._names, self._values = flat, names, _Values(names)

    def read(self, text: str, start: int, line: int) -> tuple[int, int]:
        """Gives where the plain lines from `start` on end, and their number."""
        count = 0
        while found := _LINE.match(text, start):
            try:
                if not self._add(found, line + count):
                    break
            except KeyError:
                break
            start, count = found.end(), count + 1
            if count % _LINES_PER_LOOK == 0:
                check_deadline("reading the FlatZinc")
        return start, count

    def _add(self, found: re.Match[str], line: int) -> bool:
        predicate, text, defined, label, domain, name, notes, size, array, items = found.groups()
        value_of = self._values.__getitem__
        if predicate:
            arguments = [
                value_of(single) if single else list(map(value_of, many.split(","))) if many else []
                for many, single in _ARGUMENT.findall(text)
            ]
            result = value_of(defined) if defined else None
            if ",," in text or text[:1] == "," or not isinstance(result, Variable | None):
                return False
            self._flat.constraints.append(
                Constraint(predicate, arguments, result, "", line, label or "")
            )
            return True
        if (name or array) in self._names:
            return False
        if name:
            members = None if domain == "int" else value_of("0..1" if domain == "bool" else domain)
            variable = Variable(name, members, domain == "bool", "var_is_introduced" in notes)
            self._flat.variables.append(variable)
            self._names[name] = self._values[name] = variable
            return True
        values = list(map(value_of, items.split(","))) if items else []
        if len(values) != int(size) or not set(map(type, values)) <= {int, Variable}:
            return False
        self._names[array] = values
        return True
