"""The forms of a claim: two sides, a relation, or matrices and sequences of them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from sympy import (
    And,
    Basic,
    Eq,
    Expr,
    Float,
    ImmutableMatrix,
    Integral,
    MatrixBase,
    MatrixExpr,
    Rel,
    S,
    Tuple,
)

from nigwh_sym.algebra.printing import brief
from nigwh_sym.errors import InputError
from nigwh_sym.reading.scalars import Given, read_point

Side: TypeAlias = Given | Basic | MatrixBase | Sequence["Side"]


class Claim(NamedTuple):
    """One relation between scalars. `entry` is its place in the matrices or sequences."""

    lhs: Expr
    rhs: Expr
    kind: type[Rel] = Eq
    entry: tuple[int, ...] = ()
    flaw: str = ""  # why no verdict on it could be trusted


def claims_in(lhs: Side, rhs: Side | None, entry: tuple[int, ...] = ()) -> Iterator[Claim]:
    if rhs is None:
        yield from _of_statement(lhs, entry)
        return
    left, right = _members(lhs), _members(rhs)
    if left is None and right is None:
        yield _of_scalars(lhs, rhs, Eq, entry)
        return
    if left is None or right is None or len(left) != len(right) or _shapes_differ(lhs, rhs):
        raise InputError(
            f"lhs is {_shape(lhs)} and rhs is {_shape(rhs)}. Give two sides of one shape.",
            argument="rhs",
        )
    for j, (a, b) in enumerate(zip(left, right, strict=True)):
        yield from claims_in(a, b, (*entry, j))


def gathered(like: Side, sides: Sequence[Expr]) -> Basic:
    """The sides as read, as one object."""
    if isinstance(like, Rel):
        return gathered(like.lhs, sides)
    if isinstance(like, MatrixBase | MatrixExpr):
        return ImmutableMatrix(*like.shape, sides)
    return sides[0] if _members(like) is None and len(sides) == 1 else Tuple(*sides)


def _of_statement(statement: Side, entry: tuple[int, ...]) -> Iterator[Claim]:
    if isinstance(statement, Eq):
        yield from claims_in(statement.lhs, statement.rhs, entry)
    elif isinstance(statement, Rel):
        yield _of_scalars(statement.lhs, statement.rhs, type(statement), entry)
    elif statement is S.true or statement is S.false:
        flaw = (
            f"SymPy turned the claim into {statement} before it came here, and may have used "
            "floats. Give the two sides apart, or write it as in Lt(a, b, evaluate=False)"
        )
        yield Claim(S.Zero, S.Zero, Eq, entry, flaw)
    elif members := (statement.args if isinstance(statement, And) else _members(statement)):
        for j, member in enumerate(members):
            yield from _of_statement(member, (*entry, j))
    else:
        hint = " Python's == compares how two expressions are written." * isinstance(
            statement, bool
        )
        raise InputError(
            f"lhs = {brief(statement)} is no claim.{hint} Write prove(a, b), prove(Eq(a, b)) or "
            "an inequality.",
            argument="rhs",
        )


def _of_scalars(lhs: Side, rhs: Side, kind: type[Rel], entry: tuple[int, ...]) -> Claim:
    sides = read_point(lhs, "lhs"), read_point(rhs, "rhs")
    for name, side in zip(("lhs", "rhs"), sides, strict=True):
        if side in (S.Infinity, S.NegativeInfinity):
            message = f"{name} = {side} is not finite. Compare infinities with ==."
            raise InputError(message, argument=name)
    is_rounded = any(isinstance(x, Basic) and x.args and x.has(Float) for x in (lhs, rhs))
    flaw = "SymPy has already rounded a Float inside the expression; write it as a Rational"
    if any(len(ends) < 3 for side in sides for x in side.atoms(Integral) for ends in x.limits):
        return Claim(*sides, kind, entry, "an integral without limits has no one value")
    return Claim(*sides, kind, entry, flaw * is_rounded)


def _members(side: Side) -> Sequence[Side] | None:
    """The rows of a matrix, or the entries of a vector or a sequence. None for a scalar."""
    if isinstance(side, MatrixBase | MatrixExpr):
        if not all(S(n).is_Integer for n in side.shape):
            raise InputError(f"The shape of {brief(side)} must be in numbers.")
        matrix = side if isinstance(side, MatrixBase) else side.as_explicit()
        return list(matrix) if 1 in matrix.shape else list(matrix.tolist())
    is_sequence = isinstance(side, list | tuple | range | Tuple) or getattr(side, "ndim", 0) > 0
    return list(side) if is_sequence else None


def _shapes_differ(lhs: Side, rhs: Side) -> bool:
    shapes = {x.shape for x in (lhs, rhs) if isinstance(x, MatrixBase | MatrixExpr)}
    return len(shapes) > 1


def _shape(side: Side) -> str:
    if isinstance(side, MatrixBase | MatrixExpr):
        return "a {}×{} matrix".format(*side.shape)
    return "a scalar" if (members := _members(side)) is None else f"a sequence of {len(members)}"
