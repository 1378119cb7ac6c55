"""Central differences at high precision, which derivatives are held against."""

import math
from itertools import product

import sympy
from reference import assert_close, exact, rational

from nigwh_sym import evaluate


def central_difference(function, point, names, digits):
    """The derivative of function(**point) in each of `names` in turn, to about `digits` digits."""
    half = digits // 2 + 4
    steps = {name: (abs(point[name]) or sympy.S.One) / 10**half for name in names}
    weights = {}
    for sides in product((1, -1), repeat=len(names)):
        there = dict(point)
        for name, side in zip(names, sides, strict=True):
            there[name] += side * steps[name]
        key = tuple(there.items())
        weights[key] = weights.get(key, 0) + math.prod(sides)
    working = digits + 6 + sum(len(str(int(1 / steps[name]))) for name in names)
    values = {key: rational(evaluate(function(**dict(key)), working)) for key in weights}
    total = sum(weight * values[key] for key, weight in weights.items())
    return (total / math.prod(2 * steps[name] for name in names)).n(digits + 5)


def derivative(function, point, names):
    """The same derivative as a user asks for it: with plain symbols, `diff`, and then `subs`."""
    symbols = {name: sympy.Symbol(name) for name in names}
    slope = function(**point | symbols).diff(*(symbols[name] for name in names))
    return slope.subs({symbol: point[name] for name, symbol in symbols.items()})


def assert_derivative(function, point, names, digits=12):
    """`names` is text such as "sigma" or "sigma spot"."""
    point, names = {name: exact(value) for name, value in point.items()}, names.split()
    found = evaluate(derivative(function, point, names), digits + 2)
    assert_close(found, central_difference(function, point, names, digits), digits)
