"""Plain formulas that `lambdify` evaluates as it does the named quantities.

The code that SymPy writes for a formula loses digits to cancellation, and NumPy refuses the root
of an integer of over 64 bits, which any fitted parameters give. So a formula is handed out as its
twin: an instance of a subclass that equals it and differs only in that code. Arithmetic, `diff`
and `subs` give twins again, and all else gives plain SymPy.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

from sympy import (
    Abs,
    Add,
    Basic,
    Expr,
    Integral,
    Mul,
    Piecewise,
    Pow,
    Symbol,
    atan,
    besselk,
    cos,
    exp,
    im,
    log,
    re,
    sin,
)
from sympy.printing.printer import Printer

from nigwh_sym.algebra.node import Node, WholeInCse
from nigwh_sym.quantities.compiling import source

_KINDS = (Add, Mul, Pow, Piecewise, Integral, exp, log)
_OUR_FUNCTIONS = (*_KINDS, Abs, re, im, sin, cos, atan, besselk)
_OPERATORS = ("add", "sub", "mul", "truediv", "pow")
_INHERITED = [
    *(f"__{side}{name}__" for name in _OPERATORS for side in ("", "r")),
    *("__neg__", "diff", "subs", "xreplace"),
]


def twin(expr: Expr) -> Expr:
    """The same formula, safe for `lambdify`. A number needs that only for a long radicand.

    >>> x = Symbol("x")
    >>> twin(x + 1) == x + 1, isinstance(twin(x + 1), Add)
    (True, True)
    """
    kind: type = type(expr)
    if kind not in _KINDS or not (expr.free_symbols or has_long_radicand(expr)):
        return expr
    return _copy(expr, _twin_class(kind))


def has_long_radicand(expr: Expr) -> bool:
    """Whether NumPy would refuse the code that SymPy writes."""
    return any(root.base.is_Integer and root.base.p >> 63 for root in expr.atoms(Pow))


def _copy(expr: Expr, kind: type) -> Expr:
    copy = Basic.__new__(kind, *expr.args)
    if isinstance(expr, Add | Mul | Pow | Integral):
        copy.is_commutative = expr.is_commutative
    return copy


class _Twin(WholeInCse):
    __slots__ = ()
    _op_priority = Expr._op_priority + 0.001  # above expressions, and below matrices
    func: type

    @property
    def _plain(self) -> Expr:
        return _copy(self, self.func)

    def __eq__(self, other: object) -> bool:
        return bool(self._plain == (other._plain if isinstance(other, _Twin) else other))

    __hash__ = Expr.__hash__

    def __reduce_ex__(self, protocol: object) -> tuple[Callable[..., Expr], tuple[object, ...]]:
        return _restored, (self.func, self.args)

    def _numpycode(self, printer: Printer) -> str:
        plain = self._plain
        is_taken = _is_ours(plain) or has_long_radicand(plain)
        return source(plain, printer, "nigwh_array") if is_taken else printer._print(plain)

    def _mpmathcode(self, printer: Printer) -> str:
        plain = self._plain
        return source(plain, printer, "nigwh_mpf") if _is_ours(plain) else printer._print(plain)


def _restored(kind: type, args: tuple[Basic, ...]) -> Expr:
    return twin(kind(*args) if kind is Integral else kind(*args, evaluate=False))


def _is_ours(part: Basic) -> bool:
    """Whether the formula is free of functions that the user brought, which stay with SymPy."""
    if isinstance(part, Node | Integral | Symbol) or not part.free_symbols:
        return True
    is_logic = not isinstance(part, Expr)
    return (is_logic or part.func in _OUR_FUNCTIONS) and all(map(_is_ours, part.args))


def _giving_twin(name: str) -> Callable[..., Expr]:
    def method(self: _Twin, *args: object, **options: object) -> Expr:
        plain = (x._plain if isinstance(x, _Twin) else x for x in args)
        return twin(getattr(self._plain, name)(*plain, **options))

    return method


@lru_cache(1024)
def _twin_class(kind: type) -> type:
    members: dict[str, object] = {name: _giving_twin(name) for name in _INHERITED}
    # What SymPy builds or tests through an instance's class has to see the plain one.
    members |= {
        name: staticmethod(getattr(kind, name))
        for name in ("make_args", "_from_args")
        if hasattr(kind, name)
    }
    members |= {"__slots__": (), "func": kind, "__module__": kind.__module__}
    return type(kind)(kind.__name__, (_Twin, kind), members)
