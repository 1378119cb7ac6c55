"""The Gauss rule of a positive measure on (0, ∞), from its moments.

Chebyshev's algorithm turns 2n moments into the three-term recurrence of the orthogonal
polynomials, the dqds algorithm guesses their zeros, and Newton's method polishes them. Each step
is O(n²). Errors are estimated, by running each step at two precisions.
"""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise, repeat
from operator import sub
from typing import NamedTuple

from gmpy2 import InvalidOperationError, fmms, mpfr

from nigwh_sym.numeric.ball import UP, Ball, Imprecise, Number, rounding
from nigwh_sym.numeric.precision import accurate, afford, precision, working

_APART = 24  # bits between the coarse run and the fine one


class Rule(NamedTuple):
    """Σ weight·node^k is the k-th moment for k < 2n. The nodes descend."""

    nodes: Sequence[Ball]
    weights: Sequence[Ball]


def recurrence(moments: Sequence[Number]) -> tuple[list[Number], list[Number]]:
    """The a_k and b_k of P_(k+1) = (x − a_k)·P_k − b_k·P_(k−1), where b₀ is the mass.

    This is Chebyshev's algorithm. It runs in any field.

    >>> from fractions import Fraction
    >>> a, b = recurrence([Fraction(math.factorial(k)) for k in range(6)])  # Laguerre
    >>> [int(x) for x in a], [int(x) for x in b]
    ([1, 3, 5], [1, 1, 4])
    """
    row, before = list(moments), [0] * len(moments)
    a, b = [row[1] / row[0]], [row[0]]
    while len(row) > 2:
        a_k, b_k = a[-1], b[-1]
        after = [
            x - a_k * y - b_k * z for x, y, z in zip(row[2:], row[1:], before[2:], strict=False)
        ]
        a.append(after[1] / after[0] - row[1] / row[0])
        b.append(after[0] / row[0])
        row, before = after, row
    return a, b


def gauss_rule(moments: Callable[[], Sequence[Ball]], n: int, spread: float) -> Rule:
    """The n-point rule, good to the working precision.

    `moments` gives 2n moments, good to the precision at which it is called. `spread` is log₂ of
    the ratio by which an isolated top node may exceed the rest; it only sets the first guess of
    the precision.
    """

    def coefficients() -> tuple[list[Ball], list[Ball]]:
        afford(f"n = {n}", products=8 * n * n, bits=precision())
        values = [moment.mid for moment in moments()]
        with working(precision() - _APART):
            coarse = _checked_recurrence(values)
        a, b = map(_compared, _checked_recurrence(values), coarse)
        return a, b

    def rule() -> Rule:
        loss = math.ceil(n * (5.2 + 2 * spread)) + 2 * _APART
        a, b = accurate(coefficients, guard=loss)
        return _rule([x.mid for x in a], [x.mid for x in b])

    return accurate(rule, guard=_APART + 16 + 2 * n.bit_length() + math.ceil(2 * spread))


def _checked_recurrence(moments: Sequence[Number]) -> tuple[list[Number], list[Number]]:
    try:
        return recurrence([+moment for moment in moments])
    except (ZeroDivisionError, InvalidOperationError) as error:
        raise Imprecise("the Hankel matrix looks singular") from error


def _compared(fine: Sequence[Number], coarse: Sequence[Number]) -> list[Ball]:
    """The fine values, with the error of the coarse ones."""
    return [
        Ball(+x, UP.add(UP.abs(x - y), rounding(UP.abs(x))))
        for x, y in zip(fine, coarse, strict=True)
    ]


def _rule(a: Sequence[Number], b: Sequence[Number]) -> Rule:
    bits = precision()
    try:
        return _polished(a, b, _guesses(a, b, float, 53), 46)
    except (Imprecise, ArithmeticError):  # nodes out of the range, or the resolution, of a float
        return _polished(a, b, _guesses(a, b, mpfr, bits), bits // 2)


def _polished(a: Sequence[Number], b: Sequence[Number], nodes: Sequence[Number], good: int) -> Rule:
    """Newton's method from nodes with `good` bits, doubling the precision at each step."""
    coarse, lost = precision() - _APART, len(a).bit_length()
    ladder = [coarse - lost]
    while ladder[-1] > 2 * good - lost > 4 * lost:
        ladder.append((ladder[-1] + lost) // 2)
    for bits in reversed(ladder):
        with working(bits + 24):
            nodes, _ = _newton_step(a, b, nodes)
    fine = _newton_step(a, b, nodes)
    errors = [abs(x - y) for x, y in zip(nodes, fine[0], strict=True)]
    with working(coarse):
        # A tiny weight magnifies the error of its node, so the coarse run starts further off.
        off = [x + 4 * (error + rounding(x)) for x, error in zip(nodes, errors, strict=True)]
        rough = _newton_step(a, b, off)
    rule = Rule(*map(_compared, fine, rough))
    # n distinct zeros of a polynomial of degree n are all of them.
    if any((x - y).sign() <= 0 for x, y in pairwise([*rule.nodes, Ball.of(0)])):
        raise Imprecise("two nodes ran together")
    if min(node.accuracy() for node in rule.nodes) < coarse // 2:
        raise Imprecise("Newton's method has not converged")
    return rule


def _newton_step(
    a: Sequence[Number], b: Sequence[Number], nodes: Sequence[Number]
) -> tuple[list[Number], list[Number]]:
    """Better nodes, and the weights at the old ones.

    The recurrence runs backwards, as a continued fraction does. Run forwards it is unstable at an
    isolated node, and spoils that weight without a sign. The slope of the polynomial is the
    product of the distances to the other nodes, as in Weierstrass's method.
    """
    xs = [mpfr(node) for node in nodes]
    p, before = [x - a[-1] for x in xs], [mpfr(1)] * len(xs)
    for a_k, b_k in zip(a[-2::-1], b[:0:-1], strict=True):
        # All nodes advance at once, which leaves the inner loop to `map`.
        p, before = list(map(fmms, map(sub, xs, repeat(+a_k)), p, repeat(+b_k), before)), p
    slopes = [math.prod(map(sub, repeat(x), xs[:i] + xs[i + 1 :])) for i, x in enumerate(xs)]
    if not all(slopes):
        raise Imprecise("two nodes ran together")
    better = [x - value / slope for x, value, slope in zip(xs, p, slopes, strict=True)]
    return better, [b[0] * value / slope for value, slope in zip(before, slopes, strict=True)]


def _guesses(
    a: Sequence[Number], b: Sequence[Number], number: Callable[[Number], Number], bits: int
) -> list[Number]:
    """The nodes, descending, each to nearly `bits` bits relative to itself: dqds.

    The shift never passes the smallest eigenvalue, so every quantity stays positive and nothing
    cancels.
    """
    exact_q, exact_e = [a[0]], []
    for a_k, b_k in zip(a[1:], b[1:], strict=True):
        exact_e.append(b_k / exact_q[-1])
        exact_q.append(a_k - exact_e[-1])
    scale = exact_q[-1]
    q, e = ([number(x / scale) for x in row] for row in (exact_q, exact_e))
    if not all(0 < x < math.inf for x in q + e):
        raise Imprecise("the measure does not look positive")

    negligible, caution = number(2) ** -bits, 1 - number(2) ** (-bits // 2)
    shifted, found = number(0), []
    for _ in range(len(a) * bits):
        while e and e[-1] <= negligible * shifted and q[-1] <= shifted:
            found.append(shifted + q.pop())
            e.pop()
        if not e:
            return sorted((x * scale for x in [*found, shifted + q[0]]), reverse=True)
        shift = caution * _below_the_smallest(q, e)
        d = q[0] - shift
        for k, e_k in enumerate(e):
            q[k] = total = d + e_k
            ratio = q[k + 1] / total
            e[k], d = e_k * ratio, d * ratio - shift
        q[-1] = d
        shifted += shift
    raise Imprecise("the first guess of the nodes has not converged")


def _below_the_smallest(q: Sequence[Number], e: Sequence[Number]) -> Number:
    """(Σ λ⁻²)^(−1/2) over the eigenvalues λ of a qd array, which is just below the smallest."""
    inverse = 1 / q[0]
    square = term = trace = inverse * inverse
    for q_k, e_k in zip(q[1:], e, strict=True):
        inverse = (1 + e_k * inverse) / q_k
        carried, square = e_k / q_k * (term + square), inverse * inverse
        term = square + carried
        trace += term
    return trace**-0.5
