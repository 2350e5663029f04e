"""What the checkers export, and what they say about faults."""

import pytest

from pynoodle._model.errors import InputError
from pynoodle._model.model import Array, Domain
from pynoodle._model.operator import Atom
from pynoodle._prolog import load_model, parse_model, parse_operators

MODEL = """
parameter n. domain job = 1..n. domain twin = 1..n.
variable next[job] in twin.
variable grid[job, 1..2] in 0..1.
derived first = next[1].
constraint distinct: all_different(next).
constraint both: next[1] > grid[1, 1].
constraint hidden: first > 0.
"""


def body(text):
    return parse_operators(parse_model(MODEL, "m.pl"), f"neighbourhood(a) :- {text}.")[0].body


def test_declarations():
    model = parse_model(MODEL, "m.pl")
    assert [each.name for each in model.domains] == ["job", "twin", "1..2", "0..1"]
    assert model.domains[0] == Domain("job", 1, ["parameter", "n", []], 2)
    assert model.arrays[1] == Array("grid", ("job", "1..2"), "0..1", (), None, 4)
    assert model.arrays[2].definition == ["variable", "next", [1]]
    assert [each.arrays for each in model.constraints] == [("next",), ("next", "grid"), ()]
    assert model.objective is None


def test_short_forms_are_written_out():
    source = "variable x in 0..1. minimize min(-x, sum(I in 1..2 where I > 1, I))."
    objective = parse_model(source, "m.pl").objective
    generators = [["in", "I", 1, 2], ["where", [">", ["local", "I"], 1]]]
    items = [["-", 0, ["variable", "x", []]], ["sum", ["for", generators, ["local", "I"]]]]
    assert (objective.sense, objective.expression) == ("minimise", ["min", ["list", items]])


@pytest.mark.parametrize("name", ["table", "null", "true", "none", "größe", "dynamic"])
def test_any_word_is_a_name(name):
    model = parse_model(f"variable {name}[1..2] in 0..1. minimise {name}[1].", "m.pl")
    assert model.objective.expression == ["variable", name, [1]]


def test_text_stays_text(tmp_path):
    file = tmp_path / "it's a model).pl"
    file.write_bytes("\ufeff% ') , halt. \\ \" 😀\r\nvariable x in 0..1.\r\n".encode())
    clause = "neighbourhood('😀 \"it''s\"') :- % \\u0041\n  true."
    [operator] = parse_operators(load_model(file), f"% 😀\n{clause}\n")
    assert (operator.name, operator.source, operator.line) == ('😀 "it\'s"', clause, 2)


@pytest.mark.parametrize(
    ("declaration", "cause"),
    [
        ("minimise y.", "y: expected a parameter or variable that is declared above"),
        ("minimise x[1, 2].", "x[1, 2]: expected one index for each dimension"),
        ("minimise n[1].", "single number"),
        ("minimise x[I].", "I: no generator"),
        ("minimise sum(I in 1..2, I) + I.", "I: no generator"),
        ("minimise n / 2.", "expected div"),
        ("minimise 1.0e-20.", "at most 15 digits"),
        ("minimise 9223372036854775808.", "64 bits"),
        ("minimise sum(n).", "expected a list"),
        ("minimise sum(I in 1..x[1], I).", "expected parameters only"),
        ("minimise sum([I for I in 1..2, J in 1..2]).", "several generators"),
        ("minimise 1. maximise 2.", "at most one objective"),
        ("parameter x.", "already declared on line 1"),
        ("parameter N.", "expected a name"),
        ("variable y.", "variable start[job] in time"),
        ("variable y in nowhere.", "nowhere: expected Low..High"),
        ("derived d = 1 in 0..1.", "syntax error"),
        ("constraint x[1] = 1.", "constraint name:"),
        ("constraint c: circuit(n).", "one-dimensional array"),
        ("constraint c: sliding_sum(x).", "expected sliding_sum(List, Width, Least, Most)"),
        ("constraint c: n or circuit(x).", "cannot be part of an expression"),
        ("constraint c: n <= 1.", "syntax error"),
        ("minimise n", "full stop"),
        ("/* never closed", "syntax error"),
        ("end_of_file. minimise n.", "expected a declaration"),
        pytest.param(f"minimise {'(' * 50000}n{')' * 50000}.", "too deeply", id="brackets"),
        pytest.param(f"minimise {'n + ' * 50000}n.", "too deeply", id="long sum"),
        ("X.", "expected a declaration"),
        ("minimise _{a: 1}.", "expected"),
        ("minimise f().", "expected an expression"),
        (":- initialization(main).", "directives are not allowed"),
        ("minimise {|string||n|}.", "quasi-quotations are not allowed"),
    ],
)
def test_faults_in_models(declaration, cause):
    with pytest.raises(InputError) as raised:
        parse_model(f"parameter n. variable x[1..n] in 0..1.\n{declaration}", "m.pl")
    assert cause in raised.value.cause
    assert (raised.value.file, raised.value.line) == ("m.pl", 2)


def test_a_model_needs_a_variable():
    with pytest.raises(InputError, match="no variable"):
        parse_model("% empty", "m.pl")


def test_arithmetic_is_flattened():
    assert body("constant(job, _1), E is _1 * 2 - 1, E >= -_1") == (
        Atom("constant", "job", ("_1",)),
        Atom("*", "", ("_2", "_1", 2)),
        Atom("-", "", ("E", "_2", 1)),
        Atom("-", "", ("_3", 0, "_1")),
        Atom("=<", "", ("_3", "E")),
    )


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("variable(I, T)", Atom("variable", "next", ("I", "T"))),
        ("variable([I, 2], T)", Atom("variable", "grid", ("I", 2, "T"))),
        ("variable(grid, _, T)", Atom("variable", "grid", ("_1", "_2", "T"))),
        ("variable(_, T), constraint(distinct, T, U)", Atom("variable", "next", ("_1", "T"))),
        ("value(T, D), constant(0..1, D)", Atom("value", "grid", ("T", "D"))),
    ],
)
def test_arrays_are_inferred(text, first):
    assert body(text)[0] == first


def test_clauses_of_one_name_make_a_union():
    clauses = [f"neighbourhood({name}) :- constant(job, _)." for name in "aba"]
    a, b = parse_operators(parse_model(MODEL, "m.pl"), "\n".join(clauses), "o.pl")
    branches = tuple((Atom("constant", "job", (name,)),) for name in ("_1", "_2"))
    assert (a.body, a.source) == ((Atom("or", bodies=branches),), f"{clauses[0]}\n{clauses[2]}")
    assert (b.name, b.file, b.line) == ("b", "o.pl", 2)


@pytest.mark.parametrize(
    ("atom", "cause"),
    [
        ("swap(T, U)", "swap(T, U): expected U to be bound"),
        ("swap(T, G)", "expected variables of one domain"),
        ("swap(T)", "expected swap(A, B)"),
        ("set(G, I)", "expected a value of 0..1, but I is a value of job"),
        ("set(I, I)", "expected a variable, but I is a value of job"),
        ("set(T, I + 1)", "found I+1"),
        ("T = I", "expected a variable of next"),
        ("E is T + 1", "expected a value"),
        ("E is I / 2", "expected div"),
        ("X < 1", "expected X to be bound"),
        ("constraint(nothing, A, B)", "the model has distinct, both, hidden"),
        ("constraint(hidden, A, B)", "mentions none itself"),
        ("constraint(distinct, G, B)", "expected a variable of next, but G is a variable of grid"),
        ("is_violated(distinct, T, B)", "expected B to be bound"),
        ("variable(first, _, U)", "an array of decision variables"),
        ("variable(grid, I, U)", "an index for each"),
        ("variable(_, U)", "cannot tell whether the array is next or grid"),
        ("iterate(_-U, G, true)", "whose domain is its index set"),
        ("iterate(_-T, T, true)", "expected a new name"),
        ("iterate(U-U, T, true)", "expected a new name"),
        ("constraint(both, A, _), iterate(_-_, A, true)", "one known array"),
        ("iterate(_-U, T, swap(T, U)), swap(T, U)", "expected U to be bound"),
        ("for_each(swap(T, T), true)", "only selectors"),
        ("(constant(job, D) ; true), set(T, D)", "every branch"),
        ("(true -> true ; true)", "expected an atom of NoodleQL"),
        ("writeln(hello)", "writeln(hello): expected an atom of NoodleQL"),
    ],
)
def test_faults_in_operators(atom, cause):
    source = f"neighbourhood(a) :-\n  variable(next, I, T), variable(grid, _, G),\n  {atom}."
    with pytest.raises(InputError) as raised:
        parse_operators(parse_model(MODEL, "m.pl"), source, "o.pl")
    assert cause in raised.value.cause
    assert (raised.value.file, raised.value.line) == ("o.pl", 3)
