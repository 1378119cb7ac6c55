"""Points in bulk: a method of one point takes a sequence or an array too, and gives a tuple."""

from collections.abc import Callable, Iterator, Sequence
from functools import wraps
from typing import Concatenate, ParamSpec, Protocol, TypeVar, cast, overload

import sympy
from sympy import Expr

from nigwh_sym.errors import InputError
from nigwh_sym.reading.scalars import Given

_Rest = ParamSpec("_Rest")
_Owner = TypeVar("_Owner")


class Points(Protocol):
    """A list, a tuple, a range, a NumPy array or the like."""

    def __iter__(self) -> Iterator[Given]: ...

    def __len__(self) -> int: ...


class Pointwise(Protocol[_Rest]):
    """A bound method that gives a value for a point, and a tuple for many."""

    @overload
    def __call__(
        self, point: str | complex, /, *args: _Rest.args, **named: _Rest.kwargs
    ) -> Expr: ...

    @overload
    def __call__(
        self, points: Points, /, *args: _Rest.args, **named: _Rest.kwargs
    ) -> tuple[Expr, ...]: ...

    @overload
    def __call__(self, point: Given, /, *args: _Rest.args, **named: _Rest.kwargs) -> Expr: ...


def pointwise(method: Callable[Concatenate[_Owner, Given, _Rest], Expr]) -> Pointwise[_Rest]:
    """Map a method over those of its arguments that are many. Several run side by side.

    >>> class Plane:
    ...     @pointwise
    ...     def height(self, x, y=0):
    ...         return x + y
    >>> Plane().height(1), Plane().height([1, 2], y=10), Plane().height([1, 2], range(2))
    (1, (11, 12), (1, 3))
    """
    single = cast(Callable[..., Expr], method)

    @wraps(method)
    def mapped(self: _Owner, /, *args: object, **named: object) -> Expr | tuple[Expr, ...]:
        given = [*args, *named.values()]
        columns = {i: many for i, x in enumerate(given) if (many := members(x)) is not None}
        if not columns:
            return single(self, *args, **named)
        lengths = [len(column) for column in columns.values()]
        if len(set(lengths)) > 1:
            raise InputError(
                f"{single.__name__} got sequences of {' and '.join(map(str, lengths))} points. "
                "Give sequences of one length, or a single number beside a sequence."
            )
        rows = (
            [columns[i][n] if i in columns else x for i, x in enumerate(given)]
            for n in range(lengths[0])
        )
        return tuple(
            mapped(self, *row[: len(args)], **dict(zip(named, row[len(args) :], strict=True)))
            for row in rows
        )

    return cast(Pointwise[_Rest], mapped)


def members(value: object) -> list[Given] | None:
    """The points in a sequence or an array, or None for what is one value."""
    if isinstance(value, str | bytes | bytearray):
        return None
    if isinstance(value, Sequence | sympy.Tuple | sympy.MatrixBase):
        return list(value)
    # An array of any library, such as NumPy's, a pandas series, or a data frame by its rows.
    return list(value.__array__()) if hasattr(value, "__array__") and _axes(value) else None


def _axes(value: object) -> int:
    return int(getattr(value, "ndim", 0))
