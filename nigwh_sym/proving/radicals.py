"""The last resort of the exact algebra, for roots that its tower of square roots cannot hold.

Such a root g of b is an opaque generator there. Here the one true relation gⁿ = b is applied to it.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import reduce
from operator import mul

import sympy
from gmpy2 import mpq
from sympy import Expr, I, S

from nigwh_sym.algebra.budget import spend
from nigwh_sym.algebra.forms import Algebra
from nigwh_sym.algebra.laurent import Ratio, exponents, monomial
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.precision import working
from nigwh_sym.proving.sampling import NO_VALUE
from nigwh_sym.quantities.enclosure import Enclosure


def reduced(algebra: Algebra, form: Ratio) -> Ratio:
    """A multiple of the form, by a factor that is not zero, in which each g has a power below n."""
    # A base is read before its root, so it holds only earlier generators.
    for index, root in reversed(list(enumerate(algebra.generators))):
        is_root = root.is_Pow and root.exp.is_Rational and root.exp.p == 1
        if not is_root or index not in form.generators():
            continue
        base, total = algebra.read(root.base), algebra.constant(algebra.field.zero)
        for key, coefficient in form.above.items():
            spend(len(algebra.generators))
            whole = dict(exponents(key)).get(index, 0) // root.exp.q
            term = Ratio(
                {key - whole * root.exp.q * monomial(index): coefficient},
                (),
                form.degree,
            )
            total = total + term * algebra.raised(base, whole)
        form = total
    return form


def is_relation(algebra: Algebra, form: Ratio) -> bool:
    """Whether the form is a rational combination of real logarithms, angles and π, and is zero."""
    terms: list[tuple[mpq, Expr]] = []
    for key, coefficient in form.above.items():
        powers = list(exponents(key))
        if key & 1 or len(powers) != 1 or powers[0][1] != 1 or not isinstance(coefficient, mpq):
            return False
        terms.append((coefficient, algebra.generators[powers[0][0]]))
    kinds = (sympy.log, sympy.atan, sympy.atan2)
    if not all(x is S.Pi or (isinstance(x, kinds) and x.is_number) for _, x in terms):
        return False
    scale = math.lcm(*(int(c.denominator) for c, _ in terms))
    logarithms = [(int(c * scale), x) for c, x in terms if isinstance(x, sympy.log)]
    angles = [(int(c * scale), x) for c, x in terms if not isinstance(x, sympy.log)]
    try:
        with working(128):
            at = Enclosure(rigorous=True)
            if not all(at(x).is_real and all(at(a).is_real for a in x.args) for _, x in terms):
                return False
            # If the product below is real, the angles add up to a multiple of π; this makes it 0.
            if sum((n * at(x) for n, x in angles), Ball.of(0)).upper() >= 3:
                return False
    except NO_VALUE:
        return False
    points = [(n, x.args[::-1] if len(x.args) == 2 else (S.One, *x.args)) for n, x in angles]
    pairs = [(n, (p[0] + I * p[1], p[0] - I * p[1])) for n, p in points if len(p) == 2]
    return _balances(algebra, pairs) and _balances(
        algebra, [(n, (x.args[0], S.One)) for n, x in logarithms]
    )


def _balances(algebra: Algebra, quotients: Iterable[tuple[int, tuple[Expr, Expr]]]) -> bool:
    """Whether the product of (x/y)ⁿ is 1, over the given n and (x, y)."""
    oriented = [(abs(n), pair if n > 0 else pair[::-1]) for n, pair in quotients]
    above, below = (
        reduce(mul, (algebra.read(pair[i]) ** n for n, pair in oriented), algebra.one)
        for i in (0, 1)
    )
    return not reduced(algebra, above - below)
