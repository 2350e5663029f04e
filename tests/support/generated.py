"""Seeded random models and operators, as text."""

import itertools
import random

HEAD = """\
domain index = 1..3.
domain level = -1..1.
parameter w[I in index] = 3 * I - 5.
parameter grid[I in index, J in index] = (I * I + 2 * J) mod 5 - 1.
parameter rows[I in 1..5, J in index] = (I * J + I * I div 3) mod 4.
variable x[index] in index.
variable y[1..2] in level.
"""
CONFIGURATIONS = [
    list(values) for values in itertools.product(*[range(1, 4)] * 3, *[range(-1, 2)] * 2)
]

# E is an expression, I an index, C a condition, L a list, K a constraint and N a number.
_FORMS = {
    "E": [
        *(f"(@E {sign} @E)" for sign in ("+", "-", "*", "div", "mod")),
        *(f"{name}(@L)" for name in ("sum", "min", "max", "count", "count_distinct")),
        *("(- @E)", "abs(@E)", "min(@E, @E)", "max(@E, @E)", "if(@C, @E, @E)", "@C", "@I"),
        *("w[@I]", "grid[@I, @I]", "if(@C, x[x[1] + y[1]], w[x[2] - 1])", "(@N * @E)"),
    ],
    "I": ["x[@I]", "min(@I, @I)", "if(@C, @I, @I)", "(y[1] + 2)", "(4 - @I)"],
    "C": [
        *(f"(@E {sign} @E)" for sign in ("=", "\\=", "<", "=<", ">", ">=")),
        *(f"(@C {word} @C)" for word in ("and", "or", "implies")),
        *("(not @C)", "forall(@L)", "exists(@L)"),
    ],
    "L": ["[@E, @E]", "[@E, @E, @E]", "[x[J] + @E for J in index where J \\= 2]", "[@I, @I, @I]"],
    "K": [
        *("@C", "@C", "[@K, @K]", "forall(J in index, x[J] \\= @E)", "all_different(@L)"),
        *("cardinality(@L, [1, 0, 3], [1, 0, 0], [2, 0, 1])", "sliding_sum(@L, 2, 1, 3)"),
        *("circuit(x)", "route_capacity(x, [1], [0, 2, 3], 4)", "(sum(@L) = @N)"),
        *("route_capacity(x, [1, 3], [0, 5, 0], 4)", "all_different(J in index, x[J] + J)"),
        *("increasing(@L)", "table([@I, @I, @E], rows)", "table(x, rows)", "inverse(x, x)"),
        *("regular(@L, rows, 1, [2, 3])", "regular(x, rows, 2, [1])", "(@E = @E)", "(x[@I] = @N)"),
        *("cumulative([@E, @E, @I], [@E, 2, @I], [1, @E, 2], @E)", "disjunctive(x, [1, @E, 1])"),
        *("disjunctive([@E, @I], [2, @I], [@C, 1])", "diffn([@E, @I], y, [@I, 2], [1, @E])"),
        *("(y[1] = @E)", "(x[3] >= @E)", "(@C implies y[2] =< @E)"),
    ],
}
_LEAVES = {
    "E": ["x[1]", "x[2]", "x[3]", "y[1]", "y[2]", "@N"],
    "I": ["x[1]", "x[2]", "x[3]", "2"],
    "C": ["(x[1] < x[2])", "(y[1] = y[2])", "(x[3] \\= 2)", "(x[2] >= y[2])"],
    "L": ["x", "y", "[x[1], y[1], x[1]]"],
    "K": ["all_different(x)", "(x[1] =< x[3])", "(x[1] \\= x[2])"],
    "N": ["0", "1", "2", "3", "(-2)"],
}


def random_model(seed):
    """Over the variables of HEAD, so CONFIGURATIONS lists all that it has."""
    rng, leaves = random.Random(seed), dict(_LEAVES)

    def expanded(kind, depth):
        is_leaf = depth <= 0 or kind == "N" or rng.random() < 0.15
        first, *rest = rng.choice(leaves[kind] if is_leaf else _FORMS[kind]).split("@")
        return first + "".join(expanded(part[0], depth - 1) + part[1:] for part in rest)

    lines = [f"derived d[D in index] = if(D = 1, {expanded('E', 2)}, d[D - 1] + x[D])."]
    leaves["E"] = [*leaves["E"], "d[1]", "d[3]", "d[x[2]]"]
    lines += [f"constraint c{i}: {expanded('K', rng.randint(1, 3))}." for i in range(3)]
    lines.append(f"{rng.choice(['minimise', 'maximise'])} {expanded('E', 3)}.")
    return HEAD + "\n".join(lines) + "\n"


class Programs:
    """Well-moded operators for a model, with every kind of atom. A few are ill typed."""

    def __init__(self, model, seed):
        self._rng, self._arrays = random.Random(seed), {a.name: a for a in model.decisions}
        self._constraints = [constraint for constraint in model.constraints if constraint.arrays]
        self._names = (f"V{number}" for number in itertools.count())

    def clause(self):
        scope = []
        atoms = [self._selector(scope), *self._atoms(scope, self._rng.randint(0, 3), 2)]
        return f"neighbourhood(move) :- {', '.join(atoms)}."

    def _atoms(self, scope, count, depth):
        """They end in a modifier."""
        kinds = [self._selector, self._selector, self._filter, self._modifier]
        if depth:
            kinds += [lambda scope: self._compound(scope, depth - 1)] * 3
        return [*(self._rng.choice(kinds)(scope) for _ in range(count)), self._modifier(scope)]

    def _new(self, scope, kind):
        scope.append((name := next(self._names), kind))
        return name

    def _either(self, scope, kind):
        bound = [name for name, its_kind in scope if its_kind == kind]
        if bound and self._rng.random() < 0.45:
            return self._rng.choice(bound)
        return self._new(scope, kind)

    def _bound(self, scope, kind, before):
        """`before` gains a selector, if need be."""
        if not any(its_kind == kind for _, its_kind in scope):
            name = self._new(scope, kind)
            is_array = kind in self._arrays
            before.append(
                f"variable({kind}, _, {name})" if is_array else f"constant({kind}, {name})"
            )
        return self._rng.choice([name for name, its_kind in scope if its_kind == kind][-3:])

    def _array(self):
        return self._rng.choice(list(self._arrays.values()))

    def _selector(self, scope):
        array, choice, atoms = self._array(), self._rng.randrange(8), []
        if choice == 6:
            first, last = self._new(scope, array.domain), self._new(scope, array.domain)
            each = self._either(scope, array.domain)
            return f"window({array.domain}, {first}, {last}), between({first}, {last}, {each})"
        if choice == 7:
            held, value = self._either(scope, array.name), self._new(scope, array.domain)
            selector = f"cell({array.name}, _, {held}), value({held}, {value})"
            return f"ascending(abs({value} - 2), ({selector}))"
        if choice < 2:
            constraint = self._rng.choice(self._constraints)
            arrays = [self._rng.choice(constraint.arrays) for _ in "ab"]
            a, b = (self._either(scope, name) for name in arrays)
            atoms.append(f"constraint({constraint.name}, {a}, {b})")
            if len(self._arrays) > 1:
                atoms += [f"variable({arrays[0]}, _, {a})", f"variable({arrays[1]}, _, {b})"]
        elif choice < 4 and array.indices:
            indices = ", ".join(self._either(scope, index) for index in array.indices)
            index = indices if len(array.indices) == 1 else f"[{indices}]"
            atoms.append(f"variable({array.name}, {index}, {self._either(scope, array.name)})")
        elif choice < 5:
            alone = len(self._arrays) == 1
            held = (
                self._either(scope, array.name) if alone else self._bound(scope, array.name, atoms)
            )
            atoms.append(f"value({held}, {self._either(scope, array.domain)})")
        else:
            atoms.append(f"constant({array.domain}, {self._either(scope, array.domain)})")
        return ", ".join(atoms)

    def _filter(self, scope):
        rng, array, atoms = self._rng, self._array(), []
        choice, sign = rng.randrange(4), rng.choice(["=", "\\=", "\\=", "<", "=<", ">", ">="])
        if choice == 0:
            constraint = rng.choice(self._constraints)
            a, b = (self._bound(scope, rng.choice(constraint.arrays), atoms) for _ in "ab")
            test = f"{rng.choice(['is_satisfied', 'is_violated'])}({constraint.name}, {a}, {b})"
        elif choice == 1:
            a, b = (self._bound(scope, array.name, atoms) for _ in "ab")
            test = f"{a} {sign} {b}"
        else:
            a, b = (self._bound(scope, array.domain, atoms) for _ in "ab")
            term = f"{b} {rng.choice('+-*')} {rng.choice([a, 1, 2, '(-1)'])}"
            result = f"{self._either(scope, array.domain)} is" if choice == 2 else f"{a} {sign}"
            test = f"{result} {term}"
        return ", ".join([*atoms, test])

    def _modifier(self, scope):
        array, choice, atoms = self._array(), self._rng.randrange(3), []
        first = self._bound(scope, array.name, atoms)
        if self._rng.random() < 0.1:
            last = f"relax({first})"
        elif choice == 0:
            alike = [name for name, a in self._arrays.items() if a.domain == array.domain]
            last = f"swap({first}, {self._bound(scope, self._rng.choice(alike), atoms)})"
        else:
            value = self._bound(scope, array.domain, atoms)
            other = self._rng.choice([1, 2, self._bound(scope, array.domain, atoms)])
            last = f"set({first}, {other})" if choice == 1 else f"flip({first}, {value}, {other})"
        return ", ".join([*atoms, last])

    def _compound(self, scope, depth):
        rng, atoms = self._rng, []
        choice = rng.randrange(4)
        walkable = [name for name, a in self._arrays.items() if a.indices == (a.domain,)]

        def body(inner):
            return f"({', '.join(self._atoms(inner, rng.randint(0, 2), depth))})"

        if choice == 0:
            return f"({body(list(scope))} ; {body(list(scope))})"
        if choice == 1:
            inner = list(scope)
            return f"for_each(({self._selector(inner)}), {body(inner)})"
        walks = choice == 2 and walkable
        constraint = rng.choice(self._constraints)
        array = rng.choice(walkable if walks else constraint.arrays)
        root, inner = self._bound(scope, array, atoms), list(scope)
        pair = f"{self._new(inner, array)}-{self._new(inner, array)}"
        if walks:
            head = f"{rng.choice(['iterate', 'iterate_reversed'])}({pair}, {root}"
        else:
            head = (
                f"{rng.choice(['bfs_over', 'bfs_over_inverted'])}({constraint.name}, {root}, {pair}"
            )
        return ", ".join([*atoms, f"{head}, {body(inner)})"])
