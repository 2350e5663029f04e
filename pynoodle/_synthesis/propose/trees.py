"""Derivation trees, and the genetic operators on them.

A tree is written flat, depth first, with a character for each node and each piece of text. A
subtree is then a slice, and the string methods do the work that would cost a call for each node.
"""

import random
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from pynoodle._synthesis.propose.grammar import Rules

MAX_LENGTH = 5000


class Tree(NamedTuple):
    codes: str
    depths: bytes  # the root's is 1, and text lies one below its node


class Breeder:
    def __init__(self, rules: Rules, max_depth: int) -> None:
        self._rules, self._max_depth = rules, max_depth
        self._needs = [max(production.least_depth for production in rule) for rule in rules]
        # The first codes stand for productions, symbol by symbol, and the rest for text.
        self._nodes = [(s, i) for s, rule in enumerate(rules) for i in range(len(rule))]
        self._texts = [""] * len(self._nodes)
        self._parts: list[list[list[str | int]]] = [[] for _ in rules]
        for code, (symbol, choice) in enumerate(self._nodes):
            parts = [self._coded(part) for part in rules[symbol][choice].parts]
            self._parts[symbol].append([chr(code), *parts])
        self._of_symbol = [
            re.compile(f"[{''.join(re.escape(str(parts[0])) for parts in rule)}]")
            for rule in self._parts
        ]
        self._at_or_above = [re.compile(rb"[\x00-\x%02x]|\Z" % depth) for depth in range(256)]
        self._shifts = {by: bytes((d + by) % 256 for d in range(256)) for by in range(-255, 256)}

    def text_of(self, tree: Tree) -> str:
        return tree.codes.translate(self._texts)

    def genome_of(self, tree: Tree) -> list[int]:
        """The productions chosen, depth first."""
        nodes = self._nodes
        return [nodes[code][1] for code in map(ord, tree.codes) if code < len(nodes)]

    def from_genome(self, genome: Iterator[int]) -> Tree:
        codes, depths = [], []
        stack: list[tuple[str | int, int]] = [(0, 1)]
        while stack:
            part, depth = stack.pop()
            if isinstance(part, int):
                part, *below = self._parts[part][next(genome)]
                stack += [(each, depth + 1) for each in reversed(below)]
            codes.append(str(part))
            depths.append(depth)
        return Tree("".join(codes), bytes(depths))

    def population(self, size: int, deepest: int, rng: random.Random) -> list[Tree]:
        """Depths are ramped from the lowest possible up to `deepest`."""
        lowest = min(production.least_depth for production in self._rules[0])
        depths = range(min(lowest + 1, deepest), deepest + 1)
        return [self.pi_grow(depths[i % len(depths)], rng) for i in range(size)]

    def pi_grow(self, depth: int, rng: random.Random) -> Tree:
        """Position-independent grow (Fagan, Fenton and O'Neill, 2016).

        Open nodes are expanded in random order. The last one that could still deepen the tree
        must do so, until some branch reaches `depth`.
        """
        root: list[Any] = [0, 0, []]
        waiting, reached = [(root, 1)], 1
        while waiting:
            node, level = waiting.pop(rng.randrange(len(waiting)))
            rule = self._rules[node[0]]
            choices = self._fitting(node[0], depth - level + 1)
            others = (p.recursive for other, _ in waiting for p in self._rules[other[0]])
            if reached < depth and not any(others):
                choices = [i for i in choices if rule[i].recursive] or choices
            node[1] = rng.choice(choices)
            node[2] = [[child, 0, []] for child in rule[node[1]].children]
            waiting += [(child, level + 1) for child in node[2]]
            reached = max(reached, level)
        return self.from_genome(_choices(root))

    def mutate(self, tree: Tree, rng: random.Random) -> Tree:
        """Grow one random node afresh."""
        while (code := ord(tree.codes[at := int(rng.random() * len(tree.codes))])) >= len(
            self._nodes
        ):
            pass
        codes: list[str] = []
        depths: list[int] = []
        self._grow(self._nodes[code][0], tree.depths[at], rng, codes, depths)
        return self._grafted(tree, at, self._end(tree, at), "".join(codes), bytes(depths))

    def cross(self, first: Tree, second: Tree, rng: random.Random) -> tuple[Tree, Tree]:
        """Exchange random subtrees of a random symbol that both have."""
        while True:
            symbol = self._of_symbol[int(rng.random() * len(self._rules))]
            if symbol.search(first.codes) and symbol.search(second.codes):
                break
        a, b = (rng.choice(list(symbol.finditer(tree.codes))).start() for tree in (first, second))
        a_end, b_end = self._end(first, a), self._end(second, b)
        drop = second.depths[b] - first.depths[a]
        if max(first.depths[a:a_end]) + drop > 255 or max(second.depths[b:b_end]) - drop > 255:
            return first, second
        mine = first.codes[a:a_end], first.depths[a:a_end].translate(self._shifts[drop])
        yours = second.codes[b:b_end], second.depths[b:b_end].translate(self._shifts[-drop])
        return self._grafted(first, a, a_end, *yours), self._grafted(second, b, b_end, *mine)

    def _coded(self, part: str | int) -> str | int:
        if isinstance(part, int):
            return part
        if part not in self._texts:
            self._texts.append(part)
        return chr(self._texts.index(part))

    def _end(self, tree: Tree, at: int) -> int:
        found = self._at_or_above[tree.depths[at]].search(tree.depths, at + 1)
        assert found
        return found.start()

    def _fitting(self, symbol: int, room: int) -> list[int]:
        """The productions whose trees can stay within `room` levels, or else the lowest."""
        rule = self._rules[symbol]
        room = max(room, min(production.least_depth for production in rule))
        return [i for i, production in enumerate(rule) if production.least_depth <= room]

    def _grow(
        self, symbol: int, depth: int, rng: random.Random, codes: list[str], depths: list[int]
    ) -> None:
        # Nested loops can branch without end, so a long subtree is closed as soon as may be.
        room = self._max_depth - depth + 1 if len(codes) < MAX_LENGTH // 5 else 0
        rule = self._parts[symbol]
        if room >= self._needs[symbol]:
            parts = rule[int(rng.random() * len(rule))]
        else:
            parts = rule[rng.choice(self._fitting(symbol, room))]
        level = depth
        for part in parts:
            if isinstance(part, int):
                self._grow(part, level, rng, codes, depths)
            else:
                codes.append(part)
                depths.append(level)
            level = depth + 1

    def _grafted(self, tree: Tree, start: int, end: int, codes: str, depths: bytes) -> Tree:
        """The tree as it was, if the graft would make it too deep or too large."""
        old_codes, old_depths = tree
        if max(depths) > self._max_depth + 1 or len(old_codes) + len(codes) > MAX_LENGTH:
            return tree
        return Tree(
            old_codes[:start] + codes + old_codes[end:],
            old_depths[:start] + depths + old_depths[end:],
        )


def _choices(node: list[Any]) -> Iterator[int]:
    yield node[1]
    for child in node[2]:
        yield from _choices(child)
