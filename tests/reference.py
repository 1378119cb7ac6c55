"""The reference values, and the helpers that compare against them."""

import json
from decimal import Decimal
from pathlib import Path

import pytest
import sympy
from mpmath.libmp import to_rational

from nigwh_sym import NIG, WienerHopf, evaluate

DATA = json.loads((Path(__file__).parent / "data" / "reference.json").read_text())
TABLES = json.loads((Path(__file__).parent / "data" / "paper.json").read_text())
SETS = {entry["name"]: entry for entry in DATA["factorizations"]}
SIDES = ("supremum", "neg_infimum")
PAPER = "paper: cumulant table"
SIGNED = "paper: signed measure"


def exact(text):
    """A number from the data, read by SymPy and not by the parser under test."""
    return sympy.sympify(text, rational=True)


def process(parameters):
    return NIG(**{name: exact(value) for name, value in parameters.items() if name != "q"})


def factorization(name):
    parameters = SETS[name]["parameters"]
    return WienerHopf(process(parameters), exact(parameters["q"]))


def law_of(name, side="supremum"):
    return getattr(factorization(name), side)


def is_rational(name):
    return all(exact(value).is_Rational for value in SETS[name]["parameters"].values())


LAWS = [(name, side) for name, entry in SETS.items() for side in SIDES if side in entry]
KILLED = [name for name, entry in SETS.items() if entry["parameters"]["q"] != "0"]

every_set = pytest.mark.parametrize("name", SETS)
every_killed_set = pytest.mark.parametrize("name", KILLED)
every_law = pytest.mark.parametrize(("name", "side"), LAWS)


def rational(value):
    """The exact binary value of a Float, of a + b*I, or of a number of mpmath."""
    if not isinstance(value, sympy.Basic) and hasattr(value, "_mpc_"):
        return rational(value.real) + sympy.I * rational(value.imag)
    if not isinstance(value, sympy.Basic) and hasattr(value, "_mpf_"):
        return sympy.Rational(*map(int, to_rational(value._mpf_)))
    real, imag = sympy.sympify(value).as_real_imag()
    return sympy.Rational(real) + sympy.I * sympy.Rational(imag)


def assert_close(found, wanted, digits):
    """Two plain numbers share `digits` leading digits, in both of their parts."""
    for x, y in zip(rational(found).as_real_imag(), rational(wanted).as_real_imag(), strict=True):
        assert abs(x - y) <= abs(y) / 10**digits, f"{x.n(min(digits + 2, 40))} is not {y.n(40)}"


def assert_digits(value, expected, digits=28):
    """`value`, evaluated, has the `digits` leading digits of `expected`, in both of its parts."""
    if isinstance(expected, str):
        expected = exact(expected)
    if isinstance(expected, sympy.Basic) and not expected.is_Number:
        evaluator = sympy.N if is_plain(expected) and expected.count_ops() < 20 else evaluate
        expected = evaluator(expected, digits + 4)
    assert_close(evaluate(value, digits + 2), expected, digits)


def assert_printed(value, figure):
    """`value` rounds to a figure of a table: it is within half a unit of the last printed place."""
    place = sympy.Rational(10) ** Decimal(figure).as_tuple().exponent
    found = rational(evaluate(value, 30))
    assert abs(found - exact(figure)) <= place / 2, f"{found.n(25)} does not round to {figure}"


def is_plain(expr):
    """Whether the expression holds no class of the package."""
    parts = sympy.preorder_traversal(expr)
    return not any(type(part).__module__.startswith("nigwh_sym") for part in parts)
