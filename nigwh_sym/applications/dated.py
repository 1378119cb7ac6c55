"""What the options on an extremum up to a maturity have in common.

Each is written for the supremum of Y = a·X, with a = ±1, so that the price is spot·e^(aY). The spot
enters only through distances such as x = a·log(level/spot), and so through e^(−zx).
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar, Self

import sympy
from sympy import Dummy, Expr, Piecewise, Symbol
from sympy.logic.boolalg import Boolean
from sympy.printing.printer import Printer

from nigwh_sym.algebra.node import Hypotheses
from nigwh_sym.horizon.definitions import integral
from nigwh_sym.horizon.inversion import Sum, differenced
from nigwh_sym.horizon.nodes import Inverted
from nigwh_sym.horizon.transforms import Part
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.quantities.differences import Neighbourhood
from nigwh_sym.quantities.evaluation import sign
from nigwh_sym.theory.process import radicand

GAMMA = 2  # the highest derivative in the spot that has a kernel


class DatedValue(Inverted):
    """The value of an option, or a derivative of it in the spot.

    The arguments are the law of the extremum, the spot, the order of the derivative, the rate, 1
    for a call or −1 for a put, and the terms of the contract.
    """

    is_real = True
    _names: ClassVar = (("value", "V"), ("delta", r"\Delta"), ("gamma", r"\Gamma"))

    @property
    def spot(self) -> Expr:
        return self.args[1]

    @property
    def order(self) -> int:
        return int(self.args[2])

    @property
    def is_call(self) -> bool:
        return bool(self.args[4] > 0)

    @property
    def is_unbounded(self) -> bool:
        """Whether the payoff grows with the price, so that its mean takes ρ ≥ 1."""
        raise NotImplementedError

    @property
    def gaps(self) -> tuple[Expr, ...]:
        """The differences on whose signs the formula depends."""
        raise NotImplementedError

    def parts(self, signs: Sequence[bool]) -> list[Part]:
        """The expected payoff, given whether each gap is positive."""
        raise NotImplementedError

    def distance(self, level: Expr, start: Expr) -> Expr:
        """How far the supremum has to go, for a price to get from `start` to `level`."""
        ratio = level / start if self.law.side > 0 else start / level
        return sympy.S.Zero if ratio == 1 else sympy.log(ratio, evaluate=False)

    @property
    def signs(self) -> list[bool]:
        return [sign(gap) > 0 for gap in self.gaps]

    def signs_near(self, centre: DatedValue) -> list[bool]:
        """The signs for a first derivative at a centre next to this value."""
        return self.signs

    @property
    def total(self) -> Sum:
        return self._total(self.signs, self.order)

    @classmethod
    def enclose_differences(cls, near: Neighbourhood[Self]) -> Sequence[Ball]:
        if near.order > 1:
            return super().enclose_differences(near)

        def totals(nodes: Sequence[Self]) -> list[Sum]:
            pairs = zip(nodes, near.centre, strict=True)
            return [node._total(node.signs_near(centre), node.order) for node, centre in pairs]

        points = [(weight, totals(nodes)) for weight, nodes in near.points]
        return differenced(Neighbourhood(totals(near.centre), points, 1, near.bits))

    def _total(self, signs: Sequence[bool], order: int) -> Sum:
        # In the spot, delta multiplies e^(−zx) by a·z/spot, and gamma by z·(z − a)/spot².
        a, parts = self.law.side, []
        factor = sympy.exp(-self.args[3] * self.law.time) * (a / self.spot) ** order
        zeros = [a * j for j in range(order)]
        for part in self.parts(signs):
            if left := [(s, t.times(*zeros)) for s, t in part.transforms if t.z not in zeros]:
                parts.append(part._replace(weight=part.weight * factor, transforms=tuple(left)))
        return self.law.of(*parts)

    @property
    def definition(self) -> Expr:
        if self.order:  # along vertical lines the integral of a derivative need not converge
            spot = Dummy("spot", positive=True)
            value = self.func(self.law, spot, 0, *self.args[3:])
            return sympy.Subs(sympy.Derivative(value, (spot, self.order)), spot, self.spot)
        return Piecewise(*((integral(self._total(s, 0)), holds) for s, holds in self._branches()))

    def _branches(self) -> list[tuple[list[bool], Boolean]]:
        branches: list[tuple[list[bool], Boolean]] = [([], sympy.true)]
        for gap in self.gaps:
            known = None if gap.free_symbols else sign(gap) > 0
            cases = [(True, gap > 0), (False, gap <= 0)] if known is None else [(known, True)]
            branches = [([*s, x], holds & more) for s, holds in branches for x, more in cases]
        return [(signs, holds) for signs, holds in branches if holds is not sympy.false]

    def equivalent(self) -> Expr | None:
        return None

    def hypotheses(self) -> Hypotheses:
        prices = (x for x in (self.spot, *self.args[5:7]) if x.free_symbols)
        stated = [sympy.Gt(x, 0, evaluate=False) for x in prices]
        if self.is_unbounded and (p := radicand(self.law.process, sympy.S.One)).free_symbols:
            stated.append(sympy.Ge(p, 0, evaluate=False))
        return Hypotheses(frozenset(sympy.Tuple(*self.args[1:]).free_symbols), tuple(stated))

    def _eval_derivative(self, symbol: Symbol) -> Expr | None:
        moved = [j for j, x in enumerate(self.args) if x.has(symbol)]
        slopes = [self.slope(j) for j in moved]
        if any(slope is None for slope in slopes):
            return super()._eval_derivative(symbol)
        return sympy.Add(
            *(x * self.args[j].diff(symbol) for j, x in zip(moved, slopes, strict=True))
        )

    def slope(self, argument: int) -> Expr | None:
        """The derivative in one argument, if that is a value of its own."""
        if argument == 1 and self.order < GAMMA:
            return self.func(self.law, self.spot, self.order + 1, *self.args[3:])
        return -self.law.time * self if argument == 3 else None

    def text_name(self, printer: Printer) -> str:
        return f"{self._names[self.order][0]}_{self.title}({printer._print(self.spot)})"

    def latex_name(self, printer: Printer) -> str:
        name, spot = self.title.replace("_", "-"), printer._print(self.spot)
        return rf"{self._names[self.order][1]}_{{\text{{{name}}}}}\left({spot}\right)"

    @property
    def title(self) -> str:
        """The contract, as part of a name."""
        raise NotImplementedError


def derivative(formula: Expr, spot: Symbol, order: int, at: Expr) -> Expr:
    """A value, or a derivative of it in the spot."""
    return formula.diff(spot, order).subs(spot, at)
