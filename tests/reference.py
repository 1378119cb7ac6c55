"""The reference values, and the helpers that compare against them."""

import json
from pathlib import Path

import pytest
import sympy

from nigwh_sym import NIG, WienerHopf, evaluate

DATA = json.loads((Path(__file__).parent / "data" / "reference.json").read_text())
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
    """The exact binary value of a Float, or of a + b*I."""
    real, imag = sympy.sympify(value).as_real_imag()
    return sympy.Rational(real) + sympy.I * sympy.Rational(imag)


def assert_digits(value, expected, digits=28):
    """`value`, evaluated, has the `digits` leading digits of `expected`, in both of its parts."""
    if isinstance(expected, str):
        expected = exact(expected)
    found, wanted = (rational(evaluate(x, digits + 2)).as_real_imag() for x in (value, expected))
    for x, y in zip(found, wanted, strict=True):
        assert abs(x - y) <= abs(y) / 10**digits, f"{x.n(min(digits + 2, 40))} is not {y.n(40)}"
