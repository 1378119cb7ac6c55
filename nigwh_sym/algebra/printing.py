"""SymPy's plain text, for expressions with integers too long for Python's `str`."""

from gmpy2 import mpz
from sympy import Basic, Expr, Function, Integer, Integral, MatrixBase, Rational
from sympy.printing.pretty.stringpict import prettyForm
from sympy.printing.printer import Printer
from sympy.printing.str import StrPrinter

# Python refuses to print longer integers, unless a global setting is changed.
_PRINTABLE_BITS = 14_000


def digits_of(integer: int) -> str:
    """An integer of any length, in decimal."""
    return str(mpz(integer).digits())


def is_long(expr: Basic) -> bool:
    """Whether the expression holds an integer that `str` would refuse."""
    return any(
        max(x.p.bit_length(), x.q.bit_length()) > _PRINTABLE_BITS for x in expr.atoms(Rational)
    )


class TextPrinter(StrPrinter):
    def _print_Rational(self, expr: Rational) -> str:
        return digits_of(expr.p) + ("" if expr.q == 1 else "/" + digits_of(expr.q))

    _print_Integer = _print_Rational


def text(expr: object, *, sort: bool = True) -> str:
    """`str(expr)`, however long its integers are."""
    # SymPy sorts terms by their printed form, which is what fails, and by evaluating integrals.
    is_hard = isinstance(expr, Basic | MatrixBase) and (is_long(expr) or expr.has(Integral))
    return str(TextPrinter({"order": "none" if is_hard or not sort else None}).doprint(expr))


def brief(value: object, width: int = 60) -> str:
    """A value for an error message or a repr: whole if it is short, else its two ends."""
    if isinstance(value, Basic):
        shown = text(value, sort=False)
        # Sorting evaluates each term, which can take minutes, and for a special function fail.
        if len(shown) <= 2 * width and not any(map(_is_special, value.atoms(Function))):
            shown = text(value)
    elif type(value) is int:
        shown = digits_of(value)
    else:
        try:
            shown = repr(value)
        except ValueError:
            shown = f"a very long {type(value).__name__}"
    return shown if len(shown) <= width else f"{shown[: width // 2]}…{shown[-width // 3 :]}"


def _is_special(call: Function) -> bool:
    return ".special." in str(call.func.__module__)


class _Printable:
    """Makes a long rational print. It stays equal to the plain one, and arithmetic gives those."""

    __slots__ = ()
    p: int
    q: int

    def _sympystr(self, printer: Printer) -> str:
        return text(self.doit())

    def _pretty(self, printer: Printer) -> prettyForm:
        return prettyForm(text(self.doit()))

    def _latex(self, printer: Printer) -> str:
        if self.q == 1:
            return digits_of(self.p)
        return rf"{'- ' * (self.p < 0)}\frac{{{digits_of(abs(self.p))}}}{{{digits_of(self.q)}}}"

    def doit(self, **hints: object) -> Expr:
        return Rational.from_coprime_ints(self.p, self.q)

    def __hash__(self) -> int:
        return hash(self.doit())

    def __reduce_ex__(self, protocol: object) -> tuple[object, ...]:
        return printable, (self.doit(),)


class _LongFraction(_Printable, Rational):
    __slots__ = ()


class _LongInteger(_Printable, Integer):
    __slots__ = ()


def printable(number: Rational) -> Rational:
    """The same rational, of a subclass that `str` and `sympy.latex` accept if it is long."""
    if not is_long(number):
        return number
    twin = Expr.__new__(_LongInteger if number.q == 1 else _LongFraction)
    twin.p = number.p
    if number.q != 1:
        twin.q = number.q
    return twin
