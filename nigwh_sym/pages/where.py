"""What the names in a formula stand for: the kinds of definition, and the walk that finds them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from sympy import Basic, Expr, ImmutableMatrix, MatMul, Symbol

from nigwh_sym.documents import Equation


@dataclass(frozen=True)
class _ByBody:
    head: Expr
    body: Expr

    @property
    def parts(self) -> Sequence[Basic]:
        return [self.body]


@dataclass(frozen=True)
class Formula(_ByBody):
    """head = body. With a `variable`, the head is a function at that variable."""

    variable: Symbol | None = None

    def equation(self) -> Equation:
        return Equation(self.head, self.body)


class Deferred(Formula):
    """The head stands for itself, until a page gives its closed form in the reader's letters."""

    parts = ()


@dataclass(frozen=True)
class Root(_ByBody):
    """The head is the `index`-th zero of `body`, a polynomial in z, counted upwards from 1."""

    index: int

    def equation(self) -> Equation:
        return Equation(at(self.body, self.head), 0, label=f"(zero number {self.index})")


@dataclass(frozen=True)
class Solution(_ByBody):
    """The head is the x at which `body` equals `level`."""

    level: Expr

    def equation(self) -> Equation:
        return Equation(at(self.body, self.head), self.level)


@dataclass(frozen=True)
class System:
    """The Hankel system of the 2n `parts` of a series, for the unknowns (b_n, …, b₁)."""

    head: Expr
    parts: Sequence[Expr]
    unknowns: Sequence[Expr]

    def equation(self) -> Equation:
        c, n = self.parts, len(self.unknowns)
        matrix = ImmutableMatrix([c[i : i + n] for i in range(n)])
        left = MatMul(matrix, ImmutableMatrix(self.unknowns))
        return Equation(left, ImmutableMatrix([-x for x in c[n:]]))


@dataclass(frozen=True)
class Meaning:
    """The head, and `words` that go on from it: "is the cdf of $S$"."""

    head: Expr
    words: str
    parts: Sequence[Basic] = ()  # the names in the words

    def equation(self) -> Equation:
        return Equation(self.head, label=self.words)


Definition = Formula | Root | Solution | System  # from which a program can rebuild the value
Explanation = Formula | Meaning  # which is enough for a reader
_Kind = TypeVar("_Kind", bound=Definition | Explanation)


def define_all(
    formulas: Iterable[Basic],
    known: dict[Expr, _Kind],
    heads: Callable[[Sequence[Basic]], Iterable[Expr]],
    define: Callable[[Expr], _Kind],
) -> None:
    """Add to `known` a definition of every name that the formulas need, after those it uses.

    `heads` lists the names in some formulas, a function by its value at a variable.
    """
    for head in heads(list(formulas)):
        if head not in known:
            definition = define(head)
            define_all(definition.parts, known, heads, define)
            known[head] = definition


def at(function: Expr, point: Expr) -> Expr:
    """A function of a law at another point, which is not checked."""
    law, _, *rest = function.args
    return Expr.__new__(type(function), law, point, *rest)
