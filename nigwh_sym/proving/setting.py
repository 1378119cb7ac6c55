"""The hypotheses of a claim: those that its quantities carry, and those that are `given`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import TypeAlias

from sympy import (
    Abs,
    And,
    Basic,
    Eq,
    Expr,
    Ge,
    Gt,
    Le,
    Lt,
    MatrixBase,
    Ne,
    Rel,
    S,
    Symbol,
    arg,
    conjugate,
    im,
    ordered,
    re,
)

from nigwh_sym.algebra.budget import budget
from nigwh_sym.algebra.forms import GIVING_UP
from nigwh_sym.algebra.node import Conditional, Hypotheses, carried, size
from nigwh_sym.algebra.printing import brief
from nigwh_sym.algebra.region import (
    NEGATIVE,
    NONNEGATIVE,
    POSITIVE,
    REAL,
    ZERO,
    Region,
    Signs,
    declared,
)
from nigwh_sym.errors import InputError
from nigwh_sym.proving.sampling import Fact, Point, samples
from nigwh_sym.reading.scalars import decimals

_STEPS = 200_000  # for the sign of one coefficient
Premise: TypeAlias = Conditional | Basic | bool | None
SIGNS: dict[type, Signs] = {
    Gt: POSITIVE,
    Ge: NONNEGATIVE,
    Lt: NEGATIVE,
    Le: NEGATIVE | ZERO,
    Eq: ZERO,
    Ne: REAL - ZERO,
}


def read_given(given: Premise | Sequence[Premise]) -> Hypotheses:
    if given is None or given is True or given is S.true:
        return Hypotheses()
    if isinstance(given, Conditional):
        return given.hypotheses()
    if isinstance(given, Eq) and all(isinstance(side, MatrixBase) for side in given.args):
        return read_given([Eq(*pair) for pair in zip(*given.args, strict=True)])
    if isinstance(given, Rel) and all(isinstance(side, Expr) for side in given.args):
        relation = given.func(*map(decimals, given.args), evaluate=False)
        # The symbols of an inequality are taken to be real, but for one as in |z| < 1.
        exempt = (x.free_symbols for x in given.atoms(Abs, re, im, arg, conjugate))
        real = frozenset(() if isinstance(given, Eq | Ne) else given.free_symbols)
        is_idle = given.lts is -S.Infinity or given.gts is S.Infinity if real else False
        stated = () if is_idle else (relation,)
        return carried(relation).joined(Hypotheses(real.difference(*exempt), stated))
    if isinstance(given, And | list | tuple):
        return Hypotheses().joined(
            *map(read_given, given.args if isinstance(given, And) else given)
        )
    if given is False or given is S.false:
        raise InputError(
            "given holds a relation that is false as it stands, so nothing can meet it. "
            "For an equation write Eq(a, b), not a == b.",
            argument="given",
        )
    raise InputError(
        f"given = {brief(given)} is no hypothesis. Give a process, a factorization, a relation "
        "such as x > 0, or a list of them.",
        argument="given",
    )


@dataclass(frozen=True)
class Setting:
    """The symbols of a claim, and all that is assumed of them."""

    symbols: frozenset[Symbol]
    real: frozenset[Symbol] = frozenset()
    stated: tuple[Rel, ...] = ()
    implied: tuple[Rel, ...] = ()

    @classmethod
    def of(cls, exprs: Sequence[Basic], given: Hypotheses | None = None) -> Setting:
        real, stated, implied = carried(*exprs).joined(given or Hypotheses())
        symbols = frozenset().union(*(x.free_symbols for x in (*exprs, *stated, *implied)))
        return cls(symbols, symbols & real, stated, implied)

    def _facts(self, relations: Iterable[Rel]) -> list[Fact]:
        facts = [
            (x, declared(x) or REAL) for x in ordered(self.symbols) if x in self.real or declared(x)
        ]
        others = [(x.lhs - x.rhs, SIGNS[type(x)]) for x in relations]
        return facts + sorted(others, key=lambda fact: (fact[0].count_ops(), size(fact[0])))

    @cached_property
    def solved(self) -> dict[Symbol, Expr]:
        """Symbols that the equations determine. Each has a coefficient that cannot vanish."""
        solved: dict[Symbol, Expr] = {}
        for equation in (x for x in self.stated if isinstance(x, Eq)):
            gap = (equation.lhs - equation.rhs).xreplace(solved).expand(power_base=False, log=False)
            for symbol in sorted(
                ordered(gap.free_symbols), key=lambda x: (x != equation.lhs, gap.count(x))
            ):
                rest, term = gap.as_independent(symbol, as_Add=True)
                slope = (term / symbol).expand(power_base=False, log=False)
                if not slope.has(symbol) and self._is_nonzero(slope, solved):
                    value = {symbol: -rest / slope}
                    solved = {x: formula.xreplace(value) for x, formula in solved.items()} | value
                    break
        return solved

    def _is_nonzero(self, expr: Expr, solved: dict[Symbol, Expr]) -> bool:
        if expr.is_Rational:
            return expr != 0
        inequalities = self._facts(x for x in self.stated if not isinstance(x, Eq))
        with suppress(*GIVING_UP), budget(_STEPS, apart=True):
            region = Region(self.symbols, inequalities, solved)
            return 0 not in (region.signs(region.read(expr)) or ZERO)
        return False

    @cached_property
    def region(self) -> Region:
        """The tower of the symbols, in which signs follow from the hypotheses."""
        facts = self._facts(x for x in (*self.stated, *self.implied) if not isinstance(x, Eq | Ne))
        facts += self._facts(
            x for x in self.stated if isinstance(x, Ne) and x.free_symbols <= self.real
        )
        return Region(self.symbols, facts, self.solved, lambda: self.witness)

    def samples(self, count: int, *, fine: bool = False) -> Iterator[Point]:
        return samples(self.symbols, count, self._facts(self.stated), self.solved, fine=fine)

    def pinned(self, choices: Iterable[Point]) -> Iterator[Point]:
        """For each choice of some values, a sample that has them, if the hypotheses allow one."""
        for values in choices:
            equations = (Eq(x, value, evaluate=False) for x, value in values.items())
            yield from islice(replace(self, stated=(*equations, *self.stated)).samples(12), 1)

    @cached_property
    def witness(self) -> Point | None:
        """Values that meet the hypotheses, and are too long to meet other relations by chance."""
        return next(self.samples(40, fine=True), None)
