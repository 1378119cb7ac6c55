"""Runs `nigwh` in this process, and reads its JSON with nothing but SymPy and mpmath."""

import io
import json
import os
import shlex
from contextlib import redirect_stderr, redirect_stdout
from functools import cache
from typing import NamedTuple
from unittest.mock import patch

import mpmath
import sympy

from nigwh_sym.cli import main

PAPER = "--theta -1 --sigma 1 --kappa 187/64 --mu -4 --q 1"
SIGNED = "--theta -1 --sigma 1 --kappa 16 --mu 7/32 --q 19/64"
PS_1 = "--theta -1 --sigma 2 --kappa 1 --mu 3/2"
PUT = "--theta -1 --sigma 1/4 --kappa 1 --rate 1% --risk-neutral"


class Run(NamedTuple):
    code: int
    out: str
    err: str


def nigwh(line, *more, encoding="utf-8", columns=100):
    """`line` is split as a shell would split it, and each of `more` is one argument."""
    out, err = (io.TextIOWrapper(io.BytesIO(), encoding, newline="") for _ in range(2))
    with redirect_stdout(out), redirect_stderr(err), patch.dict(os.environ, COLUMNS=str(columns)):
        code = main([*shlex.split(line), *more])
    for stream in (out, err):
        stream.seek(0)
    return Run(code, out.read(), err.read())


def answer(line, *more):
    run = nigwh(line, *more, "--format", "json")
    assert run.code == 0, run.err
    return json.loads(run.out)


def flags(parameters):
    return " ".join(f"--{name} {shlex.quote(value)}" for name, value in parameters.items())


class Rebuilt:
    """The values of an answer, from its closed forms and never from its decimals."""

    def __init__(self, document, digits=60):
        self.digits, self.names, self._functions = digits, {}, {}
        for name, definition in document["definitions"].items():
            if isinstance(definition, dict):
                self.names[name] = self._root(definition)
            elif name == "K":  # SymPy takes minutes to put anything but a float into a polylog
                self._functions[name] = _dilogarithm(definition)
            else:
                found = self.read(definition)
                self.names[name] = self.number(found) if _is_scalar(found) else found

    def read(self, text):
        return sympy.sympify(text, dict(self.names))

    def number(self, expr):
        if not expr.has(sympy.Function("K"), sympy.Integral):
            return expr.evalf(self.digits)
        with mpmath.workdps(self.digits):
            function = sympy.lambdify((), expr, [self._functions, "mpmath"], docstring_limit=0)
            return sympy.sympify(function())

    def _root(self, root):
        return _zeros(self.read(root["polynomial"]), self.digits - 10)[root["index"] - 1]

    def __call__(self, value):
        if "polynomial" in value:
            return self._root(value)
        return self.number(self.read(value["exact"]))


def _is_scalar(expr):
    return not isinstance(expr, sympy.Lambda | sympy.MatrixBase)


@cache
def _dilogarithm(definition):
    function = sympy.sympify(definition)
    return sympy.lambdify(function.variables, function.expr, "mpmath")


@cache
def _zeros(polynomial, digits):
    return sorted(sympy.Poly(polynomial).nroots(digits, maxsteps=500))


def is_close(found, expected, digits=28):
    found, expected = (sympy.sympify(x, rational=True) for x in (found, expected))
    return bool(abs((found - expected).evalf(60)) <= abs(expected.evalf(60)) / 10**digits)


def values_in(tree):
    """Every value of a document."""
    if isinstance(tree, dict) and "decimal" in tree:
        yield tree
    elif isinstance(tree, dict | list):
        for branch in tree.values() if isinstance(tree, dict) else tree:
            yield from values_in(branch)
