"""Each layer of the package imports only from the layers under it."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

import nigwh_sym

ROOT = Path(nigwh_sym.__file__).parent
# From the bottom up. A package that is in no layer fails `test_every_module_is_in_a_layer`.
LAYERS = (
    {"errors", "_limits"},
    {"numeric"},
    {"exact"},
    {"approximants"},
    {"theory"},
    {"applications"},
    {"verification"},
    {"presentation"},
    {"derive", "plot"},
    {"__init__"},
    {"cli", "_console", "__main__"},
)
HEIGHT = {name: height for height, names in enumerate(LAYERS) for name in names}
MODULES = sorted(path.relative_to(ROOT).as_posix() for path in ROOT.rglob("*.py"))
EXTRAS = {"numpy", "matplotlib"}
NEVER = {"flint", "scipy", "dask", "distributed", "tests", "pytest"}


def imports(source, package):
    """The dotted name of each thing imported, and whether the import waits inside a function."""
    tree = ast.parse(source)
    functions = (x for x in ast.walk(tree) if isinstance(x, ast.FunctionDef))
    lazy = {node for function in functions for node in ast.walk(function)}
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((alias.name, node in lazy) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            yield from ((f"{base}.{alias.name}", node in lazy) for alias in node.names)


def imports_of(module):
    package = ".".join(("nigwh_sym", *Path(module).parent.parts))
    return list(imports((ROOT / module).read_text(encoding="utf-8"), package))


def layer_of(module):
    return Path(module).parts[0].removesuffix(".py")


def height_of(name):
    """The height of a dotted name in the package. A public name comes from `__init__`."""
    return HEIGHT.get([*name.split("."), "__init__"][1], HEIGHT["__init__"])


def test_the_scan_sees_every_kind_of_import():
    source = "import a.b\nfrom . import c\nfrom ..d import e\ndef f():\n    from g import h"
    assert sorted(imports(source, "top.inner")) == [
        ("a.b", False),
        ("g.h", True),
        ("top.d.e", False),
        ("top.inner.c", False),
    ]


def test_every_module_is_in_a_layer():
    assert set(map(layer_of, MODULES)) == set(HEIGHT)


@pytest.mark.parametrize("layer", sorted(HEIGHT))
def test_a_layer_imports_nothing_from_above(layer):
    upward = [
        (module, name)
        for module in MODULES
        if layer_of(module) == layer
        for name, lazy in imports_of(module)
        if name.split(".")[0] == "nigwh_sym" and height_of(name) > HEIGHT[layer]
        # The one hook by which a notebook reaches the display.
        if not (lazy and module == "exact/node.py" and ".presentation.display." in name)
    ]
    assert upward == []


def test_the_numeric_layer_knows_no_sympy():
    numeric = (module for module in MODULES if layer_of(module) == "numeric")
    assert "sympy" not in {name.split(".")[0] for x in numeric for name, _ in imports_of(x)}


def test_the_mathematics_needs_no_extra_and_nothing_needs_a_peer():
    wrong = [
        (module, name)
        for module in MODULES
        for name, lazy in imports_of(module)
        if name.split(".")[0] in NEVER
        or (
            name.split(".")[0] in EXTRAS
            and not lazy
            and HEIGHT[layer_of(module)] < HEIGHT["presentation"]
        )
    ]
    assert wrong == []
