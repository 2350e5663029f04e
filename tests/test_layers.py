"""Imports and includes run one way, as docs/architecture.md says."""

import ast
import re
from pathlib import Path

ROOT = Path(__file__).parent.parent
PACKAGE, NATIVE = ROOT / "pynoodle", ROOT / "native"
LAYERS = [
    "_model",
    "_formats",
    "_prolog",
    "_native",
    "_minizinc",
    "_search",
    "_loading",
    "_synthesis",
    "_report",
    "_api",
    "_cli",
]
NATIVE_LAYERS = [
    "common",
    "model",
    "lists",
    "evaluation",
    "orders",
    "operators",
    "search",
    "synthesis",
    "bindings",
]
PROLOG = ROOT / "noodle_pl" / "prolog" / "noodle"
PROLOG_LAYERS = ["io", "dl", "ql", "runtime"]


def imported_layers(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path}: a relative import would escape this test"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            continue
        yield from (name.split(".")[1] for name in names if name.startswith("pynoodle."))


def included_layers(path):
    return [name.split("/")[0] for name in re.findall(r'#include "(.*)"', path.read_text())]


def loaded_layers(path):
    files = re.findall(r"(?:use_module|use_with_engine|autoload)\('([^']*)'", path.read_text())
    folders = ((path.parent / name).resolve().relative_to(PROLOG.resolve()) for name in files)
    return [folder.parts[0] for folder in folders if folder.parts]


def upward(root, layers, pattern, used_by):
    return [
        (str(path.relative_to(root)), used)
        for position, layer in enumerate(layers)
        for path in (root / layer).rglob(pattern)
        for used in used_by(path)
        if used not in layers[: position + 1]
    ]


def test_every_folder_has_a_place():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(LAYERS)
    assert {path.name for path in NATIVE.iterdir()} == set(NATIVE_LAYERS)


def test_no_layer_imports_a_later_one():
    assert upward(PACKAGE, LAYERS, "*.py", imported_layers) == []


def test_no_native_folder_includes_a_later_one():
    assert upward(NATIVE, NATIVE_LAYERS, "*.?pp", included_layers) == []


def test_no_prolog_folder_loads_a_later_one():
    assert {path.name for path in PROLOG.iterdir()} == set(PROLOG_LAYERS)
    assert upward(PROLOG, PROLOG_LAYERS, "*.pl", loaded_layers) == []


def test_nothing_after_loading_asks_where_a_model_came_from():
    for layer in ("_search", "_synthesis", "_report"):
        for path in (PACKAGE / layer).rglob("*.py"):
            assert "_minizinc" not in set(imported_layers(path)), path
            assert not re.search(
                "is_imported|ImportedInstance|MiniZincDefinition", path.read_text()
            )
