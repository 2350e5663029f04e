"""The reader of FlatZinc, as the MiniZinc Handbook's "FlatZinc specification" defines it."""

import itertools
import math
import re

from pynoodle._formats.passage import MAX_NODES
from pynoodle._formats.values import MAX_DIMENSIONS
from pynoodle._minizinc.flatzinc.flat import (
    Argument,
    Call,
    Constraint,
    FlatModel,
    FloatRange,
    IntSet,
    Output,
    UnsupportedError,
    Variable,
)
from pynoodle._minizinc.flatzinc.floats import NO_FLOAT_VARIABLES, Float, scale_floats
from pynoodle._minizinc.flatzinc.plain_items import PlainItems
from pynoodle._model.errors import InputError

_TOKEN = re.compile(
    r"""[A-Za-z_][A-Za-z0-9_]*|[][,(){};=\n]|::?|\.\.|"[^"\\\n]*(?:\\.[^"\\\n]*)*"
    |[-+]?(?:0x[0-9A-Fa-f]+|0o[0-7]+|[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?)|%.*|\S""",
    re.VERBOSE,
)
_NAME = re.compile(r"[A-Za-z_]")
_ESCAPE = re.compile(r"\\(.)")
_DEEPEST = 100
_MOST_DIGITS = 1000
_LARGEST = 2**63
_LONGEST_UNLISTED = 1_000_000  # an array of variables with no value, as older FlatZinc has
_BOOLEAN = IntSet.between(0, 1)
_Notes = dict[str, list[Argument]]


def read_flatzinc(text: str, file: str) -> FlatModel:
    return _Reader(text, file).model()


class _Reader:
    def __init__(self, text: str, file: str) -> None:
        self._flat = FlatModel(file)
        self._text, self._tokens = text, _TOKEN.finditer(text)
        self._line, self._start = 1, 0
        self._names: dict[str, Argument] = {"true": 1, "false": 0}
        self._plain = PlainItems(self._flat, self._names)
        self._floats: dict[Variable, Float] = {}
        self._float_outputs: set[str] = set()
        self._token = ""
        self._take()

    def model(self) -> FlatModel:
        while self._read_plain_items() != "solve":
            if not self._token:
                raise self._error("the file ends with no solve item")
            if self._skip("predicate"):
                while self._token not in (";", '"', ""):
                    self._take()
            elif self._skip("constraint"):
                self._constraint()
            else:
                self._declaration()
            self._expect(";")
        self._solve()
        if self._token:
            raise self._error(f"expected nothing after the solve item, found {self._found()}")
        if self._floats or self._float_outputs or isinstance(self._flat.objective, float):
            scale_floats(self._flat, self._floats, self._float_outputs)
        return self._flat

    def _read_plain_items(self) -> str:
        """Gives the token after them."""
        end, count = self._plain.read(self._text, self._start, self._line)
        if count:
            self._tokens, self._line = _TOKEN.finditer(self._text, end), self._line + count
            self._take()
        return self._token

    def _take(self) -> str:
        taken = self._token
        for found in self._tokens:
            token = found[0]
            if token == "\n":
                self._line += 1
            elif token[0] != "%":
                self._token, self._start = token, found.start()
                return taken
        self._token, self._start = "", len(self._text)
        return taken

    def _skip(self, token: str) -> bool:
        return self._token == token and bool(self._take())

    def _expect(self, token: str) -> None:
        if not self._skip(token):
            raise self._error(f"expected {token!r}, found {self._found()}")

    def _found(self) -> str:
        return repr(self._token[:40]) if self._token else "the end of the file"

    def _error(self, cause: str) -> InputError:
        return InputError(cause, self._flat.file, self._line)

    def _name(self) -> str:
        if not _NAME.match(self._token):
            raise self._error(f"expected a name, found {self._found()}")
        return self._take()

    def _number(self) -> int | float:
        text = self._token
        if len(text) > _MOST_DIGITS:
            raise self._error("the number has too many digits")
        try:
            number: int | float = int(text, 0 if "x" in text or "o" in text else 10)
        except ValueError:
            try:
                number = float(text)
            except ValueError:
                raise self._error(f"expected a value, found {self._found()}") from None
        if isinstance(number, int) and abs(number) > _LARGEST:
            raise self._error(f"{text:.40} does not fit in 64 bits")
        self._take()
        return number

    def _list(self, close: str, depth: int, bare: bool) -> list[Argument]:
        if depth > _DEEPEST:
            raise self._error(f"brackets are nested more than {_DEEPEST} deep")
        items = []
        while self._token != close:
            items.append(self._value(depth + 1, bare))
            if self._token != close:
                self._expect(",")
        self._take()
        return items

    def _value(self, depth: int = 0, bare: bool = False) -> Argument:
        """With `bare`, as in annotations, an undeclared name is a call."""
        token = self._token
        if token in self._names:
            self._take()
            if self._skip("["):
                return self._cell(token)
            if not (bare and self._skip("(")):
                return self._names[token]
            return Call(token, self._list(")", depth, bare))
        if self._skip("["):
            return self._list("]", depth, bare)
        if self._skip("{"):
            members = self._list("}", depth, bare)
            return IntSet.of(members) if all(type(m) is int for m in members) else math.nan
        if len(token) > 1 and token[0] == '"':
            return _ESCAPE.sub(lambda m: {"n": "\n", "t": "\t"}.get(m[1], m[1]), self._take()[1:-1])
        if _NAME.match(token):
            if not bare:
                raise self._error(f"{token} is not declared")
            self._take()
            return Call(token, self._list(")", depth, bare) if self._skip("(") else [])
        low = self._number()
        if not self._skip(".."):
            return low
        high = self._number()
        is_whole = type(low) is int and type(high) is int
        return IntSet.between(int(low), int(high)) if is_whole else FloatRange(low, high)

    def _cell(self, name: str) -> Argument:
        array, index = self._names[name], self._number()
        if not (isinstance(array, list) and isinstance(index, int) and 1 <= index <= len(array)):
            raise self._error(f"{name} has no element {index}")
        self._expect("]")
        return array[index - 1]

    def _annotations(self) -> list[Call]:
        found = []
        while self._skip("::"):
            name = self._name()
            found.append(Call(name, self._list(")", 0, True) if self._skip("(") else []))
        return found

    def _type(self) -> tuple[str, Argument]:
        if self._skip("set"):
            self._expect("of")
            self._type() if self._token != "set" else self._expect("int")
            return "set", None
        if self._token in ("bool", "int", "float"):
            kind = self._take()
            return kind, _BOOLEAN if kind == "bool" else None
        domain = self._value()
        if not isinstance(domain, IntSet | FloatRange | float):
            raise self._error("expected a type, such as var 1..5")
        return "int" if isinstance(domain, IntSet) else "float", domain

    def _declaration(self) -> None:
        line, size = self._line, None
        if self._skip("array"):
            indices = self._value()
            if not (isinstance(indices, list) and [type(i) for i in indices] == [IntSet]):
                raise self._error("expected an index set such as [1..5]")
            first, size = indices[0].hull
            if first != 1 or len(indices[0].runs) > 1:
                raise self._error("expected an index set from 1, such as [1..5]")
            self._expect("of")
        is_variable = self._skip("var")
        kind, domain = self._type()
        self._expect(":")
        name = self._name()
        if name in self._names:
            raise self._error(f"{name} is declared twice")
        notes = dict(self._annotations())
        value = self._value() if self._skip("=") else None
        if is_variable and kind == "float":
            self._float(name, domain, size, value, notes, line)
            return
        if value is None and is_variable and size is not None and size <= _LONGEST_UNLISTED:
            value = [Variable(f"{name}[{i + 1}]", domain, kind == "bool") for i in range(size)]
            self._flat.variables += value
            domain = None
        if value is None and (size is not None or not is_variable):
            raise self._error(f"{name} needs a value")
        if (len(value) if isinstance(value, list) else None) != size:
            raise self._error(f"the value of {name} does not fit its index set")
        items = value if isinstance(value, list) else [value]
        if is_variable and kind == "set":
            cause = (
                "set variables need flattening for Noodle, whose library turns them into Booleans"
            )
            raise UnsupportedError(cause, self._flat.file, line, _text(notes, "mzn_path"))
        if is_variable and not all(isinstance(item, Variable | int | None) for item in items):
            raise self._error(f"expected integers or variables as the value of {name}")
        if is_variable and size is None:
            introduced, path = "var_is_introduced" in notes, _text(notes, "mzn_path")
            variable = Variable(name, domain, kind == "bool", introduced, path)
            self._flat.variables.append(variable)
            if value is not None:
                equal = Constraint("int_eq", [variable, value], variable, path, line)
                self._flat.constraints.append(equal)
            value, items = variable, [variable]
        elif is_variable and kind == "int" and domain is not None:
            within = (Constraint("set_in", [item, domain], line=line) for item in items)
            self._flat.constraints.extend(within)
        self._names[name] = value
        if kind in ("int", "bool") and ("output_var" in notes or "output_array" in notes):
            self._output(name, notes.get("output_array", [[]]), items, kind == "bool")

    def _float(
        self,
        name: str,
        domain: Argument,
        size: int | None,
        value: Argument,
        notes: _Notes,
        line: int,
    ) -> None:
        path, items = _text(notes, "mzn_path"), value if isinstance(value, list) else [value]
        if isinstance(domain, float) or (value is None and size is not None):
            raise UnsupportedError(NO_FLOAT_VARIABLES, self._flat.file, line, path)
        if (len(value) if isinstance(value, list) else None) != size:
            raise self._error(f"the value of {name} does not fit its index set")
        if size is None:
            variable = Variable(name, None, False, "var_is_introduced" in notes, path)
            self._flat.variables.append(variable)
            self._floats[variable] = Float(domain, line)
            if value is not None:
                self._flat.constraints.append(
                    Constraint("float_eq", [variable, value], variable, path, line)
                )
            value, items = variable, [variable]
        if not all(isinstance(item, Variable | int | float) for item in items):
            raise self._error(f"expected numbers or variables as the value of {name}")
        self._names[name] = value
        if "output_var" in notes or "output_array" in notes:
            self._float_outputs.add(name)
            self._output(name, notes.get("output_array", [[]]), items, False)

    def _output(self, name: str, given: list[Argument], items: list[Argument], truth: bool) -> None:
        sets = next(iter(given), None)
        if not isinstance(sets, list) or not all(isinstance(each, IntSet) for each in sets):
            raise self._error(f"expected index sets in the output_array of {name}")
        hulls = [each.hull for each in sets]
        # An empty array is shown as empty lists, one for each of its other indices.
        shown = math.prod(max(1, high - low + 1) for low, high in hulls)
        if len(hulls) > MAX_DIMENSIONS or shown > MAX_NODES:
            limits = f"{MAX_DIMENSIONS} dimensions and {MAX_NODES} entries"
            raise self._error(f"the output_array of {name} is beyond the limit of {limits}")
        kinds = (Variable, int, float) if name in self._float_outputs else (Variable, int)
        fits = math.prod(high - low + 1 for low, high in hulls) == len(items)
        if not fits or not all(isinstance(item, kinds) for item in items):
            raise self._error(f"the output annotation of {name} does not fit its value")
        indices = tuple(itertools.starmap(lambda low, high: range(low, high + 1), hulls))
        self._flat.outputs.append(Output(name, indices, items, truth, name, indices))

    def _constraint(self) -> None:
        line, predicate = self._line, self._name()
        self._expect("(")
        arguments = self._list(")", 0, False)
        notes = dict(self._annotations())
        defined = next((v for v in notes.get("defines_var", []) if isinstance(v, Variable)), None)
        path = _text(notes, "mzn_path")
        label = _text(notes, "mzn_constraint_name")
        self._flat.constraints.append(Constraint(predicate, arguments, defined, path, line, label))

    def _solve(self) -> None:
        self._take()
        flat = self._flat
        flat.annotations = self._annotations()
        if self._token not in ("satisfy", "minimize", "maximize"):
            raise self._error(f"expected satisfy, minimize or maximize, found {self._found()}")
        flat.goal = self._take()
        if flat.goal != "satisfy":
            flat.objective = self._value()
            if not isinstance(flat.objective, Variable | int | float):
                raise self._error("expected a number or a variable as the objective")
        self._expect(";")


def _text(notes: _Notes, name: str) -> str:
    return next((text for text in notes.get(name, []) if isinstance(text, str)), "")
