"""What each of MiniZinc's globals means, in plain Python, and how to draw its arguments."""

import operator
from collections.abc import Callable
from itertools import combinations, pairwise, permutations, product
from typing import NamedTuple

from support.drawn_arguments import Drawn, grid, row


class Global(NamedTuple):
    """`call` has a {} for each argument. `shortest` is the least length that MiniZinc takes."""

    call: str
    arguments: Callable
    holds: Callable
    shortest: int
    since: tuple
    is_reifiable: bool


GLOBALS = {}


def case(name, arguments, holds, shortest=0, since=(2, 6), is_reifiable=True):
    """A name such as `sort:set` calls sort; one with {} is the whole call."""
    call, _, _ = name.partition(":")
    label = name.replace("{}", "_").replace(" ", "")
    assert label not in GLOBALS
    GLOBALS[label] = Global(call, arguments, holds, shortest, since, is_reifiable)


def present(values):
    return [value for value in values if value is not None]


def distinct(values):
    return len(set(values)) == len(values)


def ordered(compare, key=lambda value: value):
    return lambda x: all(compare(key(a), key(b)) for a, b in pairwise(present(x)))


def dot(a, b):
    return sum(p * q for p, q in zip(a, b, strict=True))


# Difference, equality and order.

for kind in ("ints", "sets", "opts"):
    case(
        f"all_different:{kind}", lambda g, k=kind: [getattr(g, k)()], lambda x: distinct(present(x))
    )
for kind in ("ints", "sets"):
    case(f"all_equal:{kind}", lambda g, k=kind: [getattr(g, k)()], lambda x: len(set(x)) < 2)
case(
    "all_different_except",
    lambda g: [g.ints(), g.members()],
    lambda x, s: distinct([v for v in x if v not in s]),
)
case("all_different_except_0", lambda g: [g.ints()], lambda x: distinct([v for v in x if v]))
case(
    "symmetric_all_different",
    lambda g: [g.ints(g.first, g.last + 1)],
    lambda x: all(x.at.get(v) == i for i, v in x.at.items()),
)
case("nvalue", lambda g: [g.int(0, 3), g.ints()], lambda n, x: n == len(set(x)))
case("nvalue({}) = {}", lambda g: [g.ints(), g.int(0, 3)], lambda x, n: n == len(set(x)))
case(
    "nvalue:opts",
    lambda g: [g.int(0, 3), g.opts()],
    lambda n, x: n == len(set(present(x))),
    since=(2, 9),
)
_ORDERS = {
    "increasing": operator.le,
    "decreasing": operator.ge,
    "strictly_increasing": operator.lt,
    "strictly_decreasing": operator.gt,
}
for (name, compare), kind in product(_ORDERS.items(), ("ints", "bools", "opts", "sets")):
    is_old = kind != ("sets" if "strictly" in name else "opts")
    meaning = ordered(compare, sorted) if kind == "sets" else ordered(compare)
    case(
        f"{name}:{kind}",
        lambda g, k=kind: [getattr(g, k)()],
        meaning,
        since=(2, 6 if is_old else 9),
    )
case("sort", lambda g: [g.ints(0, 2), g.ints(0, 2, first=1)], lambda x, y: sorted(x) == y)
case(
    "sort({}) = {}",
    lambda g: [g.ints(0, 2, first=1), g.ints(0, 2, first=1)],
    lambda x, y: sorted(x) == y,
    1,
)
case(
    "arg_sort",
    lambda g: [g.ints(0, 2), g.ints(g.first, g.last, first=1)],
    lambda x, p: sorted(x.at, key=x.at.get) == p,
)
case(
    "arg_sort({}) = {}",
    lambda g: [g.ints(0, 2), g.ints(g.first, g.last, first=1)],
    lambda x, p: sorted(x.at, key=x.at.get) == p,
    1,
)

_LEX = {
    "less": operator.lt,
    "lesseq": operator.le,
    "greater": operator.gt,
    "greatereq": operator.ge,
}
for name, compare in _LEX.items():
    for kind in ("ints", "bools", "sets"):
        case(
            f"lex_{name}:{kind}",
            lambda g, k=kind: [
                getattr(g, k)(n=min(g.n, 3)),
                getattr(g, k)(n=g.number(0, 3), first=1),
            ],
            (lambda x, y, c=compare: c(list(map(sorted, x)), list(map(sorted, y))))
            if kind == "sets"
            else compare,
        )
    for kind in ("int", "bool"):
        case(
            f"lex_chain_{name}:{kind}",
            lambda g, k=kind: [g.grid(getattr(g, k), g.number(1, 2), g.number(1, 3))],
            lambda a, c=compare: ordered(c)(zip(*a, strict=True)),
        )
    if "eq" in name:
        case(
            f"lex_chain_{name}_orbitope",
            lambda g: [g.grid(lambda: g.natural(1), 2, g.number(2, 3)), g.number(0, 2)],
            lambda a, kind, c=compare: (
                ordered(c)(zip(*a, strict=True))
                and all((True, sum(each) == 1, sum(each) <= 1)[kind] for each in a)
            ),
        )
for name, compare in {
    "lex2": operator.le,
    "lex2_strict": operator.lt,
    "strict_lex2": operator.lt,
}.items():
    case(
        name,
        lambda g: [g.grid(lambda: g.int(0, 1), g.number(1, 3), 2)],
        lambda a, c=compare: ordered(c)(a) and ordered(c)(zip(*a, strict=True)),
    )


def _square_images(a):
    for _ in range(4):
        a = list(zip(*a[::-1], strict=True))
        yield from ([v for each in image for v in each] for image in (a, a[::-1]))


case(
    "var_sqr_sym",
    lambda g: [g.grid(lambda: g.int(0, 2), 2, 2)],
    lambda a: a[0] + a[1] == min(_square_images(a)),
    since=(2, 9),
)
case(
    "var_perm_sym",
    lambda g: [
        g.ints(n=3, first=1),
        [[1, 2, 3], g.random.choice([[2, 1, 3], [3, 2, 1], [1, 3, 2]])],
    ],
    lambda x, p: all(x <= [x.at[i] for i in each] for each in p),
    since=(2, 9),
)


def precedes(s, t, x):
    return t not in x or s in x[: x.index(t)]


def precedes_in_sets(s, t, x):
    return next((s in each for each in x if (s in each) != (t in each)), True)


for kind in ("ints", "opts", "sets"):
    before = precedes_in_sets if kind == "sets" else precedes
    case(
        f"value_precede:{kind}",
        lambda g, k=kind: [*g.random.sample(range(3), 2), getattr(g, k)(0, 2)],
        before,
        1,
    )
    case(
        f"value_precede_chain:{kind}",
        lambda g, k=kind: [
            row(
                g.random.choice([[1, 2], [1, 2, 3], g.random.sample(range(-1, 4), g.number(1, 3))]),
                g.random.choice([1, 1, 0]),
            ),
            getattr(g, k)(0, 3),
        ],
        lambda c, x, b=before: all(b(s, t, x) for s, t in pairwise(c)),
    )
case(
    "seq_precede_chain",
    lambda g: [g.ints()],
    lambda x: all(precedes(v, v + 1, x) for v in range(1, 4)),
)
case(
    "seq_precede_chain:sets",
    lambda g: [g.sets()],
    lambda x: all(max(x[i], default=0) <= 1 + max({0}.union(*x[:i])) for i in range(len(x))),
)

# Counting.

_COUNTS = {"": operator.eq, "_eq": operator.eq, "_neq": operator.ne, "_leq": operator.le}
_COUNTS |= {"_lt": operator.lt, "_geq": operator.ge, "_gt": operator.gt}
for name, compare in _COUNTS.items():
    meaning = lambda x, y, c, compare=compare: compare(c, x.count(y))  # noqa: E731
    case(
        f"count{name}",
        lambda g: [
            g.ints(0, 2),
            g.random.choice([g.int, g.number])(0, 2),
            g.random.choice([g.int, g.number])(0, 3),
        ],
        meaning,
    )
    case(
        f"count{name}:opts",
        lambda g: [g.opts(0, 2), g.int(0, 2), g.int(0, 2)],
        meaning,
        since=(2, 9),
    )
case("count({}, {}) = {}", lambda g: [g.ints(), g.int(), g.int()], lambda x, y, c: x.count(y) == c)
for name, compare in {
    "at_least": operator.ge,
    "at_most": operator.le,
    "exactly": operator.eq,
}.items():
    meaning = lambda n, x, v, compare=compare: compare(x.count(v), n)  # noqa: E731
    case(name, lambda g: [g.number(0, 2), g.ints(), g.number()], meaning)
    case(f"{name}:sets", lambda g: [g.number(0, 2), g.sets(0, 1), g.members(0, 1)], meaning, 1)
case(
    "among",
    lambda g: [g.int(0, 3), g.ints(), g.members()],
    lambda n, x, s: n == sum(v in s for v in x),
)
case(
    "among({}, {}) = {}",
    lambda g: [g.ints(), g.members(), g.int(0, 3)],
    lambda x, s, n: n == sum(v in s for v in x),
)
case(
    "distribute",
    lambda g: [g.ints(0, 2, n=2), g.ints(0, 2, n=2), g.ints(0, 2)],
    lambda c, v, x: c == list(map(x.count, v)),
)
case(
    "distribute({}, {}) = {}",
    lambda g: [g.ints(0, 2, 2, 1), g.ints(0, 2), g.ints(0, 2, 2, 1)],
    lambda v, x, c: c == list(map(x.count, v)),
)


def _flat(x):
    return [v for each in present(x) for v in (each if isinstance(each, frozenset) else [each])]


def _counted(closed):
    def holds(x, cover, least, most=None):
        bounds = zip(cover, least, least if most is None else most, strict=True)
        inside = not closed or set(_flat(x)) <= set(cover)
        return inside and all(low <= _flat(x).count(v) <= high for v, low, high in bounds)

    return holds


def _cover(g, kind, bounded):
    n = g.number(1, 3)
    counts = [g.numbers(-1, 1, n), g.numbers(1, 3, n)] if bounded else [g.ints(0, 2, n)]
    return [getattr(g, kind)(-1, 2, n=min(g.n, 3)), g.numbers(-1, 2, n), *counts]


for ending, kind, bounded in product(("", "_closed"), ("ints", "opts", "sets"), (False, True)):
    name = f"global_cardinality{ending}:{kind}{'-bounded' * bounded}"
    case(name, lambda g, k=kind, b=bounded: _cover(g, k, b), _counted(ending))
for ending in ("", "_closed"):
    case(
        f"global_cardinality_low_up{ending}", lambda g: _cover(g, "ints", True), _counted(ending), 1
    )
    case(
        f"global_cardinality{ending}({{}}, {{}}) = {{}}",
        lambda g: _cover(g, "ints", False),
        _counted(ending),
    )
case(
    "sliding_sum",
    lambda g: [g.number(0, 2), g.number(1, 4), g.number(1, 3), g.ints()],
    lambda low, high, width, x: all(
        low <= sum(x[i : i + width]) <= high for i in range(len(x) - width + 1)
    ),
)

# Elements and extremes.

for kind in ("int", "bool", "set"):
    case(
        f"element:{kind}",
        lambda g, k=kind: [g.int(g.first - 1, g.last + 1), getattr(g, k + "s")(), getattr(g, k)()],
        lambda i, x, y, k=kind: x.at.get(i, False if k == "bool" else None) == y,
        1,
    )
    case(
        f"member:{kind}",
        lambda g, k=kind: [getattr(g, k + "s")(), getattr(g, k)()],
        lambda x, y: y in x,
    )
case("member:in-set", lambda g: [g.set(), g.int()], lambda x, y: y in x)
for name, best in {"max": max, "min": min}.items():

    def is_first_best(x, i, best=best):
        return i == best(
            x.at, key=lambda at: (x.at[at] is None) * (9 if best is min else -9) + (x.at[at] or 0)
        )

    case(f"{name}imum", lambda g: [g.int(), g.ints()], lambda m, x, best=best: m == best(x), 1)
    for kind in ("ints", "bools"):
        case(
            f"{name}imum_arg:{kind}",
            lambda g, k=kind: [getattr(g, k)(), g.int(g.first - 1, g.last + 1)],
            is_first_best,
            1,
        )
    for kind in ("ints", "bools", "opts", "opt_bools"):
        case(
            f"arg_{name}({{}}) = {{}}:{kind}",
            lambda g, k=kind: [getattr(g, k)(), g.int(g.first - 1, g.last + 1)],
            is_first_best,
            1,
        )
for kind in ("int", "bool"):
    case(
        f"arg_val({{}}, {{}}) = {{}}:{kind}",
        lambda g, k=kind: [getattr(g, k + "s")(), getattr(g, k)(), g.int(g.first, g.last)],
        lambda x, v, i: v in x and x.index(v) + x.first == i,
        1,
        (2, 9),
        is_reifiable=False,  # by its manual, it imposes that the value occurs
    )


def _written(before, places, values, after):
    return (
        all(p in before.at for p in places)
        and before.at | dict(zip(places, values, strict=True)) == after.at
    )


def _writes(g):
    return [
        g.ints(0, 1, 2),
        g.ints(g.first, g.first + 1, min(g.n, 2), 1),
        g.ints(0, 1, min(g.n, 2), 1),
        g.ints(0, 1, 2),
    ]


case(
    "write",
    lambda g: [g.ints(0, 1, 2), g.int(g.first, g.first + 1), g.int(0, 1), g.ints(0, 1, 2)],
    lambda x, i, v, y: y == [v if j == i else w for j, w in x.at.items()],
)
case(
    "writes",
    _writes,
    lambda x, p, v, y: (
        _written(x, p, v, y) and all(y.at[i] == w for i, w in zip(p, v, strict=True))
    ),
)
case(
    "writes_seq",
    _writes,
    lambda x, p, v, y: y == [dict(zip(p, v, strict=True)).get(i, w) for i, w in x.at.items()],
)

# Channels and sets.


def _inverse(f, g):
    return all(
        b.at.get(v) == i for a, b in ((f, g), (g, f)) for i, v in a.at.items() if v is not None
    )


def _channel(g, forth, back):
    n, m = min(g.n, 3), g.random.choice([min(g.n, 3)] * 3 + [2])
    return [
        getattr(g, forth)(1, m + g.number(0, 1), n),
        getattr(g, back)(g.first, g.first + n - g.number(0, 1), m, 1),
    ]


case("inverse", lambda g: _channel(g, "ints", "ints"), _inverse)
case("inverse:opts", lambda g: _channel(g, "opts", "opts"), _inverse, 1)
case(
    "inverse({}) = {}",
    lambda g: [
        row([g.fresh("stop", f"var 1..{g.n}", range(1, g.n + 1)) for _ in range(g.n)]),
        g.numbers(1, g.n, first=1),
    ],
    _inverse,
    1,
    is_reifiable=False,
)
case(
    "inverse_in_range",
    lambda g: _channel(g, "ints", "ints"),
    lambda f, g: all(b.at.get(v, i) == i for a, b in ((f, g), (g, f)) for i, v in a.at.items()),
)
case(
    "inverse_set",
    lambda g: _channel(g, "sets", "sets"),
    lambda f, g: {(i, v) for i in f.at for v in f.at[i]} == {(v, i) for i in g.at for v in g.at[i]},
)
case(
    "int_set_channel",
    lambda g: _channel(g, "ints", "sets"),
    lambda x, y: set(x.at.items()) == {(v, i) for i in y.at for v in y.at[i]},
)
case(
    "link_set_to_booleans",
    lambda g: [g.set(g.first, g.last), g.bools()],
    lambda s, b: s == {i for i in b.at if b.at[i]},
    1,
)
case("disjoint", lambda g: [g.set(), g.set()], lambda a, b: not a & b)
case("all_disjoint", lambda g: [g.sets()], lambda x: distinct(_flat(x)))
case(
    "at_most1",
    lambda g: [g.sets(0, 2)],
    lambda x: all(len(a & b) <= 1 for a, b in combinations(x, 2)),
)
case(
    "partition_set",
    lambda g: [g.sets(0, 2), g.members(0, 2)],
    lambda x, s: sorted(_flat(x)) == sorted(s),
)
for call in ("{}", "{}({{}}, {{}}) = {{}}"):
    case(
        call.format("range"),
        lambda g: [g.ints(0, 2), g.set(g.first, g.last), g.set(0, 2)],
        lambda x, s, t: {x.at[i] for i in s} == t,
        1,
    )
case(
    "roots",
    lambda g: [g.ints(0, 2), g.set(g.first, g.last), g.set(0, 2)],
    lambda x, s, t: {i for i in x.at if x.at[i] in t} == s,
    1,
)
case(
    "roots({}, {}) = {}",
    lambda g: [g.ints(0, 2), g.set(0, 2), g.set(g.first, g.last)],
    lambda x, t, s: {i for i in x.at if x.at[i] in t} == s,
    1,
)
case(
    "sum_set",
    lambda g: [g.numbers(0, 3), g.numbers(), g.set(), g.int()],
    lambda v, w, x, s: s == dot([i in x for i in v], w),
)
case(
    "sum_pred",
    lambda g: [g.int(0, 3), [g.members(1, 3), g.members(1, 3)], g.numbers(n=3, first=1), g.int()],
    lambda i, sets, c, s: i in sets.at and s == sum(c.at[j] for j in sets.at[i]),
)

# Packing and scheduling.


def _load(bins, weights, at):
    return dot([each == at for each in bins], weights)


def _loads(loads, bins, weights):
    return set(bins) <= set(loads.at) and loads == [_load(bins, weights, at) for at in loads.at]


case(
    "bin_packing",
    lambda g: [g.number(0, 3), g.ints(), g.numbers(0, 2)],
    lambda c, b, w: all(_load(b, w, at) <= c for at in b),
    1,
)
case(
    "bin_packing_capa",
    lambda g: [g.numbers(0, 3, 2, 0), g.ints(0, 2), g.numbers(0, 2)],
    lambda c, b, w: all(at in c.at and _load(b, w, at) <= c.at[at] for at in b),
    1,
)
case("bin_packing_load", lambda g: [g.ints(0, 3, 2, 0), g.ints(0, 2), g.numbers(0, 2)], _loads, 1)
case(
    "knapsack",
    lambda g: [g.numbers(0, 2), g.numbers(0, 2), g.ints(-1, 1), g.int(0, 3), g.int(0, 3)],
    lambda w, p, x, weight, profit: (
        min(x, default=0) >= 0 and (dot(w, x), dot(p, x)) == (weight, profit)
    ),
    1,
)


def _apart(starts, sizes, strict):
    (a, b), (a_size, b_size) = starts, sizes
    return a + a_size <= b or b + b_size <= a or (not strict and 0 in sizes)


def _boxes_apart(corners, sizes, strict):
    return all(
        any(
            _apart(*along, strict)
            for along in zip(zip(a, b, strict=True), zip(c, d, strict=True), strict=True)
        )
        for (a, c), (b, d) in combinations(zip(corners, sizes, strict=True), 2)
    )


def _disjunctive(s, d, strict):
    tasks = [([a], [b]) for a, b in zip(s, d, strict=True) if a is not None]
    return min(d, default=0) >= 0 and _boxes_apart(
        [a for a, _ in tasks], [b for _, b in tasks], strict
    )


def _uses(s, d, r, moment):
    return [
        need
        for a, takes, need in zip(s, d, r, strict=True)
        if a is not None and a <= moment < a + takes
    ]


for kind in ("ints", "opts"):
    for name in ("disjunctive", "disjunctive_strict"):
        case(
            f"{name}:{kind}",
            lambda g, k=kind: [getattr(g, k)(0, 3), g.ints(-1, 2)],
            lambda s, d, n=name: _disjunctive(s, d, "strict" in n),
            1,
        )
    case(
        f"cumulative:{kind}",
        lambda g, k=kind: [
            getattr(g, k)(0, 2),
            *(g.random.choice([g.naturals, lambda: g.numbers(0, 2)])() for _ in "dr"),
            g.natural(3),
        ],
        lambda s, d, r, b: all(sum(_uses(s, d, r, moment)) <= b for moment in range(6)),
    )


def _machines(s, d, r, m, b, upper):
    on = ([a if k == at else None for a, k in zip(s, m, strict=True)] for at in b.at)
    uses = (
        (_uses(each, d, r, t), limit)
        for each, limit in zip(on, b, strict=True)
        for t in range(-1, 7)
    )
    return all(sum(each) <= limit if upper else sum(each) >= limit for each, limit in uses if each)


case(
    "cumulatives",
    lambda g: [
        g.ints(0, 2),
        g.numbers(0, 2),
        g.numbers(),
        g.naturals(1),
        g.numbers(0, 2, 2, 0),
        g.number(0, 1) == 1,
    ],
    _machines,
    1,
    (2, 9),
)


def _spans(start, takes, s, d):
    ends = [a + b for a, b in zip(s, d, strict=True) if a is not None]
    return (start, takes) == ((min(present(s)), max(ends) - min(present(s))) if ends else (None, 0))


def _spanned(g):
    """No start is the literal <>, on which MiniZinc 2.6 crashes here."""
    starts = [g.fresh("opt", "var opt 0..1", [None, 0, 1]) for _ in range(min(g.n, 2))]
    return [g.opt(0, 2), g.int(0, 3), row(starts, g.first), g.ints(0, 2, len(starts))]


case("span", _spanned, _spans, 1)
case("alternative", _spanned, lambda a, b, s, d: len(present(s)) <= 1 and _spans(a, b, s, d), 1)
for name in ("diffn", "diffn_nonstrict"):
    case(
        name,
        lambda g: [g.ints(0, 2), g.ints(0, 1), g.naturals(), g.numbers(0, 2)],
        lambda x, y, w, h, n=name: _boxes_apart(
            zip(x, y, strict=True), zip(w, h, strict=True), n == "diffn"
        ),
    )
    case(
        f"{name}_k",
        lambda g: [
            [[make(), make()] for _ in range(min(g.n, 3))]
            for make in (lambda: g.int(0, 2), g.natural)
        ],
        lambda corners, sizes, n=name: _boxes_apart(corners, sizes, n == "diffn"),
        1,
    )


def _objects(g):
    sizes, offsets = ([[g.number(low, low + 1) for _ in "xy"] for _ in "ab"] for low in (1, 0))
    corners = [[g.int(0, 2), g.natural(2)] for _ in "ab"]
    return [2, sizes, offsets, [{1}, {2}], corners, [g.fresh("kind", "var 1..2", [1, 2]), 1]]


def _geost(_, sizes, offsets, shapes, corners, kinds, low=None, high=None, tight=False):
    boxes = [box - 1 for kind in kinds for box in shapes.at[kind]]
    starts = [
        list(map(operator.add, at, offsets[box])) for at, box in zip(corners, boxes, strict=True)
    ]
    ends = [list(map(operator.add, at, sizes[box])) for at, box in zip(starts, boxes, strict=True)]
    hull = list(map(min, *starts)), list(map(max, *ends))
    if low and not all(map(operator.eq if tight else operator.le, low + hull[1], hull[0] + high)):
        return False
    return _boxes_apart(starts, [sizes[box] for box in boxes], True)


case("geost", _objects, _geost)
case(
    "geost_bb",
    lambda g: [*_objects(g), [0, g.natural(1)], [g.number(3, 5), g.number(3, 5)]],
    _geost,
)
case(
    "geost_smallest_bb",
    lambda g: [*_objects(g), [g.number(0, 1), g.natural(1)], [g.number(3, 4), g.number(2, 4)]],
    lambda *given: _geost(*given, tight=True),
)

# Tables, automata and decision diagrams.


def _table(g, items, cell):
    rows = [[cell() for _ in range(g.n)] for _ in range(g.number(1, 4))]
    return [items, grid(rows, g.random.choice([1, 0]), g.first)]


case(
    "table", lambda g: _table(g, g.ints(0, 2), lambda: g.number(0, 2)), lambda x, rows: x in rows, 1
)
case(
    "table:bools",
    lambda g: _table(g, g.bools(), lambda: g.number(0, 1) == 1),
    lambda x, rows: x in rows,
    1,
)
case(
    "table:opts",
    lambda g: _table(g, g.opts(0, 2), lambda: g.random.choice([0, 1, 2, 2, None])),
    lambda x, rows: any(
        all(None in pair or pair[0] == pair[1] for pair in zip(x, each, strict=True))
        for each in rows
    ),
    1,
)


def _automaton(g, first_symbol, target):
    following = grid(
        [[target() for _ in "ab"] for _ in "abc"], 1, 1 if first_symbol is None else first_symbol
    )
    symbols = (
        2
        if first_symbol is None
        else Drawn(
            f"{first_symbol}..{first_symbol + 1}", lambda _: {first_symbol, first_symbol + 1}
        )
    )
    return [g.ints(0, 2), 3, symbols, following, g.number(1, 3), g.members(1, 3)]


def _accepts(word, _, symbols, following, start, accepting, costs=None, total=0):
    symbols, states = sorted(symbols) if isinstance(symbols, set) else [1, 2], {start}
    for symbol in word:
        if symbol not in symbols:
            return False
        column = symbols.index(symbol)
        total -= sum(costs[state - 1][column] for state in states if costs)
        states = set(_flat([following[state - 1][column] for state in states])) - {0}
    return bool(states & accepting) and not total


for ending, first in {"": None, ":symbols": 0}.items():
    case(f"regular{ending}", lambda g, f=first: _automaton(g, f, lambda: g.number(0, 3)), _accepts)
    case(
        f"regular_nfa{ending}",
        lambda g, f=first: _automaton(g, f, lambda: g.members(1, 3)),
        _accepts,
    )
case(
    "cost_regular",
    lambda g: [
        *_automaton(g, None, lambda: g.number(0, 3)),
        [[g.number(-1, 2) for _ in "ab"] for _ in "abc"],
        g.int(),
    ],
    _accepts,
    1,
)
case(
    'regular({}, "1* (2|0) 1?")',
    lambda g: [g.ints(0, 2, first=1)],
    lambda x: x.count(1) == len(x) - 1 and any(v in (0, 2) for v in x[-2:]),
    1,
)


def _diagram(g, deterministic, costly=False):
    """Node 1, then 2 and 3, then the end."""
    labels = []
    for _ in "abc":
        one = g.members(0, 2)
        labels += [one, g.members(0, 2) - (one if deterministic else set())]
    costs, total = ([g.numbers(-1, 2, 6, 1)], [g.int()]) if costly else ([], [])
    return [
        g.ints(0, 2, 2, 1),
        3,
        [1, 2, 2],
        6,
        [1, 1, 2, 2, 3, 3],
        labels,
        *costs,
        [2, 3, 0, 0, 0, 0],
        *total,
    ]


def _has_path(x, _, __, ___, tails, labels, *rest):
    costs, heads, total = rest if len(rest) > 1 else ([0] * 6, rest[0], 0)
    return any(
        (tails[a], heads[a]) == (1, tails[b])
        and x[0] in labels[a]
        and x[1] in labels[b]
        and costs[a] + costs[b] == total
        for a, b in permutations(range(6), 2)
    )


case("mdd", lambda g: _diagram(g, True), _has_path)
case("mdd_nondet", lambda g: _diagram(g, False), _has_path)
case("cost_mdd", lambda g: _diagram(g, True, True), _has_path)

# Circuits and graphs.


def _one_cycle(following):
    at, seen = next(iter(following), None), set()
    while at in following and at not in seen:
        seen.add(at)
        at = following[at]
    return seen == set(following) == set(following.values())


def _circuit(x):
    following = {i: v for i, v in x.at.items() if v is not None}
    return _one_cycle(following) and len(following) != 1


case("circuit", lambda g: [g.ints(g.first, g.last + g.number(0, 1))], _circuit)
case("circuit:opts", lambda g: [g.opts(g.first, g.last)], _circuit, 1)
case(
    "subcircuit",
    lambda g: [g.ints(g.first, g.last + g.number(0, 1))],
    lambda x: _one_cycle({i: v for i, v in x.at.items() if v != i}),
)


class Graph(NamedTuple):
    nodes: set
    arcs: list

    def is_whole(self):
        return all(end in self.nodes for arc in self.arcs for end in arc)

    def both_ways(self):
        return Graph(self.nodes, self.arcs + [arc[::-1] for arc in self.arcs])

    def after(self, starts):
        found = set(starts)
        for _ in self.arcs:
            found |= {head for tail, head in self.arcs if tail in found}
        return found

    def reached_from(self, root):
        return self.is_whole() and self.after([root]) == self.nodes

    def is_acyclic(self):
        return self.is_whole() and not any(tail in self.after([head]) for tail, head in self.arcs)

    def is_tree(self, directed, root):
        walked = self if directed else self.both_ways()
        return walked.reached_from(root) and len(self.arcs) == len(self.nodes) - 1

    def is_path(self, directed, start, end):
        ends = [node for arc in self.arcs for node in arc] + [start, end]
        return self.is_tree(directed, start) and all(ends.count(node) == 2 for node in {*ends})


def graph_case(name, holds, ends=0, sizes=(False, True), weighted=False, spanning=False):
    """`holds` takes the chosen subgraph and its `ends`. Some forms begin with the graph's sizes."""

    def arguments(g, sized):
        nodes, arcs, first = min(g.n, 3), g.number(1, 3), 1 if sized else g.first
        tails, heads = (g.numbers(first, first + nodes - 1, arcs, 1) for _ in "th")
        given = [*[nodes, arcs] * sized, tails, heads, *[g.numbers(0, 2, arcs, 1)] * weighted]
        given += [g.int(first, first + nodes - 1) for _ in range(ends)]
        given += [] if spanning else [g.bools(nodes, first)]
        return [*given, g.bools(arcs, 1), *([g.int(0, 3)] if weighted else [])]

    def meaning(*given, sized):
        tails, heads, *rest = given[2 * sized :]
        if weighted and rest.pop() != dot(rest.pop(0), rest[-1]):
            return False
        arcs = [arc for *arc, chosen in zip(tails, heads, rest.pop(), strict=True) if chosen]
        nodes = range(1, given[0] + 1) if spanning else [n for n, b in rest.pop().at.items() if b]
        return holds(Graph(set(nodes), arcs), *rest)

    for sized in sizes:
        case(
            name + ":sized" * sized,
            lambda g, s=sized: arguments(g, s),
            lambda *given, s=sized: meaning(*given, sized=s),
            1,
        )


graph_case("subgraph", Graph.is_whole)
graph_case("dag", Graph.is_acyclic, sizes=[False])
for d in ("", "d"):

    def reaches(graph, root, d=d):
        return (graph if d else graph.both_ways()).reached_from(root)

    def is_tree(graph, *root, d=d):
        return any(graph.is_tree(d, node) for node in root or graph.nodes)

    def is_path(graph, *ends, d=d):
        return graph.is_path(d, *ends)

    graph_case(f"{d}reachable", reaches, 1)
    graph_case(
        f"{d}connected",
        lambda graph, r=reaches: any(r(graph, n) for n in graph.nodes),
        sizes=[False],
    )
    graph_case(f"{d}tree", is_tree, 1)
    graph_case(f"{d}path", is_path, 2)
    graph_case(f"bounded_{d}path", is_path, 2, weighted=True)
    graph_case(f"{d}steiner", is_tree, len(d), [True], weighted=True)
    graph_case(f"{d and 'd_'}weighted_spanning_tree", is_tree, len(d), [True], True, True)


def _network(g):
    arcs = [g.random.sample(range(1, 4), 2) for _ in range(g.n)]
    return [arcs, g.random.choice([[0, 0, 0], [1, -1, 0], [1, 1, -2]])]


def _flows(arcs, balance, flow):
    return balance == [
        dot([(a == node) - (b == node) for a, b in arcs], flow) for node in balance.at
    ]


case("network_flow", lambda g: [*_network(g), g.ints(first=1)], _flows, 1)
case(
    "network_flow_cost",
    lambda g: [*_network(g), g.numbers(first=1), g.ints(first=1), g.int()],
    lambda arcs, balance, weights, flow, cost: (
        _flows(arcs, balance, flow) and dot(weights, flow) == cost
    ),
    1,
)
